"""Does every run of axles that fits on the bridge satisfy the policy's formula? Loads are taken as declared."""

import math
from bisect import bisect_right
from functools import lru_cache
from typing import Any

from analysis import Outcome
from analysis.formula.bridge_formula import SLACK, LimitedRun, limited_runs
from inventory.records import BridgeRecord
from permits.engine.checks import brazilian_formula
from permits.engine.checks.report import Report
from permits.engine.findings import Finding
from permits.engine.trips import Trip

OUTCOME_BY_ROLE = {"enforce": Outcome.FAIL, "refer": Outcome.REVIEW, "advise": Outcome.PASS}


@lru_cache(maxsize=256)
def run_table(trip: Trip) -> tuple[LimitedRun, ...]:
    """Empty for the Brazilian formula, whose limits depend on the bridge."""
    formula = trip.policy.bridge_formula.formula
    return () if formula == "brazilian" else tuple(limited_runs(trip.axles, formula))


def run_values(trip: Trip, run: LimitedRun) -> dict[str, Any]:
    return {
        "formula": trip.policy.bridge_formula.formula,
        "axles": [run.first, run.last],
        "length_m": run.length_m,
        "load_kn": round(run.load_kn, 6),
        "limit_kn": round(run.limit_kn, 6),
        "ratio": round(run.ratio, 6),
        "exceeded": run.exceeded,
    }


def check(trip: Trip, bridge: BridgeRecord) -> Report:
    if trip.policy.bridge_formula.formula == "brazilian":
        on_excess = OUTCOME_BY_ROLE[trip.policy.bridge_formula.role]
        return Report(tuple(brazilian_formula.check(trip, unit.structure, on_excess) for unit in bridge.units))
    lengths_m, reports = _by_length(trip)
    return reports[bisect_right(lengths_m, _length_m(bridge) + SLACK) - 1]


def _length_m(bridge: BridgeRecord) -> float:
    """The longest reading of the record. Every run fits on a bridge of unknown length."""
    units_m = [
        max(unit.length_m or 0, sum(unit.spans_m or ()) + sum(unit.cantilevers_m or ()) if unit.spans_m else 0)
        for unit in (unit.structure for unit in bridge.units)
    ]
    return max(bridge.length_m or 0, sum(units_m)) if bridge.length_m or all(units_m) else math.inf


@lru_cache(maxsize=256)
def _by_length(trip: Trip) -> tuple[list[float], list[Report]]:
    """The lengths of bridge at which the governing run changes, each with its report."""
    lengths_m, reports = [-1.0], [Report((Finding("bridge_formula", "no_run", Outcome.PASS, {"exceeded": False}),))]
    ratio = 0.0
    for run in sorted(run_table(trip), key=lambda run: run.length_m):
        if not run.ratio <= ratio + SLACK:
            ratio = run.ratio
            lengths_m.append(run.length_m)
            reports.append(Report((_finding(trip, run),)))
    return lengths_m, reports


def _finding(trip: Trip, run: LimitedRun) -> Finding:
    values, role = run_values(trip, run), trip.policy.bridge_formula.role
    if not run.exceeded:
        return Finding("bridge_formula", "within", Outcome.PASS, values)
    values["advice"] = role == "advise"
    return Finding("bridge_formula", "exceeded", OUTCOME_BY_ROLE[role], values, max_scale=1 / run.ratio)
