"""Who vouches for a stretch. The agency's survey answers for its own roads, and each other owner for its own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from inventory.network.legs import Leg
from inventory.network.ranges import uncovered
from inventory.network.records import OwnedStretch, RouteProblem
from inventory.records import ApprovalRecord, Envelope, Tenure
from permits.engine.trips import ALL_OWNERS, THE_AGENCY, Trip
from permits.engine.within import within


def envelope_of(trip: Trip) -> Envelope:
    """The smallest that takes in the trip's vehicle."""
    vehicle = trip.vehicle
    groups_t = [sum(trip.loads_t[axle] for axle in group) for group in trip.axle_groups]
    return Envelope(
        max_gross_t=trip.gross_t,
        max_axle_t=max(trip.loads_t),
        max_group_t=max(groups_t),
        min_wheelbase_m=sum(vehicle.spacings_m),
        max_length_m=vehicle.length_m,
        max_width_m=vehicle.width_m,
        max_height_m=vehicle.height_m,
    )


def covers(approval: ApprovalRecord, trip: Trip) -> bool:
    """Whether it takes in the vehicle, on every one of the trip's days."""
    if trip.terms.start < (approval.starts_on or date.min) or trip.terms.end > (approval.ends_on or date.max):
        return False
    needed = envelope_of(trip)
    allowed = approval.envelope
    return (
        within(needed.max_gross_t, allowed.max_gross_t)
        and within(needed.max_axle_t, allowed.max_axle_t)
        and within(needed.max_group_t, allowed.max_group_t)
        and within(allowed.min_wheelbase_m, needed.min_wheelbase_m)
        and within(needed.max_length_m, allowed.max_length_m)
        and within(needed.max_width_m, allowed.max_width_m)
        and within(needed.max_height_m, allowed.max_height_m)
    )


def approval_for(trip: Trip, tenure: Tenure) -> ApprovalRecord | None:
    """Of those that cover the trip, the oldest with no conditions, or else the oldest."""
    covering = [approval for approval in tenure.approvals if covers(approval, trip)]
    return min(covering, key=lambda approval: (bool(approval.conditions), approval.number), default=None)


def is_presumed(trip: Trip, tenure: Tenure) -> bool:
    """Whether the trip is asked about as if this owner had approved its vehicle."""
    presumed = trip.terms.presumed_consent
    return tenure.owner in presumed or (THE_AGENCY if tenure.is_own else ALL_OWNERS) in presumed


def is_approved(trip: Trip, tenure: Tenure) -> bool:
    return is_presumed(trip, tenure) or approval_for(trip, tenure) is not None


def awaits_consent(trip: Trip, tenure: Tenure) -> bool:
    return not (tenure.is_own or tenure.outside or is_approved(trip, tenure))


def open_problems(trip: Trip, problems: Iterable[RouteProblem], owners: Sequence[OwnedStretch]) -> list[RouteProblem]:
    """The problems, without the unsurveyed km that another owner answers for or that an approval covers."""
    vouched = [owned.leg for owned in owners if not owned.tenure.is_own or is_approved(trip, owned.tenure)]
    return [rest for problem in problems for rest in _without(problem, vouched)]


def _without(problem: RouteProblem, vouched: Sequence[Leg]) -> Iterator[RouteProblem]:
    cover = [(leg.low_km, leg.high_km) for leg in vouched if leg.road == problem.road]
    if problem.kind != "unsurveyed" or not cover:
        yield problem
        return
    whole = Leg(problem.road, problem.km_from, problem.km_to)
    rests = uncovered(whole.low_km, whole.high_km, cover)
    if not whole.increasing:
        rests = [(high_km, low_km) for low_km, high_km in reversed(rests)]
    for km_from, km_to in rests:
        yield replace(problem, km_from=km_from, km_to=km_to)
