"""Does every run of axles that fits on the bridge satisfy the policy's formula? Loads are taken as declared."""

import math
from bisect import bisect_right
from functools import lru_cache

from analysis import Outcome
from analysis.axle_runs import SLACK, LimitedRun
from inventory.network.records import RouteScan
from inventory.records import BridgeRecord
from permits.engine.checks import brazilian_formula, legal
from permits.engine.checks.result import CheckResult
from permits.engine.findings import RANK, Finding
from permits.engine.law.formula_runs import OUTCOME_BY_ROLE, run_table, run_values
from permits.engine.passage import Passage
from permits.engine.trips import Trip


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    """A formula that only advises, and needs no bridge, is heard once for the trip. A legal truck needs no advice."""
    if not _only_advises_on_the_vehicle(trip) or legal.is_ordinary(trip):
        return CheckResult()
    worst_run = max(run_table(trip), key=lambda run: run.ratio, default=None)
    return CheckResult.of(_finding(trip, worst_run)) if worst_run and worst_run.exceeded else CheckResult()


def check_findings(trip: Trip, passage: Passage, so_far: CheckResult) -> CheckResult:
    """A bridge gets one statement about formulas: that the first tier cleared it, or else what the policy's says."""
    cleared = any(finding.check == "bridge_formula" for finding in so_far.findings)
    if cleared or (passage.on_a_route and _only_advises_on_the_vehicle(trip)):
        return so_far
    return CheckResult.joined([so_far, _statement(trip, passage.bridge)])


def _statement(trip: Trip, bridge: BridgeRecord) -> CheckResult:
    """What the policy's formula says of this bridge."""
    policy = trip.policy
    if policy.legal.weights == "bridge_formula":
        # There the formula says who needs a permit, and the bridges' own checks decide it.
        return CheckResult()
    if policy.bridge_formula.formula == "brazilian":
        on_excess = OUTCOME_BY_ROLE[policy.bridge_formula.role]
        by_unit = [brazilian_formula.check(trip, unit.structure, on_excess) for unit in bridge.units]
        return CheckResult.of(min(by_unit, key=_share_that_passes))
    lengths_m, results = _by_length(trip)
    return results[bisect_right(lengths_m, _length_m(bridge) + SLACK) - 1]


def _only_advises_on_the_vehicle(trip: Trip) -> bool:
    formula = trip.policy.bridge_formula
    return formula.role == "advise" and formula.formula != "brazilian" and trip.policy.legal.weights == "contran"


def _share_that_passes(finding: Finding) -> tuple[int, float]:
    return -RANK[finding.outcome], math.inf if finding.max_scale is None else finding.max_scale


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
