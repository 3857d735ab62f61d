"""What the acceptance rule allows, by girder, section and sign. `np.maximum` is used because it keeps a NaN."""

import numpy as np

from analysis._kernels.acceptance import Thresholds, allowed_effect, allowed_uplift, failing_effect
from analysis._kernels.jit import inner, kernel
from analysis.loading import NEGATIVE, Flags, Floats

# The layers of a table of limits, which `analysis.comparison.limits.Limits` describes.
DESIGN, FLOORED_DESIGN, DEAD, MOST_DEAD, ALLOWED, ALLOWED_UPLIFT, CEILING, COUNTED = range(8)
LAYERS = 8


@kernel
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
    """The dead effects, which are signed, and `counted` are by girder and section. The flags are by section.

    `thresholds` has two rows: the usual ones, and those of a beam with half-joints.
    """
    usual = as_thresholds(thresholds[0])
    without_credit = as_thresholds(thresholds[1])
    layers = np.empty((LAYERS, *design.shape))
    for girder in range(design.shape[0]):
        for row in range(design.shape[1]):
            for side in range(2):
                sign = 1.0 - 2 * side
                floored = np.maximum(design[girder, row, side], floor[girder, row, side])
                weight = np.maximum(sign * least_dead[girder, row], 0.0)
                added_dead = weight * widened_shares[girder]
                dead = weight - added_dead

                allowed = _allowed(floored, dead, added_dead, usual, silent_allowance)
                if has_half_joints[row]:
                    allowed = np.minimum(allowed, _allowed(floored, 0.0, added_dead, without_credit, 0.0))

                uplift = np.inf
                if is_bearing[row] and side == NEGATIVE:
                    uplift = allowed_uplift(design[girder, row, side], least_dead[girder, row], weight_is_known)

                layers[DESIGN, girder, row, side] = design[girder, row, side]
                layers[FLOORED_DESIGN, girder, row, side] = floored
                layers[DEAD, girder, row, side] = dead
                layers[MOST_DEAD, girder, row, side] = np.maximum(sign * most_dead[girder, row], 0.0)
                layers[ALLOWED, girder, row, side] = allowed
                layers[ALLOWED_UPLIFT, girder, row, side] = uplift
                layers[CEILING, girder, row, side] = np.minimum(allowed, uplift)
                layers[COUNTED, girder, row, side] = counted[girder, row]
    return layers


@inner
def as_thresholds(row: Floats) -> Thresholds:
    """They are handed to a kernel as an array, which costs far less than a named tuple."""
    return Thresholds(row[0], row[1], row[2], row[3])


@inner
def _allowed(design: float, dead: float, added_dead: float, thresholds: Thresholds, silent_allowance: float) -> float:
    """The weight that a widening added was not designed for, so it takes from what is left for the vehicle."""
    allowed = allowed_effect(design, dead, thresholds) - added_dead
    if silent_allowance:
        # Whatever the record is silent about must not be able to turn a pass into a fail.
        before_failing = failing_effect(design, dead, thresholds) - added_dead
        allowed = np.minimum(allowed, before_failing / (1 + silent_allowance))
    return np.maximum(allowed, 0.0)
