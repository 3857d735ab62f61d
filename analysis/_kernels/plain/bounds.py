"""Upper bounds on a formula's vehicles, as maxima over every way of loading a slice. Lengths are in cells."""

import numpy as np

from analysis._kernels.bounds import FINE_M, LEAST_GAIN_KN, LEAST_PROGRESS
from analysis._kernels.slicing import CELL_M, Cells, Edges
from analysis.loading import Floats, Ints


def net_loads(weights_kn: Floats, reliefs_kn_m: Floats, overhang: int, cell_m: float) -> Floats:
    """The greatest load of axles on one slice, less the traffic that they displace: [relief, length of the slice]."""
    runs = np.arange(len(weights_kn))
    lengths = np.arange(runs[-1] + overhang + 2)[:, None]
    # A run clears its own length and at least one overhang, as far as the slice reaches.
    cleared_m = np.minimum(runs + overhang, lengths) * cell_m
    net_kn = weights_kn - reliefs_kn_m[:, None, None] * cleared_m
    return net_kn.max(axis=2, where=runs <= lengths, initial=0.0)


def by_levels(
    cells: Cells, lines: Ints, bins: Ints, net_kn: Floats, reliefs_kn_m: Floats, weights_kn: Floats, overhang: int
) -> Floats:
    """The sum over a line's levels of the worst that one vehicle can put on that level's slices."""
    pairs_kn = _two_runs(weights_kn)
    last = net_kn.shape[1] - 1
    bounds = np.zeros(len(lines))
    for index, (line, relief) in enumerate(zip(lines, bins, strict=True)):
        for longest, second_and_one, gap, third, others in cells[line].tolist():
            on_longest_kn = net_kn[relief, min(longest, last)]
            if not second_and_one:
                bounds[index] += on_longest_kn
                continue
            on_second_kn = net_kn[relief, min(second_and_one - 1, last)]
            length = min(longest + second_and_one, last)
            spanning_kn = _net_of_two(length, gap, weights_kn, pairs_kn, reliefs_kn_m[relief], overhang)
            on_both_kn = min(on_longest_kn + on_second_kn, spanning_kn)
            on_others_kn = others * net_kn[relief, : third + 1].max()
            bounds[index] += max(on_longest_kn, on_second_kn, on_both_kn) + on_others_kn
    return bounds


def _two_runs(weights_kn: Floats) -> Floats:
    """The most that two runs may weigh, by their lengths together. A longer run never weighs less."""
    return np.array([(weights_kn[: length + 1] + weights_kn[length::-1]).max() for length in range(len(weights_kn))])


def _net_of_two(
    length: int, gap: int, weights_kn: Floats, pairs_kn: Floats, relief_kn_m: float, overhang: int
) -> float:
    """With axles on both of two slices. They are two runs, and also one run that spans the gap."""
    longest_run = len(weights_kn) - 1
    loaded = np.arange(min(length, longest_run - gap) + 1)
    axles_kn = np.minimum(pairs_kn[loaded], weights_kn[np.minimum(loaded + gap + 1, longest_run)])
    cleared_m = np.maximum(np.minimum(loaded + overhang, length) - 1, 0) * CELL_M
    return float((axles_kn - relief_kn_m * cleared_m).max(initial=-np.inf))


def by_pairing(
    edges_m: Edges, counts: Ints, bins: Ints, net_kn: Floats, reliefs_kn_m: Floats, enough: Floats, stop: bool
) -> Floats:
    """The sum of the slices' net loads, after each slice in turn has swapped ends with the one that lowers it most."""
    bounds = np.full(len(counts), np.inf)
    for index, (count, relief) in enumerate(zip(counts, bins, strict=True)):
        if count <= edges_m.shape[1]:
            bounds[index] = _paired_bound(edges_m[index, :count], net_kn[relief], reliefs_kn_m[relief], enough[index])
        if stop and bounds[index] > enough[index]:
            break
    return bounds


def _paired_bound(slices_m: Edges, net_kn: Floats, relief_kn_m: float, enough: float) -> float:
    starts_m, ends_m = slices_m.T

    def loads_kn(lengths_m: Edges) -> Floats:
        """A slice that ends before it starts can at most give back the traffic cleared from it."""
        exact_m = lengths_m.astype(np.float64)
        in_cells = (exact_m / FINE_M + 1e-3).astype(int).clip(0, len(net_kn) - 1)
        return np.where(exact_m < 0, -exact_m * relief_kn_m, net_kn[in_cells])

    bound_before = np.inf
    while enough < (bound := loads_kn(ends_m - starts_m).sum()) < bound_before * (1 - LEAST_PROGRESS):
        bound_before = bound
        for i in range(len(slices_m)):
            own_kn = loads_kn(ends_m - starts_m)
            swapped_kn = loads_kn(ends_m - starts_m[i]) + loads_kn(ends_m[i] - starts_m)
            gains_kn = own_kn[i] + own_kn - swapped_kn
            partner = gains_kn.argmax()
            if gains_kn[partner] > LEAST_GAIN_KN:
                ends_m[[i, partner]] = ends_m[[partner, i]]
    return float(bound)
