"""Upper bounds on the effect of every vehicle that obeys a formula, however its weight is spread.

The load on a slice of an influence line is one run of axles, which the formula limits. A net load is that, less the
traffic which the footprint displaces. Bounds are in units of a slice's thickness. Lengths are counted in cells, and
always rounded against the vehicle. `weights_kn` is the most that a run of each length may weigh.
"""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.slicing import CELL_M, GAP, LEVELS, LONGEST, OTHERS, SECOND, THIRD, Cells, Edges
from analysis.loading import Floats, Ints

FINE_M = 0.02  # the cells of `by_pairing`
# A swap of two slices' ends must gain this much, and a round of swaps this share, to be worth going on.
LEAST_GAIN_KN = 1e-6
LEAST_PROGRESS = 1e-3


@kernel
def net_loads(weights_kn: Floats, reliefs_kn_m: Floats, overhang: int, cell_m: float) -> Floats:
    """The greatest net load on one slice: [relief, length of the slice]."""
    longest_run = len(weights_kn) - 1
    net_kn = np.zeros((len(reliefs_kn_m), longest_run + overhang + 2))
    for relief in range(len(reliefs_kn_m)):
        cleared_kn = reliefs_kn_m[relief] * cell_m
        # A run clears its own length and at least one overhang, or else the whole slice.
        clearing_part_kn = 0.0
        for length in range(net_kn.shape[1]):
            if 0 <= length - overhang <= longest_run:
                clearing_part_kn = max(clearing_part_kn, weights_kn[length - overhang] - cleared_kn * length)
            clearing_all_kn = 0.0
            if length < longest_run + overhang:
                clearing_all_kn = weights_kn[min(length, longest_run)] - cleared_kn * length
            net_kn[relief, length] = max(clearing_part_kn, clearing_all_kn)
    return net_kn


@kernel
def by_levels(
    cells: Cells, lines: Ints, bins: Ints, net_kn: Floats, reliefs_kn_m: Floats, weights_kn: Floats, overhang: int
) -> Floats:
    """The quick bound for each line at its bin of relief, in which each level takes its own worst vehicle."""
    longest_run = len(weights_kn) - 1
    last = net_kn.shape[1] - 1
    pairs_kn = _two_runs(weights_kn)
    # By relief, gap and length of both slices. Few are needed, so each row is filled when first asked for.
    net_of_two_kn = np.empty((len(net_kn), longest_run + 1, last + 1))
    filled = np.zeros((len(net_kn), longest_run + 1), np.bool_)

    bounds = np.zeros(len(lines))
    for index in range(len(lines)):
        relief = bins[index]
        levels = cells[lines[index]]
        for level in range(LEVELS):
            longest = np.int64(levels[level, LONGEST])
            second = np.int64(levels[level, SECOND]) - 1
            load_kn = net_kn[relief, min(longest, last)]
            if second >= 0:
                gap = np.int64(levels[level, GAP])
                on_second_kn = net_kn[relief, min(second, last)]
                on_both_kn = 0.0
                if gap <= longest_run:
                    if not filled[relief, gap]:
                        cleared_kn = reliefs_kn_m[relief] * CELL_M
                        _net_of_two(net_of_two_kn[relief, gap], weights_kn, pairs_kn, int(gap), cleared_kn, overhang)
                        filled[relief, gap] = True
                    on_both_kn = min(
                        load_kn + on_second_kn, net_of_two_kn[relief, gap, min(longest + second + 1, last)]
                    )
                load_kn = max(max(load_kn, on_second_kn), on_both_kn)
                if levels[level, OTHERS]:
                    third = np.int64(levels[level, THIRD])
                    load_kn += levels[level, OTHERS] * net_kn[relief, : min(third, last) + 1].max()
            bounds[index] += load_kn
    return bounds


