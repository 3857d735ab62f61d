"""Are the axles light enough that slab and cross-beams need no check of their own?"""

from dataclasses import asdict
from functools import lru_cache
from typing import Any

from analysis import Outcome, Structure, Traffic, Vehicle
from analysis.axle_runs import LimitedRun
from analysis.codes import DesignLoad, design_load
from analysis.comparison.cross_beams import CrossBeamComparison, compare_cross_beams
from analysis.comparison.escort_ladder import ESCORT_LADDER, climb
from analysis.comparison.local import local_loads
from inventory.records import UnitRecord
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.engine.trips import Trip
from permits.engine.within import within

_CLASS_UNKNOWN = CheckResult((Finding("local", "class_unknown", Outcome.REVIEW, max_scale=0.0),))


def check_unit(trip: Trip, unit: UnitRecord) -> CheckResult:
    structure = unit.structure
    if structure.design_class is None:
        return _CLASS_UNKNOWN
    by_axles = _by_axles(trip, design_load(structure.design_class, structure.design_year))
    cross_beams = _cross_beams(trip, structure) if structure.deck else []
    return CheckResult.of(by_axles, *cross_beams)


def _cross_beams(trip: Trip, structure: Structure) -> list[Finding]:
    """Cross-beams also feel the traffic beside the vehicle, which an escort can hold back."""
    limit = trip.policy.local.cross_beam_limit
    vehicle = with_axle_tolerance(trip)

    def examine(traffic: Traffic) -> CrossBeamComparison | None:
        return compare_cross_beams(structure, vehicle, trip.policy.rules, traffic.other_traffic)

    def outcome_of(found: CrossBeamComparison | None) -> Outcome:
        return Outcome.PASS if found is None or within(found.ratio, limit) else Outcome.REVIEW

    # Of the escort's conditions, only crossing alone is counted on for cross-beams.
    rungs = ESCORT_LADDER[:2] if trip.terms.escorted else ESCORT_LADDER[:1]
    conditions, found = climb(examine, outcome_of, rungs)
    if found is None:
        return []

    outcome = outcome_of(found)
    if conditions and outcome is Outcome.PASS:
        outcome = Outcome.CONDITIONAL
    values: dict[str, Any] = {"design_class": structure.design_class, "limit": limit}
    values |= {key: round(value, 2) for key, value in asdict(found).items()}
    values["ratio"] = round(found.ratio, 6)
    return [Finding("local", "cross_beams", outcome, values, conditions=conditions)]


def with_axle_tolerance(trip: Trip) -> Vehicle:
    return trip.axles.scaled(1 + trip.policy.local.axle_tolerance)


# The answer is the same on every bridge of a class (`benchmarks.assessment`).
@lru_cache(maxsize=1024)
def _by_axles(trip: Trip, design: DesignLoad) -> Finding:
    within_m = trip.policy.local.within_m
    run = local_loads(with_axle_tolerance(trip), design, within_m).governing
    values = {"design_class": design.name, **run_values(run, within_m)}
    outcome = Outcome.REVIEW if run.exceeded else Outcome.PASS
    code = "axle" if run.axles == 1 else "run"
    return Finding("local", code, outcome, values, max_scale=1 / run.ratio)


def run_values(run: LimitedRun, within_m: float) -> dict[str, Any]:
    return {
        "axles": [run.first, run.last],
        "within_m": within_m,
        "load_kn": round(run.load_kn, 6),
        "limit_kn": round(run.limit_kn, 6),
        "ratio": round(run.ratio, 6),
    }
