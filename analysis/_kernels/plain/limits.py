"""The limits, each as a whole array."""

import numpy as np

from analysis._kernels.acceptance import Thresholds, allowed_effect, allowed_uplift, failing_effect
from analysis.loading import NEGATIVE, SIGNS, Flags, Floats


def limit_layers(
    design: Floats,
    floor: Floats,
    least_dead: Floats,
    most_dead: Floats,
    widened_shares: Floats,
    counted: Floats,
    is_bearing: Flags,
    has_half_joints: Flags,
    thresholds: Floats,
    silent_allowance: float,
    weight_is_known: bool,
) -> Floats:
    usual, without_credit = (Thresholds(*row) for row in thresholds)
    floored = np.maximum(design, floor)
    weight = np.maximum(least_dead[:, :, None] * SIGNS, 0.0)
    added_dead = weight * widened_shares[:, None, None]
    dead = weight - added_dead

    allowed = allowed_effect(floored, dead, usual) - added_dead
    if silent_allowance:
        allowed = np.minimum(allowed, (failing_effect(floored, dead, usual) - added_dead) / (1 + silent_allowance))
    at_half_joints = allowed_effect(floored, 0 * dead, without_credit) - added_dead
    allowed = np.where(has_half_joints[:, None], np.minimum(allowed, at_half_joints), allowed).clip(min=0)

    uplift = np.full(design.shape, np.inf)
    on_bearings = np.vectorize(allowed_uplift)(design[:, :, NEGATIVE], least_dead, weight_is_known)
    uplift[:, is_bearing, NEGATIVE] = on_bearings[:, is_bearing]

    heaviest = np.maximum(most_dead[:, :, None] * SIGNS, 0.0)
    on_both_signs = np.stack([counted, counted], axis=-1)
    return np.array([design, floored, dead, heaviest, allowed, uplift, np.minimum(allowed, uplift), on_both_signs])