@inner
def _two_runs(weights_kn: Floats) -> Floats:
    """The most that two runs may weigh, by their lengths together. Rounding each down may lose one cell."""
    longest_run = len(weights_kn) - 1
    pairs_kn = np.zeros(longest_run + 1)
    for one in range(longest_run + 1):
        for other in range(min(one, longest_run - one) + 1):
            for together in range(one + other, min(one + other + 1, longest_run) + 1):
                pairs_kn[together] = max(pairs_kn[together], weights_kn[one] + weights_kn[other])
    return pairs_kn


@inner
def _net_of_two(
    net_kn: Floats, weights_kn: Floats, pairs_kn: Floats, gap: int, cleared_kn: float, overhang: int
) -> None:
    """Fill in the net load with axles on both of two slices, by their lengths together. One run spans the gap."""
    longest_run = len(weights_kn) - 1
    clearing_part_kn = -np.inf
    for length in range(len(net_kn)):
        clearing_all_kn = -np.inf
        for loaded in range(max(length - overhang, 0), min(length, longest_run - gap) + 1):
            axles_kn = min(weights_kn[min(loaded + gap + 1, longest_run)], pairs_kn[loaded])
            load_kn = axles_kn - cleared_kn * max(length - 1, 0)
            clearing_all_kn = max(clearing_all_kn, load_kn)
            if loaded == length - overhang:
                clearing_part_kn = max(clearing_part_kn, load_kn)
        net_kn[length] = max(clearing_all_kn, clearing_part_kn)


@kernel
def by_pairing(
    edges_m: Edges, counts: Ints, bins: Ints, net_kn: Floats, reliefs_kn_m: Floats, enough: Floats, stop: bool
) -> Floats:
    """The closer bound, for lines on which axles are felt one by one. It is infinite where not all slices were kept.

    Slices add up to the same line whichever start is given which end, so every pairing is a bound. Ends are swapped,
    in place, while that lowers it and it is above `enough`. With `stop`, the first line to stay above is the last.
    """
    bounds = np.full(len(counts), np.inf)
    for index in range(len(counts)):
        if counts[index] <= edges_m.shape[1]:
            slices_m = edges_m[index, : counts[index]]
            bounds[index] = _paired_bound(slices_m, net_kn[bins[index]], reliefs_kn_m[bins[index]], enough[index])
        if stop and bounds[index] > enough[index]:
            break
    return bounds


@inner
def _paired_bound(slices_m: Edges, net_kn: Floats, relief_kn_m: float, enough: float) -> float:
    loads_kn = np.empty(len(slices_m))
    for i in range(len(slices_m)):
        loads_kn[i] = _net_load(slices_m[i, 1] - slices_m[i, 0], net_kn, relief_kn_m)
    bound = loads_kn.sum()
    bound_before = np.inf
    while enough < bound < bound_before * (1 - LEAST_PROGRESS):
        bound_before = bound
        for i in range(len(slices_m)):
            best_gain_kn = LEAST_GAIN_KN
            partner = -1
            for j in range(len(slices_m)):
                with_its_end_kn = _net_load(slices_m[j, 1] - slices_m[i, 0], net_kn, relief_kn_m)
                with_its_start_kn = _net_load(slices_m[i, 1] - slices_m[j, 0], net_kn, relief_kn_m)
                gain_kn = loads_kn[i] + loads_kn[j] - (with_its_end_kn + with_its_start_kn)
                if gain_kn > best_gain_kn:
                    best_gain_kn = gain_kn
                    partner = j
            if partner >= 0:
                slices_m[i, 1], slices_m[partner, 1] = slices_m[partner, 1], slices_m[i, 1]
                loads_kn[i] = _net_load(slices_m[i, 1] - slices_m[i, 0], net_kn, relief_kn_m)
                loads_kn[partner] = _net_load(slices_m[partner, 1] - slices_m[partner, 0], net_kn, relief_kn_m)
        bound = loads_kn.sum()
    return bound


@inner
def _net_load(length_m: float, net_kn: Floats, relief_kn_m: float) -> float:
    """A slice that ends before it starts is subtracted, and can at most give back the traffic cleared from it."""
    if length_m < 0:
        return -length_m * relief_kn_m
    return net_kn[min(int(length_m / FINE_M + 1e-3), len(net_kn) - 1)]
