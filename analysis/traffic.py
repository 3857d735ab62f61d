"""The permit vehicle and whatever travels with it, as load cases that add up on a girder."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from analysis.errors import InputError, number
from analysis.girder import Girder
from analysis.loading import LoadCase, Train
from analysis.rules import Rules
from analysis.vehicle import Vehicle

OWN = "permit vehicle"
OTHER = "other vehicle"
_MOST_CONVOY_AXLES = 2000


@dataclass(frozen=True)
class Traffic:
    """By default: one vehicle, at its worst place across the roadway, amid the policy's distributed traffic."""

    other_traffic: bool = True
    centre_line: bool = False  # within the rules' tolerance of it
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


class _Position(NamedTuple):
    """A vehicle across the deck: its centre, the girder's share of its axles, and the loaded width under it."""

    centre_m: float
    share: float
    footprint_m: float


def permit_cases(
    girder: Girder, vehicle: Vehicle, rules: Rules, traffic: Traffic, deck_length_m: float
) -> tuple[LoadCase, ...]:
    """The permit vehicle with the distributed traffic, and then any vehicle beside it with the load of its lane."""
    own_kn_m2, next_kn_m2, rest_kn_m2 = traffic.lane_loads_kn_m2 or (rules.traffic_kn_m2,) * 3
    if not traffic.other_traffic:
        own_kn_m2 = next_kn_m2 = rest_kn_m2 = 0.0
    reach_m = own_reach_m(girder.roadway_m, vehicle, rules, traffic)
    own = _own_position(girder, vehicle.wheel_patterns_m, reach_m, rules.footprint_width_m)
    rest_m = girder.roadway_strip_m - own.footprint_m

    cases_beside = []
    other_vehicle = traffic.vehicle_beside or vehicle
    if traffic.side_by_side and (other := _position_beside(girder, own, vehicle.gauge_m, other_vehicle.gauge_m, rules)):
        gap_m = traffic.convoy_gap_m if traffic.convoy_beside else None
        train = _train(other_vehicle, rules.footprint_overhang_m, gap_m, deck_length_m)
        name = OTHER if traffic.vehicle_beside else OWN
        next_lane_kn_m = next_kn_m2 * other.footprint_m
        cases_beside.append(LoadCase(name, train, other.share, next_lane_kn_m, cleared_kn_m=next_lane_kn_m))
        rest_m -= other.footprint_m

    train = _train(vehicle, rules.footprint_overhang_m, traffic.convoy_gap_m, deck_length_m)
    own_lane_kn_m = own_kn_m2 * own.footprint_m
    own_case = LoadCase(OWN, train, own.share, own_lane_kn_m + rest_kn_m2 * rest_m, cleared_kn_m=own_lane_kn_m)
    return (own_case, *cases_beside)


def own_reach_m(roadway_m: float, vehicle: Vehicle, rules: Rules, traffic: Traffic) -> float:
    """How far from the centre line the permit vehicle's own centre may be. No driver holds a line exactly."""
    to_kerb_m = max(0.0, (roadway_m - vehicle.track_m) / 2 - rules.kerb_clearance_m)
    return min(to_kerb_m, rules.centre_line_tolerance_m) if traffic.centre_line else to_kerb_m


def _position_at(girder: Girder, centre_m: float, gauge_m: float, width_m: float) -> _Position:
    """A vehicle that would relieve the girder counts for nothing."""
    share = max(float(girder.share(centre_m, gauge_m)), 0.0)
    return _Position(centre_m, share, float(girder.strip_m(centre_m, width_m)))


# Saves about 8 % of the comparisons' time on the bridges of benchmarks.assessment.
@lru_cache(maxsize=1 << 17)
def _own_position(
    girder: Girder, patterns_m: tuple[tuple[float, ...], ...], reach_m: float, width_m: float
) -> _Position:
    """At its worst within `reach_m` of the centre line, on the worst of its sorts of axle."""
    positions = []
    for wheels_m in patterns_m:
        centre_m = girder.worst_centre_of_wheels_m(wheels_m, reach_m, width_m)
        share = max(float(girder.share_of_wheels(centre_m, wheels_m)), 0.0)
        positions.append(_Position(centre_m, share, float(girder.strip_m(centre_m, width_m))))
    return max(positions, key=lambda position: position.share)


def _position_beside(
    girder: Girder, own: _Position, own_gauge_m: float, gauge_m: float, rules: Rules
) -> _Position | None:
    """Of a vehicle alongside, on the worse side. None where two do not fit."""
    wheels_and_clearances_m = (own_gauge_m + gauge_m) / 2 + 2 * rules.kerb_clearance_m
    apart_m = max(rules.footprint_width_m, wheels_and_clearances_m)
    if girder.roadway_m < apart_m + wheels_and_clearances_m - 1e-9:
        return None
    reach_m = (girder.roadway_m - gauge_m) / 2 - rules.kerb_clearance_m
    centres_m = [at_m for at_m in (own.centre_m - apart_m, own.centre_m + apart_m) if abs(at_m) <= reach_m + 1e-9]
    if not centres_m:
        # The first stands too near the middle. Let them overlap: that only adds load.
        centres_m = [-reach_m, reach_m]
    _, worst_m = max((float(girder.share(at_m, gauge_m)), at_m) for at_m in centres_m)
    return _position_at(girder, worst_m, gauge_m, rules.footprint_width_m)


def _train(vehicle: Vehicle, reach_m: float, gap_m: float | None, deck_length_m: float) -> Train:
    """One vehicle; or, with a gap, a convoy longer than the deck. A footprint reaches so far past the end axles."""
    if gap_m is None:
        return _in_file(vehicle, reach_m, 0.0, 1)
    length_m = (vehicle.front_overhang_m or 0.0) + vehicle.wheelbase_m + (vehicle.rear_overhang_m or 0.0)
    pitch_m = max(length_m + gap_m, vehicle.wheelbase_m + 0.01)
    count = math.ceil(deck_length_m / pitch_m) + 1
    if count * len(vehicle.axle_loads_kn) > _MOST_CONVOY_AXLES:
        raise InputError("A convoy over this deck would have more than {most} axles.", most=_MOST_CONVOY_AXLES)
    return _in_file(vehicle, reach_m, pitch_m, count)


def _in_file(vehicle: Vehicle, reach_m: float, pitch_m: float, count: int) -> Train:
    """Vehicles in file. Any of them may be absent, so in a convoy an axle that relieves does not count."""
    ahead_m = reach_m if vehicle.front_overhang_m is None else min(vehicle.front_overhang_m, reach_m)
    behind_m = reach_m if vehicle.rear_overhang_m is None else min(vehicle.rear_overhang_m, reach_m)
    end_m = vehicle.wheelbase_m + behind_m
    if count > 1:
        # One footprint ends before the next begins.
        end_m = min(end_m, pitch_m - ahead_m)
    starts_m = [index * pitch_m for index in range(count)]
    return Train(
        axle_loads_kn=vehicle.axle_loads_kn * count,
        offsets_m=tuple(start_m + offset_m for start_m in starts_m for offset_m in vehicle.offsets_m),
        clear_zones_m=tuple((start_m - ahead_m, start_m + end_m) for start_m in starts_m),
        skip_relieving_axles=count > 1,
    )
