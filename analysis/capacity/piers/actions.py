"""Horizontal forces on a bridge."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, combinations_with_replacement

from analysis.codes import BRAZILIAN_CLASSES, design_load
from analysis.codes.brazil import FOOTPRINT_WIDTH_M, BrazilianLoad
from analysis.structure import Structure
from analysis.vehicle import Vehicle

ACTIVE_PRESSURE = 1 / 3
FILL_KN_M3 = 18.0
TRAFFIC_HEIGHT_M = 2.0
FULL_CENTRIFUGAL_RADIUS_M = 300.0
CROWD_BRAKING_SHARE = 0.05
SLIDING_FRICTION = 0.05
FOOTPRINT_M2 = 18.0


def heaviest_run_kn(vehicle: Vehicle, length_m: float | None) -> float:
    """The most weight that fits on this length."""
    if length_m is None:
        return vehicle.gross_kn
    lengths_m, weights_kn = _runs(vehicle)
    return weights_kn[bisect_right(lengths_m, length_m + 1e-9) - 1]


@lru_cache(maxsize=256)
def _runs(vehicle: Vehicle) -> tuple[list[float], list[float]]:
    """The length of every run of axles, rising, and the most that any run up to that length weighs."""
    offsets_m, totals_kn = vehicle.offsets_m, list(accumulate(vehicle.axle_loads_kn, initial=0.0))
    ends = combinations_with_replacement(range(len(offsets_m)), 2)
    runs = sorted((offsets_m[last] - offsets_m[first], totals_kn[last + 1] - totals_kn[first]) for first, last in ends)
    return [length_m for length_m, _ in runs], list(accumulate((weight_kn for _, weight_kn in runs), max))


def design_braking_kn(structure: Structure, length_m: float | None) -> float | None:
    """What a Brazilian class was designed for. An unknown length or width gives the code's least value."""
    if structure.design_class is None:
        return None
    load = design_load(structure.design_class, structure.year_built)
    if not isinstance(load, BrazilianLoad) or load.name not in BRAZILIAN_CLASSES:
        return None
    roadway_m, length_m = structure.roadway_width_m or 0.0, length_m or 0.0
    if load.name in ("TB-240", "TB-450"):
        # With the lowest factor for the number of lanes.
        return max(135.0, 0.25 * roadway_m * length_m * 0.9)
    lane_m = min(roadway_m, FOOTPRINT_WIDTH_M)
    crowd_kn_m = load.lane_crowd_kn_m2 * lane_m + load.side_crowd_kn_m2 * (roadway_m - lane_m)
    return max(0.3 * load.vehicles[0].gross_kn, CROWD_BRAKING_SHARE * crowd_kn_m * length_m)


def centrifugal_kn(weight_kn: float, radius_m: float | None, share: float) -> float:
    return 0.0 if radius_m is None else share * weight_kn * min(1.0, FULL_CENTRIFUGAL_RADIUS_M / radius_m)


def surcharge_kn_m2(vehicle_kn: float, traffic_kn_m2: float, roadway_m: float) -> float:
    """The mean pressure on the fill behind an end wall, with this weight on 3 × 6 m of it."""
    beside_m = max(roadway_m - FOOTPRINT_WIDTH_M, 0)
    return (vehicle_kn / FOOTPRINT_M2 * FOOTPRINT_WIDTH_M + traffic_kn_m2 * beside_m) / roadway_m


def surcharge_thrust_kn(pressure_kn_m2: float, height_m: float, width_m: float) -> float:
    return ACTIVE_PRESSURE * pressure_kn_m2 * height_m * width_m


def fill_thrust_kn(height_m: float, width_m: float) -> float:
    return ACTIVE_PRESSURE * FILL_KN_M3 * height_m**2 / 2 * width_m


def fill_on_column(shaft: Sequence[tuple[float, float]], fill_m: float, width_m: float) -> tuple[float, float]:
    """The force that the deck gives a buried column's top in kN, and the moment at its foot in kN·m.

    Loose fill presses at half its weight on three times the column's width.
    """
    thrust_kn = 0.5 * FILL_KN_M3 * fill_m**2 / 2 * 3 * width_m
    height_m = sum(length_m * shaft[0][1] / stiffness for length_m, stiffness in shaft)
    above_m = shaft[0][0] - fill_m / 3
    below_m = height_m - above_m
    moment_knm = thrust_kn * above_m * below_m * (2 * above_m + below_m) / (2 * height_m**2)
    return (thrust_kn * below_m - moment_knm) / height_m, moment_knm


def current_kn(speed_m_s: float, width_m: float, depth_m: float, *, round_nose: bool) -> float:
    return 0.5255 * (2 / 3 if round_nose else 4 / 3) * speed_m_s**2 * width_m * depth_m
