"""What the documents and the roadside pages read."""

import re

from permits.gathering import Records
from permits.models import DecisionRecord, Evaluation
from permits.selectors import permits_for_plate
from permits.validity.standing import Answer, Spot, Standing, Validity


def decisions_on(evaluation: Evaluation) -> list[DecisionRecord]:
    return list(evaluation.decisions.select_related("permit"))


def standings_for_plate(plate: str, spot: Spot | None = None) -> list[Standing]:
    """The permit that matters here and now comes first, and then the newest. Raises ValidationError."""
    records = Records.now()
    permits = permits_for_plate(plate).select_related("request", "superseded_by")
    standings = [Validity.of(permit, records).standing(spot) for permit in permits]
    return sorted(standings, key=lambda standing: Answer.values.index(standing.answer))


def is_permit_number(text: str) -> bool:
    """Whether it is written as one. It does not say whether there is such a permit, as numbers can be guessed."""
    return bool(re.fullmatch(r"(AET)?\W*(N\W*[O°º]?)?\W*\d{4}\W*\d{1,6}", text.strip(), re.IGNORECASE))
