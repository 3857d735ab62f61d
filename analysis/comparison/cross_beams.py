"""Moments and shears in the cross-beams within a span, under a vehicle and under the design load.

After Engesser-Courbon: a load first reaches the cross-beam as the reaction of a girder that is continuous over all
of them, and the rigid cross-beam then rests on the girders. The influence surface is the product of those two lines.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.beam import Beam
from analysis.codes import DesignLoad, design_load
from analysis.comparison.family.search import Crossing
from analysis.dead_load import DeadLoad
from analysis.deck import Girder, members, missing_deck_fields
from analysis.deck.courbon import courbon_shares
from analysis.line_beam.effects import Bench
from analysis.line_beam.girder_loads import Girders, Placed
from analysis.line_beam.sections import Sections
from analysis.loading import Floats
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import STEEL, Structure, System
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

SAGGING, HOGGING, SHEAR = "sagging", "hogging", "shear"
_JUMP_M = 1e-3


@dataclass(frozen=True)
class CrossBeamComparison:
    """Live load with impact. The moments are magnitudes, of the sign in which the vehicle fares worse."""

    span_m: float
    permit_moment_knm: float
    design_moment_knm: float
    permit_shear_kn: float
    design_shear_kn: float

    @property
    def ratio(self) -> float:
        return max(self.permit_moment_knm / self.design_moment_knm, self.permit_shear_kn / self.design_shear_kn)


def compare_cross_beams(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES, other_traffic: bool = True
) -> CrossBeamComparison | None:
    """On the span that fares worst. None unless the class, spans, girders and their cross-beams are on record."""
    if not (structure.design_class and structure.spans_m and structure.deck and structure.deck.cross_beams):
        return None
    if structure.system not in STEEL | {System.GIRDER} or structure.girders == 1 or missing_deck_fields(structure):
        return None
    code = design_load(structure.design_class, structure.year_built)
    crossing, found = Crossing(vehicle, Traffic(other_traffic=other_traffic), code, rules), []
    for span_m in sorted(set(structure.spans_m)):
        bench = _bench(structure, span_m, code, rules)
        kinds = np.array([girder.method for girder in bench.girders.girders])
        permit, design = (
            {kind: float(effects[kinds == kind, 1:-1, 0].max()) for kind in (SAGGING, HOGGING, SHEAR)}
            for effects in (crossing.trial(bench).effects, bench.design)
        )
        floor_knm = max(rules.floor_share * max(design[SAGGING], design[HOGGING]), 1e-3)
        moments = [(permit[kind], max(design[kind], floor_knm)) for kind in (SAGGING, HOGGING)]
        moments_knm = max(moments, key=lambda pair: pair[0] / pair[1])
        found.append(CrossBeamComparison(span_m, *moments_knm, permit[SHEAR], max(design[SHEAR], 1e-3)))
    return max(found, key=lambda comparison: comparison.ratio)


def cross_beam_lines(girders_m: Floats, at_m: float, y_m: Floats, inertias: Floats | None) -> tuple[Floats, Floats]:
    """The sagging moment and the shear at a section of the cross-beam, for a unit load on it at each `y_m`."""
    before = np.flatnonzero(girders_m < at_m)
    reactions = np.array([courbon_shares(girders_m, int(girder), y_m, inertias) for girder in before])
    return (at_m - girders_m[before]) @ reactions - np.maximum(at_m - y_m, 0), reactions.sum(axis=0) - (y_m < at_m)


@lru_cache(maxsize=2048)
def _bench(structure: Structure, span_m: float, code: DesignLoad, rules: Rules) -> Bench:
    """Each transverse influence line stands in for a girder, and its reactions along the bays are the effects."""
    assert structure.deck and structure.deck.cross_beams and structure.roadway_width_m
    girders_m, ratios = members.girder_offsets_m(structure), structure.deck.girder_inertia_ratios
    widths_m = (structure.roadway_width_m, structure.footway_width_m or 0.0)
    edge_m = widths_m[0] / 2 + widths_m[1]
    middles_m = (girders_m[:-1] + girders_m[1:]) / 2
    lines = []
    for at_m in np.concatenate([girders_m[:-1] + 2 * _JUMP_M, middles_m, girders_m[1:] - 2 * _JUMP_M]).tolist():
        y_m = np.unique([-edge_m, at_m - _JUMP_M, at_m + _JUMP_M, edge_m])
        moment, shear = cross_beam_lines(girders_m, at_m, y_m, None if ratios is None else np.array(ratios))
        for kind, line in ((SAGGING, moment), (HOGGING, -moment), (SHEAR, shear), (SHEAR, -shear)):
            lines.append(Girder(kind, y_m, line, 0.0, *widths_m))
    bays = structure.deck.cross_beams + 1
    girders = Girders.of(
        [Placed(line, None, 2 * edge_m, np.inf) for line in lines], DeadLoad(0.0, rules.steel_dead_load), code
    )
    sections = Sections.at(Beam((max(span_m / bays, 0.1),) * bays), ())
    return Bench(sections, girders, rules, steel=structure.system in STEEL)
