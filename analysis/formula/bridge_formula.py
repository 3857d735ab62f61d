"""Bridge formulas: the weight that a run of consecutive axles may carry, from its length and number of axles."""

import math
from collections.abc import Callable

from analysis.axle_runs import SLACK, LimitedRun, Run, axle_runs
from analysis.errors import InputError
from analysis.vehicle import Vehicle

FOOT_M = 0.3048
POUND_KN = 0.0044482216152605

# The United States' statute, in its own units.
SINGLE_AXLE_LB = 20_000
TANDEM_LB = 34_000
GROSS_LB = 80_000
SINGLE_AXLE_FT = 40 / 12
TANDEM_FT = 8
TWO_TANDEMS_FT = 36


def formula_b_kn(axles: int, length_m: float) -> float:
    """Formula B in the metric form of Santos (2003), section 5.2: no caps and no rounding."""
    return 2.224 * (length_m * axles / (FOOT_M * (axles - 1)) + 12 * axles + 36)


def tti_kn(axles: int, length_m: float) -> float:
    """The Texas Transportation Institute's proposal. Santos prints 2.28 for 3.28, but his results use 3.28."""
    return 4.448 * (34 + 3.28 * length_m if length_m < 17 else 62 + 1.64 * length_m)


def federal_lb(axles: int, length_ft: float) -> int:
    """Formula B as the statute applies it: to the nearest 500 lb with ties down, and within the caps."""
    if axles == 1 or length_ft <= SINGLE_AXLE_FT + SLACK:
        return SINGLE_AXLE_LB
    if length_ft <= TANDEM_FT + SLACK:
        return TANDEM_LB
    steps = math.ceil(length_ft * axles / (axles - 1) + 12 * axles + 36 - 0.5 - SLACK)
    return min(500 * steps, axles * SINGLE_AXLE_LB, GROSS_LB)


def _federal_kn(vehicle: Vehicle, run: Run) -> float:
    limit_lb = federal_lb(run.axles, run.length_m / FOOT_M)
    if run.axles == 4 and run.length_m / FOOT_M >= TWO_TANDEMS_FT - SLACK:
        pairs_ft = [vehicle.spacings_m[i] / FOOT_M for i in (run.first - 1, run.first + 1)]
        if all(SINGLE_AXLE_FT < pair_ft <= TANDEM_FT + SLACK for pair_ft in pairs_ft):
            limit_lb = max(limit_lb, 2 * TANDEM_LB)
    return limit_lb * POUND_KN


# Each gives a run's limit, or None for a run that it says nothing about.
FORMULAS: dict[str, Callable[[Vehicle, Run], float | None]] = {
    "formula_b": lambda _, run: formula_b_kn(run.axles, run.length_m) if run.axles > 1 else None,
    "tti": lambda _, run: tti_kn(run.axles, run.length_m) if run.axles > 1 else None,
    "us_federal": _federal_kn,
}


def limited_runs(vehicle: Vehicle, formula: str = "formula_b") -> list[LimitedRun]:
    """Every run that the formula limits, from the front of the vehicle."""
    if formula not in FORMULAS:
        raise InputError(
            "{field} must be one of {choices}, not {value}.",
            field="formula",
            choices=", ".join(FORMULAS),
            value=repr(formula)[:40],
        )
    return [
        LimitedRun(run.first, run.last, run.length_m, run.load_kn, limit_kn)
        for run in sorted(axle_runs(vehicle), key=lambda run: (run.first, run.last))
        if (limit_kn := FORMULAS[formula](vehicle, run)) is not None
    ]
