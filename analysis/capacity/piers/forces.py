"""Each horizontal action's force on each support of one bridge."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.beam import Beam
from analysis.capacity.factors import Factors
from analysis.capacity.piers import actions, springs
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.piers.sharing import RigidDeck, axis_points
from analysis.loading import Floats
from analysis.rules import Rules
from analysis.structure import STEEL, Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

CONCRETE_EXPANSION = 1e-5
STEEL_EXPANSION = 1.2e-5
SQUARE = math.pi / 2


@dataclass
class Forces:
    """Magnitudes in kN at the top of each support, along its own axes: [support, axis]."""

    temperature: Floats
    earth: Floats  # with the friction of sliding bearings
    wind: Floats
    braking: Floats
    centrifugal: Floats
    surcharge: Floats


def joints(beam: Beam) -> list[int]:
    """The supports, counted from 0, that two decks end on."""
    return [index for index, x_m in enumerate(beam.supports_m) if x_m in beam.hinges_m]


def in_order(piers: Piers) -> list[Pier]:
    return sorted(piers.supports, key=lambda pier: pier.support)


def decks(piers: Piers, structure: Structure, beam: Beam) -> list[tuple[slice, float, float, RigidDeck]]:
    """Each length of deck between joints: its supports, where it starts and ends, and its model."""
    stiffness = np.array([springs.support_springs_kn_m(piers, pier) for pier in in_order(piers)])
    points_m, headings = axis_points(np.array(beam.supports_m), structure.radius_m)
    headings = headings + math.radians(structure.skew_deg or 0)
    last = len(beam.spans_m)
    return [
        (
            rows := slice(first, end + 1),
            beam.supports_m[first] if first else 0.0,
            beam.supports_m[end] if end < last else beam.length_m,
            RigidDeck(points_m[rows], headings[rows], stiffness[rows]),
        )
        for first, end in pairwise([0, *joints(beam), last])
    ]


def horizontal_forces(
    piers: Piers,
    structure: Structure,
    beam: Beam,
    vehicle: Vehicle,
    rules: Rules,
    traffic: Traffic,
    factors: Factors,
    dead_reactions_kn: Floats,
) -> Forces:
    """Where two decks share a pier their forces add, except the vehicle's, which is on one of them at a time."""
    assert structure.roadway_width_m is not None
    roadway_m, supports = structure.roadway_width_m, in_order(piers)
    forces = Forces(*(np.zeros((len(supports), 2)) for _ in range(6)))
    strain = factors.temperature_c * (STEEL_EXPANSION if structure.system in STEEL else CONCRETE_EXPANSION)
    crowd_kn_m2 = rules.traffic_kn_m2 if traffic.other_traffic else 0.0
    skew = math.radians(structure.skew_deg or 0)
    wall_m = (structure.deck_width_m or roadway_m) / math.cos(skew)
    pressure_kn_m2 = actions.surcharge_kn_m2(actions.heaviest_run_kn(vehicle, 6.0), crowd_kn_m2, roadway_m)
    surcharge_kn = actions.surcharge_thrust_kn(pressure_kn_m2, piers.curtain_height_m, wall_m)
    pushes_kn = np.array([_push_kn(piers, *pair) for pair in zip(supports, dead_reactions_kn, strict=True)])
    for rows, start_m, end_m, deck in decks(piers, structure, beam):
        length_m = end_m - start_m
        points_m, headings = axis_points(np.linspace(start_m, end_m, 21), structure.radius_m)
        ahead, aside = deck.under(points_m, headings), deck.under(points_m, headings + SQUARE)
        forces.temperature[rows] += abs(deck.stretched(strain))
        wind_kn = factors.wind_kn_m2 * (piers.deck_height_m + actions.TRAFFIC_HEIGHT_M) * length_m
        forces.wind[rows] += wind_kn * abs(aside[10])
        if not traffic.crawl:
            weight_kn = actions.heaviest_run_kn(vehicle, length_m) * (2 if traffic.side_by_side else 1)
            braking_kn = max(
                factors.braking_share * weight_kn, actions.CROWD_BRAKING_SHARE * crowd_kn_m2 * roadway_m * length_m
            )
            swing_kn = actions.centrifugal_kn(weight_kn, structure.radius_m, factors.centrifugal_share)
            forces.braking[rows] = np.maximum(forces.braking[rows], braking_kn * abs(ahead).max(axis=0))
            forces.centrifugal[rows] = np.maximum(forces.centrifugal[rows], swing_kn * abs(aside).max(axis=0))
        # The fill pushes square to each end wall, towards the deck.
        walls = deck.under(points_m[[0, -1]], headings[[0, -1]] + skew + np.array([0, math.pi]))
        walls *= np.array([start_m == 0, end_m == beam.length_m])[:, None, None]
        forces.earth[rows] += actions.fill_thrust_kn(piers.curtain_height_m, wall_m) * abs(walls.sum(axis=0))
        forces.surcharge[rows] += surcharge_kn * abs(walls).max(axis=0)
        # Each buried column and each sliding bearing is taken alone, as if nothing balanced it.
        forces.earth[rows] += (pushes_kn[rows, None, None] * abs(deck.under(deck.points_m, deck.headings))).max(axis=0)
    forces.earth[:, 0] += pushes_kn * [pier.bearing == "sliding" for pier in supports]
    return forces


def _push_kn(piers: Piers, pier: Pier, dead_kn: float) -> float:
    if pier.bearing == "sliding":
        return actions.SLIDING_FRICTION * max(dead_kn, 0)
    return pier.columns * buried(piers, pier)[0]


def buried(piers: Piers, pier: Pier) -> tuple[float, float]:
    """The fill's force at one column's top, and its moment at the foot."""
    if pier.shape == "abutment" or not pier.fill_height_m:
        return 0.0, 0.0
    shaft = springs.directions(piers, pier)[0].shaft
    force_kn, moment_knm = actions.fill_on_column(shaft, pier.fill_height_m, springs.sides_m(pier)[1])
    # A sliding bearing does not prop the column.
    return (0.0, moment_knm + force_kn * shaft[0][0]) if pier.bearing == "sliding" else (force_kn, moment_knm)
