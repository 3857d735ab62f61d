"""Which of the consents that a decision rests on still stand."""

from permits.models import Consultation, DecisionRecord, Stage
from permits.validity.grounds import Override, overrides_of


def withdrawn_consents(decision: DecisionRecord) -> list[Consultation]:
    ids = {override["consultation"] for override in decision.overrides if "consultation" in override}
    return list(Consultation.objects.filter(pk__in=ids, stage=Stage.WITHDRAWN).select_related("owner")) if ids else []


def standing_overrides(decision: DecisionRecord) -> list[Override]:
    """As `overrides_of` gives them, without what rested on a consent that its owner has withdrawn."""
    withdrawn = {consultation.pk for consultation in withdrawn_consents(decision)}
    return [override for override in overrides_of(decision) if override.get("consultation") not in withdrawn]
