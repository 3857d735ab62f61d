"""The ratios, each as a whole array."""

import numpy as np

from analysis._kernels.acceptance import Thresholds, allowed_effect
from analysis._kernels.limits import CEILING, COUNTED, FLOORED_DESIGN, MOST_DEAD
from analysis.loading import Floats, Ints


def ratio_layers(effects: Floats, limits: Floats, thresholds: Floats) -> Floats:
    design, floored, dead, most_dead, allowed, allowed_uplift, _, counted = limits
    permit = effects * counted
    is_sound = np.isfinite(permit + allowed)
    exceeds = (permit > allowed) | ~is_sound

    live = np.where(is_sound, permit / floored, np.inf)
    total = np.where(is_sound, (permit > 0) * (permit + dead) / (floored + dead), np.inf)
    heaviest = (permit > 0) * (permit + most_dead) / (floored + most_dead)
    is_hidden = (permit > allowed_effect(design, dead, Thresholds(*thresholds[0]))) & ~exceeds

    excess = np.where(exceeds, total, 0.0)
    hidden_excess = np.where(is_hidden, (permit - design) / floored, 0.0)
    uplift = permit / allowed_uplift
    return np.array([excess, np.minimum(live, total), live, np.fmax(total, heaviest), uplift, hidden_excess])


def overload_layers(permit: Floats, limits: Floats) -> Floats:
    whole, of_axles, of_traffic = permit * limits[COUNTED]
    demands = np.array([of_axles, whole - of_traffic])
    reserves = limits[CEILING] - (whole - demands)
    by_tangent, by_chord = np.divide(demands, reserves, out=np.full(demands.shape, np.inf), where=reserves > 0)
    return np.array([by_tangent, np.where(whole > limits[CEILING], by_chord, 0.0)])


def surely_reached(effects: Floats, limits: Floats, live_limit: float, beams: Ints, beam_count: int) -> Floats:
    total = (effects + limits[MOST_DEAD]) / (limits[FLOORED_DESIGN] + limits[MOST_DEAD])
    total[effects <= live_limit * limits[FLOORED_DESIGN]] = 0.0
    return np.array([total[:, beams == beam].max(axis=(1, 2), initial=0.0) for beam in range(beam_count)]).T
