"""Slabs and multi-cell boxes: strips of a plate that is as stiff across, and in torsion, as along.

A strip is scaled to the whole width, so its effects are those of a deck loaded everywhere as that strip is.
"""

import math
from functools import lru_cache

import numpy as np

from analysis.deck.guyon_massonnet import coefficients
from analysis.girder import STANDARD_GAUGE_M, STANDARD_KERB_CLEARANCE_M, Girder
from analysis.loading import Floats

# θ is taken to the nearest step of this ladder, so that similar decks share one solution.
THETA_STEP = 1.05
THETA_RANGE = (0.02, 8.0)


def plate_strips(method: str, roadway_m: float, footway_m: float, width_m: float, span_m: float) -> tuple[Girder, ...]:
    """The most loaded strip first, and those at the edge and in the middle."""
    theta = min(max(width_m / 2 / span_m, THETA_RANGE[0]), THETA_RANGE[1])
    return _strips(method, roadway_m, footway_m, width_m, round(math.log(theta, THETA_STEP)))


@lru_cache(maxsize=16384)
def _strips(method: str, roadway_m: float, footway_m: float, width_m: float, step: int) -> tuple[Girder, ...]:
    y, lines = _lines(step)
    outer_m = max(roadway_m / 2 - STANDARD_KERB_CLEARANCE_M, STANDARD_GAUGE_M / 2)
    # K is symmetric, so the rows at the two wheels are also what every strip takes from them.
    wheels = np.interp([outer_m, outer_m - STANDARD_GAUGE_M], y * width_m / 2, np.arange(len(y))).round().astype(int)
    strips = dict.fromkeys((int(lines[wheels].sum(axis=0).argmax()), len(y) - 1, len(y) // 2))
    return tuple(Girder(method, y * width_m / 2, lines[strip], 1.0, roadway_m, footway_m) for strip in strips)


@lru_cache(maxsize=256)
def _lines(step: int) -> tuple[Floats, Floats]:
    theta = THETA_STEP**step
    y = np.linspace(-1, 1, 2 * min(max(round(12 * theta), 8), 48) + 1)
    return y, coefficients(theta, 1.0, y, y)
