"""What the documents and the roadside pages read."""

from permits.models import DecisionRecord, Evaluation, Permit, PermitStatus
from permits.selectors import permits_for_plate

_MOST_PERMITS_FOR_A_PLATE = 50


def decisions_on(evaluation: Evaluation) -> list[DecisionRecord]:
    return list(evaluation.decisions.select_related("permit"))


def permits_to_inspect(plate: str) -> list[Permit]:
    """Those valid today come first, as that is what an inspector needs to know. Raises ValidationError."""
    valid_first = sorted(permits_for_plate(plate), key=lambda permit: permit.status != PermitStatus.VALID)
    return valid_first[:_MOST_PERMITS_FOR_A_PLATE]
