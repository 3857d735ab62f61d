"""The greatest curve that stays within every room."""

from collections.abc import Sequence

import numpy as np

from analysis._kernels.bounds import FINE_M, by_levels, by_pairing, net_loads
from analysis._kernels.slicing import CELL_M, MOST_SLICES
from analysis.formula.calibration.reserve import RELIEFS_KN_M, Rooms
from analysis.formula.curves import KNOTS_M
from analysis.loading import Flags, Floats, Ints

# Many curves are safe, and weight given to short runs is taken from long ones. The fit keeps to the proportions of
# trucks that need no permit for as long as it can: one axle, then the heaviest usual run at each of KNOTS_M.
USUAL_KN = np.array([100.0, 170, 255, 300, 450, 570, 650])
# For slicing a line at the middles of its levels.
GUARD = 1.005
LEAST_SHARE, _MOST_SHARE = 0.1, 4.0
_GROWTH = (0.04, 0.01, 0.0025)
_BATCH, _NEW_LINES = 600, 30


class Limits:
    """Rooms in one list. Weights are the limit of one axle and at each knot, as the comparison takes loads."""

    def __init__(self, found: Sequence[Rooms], overhang_m: float) -> None:
        self.found, self.overhang_m = found, overhang_m
        self.sources = np.repeat(np.arange(len(found)), [len(each.lines) for each in found])
        self.own_lines = np.concatenate([each.lines for each in found])
        self.bins = np.concatenate([each.bins for each in found])
        self.rooms = np.concatenate([each.rooms for each in found]) / GUARD
        used = [np.unique(each.lines, return_inverse=True) for each in found]
        firsts = np.cumsum([0, *(len(lines) for lines, _ in used)])
        self.cells = np.concatenate([each.source.cells[lines] for each, (lines, _) in zip(found, used, strict=True)])
        self.lines = np.concatenate([first + places for first, (_, places) in zip(firsts, used, strict=False)])

    def rough_usage(self, weights_kn: Floats, chosen: Ints | slice = slice(None)) -> Floats:
        """The share of each room that the quick bound takes."""
        most_kn, overhang = _by_cell(weights_kn, CELL_M), int(self.overhang_m / CELL_M + 1e-6)
        net = net_loads(most_kn, RELIEFS_KN_M, overhang, CELL_M)
        bound = by_levels(self.cells, self.lines[chosen], self.bins[chosen], net, RELIEFS_KN_M, most_kn, overhang)
        return bound / self.rooms[chosen]

    def broken(self, weights_kn: Floats, known: Flags) -> Ints:
        """Some of the worst rooms that the weights overfill, apart from those `known` to hold. Empty if none is."""
        rough = self.rough_usage(weights_kn)
        doubtful = np.flatnonzero((rough > 1) & ~known)
        doubtful = doubtful[np.argsort(-rough[doubtful])]
        for start in range(0, len(doubtful), _BATCH):
            chosen = np.sort(doubtful[start : start + _BATCH])
            used = np.minimum(_Few(self, chosen).usage(weights_kn), rough[chosen])
            if count := int((used > 1).sum()):
                # Neighbours in the ranking are much alike, so take the worst and a spread of the rest.
                return chosen[np.argsort(-used)[: count : count // _NEW_LINES + 1]]
        return doubtful[:0]


class _Few:
    """Some of the rooms, in rising order, with the slices that the closer bound needs."""

    def __init__(self, limits: Limits, chosen: Ints) -> None:
        self.limits, self.chosen, self.bins, self.rooms = limits, chosen, limits.bins[chosen], limits.rooms[chosen]
        sources, lines = limits.sources[chosen], limits.own_lines[chosen]
        cut = [limits.found[at].source.sliced(lines[sources == at], MOST_SLICES) for at in np.unique(sources).tolist()]
        self.edges, self.counts = (np.concatenate([part[column] for part in cut]) for column in (2, 3))

    def usage(self, weights_kn: Floats, enough: Floats | None = None) -> Floats:
        overhang = int(self.limits.overhang_m / FINE_M + 1e-6)
        net = net_loads(_by_cell(weights_kn, FINE_M), RELIEFS_KN_M, overhang, FINE_M)
        goal = self.rooms if enough is None else enough
        return by_pairing(self.edges, self.counts, self.bins, net, RELIEFS_KN_M, goal, enough is not None) / self.rooms

    def hold(self, weights_kn: Floats) -> bool:
        settled = self.limits.rough_usage(weights_kn, self.chosen) <= 1
        return bool((settled | (self.usage(weights_kn, np.where(settled, np.inf, self.rooms)) <= 1)).all())


def fit(limits: Limits) -> Floats | None:
    """Fitted to a few rooms, to which those that it then breaks are added. None below a tenth of the usual weights."""
    known = np.zeros(len(limits.rooms), dtype=np.bool_)
    weights_kn: Floats | None = USUAL_KN * _MOST_SHARE
    while weights_kn is not None and len(broken := limits.broken(weights_kn, known)):
        known[broken] = True
        weights_kn = _greatest(_Few(limits, np.flatnonzero(known)))
    return weights_kn


def _by_cell(weights_kn: Floats, cell_m: float) -> Floats:
    """The most that a run can weigh whose length falls in each cell."""
    spacing, last = round(KNOTS_M[0] / cell_m), round(KNOTS_M[-1] / cell_m)
    most_kn = np.interp((np.arange(last + 1) + 1) * cell_m, KNOTS_M, weights_kn[1:])
    most_kn[:spacing] = weights_kn[0]
    # Without its last axle, a run is at least one spacing shorter.
    for start in range(spacing, last + 1, spacing):
        own = most_kn[start : start + spacing]
        np.minimum(own, most_kn[start - spacing : start - spacing + len(own)] + weights_kn[0], out=own)
    return most_kn


def _greatest(few: _Few) -> Floats | None:
    low, high = LEAST_SHARE, _MOST_SHARE
    while high > low * 1.003:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if few.hold(USUAL_KN * middle) else (low, middle)
    if low == LEAST_SHARE:
        return None
    weights_kn = USUAL_KN * low
    for growth in _GROWTH:
        growing = list(range(len(weights_kn)))
        while growing:
            for index in growing[:]:
                raised = weights_kn.copy()
                raised[index] *= 1 + growth
                if _is_sensible(raised) and few.hold(raised):
                    weights_kn = raised
                else:
                    growing.remove(index)
    return weights_kn


def _is_sensible(weights_kn: Floats) -> bool:
    """A longer run may weigh more, but not more for each metre of road that it takes."""
    per_metre = weights_kn / (np.array([0.0, *KNOTS_M]) + KNOTS_M[0])
    rising = (np.diff(weights_kn) >= 0).all() and (np.diff(per_metre) <= 0).all()
    return bool(rising and (weights_kn <= USUAL_KN * _MOST_SHARE).all())
