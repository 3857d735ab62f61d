"""Who vouches for a stretch. The agency's survey answers for its own roads, and each other owner for its own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from inventory.network.legs import Leg
from inventory.network.ranges import uncovered
from inventory.network.records import OwnedStretch, RouteProblem
from inventory.records import Tenure
from permits.engine.trips import ALL_OWNERS, Trip


def is_presumed(trip: Trip, tenure: Tenure) -> bool:
    """Whether the trip is asked about as if this owner had approved its vehicle."""
    presumed = trip.terms.presumed_consent
    return tenure.owner in presumed or (ALL_OWNERS in presumed and not tenure.is_own)


def is_approved(trip: Trip, tenure: Tenure) -> bool:
    return is_presumed(trip, tenure)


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
