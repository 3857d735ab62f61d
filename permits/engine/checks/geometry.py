"""Is there room above the vehicle, and beside it?"""

from functools import lru_cache

from analysis import Outcome, System
from inventory.records import BridgeRecord
from permits.engine.checks.report import Report, within
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip

# These may have members above their own roadway.
_OVERHEAD = {System.TRUSS, System.ARCH, System.CABLE}


def check(trip: Trip, bridge: BridgeRecord, relation: str, clearance_m: float | None) -> Report:
    structures = [unit.structure for unit in bridge.units]
    overhead = relation != "carries" or any(structure.system in _OVERHEAD for structure in structures)
    widths_m = frozenset((s.roadway_width_m, s.deck_width_m) for s in structures if relation != "over")
    return _check(trip, overhead, clearance_m, widths_m)


@lru_cache(maxsize=4096)
def _check(
    trip: Trip, overhead: bool, clearance_m: float | None, widths_m: frozenset[tuple[float | None, float | None]]
) -> Report:
    reports = [_height(trip, clearance_m)] if overhead or clearance_m is not None else []
    reports += [_width(trip, *pair) for pair in sorted(widths_m, key=str)]
    if not widths_m and not within(trip.vehicle.width_m, trip.policy.legal.ordinary.width_m):
        reports.append(Report(assumptions=(Note("width_beneath"),)))
    return Report.joined(reports)


def _height(trip: Trip, clearance_m: float | None) -> Report:
    height_m, legal_m = trip.vehicle.height_m, trip.policy.legal.ordinary.height_m
    if clearance_m is not None:
        margin_m = trip.policy.geometry.clearance_margin_m
        values = {"clearance_m": clearance_m, "needed_m": round(height_m + margin_m, 6), "margin_m": margin_m}
        return _report("clearance", Outcome.PASS if within(height_m + margin_m, clearance_m) else Outcome.FAIL, values)
    values = {"height_m": height_m, "limit_m": legal_m}
    if within(height_m, legal_m):
        return _report("legal_height", Outcome.PASS, values, assumed=Note("legal_clearance", {"height_m": legal_m}))
    return _report("clearance_unknown", Outcome.REVIEW, values, missing="clearance_m")


def _width(trip: Trip, roadway_m: float | None, deck_m: float | None) -> Report:
    margin_m = trip.policy.geometry.width_margin_m
    needed_m = round(trip.vehicle.width_m + margin_m, 6)
    values = {"needed_m": needed_m, "margin_m": margin_m}
    if roadway_m is not None:
        outcome = Outcome.PASS if within(needed_m, roadway_m) else Outcome.FAIL
        return _report("roadway", outcome, values | {"roadway_m": roadway_m})
    if deck_m is not None and not within(needed_m, deck_m):
        return _report("deck", Outcome.FAIL, values | {"roadway_m": deck_m})
    least_m = trip.policy.rules.family.min_roadway_m
    if within(needed_m, least_m) and within(least_m, deck_m or least_m):
        return _report("narrow_enough", Outcome.PASS, values | {"roadway_m": least_m})
    return _report("roadway_unknown", Outcome.REVIEW, values, missing="roadway_width_m")


def _report(
    code: str, outcome: Outcome, values: dict[str, float], *, assumed: Note | None = None, missing: str = ""
) -> Report:
    finding = Finding("geometry", code, outcome, values, max_scale=0.0)
    return Report((finding,), (assumed,) if assumed else (), (missing,) if missing else ())
