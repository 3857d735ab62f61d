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
LEAST_THETA = 0.02
GREATEST_THETA = 8.0


def plate_strips(method: str, roadway_m: float, footway_m: float, width_m: float, span_m: float) -> tuple[Girder, ...]:
    """The most loaded strip first, and those at the edge and in the middle."""
    theta = min(max(width_m / 2 / span_m, LEAST_THETA), GREATEST_THETA)
    return _strips(method, roadway_m, footway_m, width_m, round(math.log(theta, THETA_STEP)))


# Cached, like the girders of the other methods in `choice`, so that equal decks get the very same strips.
@lru_cache(maxsize=16384)
def _strips(method: str, roadway_m: float, footway_m: float, width_m: float, step: int) -> tuple[Girder, ...]:
    y, lines = _lines(step)
    y_m = y * width_m / 2
    outer_wheel_m = max(roadway_m / 2 - STANDARD_KERB_CLEARANCE_M, STANDARD_GAUGE_M / 2)
    wheels_m = [outer_wheel_m, outer_wheel_m - STANDARD_GAUGE_M]
    under_wheels = np.interp(wheels_m, y_m, np.arange(len(y))).round().astype(int)
    # K is symmetric, so the rows at the two wheels are also what every strip takes from them.
    most_loaded = int(lines[under_wheels].sum(axis=0).argmax())
    edge = len(y) - 1
    middle = len(y) // 2
    strips = dict.fromkeys((most_loaded, edge, middle))
    return tuple(Girder(method, y_m, lines[strip], 1.0, roadway_m, footway_m) for strip in strips)


def _lines(step: int) -> tuple[Floats, Floats]:
    """Points across the plate, in half widths, and the line of the strip at each. A wide plate needs more."""
    theta = THETA_STEP**step
    points_each_side = min(max(round(12 * theta), 8), 48)
    y = np.linspace(-1, 1, 2 * points_each_side + 1)
    return y, coefficients(theta, 1.0, y, y)
