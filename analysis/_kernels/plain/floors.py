"""Floors, with the design effect as a function of place."""

import numpy as np

from analysis._kernels.sweep import GROUP
from analysis.loading import Floats, Ints


def group_floors(
    design: Floats, table: Ints, x_m: Floats, reach_m: Floats, peak_share: float, reach_share: float
) -> Floats:
    floor = np.empty(design.shape)
    for girder, row, side in np.ndindex(design.shape):
        group = table[:, GROUP] == table[row, GROUP]
        peak = design[girder, group].max()
        effects = design[girder, group, side]

        nearby = 0.0
        if reach_m[row] > 0 and design[girder, row, side] < reach_share * peak:
            within_reach = effects[abs(x_m[group] - x_m[row]) <= reach_m[row]]
            at_reach = np.interp([x_m[row] - reach_m[row], x_m[row] + reach_m[row]], x_m[group], effects)
            nearby = min(max(*within_reach, *at_reach), reach_share * peak)
        floor[girder, row, side] = max(peak_share * peak, nearby)
    return floor
