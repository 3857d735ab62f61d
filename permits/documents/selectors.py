"""What the documents and the roadside pages read."""

import re
from datetime import datetime

from django.conf import settings

from permits.gathering import Records
from permits.models import DecisionRecord, Evaluation, Letterhead
from permits.selectors import imported_for_plate, permits_for_plate
from permits.validity.imported import ImportedStanding, standing_of
from permits.validity.standing import Answer, Spot, Standing, Validity


def decisions_on(evaluation: Evaluation) -> list[DecisionRecord]:
    return list(evaluation.decisions.select_related("permit"))


def letterhead_of(decision: DecisionRecord) -> Letterhead:
    """The version that a permit was issued on. If there was none, an unsaved one with only a name."""
    if number := decision.face.get("letterhead"):
        return Letterhead.objects.get(number=number)
    return Letterhead(name=decision.face.get("agency", settings.AGENCY_NAME))


def letterhead_at(moment: datetime) -> Letterhead:
    return Letterhead.objects.filter(created_at__lte=moment).first() or Letterhead(name=settings.AGENCY_NAME)


def standings_for_plate(plate: str, spot: Spot | None = None) -> list[Standing | ImportedStanding]:
    """The permit that matters here and now comes first, and then the newest. Raises ValidationError."""
    records = Records.now()
    permits = permits_for_plate(plate).select_related("request", "superseded_by")
    standings: list[Standing | ImportedStanding] = [Validity.of(permit, records).standing(spot) for permit in permits]
    standings += [standing_of(permit, spot, records) for permit in imported_for_plate(plate)]
    return sorted(standings, key=lambda standing: Answer.values.index(standing.answer))


def is_permit_number(text: str) -> bool:
    """Whether it is written as one. It does not say whether there is such a permit, as numbers can be guessed."""
    return bool(re.fullmatch(r"(AET)?\W*(N\W*[O°º]?)?\W*\d{4}\W*\d{1,6}", text.strip(), re.IGNORECASE))
