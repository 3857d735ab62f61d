"""What a calibration allows: on runs of axles, on the usual vehicles, and under which policy."""

from typing import Any, NamedTuple

from analysis import Vehicle
from analysis.formula.bridge_formula import formula_b_kn, tti_kn
from analysis.formula.curves import KNOTS_M, Calibration, Curve
from permits.engine.policies import Policy
from permits.engine.vehicles import catalogue

AXLES = (2, 3, 4, 5, 6, 7, 9, 11)
LENGTHS_M = (1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 22.5, 25.0, 30.0)


class WeightLimits(NamedTuple):
    """What each formula allows on so many axles over this length, in whole kN."""

    axles: int
    length_m: float
    brazilian_kn: int
    formula_b_kn: int
    tti_kn: int


def shortest_run_m(axles: int) -> float:
    return (axles - 1) * KNOTS_M[0]


def weight_table(curve: Curve) -> list[WeightLimits]:
    """By length, for each number of axles that fits in it."""
    rows = []
    for length_m in LENGTHS_M:
        for axles in AXLES:
            if shortest_run_m(axles) <= length_m + 1e-9:
                row = WeightLimits(
                    axles,
                    length_m,
                    brazilian_kn=_rounded_down(curve.limit_kn(axles, length_m)),
                    formula_b_kn=_rounded_down(formula_b_kn(axles, length_m)),
                    tti_kn=_rounded_down(tti_kn(axles, length_m)),
                )
                rows.append(row)
    return rows


def _rounded_down(weight_kn: float) -> int:
    return int(weight_kn + 1e-9)


def catalogue_limits(calibration: Calibration, curve: Curve, kn_per_tonne: float) -> list[dict[str, Any]]:
    """The gross weight up to which each usual vehicle is within the curve, with all its axles scaled alike."""
    rows = []
    for key, spec in catalogue().items():
        loads_kn = spec.loads_kn(kn_per_tonne)
        vehicle = Vehicle(loads_kn, spec.spacings_m, spec.gauge_m, spec.front_overhang_m, spec.rear_overhang_m)
        if calibration.domain.excludes(vehicle):
            continue
        run = curve.governing(vehicle)
        gross_t = spec.gross_t(kn_per_tonne)
        limit_t = (gross_t / run.ratio * 10 + 1e-6) // 1 / 10
        rows.append({"key": key, "name": spec.name, "gross_t": gross_t, "limit_t": limit_t, "within": not run.exceeded})
    return rows


def holds_under(calibration: Calibration, policy: Policy) -> bool:
    return calibration.rules == policy.rules and calibration.weight_tolerance == policy.weight_tolerance
