"""What the comparisons with a rating and with legal traffic share: one lane, and no allowance over the limit."""

from dataclasses import replace
from functools import cache

from analysis.deck import governing_girders
from analysis.girder import STANDARD_FOOTPRINT_M, Girder
from analysis.rules import Rules
from analysis.structure import Structure, System
from analysis.vehicle import Vehicle

LANE_M = STANDARD_FOOTPRINT_M


def with_no_allowance(rules: Rules) -> Rules:
    """The acceptance rule with every limit at 1: the live effects alone decide, and any proven excess fails."""
    return replace(rules, live_limit=1.0, total_limit=1.0, review_limit=1.0)


def as_one_lane(structure: Structure) -> Structure:
    """The record's spans under a deck of one lane. Two loads in the same lane share out alike on any real deck."""
    return replace(
        structure,
        deck_width_m=LANE_M,
        roadway_width_m=LANE_M,
        design_roadway_width_m=None,
        footway_width_m=0.0,
        girders=1,
        girder_spacing_m=None,
        dead_load_kn_m=None,  # it only holds the bearings down, so a lane's low estimate serves
        deck=None,
    )


@cache
def one_lane_girder() -> Girder:
    """It takes the whole of a lane's load."""
    return governing_girders(as_one_lane(Structure(system=System.BOX)), 20.0)[0]


def on_gauge(vehicle: Vehicle, gauge_m: float) -> Vehicle:
    """The vehicle on the reference load's wheel lines. Narrower ones load a girder more, by up to their ratio."""
    return replace(
        vehicle.scaled(max(gauge_m / vehicle.gauge_m, 1.0)), gauge_m=gauge_m, wheel_offsets_m=None, tractor_gauge_m=None
    )
