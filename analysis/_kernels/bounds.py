"""Upper bounds on the effect of every vehicle that obeys a formula, however its weight is spread.

The load on a slice of an influence line is one run of axles, which the formula limits. Bounds are of the axles' effect
less that of the traffic which the footprint displaces, in units of a slice's thickness. Lengths are counted in cells,
and always rounded against the vehicle.
"""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.slicing import CELL_M, GAP, LEVELS, LONGEST, OTHERS, SECOND, THIRD, Cells, Edges
from analysis.loading import Floats, Ints

FINE_M = 0.02  # the cells of `by_pairing`


@kernel
def net_loads(weights_kn: Floats, reliefs_kn_m: Floats, overhang: int, cell_m: float) -> Floats:
    """By relief and length of slice. `weights_kn` is the most that a run may weigh, up to the longest wheelbase."""
    last = len(weights_kn) - 1
    net = np.zeros((len(reliefs_kn_m), last + overhang + 2))
    for index in range(len(reliefs_kn_m)):
        relief, short = reliefs_kn_m[index] * cell_m, 0.0
        for length in range(net.shape[1]):
            # A run clears its own length and at least one overhang, or else the whole slice.
            if 0 <= length - overhang <= last:
                short = max(short, weights_kn[length - overhang] - relief * length)
            whole = weights_kn[min(length, last)] - relief * length if length < last + overhang else 0.0
            net[index, length] = max(short, whole)
    return net


@inner
def _net_of_two(row: Floats, weights: Floats, pairs: Floats, gap: int, relief: float, overhang: int) -> None:
    """For axles on both of two slices, by their lengths together. The run from first to last spans the gap."""
    last, short = len(weights) - 1, -np.inf
    for total in range(len(row)):
        whole = -np.inf
        for used in range(max(total - overhang, 0), min(total, last - gap) + 1):
            net = min(weights[min(used + gap + 1, last)], pairs[used]) - relief * max(total - 1, 0)
            whole = max(whole, net)
            if used == total - overhang:
                short = max(short, net)
        row[total] = max(whole, short)


@kernel
def by_levels(
    cells: Cells, lines: Ints, bins: Ints, net: Floats, reliefs_kn_m: Floats, weights_kn: Floats, overhang: int
) -> Floats:
    """The quick bound, in which each level takes its own worst vehicle."""
    last, size = len(weights_kn) - 1, net.shape[1]
    pairs = np.zeros(last + 1)
    for one in range(last + 1):
        for other in range(min(one, last - one) + 1):
            for used in range(one + other, min(one + other + 1, last) + 1):
                pairs[used] = max(pairs[used], weights_kn[one] + weights_kn[other])
    of_two, ready = np.empty((len(net), last + 1, size)), np.zeros((len(net), last + 1), np.bool_)
    found = np.zeros(len(lines))
    for at in range(len(lines)):
        index, own = bins[at], cells[lines[at]]
        for level in range(LEVELS):
            longest, second = np.int64(own[level, LONGEST]), np.int64(own[level, SECOND]) - 1
            load = net[index, min(longest, size - 1)]
            if second >= 0:
                gap, alone, together = np.int64(own[level, GAP]), net[index, min(second, size - 1)], 0.0
                if gap <= last:
                    if not ready[index, gap]:
                        relief = reliefs_kn_m[index] * CELL_M
                        _net_of_two(of_two[index, gap], weights_kn, pairs, int(gap), relief, overhang)
                        ready[index, gap] = True
                    together = of_two[index, gap, min(longest + second + 1, size - 1)]
                load = max(max(load, alone), min(load + alone, together))
                if own[level, OTHERS]:
                    load += own[level, OTHERS] * net[index, : min(np.int64(own[level, THIRD]) + 1, size)].max()
            found[at] += load
    return found


@inner
def _net(length_m: float, net: Floats, relief_kn_m: float) -> float:
    """A slice that ends before it starts is subtracted, and can at most give back the traffic cleared from it."""
    return net[min(int(length_m / FINE_M + 1e-3), len(net) - 1)] if length_m >= 0 else -length_m * relief_kn_m


@kernel
def by_pairing(
    edges: Edges, counts: Ints, bins: Ints, net: Floats, reliefs_kn_m: Floats, enough: Floats, stop: bool
) -> Floats:
    """The closer bound, for lines on which axles are felt one by one.

    Slices add up to the same line whichever start is given which end, so every pairing is a bound. Ends are swapped,
    in place, while that lowers it and it is above `enough`. With `stop`, the first line to stay above is the last.
    """
    found, loads = np.full(len(counts), np.inf), np.zeros(edges.shape[1])
    for at in range(len(counts)):
        own, count, row, relief = edges[at], counts[at], net[bins[at]], reliefs_kn_m[bins[at]]
        if count <= len(own):
            for i in range(count):
                loads[i] = _net(own[i, 1] - own[i, 0], row, relief)
            total, before = loads[:count].sum(), np.inf
            while enough[at] < total < before * (1 - 1e-3):
                before = total
                for i in range(count):
                    gain, best = 1e-6, -1
                    for j in range(count):
                        swapped = _net(own[j, 1] - own[i, 0], row, relief) + _net(own[i, 1] - own[j, 0], row, relief)
                        if loads[i] + loads[j] - swapped > gain:
                            gain, best = loads[i] + loads[j] - swapped, j
                    if best >= 0:
                        own[i, 1], own[best, 1] = own[best, 1], own[i, 1]
                        loads[i] = _net(own[i, 1] - own[i, 0], row, relief)
                        loads[best] = _net(own[best, 1] - own[best, 0], row, relief)
                total = loads[:count].sum()
            found[at] = total
        if stop and found[at] > enough[at]:
            break
    return found
