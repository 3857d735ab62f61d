"""Floors under a grillage's design effects, as `analysis.line_beam.floors` gives them for a line beam."""

from dataclasses import replace

import numpy as np

from analysis._kernels import lines, sweep
from analysis.grillage.model import Grillage
from analysis.line_beam.design_effects import DesignEffects
from analysis.line_beam.floors import span_floors
from analysis.loading import LEAST_EFFECT, NEGATIVE, Floats


def grillage_floors(grillage: Grillage, line_design: DesignEffects) -> Floats:
    """By line, section and sign. `line_design` is of the same bridge, square and straight."""
    sections = grillage.sections
    floors = span_floors(sections, grillage.design, grillage.rules)

    # The share of a span's peak is taken from the most loaded girder, for all of them.
    of_peaks = span_floors(sections, grillage.design, replace(grillage.rules, floor_reach_m=0.0))
    floors = np.maximum(floors, of_peaks.max(axis=0))

    # Neighbouring bearings prise each other up. That harms nothing while the deck's weight holds them down.
    bearings = sections.bearings
    floors[:, bearings, NEGATIVE] = np.maximum(floors[:, bearings, NEGATIVE], grillage.dead[:, bearings])

    # Shear near a cantilever's tip takes the line beam's floor, as a share of the shear at the root.
    cantilever_shears = sections.sites.on_cantilever & (sections.kinds == lines.SHEAR)
    spans = sections.table[:, sweep.LEFT]
    for cantilever in np.unique(spans[cantilever_shears]):
        rows = cantilever_shears & (spans == cantilever)
        share_of_root = line_design.floor[0, rows] / max(line_design.live[0, rows].max(), LEAST_EFFECT)
        at_roots = grillage.design[:, rows].max(axis=(1, 2), keepdims=True)
        floors[:, rows] = np.maximum(floors[:, rows], share_of_root * at_roots)
    return floors
