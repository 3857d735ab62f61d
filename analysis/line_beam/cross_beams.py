"""Moments and shears in the cross-beams within a span.

After Engesser-Courbon: a load first reaches the cross-beam as the reaction of a girder that is continuous over all
of them, and the rigid cross-beam then rests on the girders. The influence surface is the product of those two lines.
"""

import math

import numpy as np

from analysis.beam import Beam
from analysis.codes import DesignLoad
from analysis.dead_load import DeadLoad
from analysis.deck import Girder, members
from analysis.deck.courbon import courbon_shares
from analysis.deck.placement import PlacedGirder
from analysis.line_beam.design_effects import DesignEffects, design_effects
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.sections import Sections
from analysis.loading import POSITIVE, Effect, Floats
from analysis.rules import Rules
from analysis.structure import Structure

_JUMP_M = 1e-3


def cross_beam_lines(girders_m: Floats, at_m: float, y_m: Floats, inertias: Floats | None) -> tuple[Floats, Floats]:
    """The sagging moment and the shear at a section of the cross-beam, for a unit load on it at each `y_m`."""
    before = np.flatnonzero(girders_m < at_m)
    reactions = np.array([courbon_shares(girders_m, int(girder), y_m, inertias) for girder in before])
    moment = (at_m - girders_m[before]) @ reactions - np.maximum(at_m - y_m, 0)
    shear = reactions.sum(axis=0) - (y_m < at_m)
    return moment, shear


def cross_beam_design_effects(structure: Structure, span_m: float, code: DesignLoad, rules: Rules) -> DesignEffects:
    """Each transverse influence line stands in for a girder, and its reactions along the bays are the effects."""
    assert structure.deck and structure.deck.cross_beams and structure.roadway_width_m
    roadway_m = structure.roadway_width_m
    footway_m = structure.footway_width_m or 0.0
    edge_m = roadway_m / 2 + footway_m
    girders_m = members.girder_offsets_m(structure)
    ratios = structure.deck.girder_inertia_ratios
    inertias = None if ratios is None else np.array(ratios)

    after_girders_m = girders_m[:-1] + 2 * _JUMP_M
    midway_m = (girders_m[:-1] + girders_m[1:]) / 2
    before_girders_m = girders_m[1:] - 2 * _JUMP_M
    placed = []
    for at_m in np.concatenate([after_girders_m, midway_m, before_girders_m]).tolist():
        y_m = np.unique([-edge_m, at_m - _JUMP_M, at_m + _JUMP_M, edge_m])
        moment, shear = cross_beam_lines(girders_m, at_m, y_m, inertias)
        lines = ((Effect.SAGGING, moment), (Effect.HOGGING, -moment), (Effect.SHEAR, shear), (Effect.SHEAR, -shear))
        for effect, line in lines:
            stand_in = Girder(str(effect), y_m, line, 0.0, roadway_m, footway_m)
            stand_in = stand_in.designed_for(structure.design_roadway_width_m)
            placed.append(PlacedGirder(stand_in, None, 2 * edge_m, math.inf))

    bays = structure.deck.cross_beams + 1
    over_cross_beams = Beam((max(span_m / bays, 0.1),) * bays)
    girders = Girders.of(placed, DeadLoad(0.0, rules.steel_dead_load), code)
    return design_effects(Sections.at(over_cross_beams, ()), girders, rules, steel=structure.has_steel_deck)


def greatest_in_cross_beams(effects: Floats, design: DesignEffects, effect: Effect) -> float:
    """The greatest of one effect, among those at the sections of `cross_beam_design_effects`."""
    lines = [index for index, girder in enumerate(design.girders.girders) if girder.method == effect]
    # The first and last reactions are those of the supports.
    return float(effects[lines, 1:-1, POSITIVE].max())
