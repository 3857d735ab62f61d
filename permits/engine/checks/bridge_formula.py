"""Does every run of axles that fits on the bridge satisfy the policy's formula? Loads are taken as declared."""

import math
from bisect import bisect_right
from functools import lru_cache

from analysis import Outcome
from analysis.axle_runs import SLACK, LimitedRun
from inventory.records import BridgeRecord
from permits.engine.checks import brazilian_formula
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.engine.law.formula_runs import OUTCOME_BY_ROLE, run_table, run_values
from permits.engine.trips import Trip


def check_deck(trip: Trip, bridge: BridgeRecord) -> CheckResult:
    if trip.policy.bridge_formula.formula == "brazilian":
        on_excess = OUTCOME_BY_ROLE[trip.policy.bridge_formula.role]
        return CheckResult(tuple(brazilian_formula.check(trip, unit.structure, on_excess) for unit in bridge.units))
    lengths_m, results = _by_length(trip)
    return results[bisect_right(lengths_m, _length_m(bridge) + SLACK) - 1]


def _length_m(bridge: BridgeRecord) -> float:
    """The longest reading of the record. Every run fits on a bridge of unknown length."""
    units_m = []
    for unit in bridge.units:
        structure = unit.structure
        by_spans_m = sum(structure.spans_m) + sum(structure.cantilevers_m or ()) if structure.spans_m else 0
        units_m.append(max(structure.length_m or 0, by_spans_m))
    if not bridge.length_m and not all(units_m):
        return math.inf
    return max(bridge.length_m or 0, sum(units_m))


# The runs of axles are the same on every bridge (`benchmarks.assessment`).
@lru_cache(maxsize=256)
def _by_length(trip: Trip) -> tuple[list[float], list[CheckResult]]:
    """The lengths of bridge at which the governing run changes, each with its result."""
    lengths_m = [-1.0]
    results = [CheckResult.of(Finding("bridge_formula", "no_run", Outcome.PASS, {"exceeded": False}))]
    ratio = 0.0
    for run in sorted(run_table(trip), key=lambda run: run.length_m):
        if not run.ratio <= ratio + SLACK:
            ratio = run.ratio
            lengths_m.append(run.length_m)
            results.append(CheckResult.of(_finding(trip, run)))
    return lengths_m, results


def _finding(trip: Trip, run: LimitedRun) -> Finding:
    values = run_values(trip, run)
    if not run.exceeded:
        return Finding("bridge_formula", "within", Outcome.PASS, values)
    outcome = OUTCOME_BY_ROLE[trip.policy.bridge_formula.role]
    advice = outcome is Outcome.PASS
    values["advice"] = advice
    return Finding("bridge_formula", "exceeded", outcome, values, max_scale=1 / run.ratio, advice=advice)
