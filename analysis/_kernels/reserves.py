"""What the accompanying traffic leaves of each limit for a vehicle's axles, on the girder where that is least."""

import numpy as np

from analysis._kernels.girder_effects import CLEARED_LANE, FOOTWAY, LANE, ON_AXLES, ON_FOOTWAYS, ON_LANES, SHARE
from analysis._kernels.jit import kernel
from analysis.loading import Flags, Floats, Ints

LEAST_SHARE = 1e-12


@kernel
def least_reserves(
    limits: Floats, counted: Flags, factors: Floats, impacts: Floats, areas: Floats, reliefs_kn_m: Floats
) -> tuple[Floats, Ints]:
    """By section, sign and step of relief: the least reserve for a whole axle's effect, and the girder that has it.

    `limits` and `counted` are by girder, section and sign, and `factors` by girder and gauge. The reserve is infinite
    for a relief that no girder has, and negative where it is not a number.
    """
    least = np.full((len(areas), 2, len(reliefs_kn_m)), np.inf)
    girders = np.zeros(least.shape, np.int64)
    for girder in range(len(limits)):
        for gauge in range(factors.shape[1]):
            own = factors[girder, gauge]
            share = max(own[SHARE], LEAST_SHARE)
            step = 0
            known_impact_ratio = -1.0
            for row in range(len(areas)):
                impact_ratio = impacts[ON_LANES, row] / impacts[ON_AXLES, row]
                if impact_ratio != known_impact_ratio:
                    relief_kn_m = own[CLEARED_LANE] / share * impact_ratio
                    step = np.searchsorted(reliefs_kn_m, relief_kn_m + 1e-9) - 1
                    known_impact_ratio = impact_ratio

                spread_kn_m = impacts[ON_LANES, row] * own[LANE] + impacts[ON_FOOTWAYS, row] * own[FOOTWAY]
                for side in range(2):
                    if not counted[girder, row, side]:
                        continue
                    left = limits[girder, row, side] - spread_kn_m * areas[row, side]
                    reserve = left / (impacts[ON_AXLES, row] * share)
                    if np.isnan(reserve):
                        reserve = -1.0
                    if reserve < least[row, side, step]:
                        least[row, side, step] = reserve
                        girders[row, side, step] = girder
    return least, girders
