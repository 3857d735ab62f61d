"""The weight limit: the factor on every axle load up to which a vehicle passes.

An envelope is the greatest of effects that are each linear in that factor, so it is convex in it. It lies above its
tangents and below its chords, and a section that passes at one weight passes at every lower one.
"""

import numpy as np

from analysis._kernels.ratios import BY_TANGENT, overload_layers
from analysis.comparison.limits import Limits
from analysis.comparison.ratios import by_section
from analysis.grillage.model import Grillage
from analysis.grillage.permit_effects import grillage_effects
from analysis.line_beam.permit_effects import PermitEffects, permit_effects, permit_effects_by_girder
from analysis.loading import Floats
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

_NEWTON_ROUNDS = 30
_NEWTON_GUARD = 1 - 1e-4
_LEAST_SCALE = 1e-3
_CHORD_ROUNDS = 3
_CHORD_GUARD = 0.9995


def overloads_of(effects: PermitEffects, limits: Limits) -> Floats:
    """Two layers of how many times too heavy the axles are. Both are infinite where no reserve is left for them.

    The first is by the tangent: were the vehicle to keep its position. The second is by the chord: the most that it
    can be from any position, and 0 where the vehicle passes.
    """
    return overload_layers(effects.layers, limits.layers)


def overload(effects: PermitEffects, limits: Limits) -> Floats:
    return overloads_of(effects, limits)[BY_TANGENT]


def line_beam_scale(effects: PermitEffects, limits: Limits) -> float:
    """Newton's method from above, on ever fewer sections. 1 if the vehicle passes, and 0 if no weight does."""
    # A light vehicle has two worst positions, on a peak and clear of it, and girders change over at different weights.
    # An unknown deck has too many girders to place it for each, so its limit must be tried again.
    run = permit_effects_by_girder if effects.design.shared is None else permit_effects
    scale = 1.0
    for _ in range(_NEWTON_ROUNDS):
        by_tangent, by_chord = by_section(overloads_of(effects, limits))
        greatest = float(by_tangent.max())
        if greatest <= 1:
            return scale

        step = _NEWTON_GUARD / greatest
        scale *= step
        if not scale >= _LEAST_SCALE:
            break

        doubtful_rows = np.flatnonzero(by_chord * step > 1)
        if not len(doubtful_rows):
            return scale
        effects = run(effects.design.take(doubtful_rows), effects.load, scale)
        limits = limits.take(doubtful_rows)
    return 0.0


def grillage_scale(grillage: Grillage, vehicle: Vehicle, traffic: Traffic, permit: Floats, limits: Limits) -> float:
    """False position from below, for a vehicle that does not pass. Every chord's answer is safe."""
    is_over = permit * limits.counted > limits.ceiling
    rows = np.flatnonzero(is_over.any(axis=(0, 2)))
    if not len(rows):
        return 0.0

    ceiling = limits.ceiling[is_over]
    at_full_weight = permit[is_over]
    scale = 0.0
    for _ in range(_CHORD_ROUNDS):
        lighter = grillage_effects(grillage, vehicle, traffic, scale, rows).whole[is_over]
        if (lighter >= ceiling).any():
            break
        along_chord = (ceiling - lighter) / (at_full_weight - lighter)
        scale += (1 - scale) * float(along_chord.min())
    return scale * _CHORD_GUARD
