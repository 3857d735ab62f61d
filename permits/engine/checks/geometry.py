"""Is there room above the vehicle, and beside it?"""

from analysis import Outcome, System
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.passage import Passage
from permits.engine.trips import Trip
from permits.engine.within import within

# These may have members above their own roadway.
_OVERHEAD = {System.TRUSS, System.ARCH, System.CABLE}


def check_passage(trip: Trip, passage: Passage) -> CheckResult:
    structures = [unit.structure for unit in passage.bridge.units]
    results = []

    may_be_beneath = passage.relation != "carries" or any(structure.system in _OVERHEAD for structure in structures)
    if may_be_beneath or passage.clearance_m is not None:
        results.append(_height(trip, passage.clearance_m))

    if passage.loads_it:
        widths_m = {(structure.roadway_width_m, structure.deck_width_m) for structure in structures}
        results += [_width(trip, roadway_m, deck_m) for roadway_m, deck_m in sorted(widths_m, key=str)]
    elif not within(trip.vehicle.width_m, trip.policy.legal.ordinary.width_m):
        results.append(CheckResult(assumptions=(Note("width_beneath"),)))
    return CheckResult.joined(results)


def _height(trip: Trip, clearance_m: float | None) -> CheckResult:
    height_m = trip.vehicle.height_m
    if clearance_m is not None:
        margin_m = trip.policy.geometry.clearance_margin_m
        values = {"clearance_m": clearance_m, "needed_m": round(height_m + margin_m, 6), "margin_m": margin_m}
        outcome = Outcome.PASS if within(height_m + margin_m, clearance_m) else Outcome.FAIL
        return _result("clearance", outcome, values)

    legal_m = trip.policy.legal.ordinary.height_m
    values = {"height_m": height_m, "limit_m": legal_m}
    if within(height_m, legal_m):
        return _result("legal_height", Outcome.PASS, values, assumed=Note("legal_clearance", {"height_m": legal_m}))
    return _result("clearance_unknown", Outcome.REVIEW, values, missing="clearance_m")


def _width(trip: Trip, roadway_m: float | None, deck_m: float | None) -> CheckResult:
    margin_m = trip.policy.geometry.width_margin_m
    needed_m = round(trip.vehicle.width_m + margin_m, 6)
    values = {"needed_m": needed_m, "margin_m": margin_m}
    if roadway_m is not None:
        outcome = Outcome.PASS if within(needed_m, roadway_m) else Outcome.FAIL
        return _result("roadway", outcome, values | {"roadway_m": roadway_m})
    if deck_m is not None and not within(needed_m, deck_m):
        return _result("deck", Outcome.FAIL, values | {"roadway_m": deck_m})

    least_m = trip.policy.rules.family.min_roadway_m
    if within(needed_m, least_m) and within(least_m, deck_m or least_m):
        return _result("narrow_enough", Outcome.PASS, values | {"roadway_m": least_m})
    return _result("roadway_unknown", Outcome.REVIEW, values, missing="roadway_width_m")


def _result(
    code: str, outcome: Outcome, values: dict[str, float], *, assumed: Note | None = None, missing: str = ""
) -> CheckResult:
    finding = Finding("geometry", code, outcome, values, max_scale=0.0)
    return CheckResult((finding,), assumptions=(assumed,) if assumed else (), missing=(missing,) if missing else ())
