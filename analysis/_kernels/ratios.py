"""A vehicle's effects set against a table of limits. Results are by girder, section and sign unless they say not."""

import numpy as np

from analysis._kernels.acceptance import allowed_effect, live_ratio, total_ratio
from analysis._kernels.girder_effects import OF_AXLES, OF_TRAFFIC, WHOLE
from analysis._kernels.jit import inner, kernel
from analysis._kernels.limits import (
    ALLOWED,
    ALLOWED_UPLIFT,
    CEILING,
    COUNTED,
    DEAD,
    DESIGN,
    FLOORED_DESIGN,
    MOST_DEAD,
    as_thresholds,
)
from analysis.loading import Floats, Ints

# The layers of ratios, which `analysis.comparison.ratios.Respect` describes.
EXCESS, USAGE, LIVE, HIGHEST_TOTAL, UPLIFT, HIDDEN_EXCESS = range(6)
RESPECTS = 6
# The layers of overloads, which `analysis.comparison.weight_limit` describes.
BY_TANGENT, BY_CHORD = range(2)


@kernel
def ratio_layers(effects: Floats, limits: Floats, thresholds: Floats) -> Floats:
    """An effect or a limit that is not a number gives infinite ratios, and so never passes."""
    usual = as_thresholds(thresholds[0])
    ratios = np.empty((RESPECTS, *effects.shape))
    for girder in range(effects.shape[0]):
        for row in range(effects.shape[1]):
            for side in range(2):
                permit = effects[girder, row, side] * limits[COUNTED, girder, row, side]
                design = limits[DESIGN, girder, row, side]
                floored = limits[FLOORED_DESIGN, girder, row, side]
                dead = limits[DEAD, girder, row, side]
                allowed = limits[ALLOWED, girder, row, side]

                live = live_ratio(permit, floored)
                total = 0.0 if permit <= 0 else total_ratio(permit, floored, dead)
                heaviest = 0.0 if permit <= 0 else total_ratio(permit, floored, limits[MOST_DEAD, girder, row, side])
                exceeds = permit > allowed
                if not np.isfinite(permit + allowed):
                    live = total = np.inf
                    exceeds = True
                is_hidden = not exceeds and permit > allowed_effect(design, dead, usual)

                ratios[EXCESS, girder, row, side] = total if exceeds else 0.0
                ratios[USAGE, girder, row, side] = np.minimum(live, total)
                ratios[LIVE, girder, row, side] = live
                ratios[HIGHEST_TOTAL, girder, row, side] = np.fmax(total, heaviest)
                ratios[UPLIFT, girder, row, side] = permit / limits[ALLOWED_UPLIFT, girder, row, side]
                ratios[HIDDEN_EXCESS, girder, row, side] = (permit - design) / floored if is_hidden else 0.0
    return ratios


@kernel
def overload_layers(permit: Floats, limits: Floats) -> Floats:
    """`permit` has the layers of `girder_effects`."""
    overloads = np.empty((2, *permit.shape[1:]))
    for girder in range(permit.shape[1]):
        for row in range(permit.shape[2]):
            for side in range(2):
                counted = limits[COUNTED, girder, row, side]
                ceiling = limits[CEILING, girder, row, side]
                whole = permit[WHOLE, girder, row, side] * counted
                of_axles = permit[OF_AXLES, girder, row, side] * counted
                of_traffic = permit[OF_TRAFFIC, girder, row, side] * counted

                by_tangent = _share_of_reserve(of_axles, ceiling - (whole - of_axles))
                by_chord = _share_of_reserve(whole - of_traffic, ceiling - of_traffic) if whole > ceiling else 0.0
                overloads[BY_TANGENT, girder, row, side] = by_tangent
                overloads[BY_CHORD, girder, row, side] = by_chord
    return overloads


@inner
def _share_of_reserve(demand: float, reserve: float) -> float:
    return demand / reserve if reserve > 0 else np.inf


@kernel
def surely_reached(effects: Floats, limits: Floats, live_limit: float, beams: Ints, beam_count: int) -> Floats:
    """By girder and beam: the greatest total ratio under the heaviest deck, among effects over the live limit."""
    reached = np.zeros((len(effects), beam_count))
    for girder in range(len(effects)):
        for row in range(len(beams)):
            for side in range(2):
                permit = effects[girder, row, side]
                floored = limits[FLOORED_DESIGN, girder, row, side]
                if not live_ratio(permit, floored) <= live_limit:
                    total = total_ratio(permit, floored, limits[MOST_DEAD, girder, row, side])
                    reached[girder, beams[row]] = np.maximum(reached[girder, beams[row]], total)
    return reached
