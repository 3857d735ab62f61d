"""The permit vehicle and whatever travels with it, as load cases that add up on a girder."""

import math
from dataclasses import dataclass
from functools import lru_cache

from analysis.errors import InputError, number
from analysis.girder import Girder
from analysis.loading import LoadCase, Train
from analysis.rules import Rules
from analysis.vehicle import Vehicle

OWN, OTHER = "permit vehicle", "other vehicle"
_MOST_CONVOY_AXLES = 2000


@dataclass(frozen=True)
class Traffic:
    """By default: one vehicle, at its worst place across the roadway, amid the policy's distributed traffic."""

    other_traffic: bool = True
    centre_line: bool = False
    crawl: bool = False  # no impact on the permit side
    convoy_gap_m: float | None = None  # bumper to bumper, in an endless file
    side_by_side: bool = False  # a second vehicle in the next lane, where there is one
    convoy_beside: bool = False  # the next lane holds a convoy too
    vehicle_beside: Vehicle | None = None  # in place of a second permit vehicle
    lane_loads_kn_m2: tuple[float, float, float] | None = None  # own lane, next lane, the rest

    def __post_init__(self) -> None:
        if self.convoy_gap_m is not None:
            number("convoy_gap_m", self.convoy_gap_m, 0, 10_000)
        for load_kn_m2 in self.lane_loads_kn_m2 or ():
            number("lane_loads_kn_m2", load_kn_m2, 0, 20)


NORMAL_TRAFFIC = Traffic()


def german_variant(name: str) -> Traffic:
    """The arrangements of Göhler and Straub (1998), after Santos (2003), 5.3.3. Cars of 10 kN every 5 m are spread."""
    cars_kn_m2 = 10 / 5 / 3
    if name == "A":
        return Traffic(side_by_side=True, vehicle_beside=Vehicle((100,) * 3, (1.5, 1.5)), lane_loads_kn_m2=(5, 3, 3))
    if name in ("B", "C"):
        lanes = (0, 0, cars_kn_m2)
        return Traffic(convoy_gap_m=10, side_by_side=True, convoy_beside=name == "C", lane_loads_kn_m2=lanes)
    raise InputError("The German study has variants A, B and C, not {name}.", name=name)


def permit_cases(
    girder: Girder, vehicle: Vehicle, rules: Rules, traffic: Traffic, deck_length_m: float
) -> tuple[LoadCase, ...]:
    own_kn_m2, next_kn_m2, rest_kn_m2 = traffic.lane_loads_kn_m2 or (rules.traffic_kn_m2,) * 3
    if not traffic.other_traffic:
        own_kn_m2 = next_kn_m2 = rest_kn_m2 = 0.0
    centre_m, share, own_m = _placed(girder, vehicle.gauge_m, rules, traffic.centre_line)
    rest_m = girder.roadway_strip_m - own_m
    beside = []
    if traffic.side_by_side and (place := _next_lane(girder, centre_m, vehicle, traffic, rules)):
        gap_m = traffic.convoy_gap_m if traffic.convoy_beside else None
        train = _train(traffic.vehicle_beside or vehicle, rules.footprint_overhang_m, gap_m, deck_length_m)
        next_share, next_m = place
        name = OTHER if traffic.vehicle_beside else OWN
        beside.append(LoadCase(name, train, next_share, next_kn_m2 * next_m, next_kn_m2 * next_m))
        rest_m -= next_m
    train = _train(vehicle, rules.footprint_overhang_m, traffic.convoy_gap_m, deck_length_m)
    return (LoadCase(OWN, train, share, own_kn_m2 * own_m + rest_kn_m2 * rest_m, own_kn_m2 * own_m), *beside)


def _placed(girder: Girder, gauge_m: float, rules: Rules, centre_line: bool) -> tuple[float, float, float]:
    return _place(girder, gauge_m, None if centre_line else rules.kerb_clearance_m, rules.footprint_width_m)


@lru_cache(maxsize=1 << 17)
def _place(girder: Girder, gauge_m: float, clearance_m: float | None, width_m: float) -> tuple[float, float, float]:
    """The vehicle's centre, its axles' share, and the girder's loaded width under its footprint."""
    centre_m = 0.0 if clearance_m is None else girder.worst_centre_m(gauge_m, clearance_m, width_m)
    return centre_m, max(float(girder.share(centre_m, gauge_m)), 0.0), float(girder.strip_m(centre_m, width_m))


def _next_lane(
    girder: Girder, centre_m: float, vehicle: Vehicle, traffic: Traffic, rules: Rules
) -> tuple[float, float] | None:
    """Share and loaded width of a vehicle alongside, on the worse side. None where two do not fit."""
    gauge_m = (traffic.vehicle_beside or vehicle).gauge_m
    apart_m = max(rules.footprint_width_m, (vehicle.gauge_m + gauge_m) / 2 + 2 * rules.kerb_clearance_m)
    if girder.roadway_m < apart_m + (vehicle.gauge_m + gauge_m) / 2 + 2 * rules.kerb_clearance_m - 1e-9:
        return None
    # Where the first stands too near the middle, let them overlap: that only adds load.
    reach_m = (girder.roadway_m - gauge_m) / 2 - rules.kerb_clearance_m
    centres_m = [at_m for at_m in (centre_m - apart_m, centre_m + apart_m) if abs(at_m) <= reach_m + 1e-9]
    share, at_m = max((float(girder.share(at_m, gauge_m)), at_m) for at_m in centres_m or (-reach_m, reach_m))
    return max(share, 0.0), float(girder.strip_m(at_m, rules.footprint_width_m))


def _train(vehicle: Vehicle, reach_m: float, gap_m: float | None, deck_length_m: float) -> Train:
    if gap_m is None:
        return _file(vehicle, reach_m, 0.0, 1)
    front_m, rear_m = vehicle.front_overhang_m or 0.0, vehicle.rear_overhang_m or 0.0
    pitch_m = max(front_m + vehicle.wheelbase_m + rear_m + gap_m, vehicle.wheelbase_m + 0.01)
    count = math.ceil(deck_length_m / pitch_m) + 1
    if count * len(vehicle.axle_loads_kn) > _MOST_CONVOY_AXLES:
        raise InputError("A convoy over this deck would have more than {most} axles.", most=_MOST_CONVOY_AXLES)
    return _file(vehicle, reach_m, pitch_m, count)


@lru_cache(maxsize=256)
def _file(vehicle: Vehicle, reach_m: float, pitch_m: float, count: int) -> Train:
    """Vehicles in file. Any of them may be absent, so in a convoy an axle that relieves does not count."""
    front_m, rear_m = (
        reach_m if overhang_m is None else min(overhang_m, reach_m)
        for overhang_m in (vehicle.front_overhang_m, vehicle.rear_overhang_m)
    )
    end_m = vehicle.wheelbase_m + rear_m if count == 1 else min(vehicle.wheelbase_m + rear_m, pitch_m - front_m)
    starts_m = [index * pitch_m for index in range(count)]
    return Train(
        axle_loads_kn=vehicle.axle_loads_kn * count,
        offsets_m=tuple(start_m + offset_m for start_m in starts_m for offset_m in vehicle.offsets_m),
        clear_zones_m=tuple((start_m - front_m, start_m + end_m) for start_m in starts_m),
        skip_relieving_axles=count > 1,
    )
