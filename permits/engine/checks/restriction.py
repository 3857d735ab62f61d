"""Is the bridge or the stretch closed, or posted below this vehicle, on any of the trip's dates?"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from analysis import Outcome
from inventory.network.records import RestrictedStretch
from inventory.records import BridgeRecord, RestrictionRecord
from permits.engine.checks.report import Report, within
from permits.engine.findings import Finding
from permits.engine.trips import Trip

_NONE = Report((Finding("restriction", "none", Outcome.PASS),))
_WITHIN = Report((Finding("restriction", "within", Outcome.PASS),))


def check(trip: Trip, bridge: BridgeRecord, relation: str, increasing: bool | None) -> Report:
    if not bridge.restrictions:
        return _NONE
    against = {True: "decreasing", False: "increasing", None: None}[increasing]
    restrictions = [restriction for restriction in bridge.restrictions if restriction.direction != against]
    if relation == "over":
        # Weight limits are for those on the deck. So is a closure, if the deck is known to carry a road.
        carries = any(crossing.may_carry for crossing in bridge.crossings)
        restrictions = [
            replace(restriction, max_gross_t=None, max_axle_t=None, closed=restriction.closed and not carries)
            for restriction in restrictions
        ]
    return _report(trip, restrictions, {})


def check_stretch(trip: Trip, stretch: RestrictedStretch) -> Report:
    where = {"road": stretch.road, "km_from": stretch.km_from, "km_to": stretch.km_to}
    report = _report(trip, [stretch.restriction], where)
    return Report() if report is _NONE or report is _WITHIN else report


def _report(trip: Trip, restrictions: Iterable[RestrictionRecord], where: dict[str, Any]) -> Report:
    in_force = [restriction for restriction in restrictions if restriction.in_force(trip.terms.start, trip.terms.end)]
    findings = tuple(finding for restriction in in_force for finding in _breaches(trip, restriction, where))
    return Report(findings) if findings else _WITHIN if in_force else _NONE


def _breaches(trip: Trip, restriction: RestrictionRecord, where: dict[str, Any]) -> Iterator[Finding]:
    terms = {"starts_on": restriction.starts_on, "ends_on": restriction.ends_on, "reason": restriction.reason}
    about = where | {key: str(value) for key, value in terms.items() if value}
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
            yield Finding("restriction", code, Outcome.FAIL, values, max_scale=limit / value if by_weight else 0.0)
