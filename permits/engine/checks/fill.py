"""Through its fill, does the vehicle press on a buried structure more than the design load did?"""

from typing import Any

from analysis import Outcome, Traffic
from analysis.comparison.under_fill import buried_length_m, compare_under_fill
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks import comparison
from permits.engine.checks.references import Reference, references
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip


def check_girders(
    trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic, so_far: CheckResult
) -> CheckResult:
    structure = unit.structure
    if structure.fill_depth_m is None and not structure.is_buried:
        return CheckResult.joined([so_far, CheckResult(assumptions=(Note("no_fill"),))])
    if not structure.is_buried:
        return so_far
    whole_length_m = sum(buried_length_m(each.structure) for each in bridge.units if each.structure.is_buried)
    results = (_against(reference, whole_length_m) for reference in references(trip, bridge, structure, traffic))
    return CheckResult.joined([so_far, *results])


def _against(reference: Reference, whole_length_m: float) -> CheckResult:
    name, structure, vehicle, rules, traffic, load, _ = reference
    found = compare_under_fill(structure, vehicle, rules, traffic, reference=load, whole_length_m=whole_length_m)
    values: dict[str, Any] = {
        "design_class": name,
        "depth_m": found.depth_m,
        "loaded_m": round(found.loaded_m, 2),
        "permit_kn_m2": round(found.permit_kn_m2, 3),
        "design_kn_m2": round(found.design_kn_m2, 3),
        "live_ratio": round(found.live_ratio, 6),
        "total_ratio": round(found.total_ratio, 6),
    }
    values |= comparison.limit_values(values, rules)
    assumptions: tuple[Note, ...] = ()
    missing: tuple[str, ...] = ()
    if structure.fill_depth_m is None:
        assumptions = (Note("fill_depths", {"max_m": rules.max_fill_depth_m}),)
        missing = ("fill_depth_m",)
        if found.outcome is not Outcome.PASS:
            values["to_settle"] = list(missing)

    total_ratio = round(found.total_ratio, 6)
    finding = Finding("fill", "pressure", found.outcome, values, max_scale=found.max_scale, total_ratio=total_ratio)
    return CheckResult((finding,), assumptions, missing, ratios=((found.live_ratio, found.total_ratio),))
