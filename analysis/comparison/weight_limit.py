"""The weight limit: the factor on every axle load up to which a vehicle passes.

An envelope is the greatest of effects that are each linear in that factor, so it is convex in it. It lies above its
tangents and below its chords, and a section that passes at one weight passes at every lower one.
"""

import numpy as np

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


def overload(effects: PermitEffects, limits: Limits) -> Floats:
    """By the tangent: how many times too heavy the axles are, were the vehicle to keep its position."""
    of_axles = effects.of_axles * limits.counted
    of_the_rest = effects.whole * limits.counted - of_axles
    return _share_of_reserve(of_axles, limits.ceiling - of_the_rest)


def overload_bound(effects: PermitEffects, limits: Limits) -> Floats:
    """By the chord: the most that the overload can be from any position. It is 0 where the vehicle passes."""
    ceiling = limits.ceiling
    whole = effects.whole * limits.counted
    of_traffic = effects.of_traffic * limits.counted
    return np.where(whole > ceiling, _share_of_reserve(whole - of_traffic, ceiling - of_traffic), 0.0)


def line_beam_scale(effects: PermitEffects, limits: Limits) -> float:
    """Newton's method from above, on ever fewer sections. 1 if the vehicle passes, and 0 if no weight does."""
    # A light vehicle has two worst positions, on a peak and clear of it, and girders change over at different weights.
    # An unknown deck has too many girders to place it for each, so its limit must be tried again.
    run = permit_effects_by_girder if effects.design.shared is None else permit_effects
    scale = 1.0
    for _ in range(_NEWTON_ROUNDS):
        greatest = float(overload(effects, limits).max())
        if greatest <= 1:
            return scale

        step = _NEWTON_GUARD / greatest
        scale *= step
        if not scale >= _LEAST_SCALE:
            break

        doubtful_rows = np.flatnonzero(by_section(overload_bound(effects, limits)) * step > 1)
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


def _share_of_reserve(demand: Floats, reserve: Floats) -> Floats:
    """Infinite where there is no reserve."""
    return np.divide(demand, reserve, out=np.full(demand.shape, np.inf), where=reserve > 0)
