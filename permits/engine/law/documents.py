"""The documents that a trip's regime requires."""

from permits.engine.law.standing import standing_of
from permits.engine.policies.regimes import DocumentKind, Requirement
from permits.engine.trips import Trip
from permits.engine.within import within


def required_documents(trip: Trip) -> dict[str, DocumentKind]:
    """By their names in the policy."""
    regime = standing_of(trip).regime
    names = [requirement.document for requirement in regime.documents if _applies(requirement, trip)]
    return {name: trip.policy.documents[name] for name in names}


def _applies(requirement: Requirement, trip: Trip) -> bool:
    vehicle = trip.vehicle
    measures_and_limits = (
        (trip.gross_t, requirement.gross_over_t),
        (vehicle.length_m, requirement.length_over_m),
        (vehicle.width_m, requirement.width_over_m),
        (vehicle.height_m, requirement.height_over_m),
    )
    reached = [not within(measure, limit) for measure, limit in measures_and_limits if limit is not None]
    if requirement.trailer_from_t is not None:
        reached.append(within(requirement.trailer_from_t, trip.towed_t))
    return any(reached) or not reached
