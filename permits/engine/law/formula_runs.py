"""The vehicle's runs of axles against a bridge formula that needs no bridge."""

from typing import Any

from analysis import Outcome
from analysis.formula.bridge_formula import LimitedRun, limited_runs
from permits.engine.trips import Trip

OUTCOME_BY_ROLE = {"enforce": Outcome.FAIL, "refer": Outcome.REVIEW, "advise": Outcome.PASS}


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
