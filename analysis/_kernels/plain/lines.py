"""Influence lines by statics: the forces to the left of a section are the reactions there, and perhaps the load."""

from itertools import pairwise

import numpy as np
from scipy.interpolate import PPoly

from analysis._kernels.lines import CUBIC, NEGLIGIBLE, REACTION, SHEAR, START
from analysis._kernels.plain.reactions import distinct, reaction_lines
from analysis.loading import Floats


def influence_line(packed: Floats, kind: int, x_m: float, supports_left: int) -> Floats:
    """A row for each piece of one sign: its start, its sign and its cubic. The last piece is zero."""
    supports_m, nodes_m, cubics, _ = reaction_lines(packed, 0)
    reactions = reaction_curves(nodes_m, cubics)

    def ordinates(load_m: Floats) -> Floats:
        if kind == REACTION:
            return reactions(load_m)[:, supports_left]
        reactions_left = reactions(load_m)[:, :supports_left]
        if kind == SHEAR:
            return reactions_left.sum(axis=1) - (load_m < x_m)
        return reactions_left @ (x_m - supports_m[:supports_left]) - np.maximum(x_m - load_m, 0)

    def cubic_on(start_m: float, end_m: float) -> Floats:
        shares = np.linspace(0.1, 0.9, 4)
        by_share = np.linalg.solve(np.vander(shares, increasing=True), ordinates(start_m + shares * (end_m - start_m)))
        return by_share / (end_m - start_m) ** np.arange(4)

    rows = []
    for start_m, end_m in pairwise(distinct(np.append(nodes_m, x_m))):
        roots_m = start_m + PPoly(cubic_on(start_m, end_m)[::-1, None], [0, end_m - start_m]).roots(extrapolate=False)
        inside_m = roots_m[(roots_m > start_m + 1e-6) & (roots_m < end_m - 1e-6)]
        for from_m, to_m in pairwise([start_m, *distinct(inside_m), end_m]):
            middle = ordinates(np.array([(from_m + to_m) / 2]))[0]
            sign = np.sign(middle) if abs(middle) > NEGLIGIBLE else 0.0
            rows.append([from_m, sign, *cubic_on(from_m, to_m)])
    rows.append([nodes_m[-1], 0, 0, 0, 0, 0])
    return np.array(rows)


def reaction_curves(nodes_m: Floats, cubics: Floats) -> PPoly:
    """A function from positions on the deck to the reactions [position, support] of a unit load there."""
    return PPoly(cubics.transpose(2, 1, 0)[::-1], nodes_m)


def curve(line: Floats, factors: Floats | float = 1.0) -> PPoly:
    """A line as a function that is zero off the deck. Each piece is multiplied by its factor."""
    cubics = line[:, CUBIC:] * np.reshape(factors, (-1, 1))
    knots_m = np.concatenate([[-1.0], line[:, START], [line[-1, START] + 1]])
    return PPoly(np.vstack([np.zeros(4), cubics]).T[::-1], knots_m)
