"""Is the bridge or the stretch closed, or posted below this vehicle, on any of the trip's dates?"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from analysis import Outcome
from inventory.network.legs import Leg
from inventory.network.records import RestrictedStretch, RouteScan
from inventory.records import BridgeRecord, RestrictionRecord
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.engine.passage import Passage, opposite_direction
from permits.engine.trips import Trip
from permits.engine.within import within

_NONE = CheckResult.of(Finding("restriction", "none", Outcome.PASS))
_WITHIN = CheckResult.of(Finding("restriction", "within", Outcome.PASS))


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    if scan is None:
        return CheckResult()
    return CheckResult.joined(check_stretch(trip, stretch) for stretch in scan.restrictions)


def check_stretch(trip: Trip, stretch: RestrictedStretch) -> CheckResult:
    """Only breaches are reported."""
    where = Leg(stretch.road, stretch.km_from, stretch.km_to)
    breaches = _breaches(trip, _in_force(trip, [stretch.restriction]))
    return CheckResult(tuple(replace(breach, stretch=where) for breach in breaches))


def check_passage(trip: Trip, passage: Passage) -> CheckResult:
    bridge = passage.bridge
    other_way = opposite_direction(passage.increasing)
    restrictions = [item for item in _in_force(trip, bridge.restrictions) if item.direction != other_way]
    if not restrictions:
        return _NONE
    if not passage.loads_it:
        restrictions = [_seen_from_beneath(restriction, bridge) for restriction in restrictions]
    breaches = tuple(_breaches(trip, restrictions))
    return CheckResult(breaches) if breaches else _WITHIN


def _seen_from_beneath(restriction: RestrictionRecord, bridge: BridgeRecord) -> RestrictionRecord:
    """Weight limits are for those on the deck. So is a closure, if the deck is known to carry a road."""
    carries_a_road = any(crossing.may_carry for crossing in bridge.crossings)
    return replace(restriction, max_gross_t=None, max_axle_t=None, closed=restriction.closed and not carries_a_road)


def _in_force(trip: Trip, restrictions: Iterable[RestrictionRecord]) -> list[RestrictionRecord]:
    return [restriction for restriction in restrictions if restriction.in_force(trip.terms.start, trip.terms.end)]


def _breaches(trip: Trip, restrictions: Iterable[RestrictionRecord]) -> Iterator[Finding]:
    for restriction in restrictions:
        terms = {"starts_on": restriction.starts_on, "ends_on": restriction.ends_on, "reason": restriction.reason}
        about = {key: str(value) for key, value in terms.items() if value}
        if restriction.closed:
            yield Finding("restriction", "closed", Outcome.FAIL, about, max_scale=0.0)
        for code, value, limit, by_weight in (
            ("gross", trip.gross_t, restriction.max_gross_t, True),
            ("axle", max(trip.loads_t), restriction.max_axle_t, True),
            ("height", trip.vehicle.height_m, restriction.max_height_m, False),
            ("width", trip.vehicle.width_m, restriction.max_width_m, False),
        ):
            if limit is not None and not within(value, limit):
                values = about | {"value": value, "limit": limit}
                max_scale = limit / value if by_weight else 0.0
                yield Finding("restriction", code, Outcome.FAIL, values, max_scale=max_scale)
