"""Each horizontal action's force on each support of one bridge."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.beam import Beam
from analysis.capacity.members import LoadedBridge
from analysis.capacity.piers import actions, springs
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.piers.sharing import RigidDeck, axis_points
from analysis.loading import Floats
from analysis.structure import STEEL, Structure

CONCRETE_EXPANSION = 1e-5
STEEL_EXPANSION = 1.2e-5
SQUARE = math.pi / 2
ALONG, ACROSS = range(2)
# Where along a deck a vehicle may push. The number is odd, so that one of them is the middle.
_LOAD_POINTS = 21


@dataclass(frozen=True)
class Forces:
    """Magnitudes in kN at the top of each support, along its own axes: [support, ALONG or ACROSS]."""

    temperature: Floats
    earth: Floats  # with the friction of sliding bearings
    wind: Floats
    braking: Floats
    centrifugal: Floats
    surcharge: Floats


@dataclass(frozen=True)
class DeckUnit:
    """A length of deck between joints."""

    supports: slice
    start_m: float
    end_m: float
    model: RigidDeck

    @property
    def length_m(self) -> float:
        return self.end_m - self.start_m


def joints(beam: Beam) -> list[int]:
    """The supports, counted from 0, that two decks end on."""
    return [index for index, x_m in enumerate(beam.supports_m) if x_m in beam.hinges_m]


def deck_units(piers: Piers, structure: Structure, beam: Beam) -> list[DeckUnit]:
    """The decks from left to right. Raises UnstableModelError if one is free to slide."""
    springs_kn_m = np.array([springs.support_springs_kn_m(piers, pier) for pier in piers.in_order])
    points_m, headings = axis_points(np.array(beam.supports_m), structure.radius_m)
    headings = headings + math.radians(structure.skew_deg or 0)
    last_support = len(beam.spans_m)
    units = []
    for first, last in pairwise([0, *joints(beam), last_support]):
        supports = slice(first, last + 1)
        start_m = beam.supports_m[first] if first > 0 else 0.0
        end_m = beam.supports_m[last] if last < last_support else beam.length_m
        model = RigidDeck(points_m[supports], headings[supports], springs_kn_m[supports])
        units.append(DeckUnit(supports, start_m, end_m, model))
    return units


def horizontal_forces(piers: Piers, bridge: LoadedBridge, dead_reactions_kn: Floats) -> Forces:
    """Where two decks share a pier their forces add, except the vehicle's, which is on one of them at a time."""
    structure = bridge.structure
    factors = bridge.applied.factors
    forces = Forces(*np.zeros((6, len(piers.supports), 2)))
    expansion = STEEL_EXPANSION if structure.system in STEEL else CONCRETE_EXPANSION
    pushes_kn = np.array(
        [_push_kn(piers, pier, dead_kn) for pier, dead_kn in zip(piers.in_order, dead_reactions_kn, strict=True)]
    )

    for unit in deck_units(piers, structure, bridge.beam):
        supports = unit.supports
        forces.temperature[supports] += abs(unit.model.stretched(factors.temperature_c * expansion))

        points_m, headings = axis_points(np.linspace(unit.start_m, unit.end_m, _LOAD_POINTS), structure.radius_m)
        pushed_ahead = abs(unit.model.under(points_m, headings))
        pushed_aside = abs(unit.model.under(points_m, headings + SQUARE))
        wind_kn = factors.wind_kn_m2 * (piers.deck_height_m + actions.TRAFFIC_HEIGHT_M) * unit.length_m
        forces.wind[supports] += wind_kn * pushed_aside[_LOAD_POINTS // 2]

        if not bridge.traffic.crawl:
            braking_kn, centrifugal_kn = _traffic_forces_kn(bridge, unit.length_m)
            from_braking_kn = braking_kn * pushed_ahead.max(axis=0)
            from_curve_kn = centrifugal_kn * pushed_aside.max(axis=0)
            forces.braking[supports] = np.maximum(forces.braking[supports], from_braking_kn)
            forces.centrifugal[supports] = np.maximum(forces.centrifugal[supports], from_curve_kn)

        from_fill_kn, from_surcharge_kn = _end_wall_forces_kn(piers, bridge, unit)
        forces.earth[supports] += from_fill_kn
        forces.surcharge[supports] += from_surcharge_kn

        # Each buried column and each sliding bearing is taken alone, as if nothing balanced it.
        pushed_at_supports = abs(unit.model.under(unit.model.points_m, unit.model.headings))
        forces.earth[supports] += (pushes_kn[supports, None, None] * pushed_at_supports).max(axis=0)

    for index, pier in enumerate(piers.in_order):
        if pier.bearing == "sliding":
            forces.earth[index, ALONG] += pushes_kn[index]
    return forces


def buried(piers: Piers, pier: Pier) -> tuple[float, float]:
    """The fill's force at one column's top in kN, and its moment at the foot in kN·m."""
    if pier.shape == "abutment" or not pier.fill_height_m:
        return 0.0, 0.0
    along, _ = springs.directions(piers, pier)
    _, width_m = springs.sides_m(pier)
    force_kn, moment_knm = actions.fill_on_column(along.shaft, pier.fill_height_m, width_m)
    if pier.bearing == "sliding":
        # It does not prop the column.
        height_m, _ = along.shaft[0]
        return 0.0, moment_knm + force_kn * height_m
    return force_kn, moment_knm


def _push_kn(piers: Piers, pier: Pier, dead_kn: float) -> float:
    """What a support itself pushes on the deck: the friction of sliding bearings, or the fill on its columns."""
    if pier.bearing == "sliding":
        return actions.SLIDING_FRICTION * max(dead_kn, 0)
    force_kn, _ = buried(piers, pier)
    return pier.columns * force_kn


def _crowd_kn_m2(bridge: LoadedBridge) -> float:
    return bridge.rules.traffic_kn_m2 if bridge.traffic.other_traffic else 0.0


def _traffic_forces_kn(bridge: LoadedBridge, length_m: float) -> tuple[float, float]:
    """The braking force and the centrifugal force on a deck of this length."""
    structure = bridge.structure
    factors = bridge.applied.factors
    assert structure.roadway_width_m is not None
    vehicles = 2 if bridge.traffic.side_by_side else 1
    weight_kn = vehicles * actions.heaviest_run_kn(bridge.vehicle, length_m)
    crowd_kn = _crowd_kn_m2(bridge) * structure.roadway_width_m * length_m
    braking_kn = max(factors.braking_share * weight_kn, actions.CROWD_BRAKING_SHARE * crowd_kn)
    return braking_kn, actions.centrifugal_kn(weight_kn, structure.radius_m, factors.centrifugal_share)


def _end_wall_forces_kn(piers: Piers, bridge: LoadedBridge, unit: DeckUnit) -> tuple[Floats, Floats]:
    """On a deck's supports: from the fill behind its end walls together, and from traffic behind the worse one."""
    structure = bridge.structure
    assert structure.roadway_width_m is not None
    skew = math.radians(structure.skew_deg or 0)
    wall_m = (structure.deck_width_m or structure.roadway_width_m) / math.cos(skew)
    fill_kn = actions.fill_thrust_kn(piers.curtain_height_m, wall_m)
    vehicle_kn = actions.heaviest_run_kn(bridge.vehicle, actions.FOOTPRINT_LENGTH_M)
    pressure_kn_m2 = actions.surcharge_kn_m2(vehicle_kn, _crowd_kn_m2(bridge), structure.roadway_width_m)
    surcharge_kn = actions.surcharge_thrust_kn(pressure_kn_m2, piers.curtain_height_m, wall_m)

    # The fill pushes square to each end wall, towards the deck. An end at a joint has no wall.
    ends_m, headings = axis_points(np.array([unit.start_m, unit.end_m]), structure.radius_m)
    has_wall = np.array([unit.start_m == 0, unit.end_m == bridge.beam.length_m])
    pushed = unit.model.under(ends_m, headings + skew + np.array([0, math.pi])) * has_wall[:, None, None]
    return fill_kn * abs(pushed.sum(axis=0)), surcharge_kn * abs(pushed).max(axis=0)
