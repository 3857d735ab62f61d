"""Horizontal forces on a bridge."""

from bisect import bisect_right

from analysis.capacity.piers.springs import Shaft
from analysis.codes import BRAZILIAN_CLASSES, design_load
from analysis.codes.brazil import FOOTPRINT_WIDTH_M, BrazilianLoad
from analysis.codes.nbr7188_2013 import lanes_factor
from analysis.structure import Structure
from analysis.vehicle import Vehicle

ACTIVE_PRESSURE = 1 / 3
FILL_KN_M3 = 18.0
TRAFFIC_HEIGHT_M = 2.0
# NBR 7188:2024: 40 % of the vehicle up to 200 m, 80 / R up to 1,500 m, and nothing beyond.
CENTRIFUGAL_SHARE = 0.4
FULL_CENTRIFUGAL_RADIUS_M = 200.0
STRAIGHT_RADIUS_M = 1500.0
CROWD_BRAKING_SHARE = 0.05
SLIDING_FRICTION = 0.05
FOOTPRINT_LENGTH_M = 6.0


def heaviest_run_kn(vehicle: Vehicle, length_m: float | None) -> float:
    """The most weight that fits on this length; the whole vehicle where the length is unknown."""
    if length_m is None or length_m >= vehicle.wheelbase_m:
        return vehicle.gross_kn
    offsets_m = vehicle.offsets_m
    runs_kn = []
    for first, first_m in enumerate(offsets_m):
        end = bisect_right(offsets_m, first_m + length_m + 1e-9)
        runs_kn.append(sum(vehicle.axle_loads_kn[first:end]))
    return max(runs_kn)


def design_braking_kn(structure: Structure, length_m: float | None) -> float | None:
    """What a Brazilian class was designed for. An unknown length or width gives the code's least value."""
    if structure.design_class is None:
        return None
    load = design_load(structure.design_class, structure.design_year)
    if not isinstance(load, BrazilianLoad) or load.name not in BRAZILIAN_CLASSES:
        return None
    roadway_m = structure.roadway_width_m or 0.0
    length_m = length_m or 0.0
    if load.name in ("TB-240", "TB-450"):
        return max(135.0, 0.25 * roadway_m * length_m * lanes_factor(roadway_m))
    lane_m = min(roadway_m, FOOTPRINT_WIDTH_M)
    crowd_kn_m = load.lane_crowd_kn_m2 * lane_m + load.side_crowd_kn_m2 * (roadway_m - lane_m)
    return max(0.3 * load.vehicles[0].gross_kn, CROWD_BRAKING_SHARE * crowd_kn_m * length_m)


def centrifugal_share(of_policy: float) -> float:
    """A policy can raise the code's share, but not lower it."""
    return max(of_policy, CENTRIFUGAL_SHARE)


def centrifugal_kn(weight_kn: float, radius_m: float | None, share: float) -> float:
    """A share of the weight on a tight curve, and less in proportion on a wider one."""
    if radius_m is None or radius_m > STRAIGHT_RADIUS_M:
        return 0.0
    return centrifugal_share(share) * weight_kn * min(1.0, FULL_CENTRIFUGAL_RADIUS_M / radius_m)


def surcharge_kn_m2(vehicle_kn: float, traffic_kn_m2: float, roadway_m: float) -> float:
    """The mean pressure on the fill behind an end wall, with this weight on 3 × 6 m of it."""
    beside_m = max(roadway_m - FOOTPRINT_WIDTH_M, 0)
    load_kn_m = vehicle_kn / FOOTPRINT_LENGTH_M + traffic_kn_m2 * beside_m
    return load_kn_m / roadway_m


def surcharge_thrust_kn(pressure_kn_m2: float, height_m: float, width_m: float) -> float:
    """Ka q h b, on an end wall."""
    return ACTIVE_PRESSURE * pressure_kn_m2 * height_m * width_m


def fill_thrust_kn(height_m: float, width_m: float) -> float:
    """Ka γ h² b / 2, on an end wall."""
    return ACTIVE_PRESSURE * FILL_KN_M3 * height_m**2 / 2 * width_m


def fill_on_column(shaft: Shaft, fill_m: float, width_m: float) -> tuple[float, float]:
    """The force that the deck gives a buried column's top in kN, and the moment at its foot in kN·m.

    Loose fill presses at half its weight on three times the column's width.
    """
    thrust_kn = 0.5 * FILL_KN_M3 * fill_m**2 / 2 * 3 * width_m
    # A propped cantilever under one load, with the caisson as the length of column that turns as much.
    column_m, column_ei = shaft[0]
    height_m = sum(length_m * column_ei / ei for length_m, ei in shaft)
    above_m = column_m - fill_m / 3
    below_m = height_m - above_m
    moment_knm = thrust_kn * above_m * below_m * (2 * above_m + below_m) / (2 * height_m**2)
    prop_kn = (thrust_kn * below_m - moment_knm) / height_m
    return prop_kn, moment_knm


def current_kn(speed_m_s: float, width_m: float, depth_m: float, *, round_nose: bool) -> float:
    """The water's push on one column: 0.5255 k v² b h."""
    nose_factor = 2 / 3 if round_nose else 4 / 3
    return 0.5255 * nose_factor * speed_m_s**2 * width_m * depth_m
