"""The least design effect that a ratio may divide by. `analysis.line_beam.floors` says why there is one."""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.sweep import GROUP
from analysis.loading import Floats, Ints


@inner
def _greatest_towards(design: Floats, x_m: Floats, row: int, side: int, last_row: int, reach_m: float) -> float:
    """The greatest design effect within reach of a section, on the way to `last_row`. It is linear between sections."""
    step = 1 if last_row > row else -1
    greatest = design[row, side]
    near_m = 0.0
    for other in range(row + step, last_row + step, step):
        far_m = abs(x_m[other] - x_m[row])
        if far_m > reach_m:
            previous = design[other - step, side]
            at_reach = previous + (design[other, side] - previous) * (reach_m - near_m) / (far_m - near_m)
            return max(greatest, at_reach)
        greatest = max(greatest, design[other, side])
        near_m = far_m
    return greatest


@kernel
def group_floors(
    design: Floats, table: Ints, x_m: Floats, reach_m: Floats, peak_share: float, reach_share: float
) -> Floats:
    """By girder, section and sign: `peak_share` of the peak of the section's group, or the greatest effect within
    the section's `reach_m` if that is more, but no more of that than `reach_share` of the peak.
    """
    floor = np.empty(design.shape)
    for girder in range(len(design)):
        own = design[girder]
        first = 0
        peak = 0.0
        for last in range(len(table)):
            peak = max(peak, max(own[last, 0], own[last, 1]))
            if last + 1 < len(table) and table[last + 1, GROUP] == table[last, GROUP]:
                continue

            for row in range(first, last + 1):
                for side in range(2):
                    nearby = 0.0
                    if reach_m[row] > 0 and own[row, side] < reach_share * peak:
                        before = _greatest_towards(own, x_m, row, side, first, reach_m[row])
                        after = _greatest_towards(own, x_m, row, side, last, reach_m[row])
                        nearby = min(max(before, after), reach_share * peak)
                    floor[girder, row, side] = max(peak_share * peak, nearby)
            first = last + 1
            peak = 0.0
    return floor
