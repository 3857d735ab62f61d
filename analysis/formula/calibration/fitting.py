"""The greatest curve that stays within every reserve.

A curve's weights are the limit of one axle and then of a run at each of KNOTS_M, as the comparison takes loads.
"""

from collections.abc import Sequence

import numpy as np

from analysis._kernels.bounds import FINE_M, by_levels, by_pairing, net_loads
from analysis._kernels.slicing import CELL_M, MOST_SLICES
from analysis.formula.calibration.reserve import RELIEFS_KN_M, ReserveCapacity
from analysis.formula.curves import KNOTS_M
from analysis.loading import Flags, Floats, Ints

# Many curves are safe, and weight given to short runs is taken from long ones. The fit keeps to the proportions of
# trucks that need no permit for as long as it can: one axle, then the heaviest usual run at each of KNOTS_M.
USUAL_KN = np.array([100.0, 170, 255, 300, 450, 570, 650])
# For slicing a line at the middles of its levels.
GUARD = 1.005

_LEAST_SHARE = 0.1
_MOST_SHARE = 4.0
_GROWTH = (0.04, 0.01, 0.0025)
# How many doubtful constraints get the closer bound at a time, and about how many of them join the fit.
_BATCH = 600
_NEW_CONSTRAINTS = 30


class Constraints:
    """Reserves in one list, each a constraint on the weights."""

    def __init__(self, capacities: Sequence[ReserveCapacity], overhang_m: float) -> None:
        self.capacities = capacities
        self.overhang_m = overhang_m
        self.owners = np.repeat(np.arange(len(capacities)), [len(each.lines) for each in capacities])
        self.lines = np.concatenate([each.lines for each in capacities])
        self.reliefs = np.concatenate([each.reliefs for each in capacities])
        self.reserves = np.concatenate([each.reserves for each in capacities]) / GUARD

        # The cells of each line that is used, once, and for each constraint where they are.
        cells = []
        cell_rows = []
        count = 0
        for each in capacities:
            used_lines, places = np.unique(each.lines, return_inverse=True)
            cells.append(each.source.cells[used_lines])
            cell_rows.append(count + places)
            count += len(used_lines)
        self._cells = np.concatenate(cells)
        self._cell_rows = np.concatenate(cell_rows)

    def __len__(self) -> int:
        return len(self.reserves)

    def rough_usage(self, weights_kn: Floats, chosen: Ints | slice = slice(None)) -> Floats:
        """The share of each reserve that the quick bound takes."""
        runs_kn = _by_cell(weights_kn, CELL_M)
        overhang = int(self.overhang_m / CELL_M + 1e-6)
        net_kn = net_loads(runs_kn, RELIEFS_KN_M, overhang, CELL_M)
        rows = self._cell_rows[chosen]
        bounds = by_levels(self._cells, rows, self.reliefs[chosen], net_kn, RELIEFS_KN_M, runs_kn, overhang)
        return bounds / self.reserves[chosen]

    def broken(self, weights_kn: Floats, known_to_hold: Flags) -> Ints:
        """Some of the worst constraints that the weights break. Empty if they break none."""
        rough = self.rough_usage(weights_kn)
        doubtful = np.flatnonzero((rough > 1) & ~known_to_hold)
        doubtful = doubtful[np.argsort(-rough[doubtful])]
        for start in range(0, len(doubtful), _BATCH):
            chosen = np.sort(doubtful[start : start + _BATCH])
            usage = np.minimum(CloseConstraints(self, chosen).usage(weights_kn), rough[chosen])
            count = int((usage > 1).sum())
            if count:
                # Neighbours in the ranking are much alike, so take the worst and a spread of the rest.
                worst_first = chosen[np.argsort(-usage)[:count]]
                return worst_first[:: count // _NEW_CONSTRAINTS + 1]
        return doubtful[:0]


class CloseConstraints:
    """Some of the constraints, in rising order, with the slices that the closer bound needs."""

    def __init__(self, constraints: Constraints, chosen: Ints) -> None:
        self.constraints = constraints
        self.chosen = chosen
        self.reliefs = constraints.reliefs[chosen]
        self.reserves = constraints.reserves[chosen]

        owners = constraints.owners[chosen]
        lines = constraints.lines[chosen]
        sliced = [
            constraints.capacities[owner].source.edges(lines[owners == owner], MOST_SLICES)
            for owner in np.unique(owners).tolist()
        ]
        self.edges_m = np.concatenate([edges_m for edges_m, _ in sliced])
        self.counts = np.concatenate([counts for _, counts in sliced])

    def usage(self, weights_kn: Floats) -> Floats:
        """The share of each reserve that the closer bound takes. It is refined only until it fits."""
        return self._bounds(weights_kn, self.reserves, stop=False) / self.reserves

    def hold(self, weights_kn: Floats) -> bool:
        """Whether the weights break none, by either bound."""
        roughly_hold = self.constraints.rough_usage(weights_kn, self.chosen) <= 1
        enough = np.where(roughly_hold, np.inf, self.reserves)
        closely_hold = self._bounds(weights_kn, enough, stop=True) / self.reserves <= 1
        return bool((roughly_hold | closely_hold).all())

    def _bounds(self, weights_kn: Floats, enough: Floats, *, stop: bool) -> Floats:
        overhang = int(self.constraints.overhang_m / FINE_M + 1e-6)
        net_kn = net_loads(_by_cell(weights_kn, FINE_M), RELIEFS_KN_M, overhang, FINE_M)
        return by_pairing(self.edges_m, self.counts, self.reliefs, net_kn, RELIEFS_KN_M, enough, stop)


def fit(constraints: Constraints) -> Floats | None:
    """The weights, fitted to a few constraints, to which those that they then break are added.

    None if even a tenth of the usual weights is too much.
    """
    is_in_fit = np.zeros(len(constraints), dtype=np.bool_)
    weights_kn: Floats | None = USUAL_KN * _MOST_SHARE
    while weights_kn is not None:
        broken = constraints.broken(weights_kn, is_in_fit)
        if not len(broken):
            break
        is_in_fit[broken] = True
        weights_kn = _greatest_weights(CloseConstraints(constraints, np.flatnonzero(is_in_fit)))
    return weights_kn


def _by_cell(weights_kn: Floats, cell_m: float) -> Floats:
    """The most that a run can weigh whose length falls in each cell."""
    axle_kn = weights_kn[0]
    spacing = round(KNOTS_M[0] / cell_m)
    cells = round(KNOTS_M[-1] / cell_m) + 1
    runs_kn = np.interp((np.arange(cells) + 1) * cell_m, KNOTS_M, weights_kn[1:])
    runs_kn[:spacing] = axle_kn
    # Without its last axle, a run is at least one spacing shorter.
    for start in range(spacing, cells, spacing):
        end = min(start + spacing, cells)
        runs_kn[start:end] = np.minimum(runs_kn[start:end], runs_kn[start - spacing : end - spacing] + axle_kn)
    return runs_kn


def _greatest_weights(constraints: CloseConstraints) -> Floats | None:
    """The greatest share of the usual weights, by bisection. Then each weight grows alone, in ever smaller steps."""
    low = _LEAST_SHARE
    high = _MOST_SHARE
    while high > low * 1.003:
        middle = (low * high) ** 0.5
        if constraints.hold(USUAL_KN * middle):
            low = middle
        else:
            high = middle
    if low == _LEAST_SHARE:
        return None

    weights_kn = USUAL_KN * low
    for growth in _GROWTH:
        growing = list(range(len(weights_kn)))
        while growing:
            for index in list(growing):
                raised_kn = weights_kn.copy()
                raised_kn[index] *= 1 + growth
                if _is_sensible(raised_kn) and constraints.hold(raised_kn):
                    weights_kn = raised_kn
                else:
                    growing.remove(index)
    return weights_kn


def _is_sensible(weights_kn: Floats) -> bool:
    """A longer run may weigh more, but not more for each metre of road that it takes."""
    road_m = np.array([0.0, *KNOTS_M]) + KNOTS_M[0]
    rises = (np.diff(weights_kn) >= 0).all()
    thins_out = (np.diff(weights_kn / road_m) <= 0).all()
    return bool(rises and thins_out and (weights_kn <= USUAL_KN * _MOST_SHARE).all())
