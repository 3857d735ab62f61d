"""The influence line of a section, by statics from those of the reactions.

A line is a row for each piece: a cubic that keeps one sign. The point where a piece starts is a knot.
"""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.polynomial import ZERO, Quartic, clamped, monotone_stretches, plus, root, shifted, value
from analysis._kernels.reactions import SAME_POINT_M, cubic, reaction_lines
from analysis.loading import Floats

MOMENT, SHEAR, REACTION = 0, 1, 2
NEGLIGIBLE = 1e-9
# Columns of a line: where each piece starts, its sign, then its cubic's four coefficients.
START, SIGN, CUBIC = 0, 1, 2


@kernel
def influence_line(packed: Floats, kind: int, x_m: float, supports_left: int) -> Floats:
    """The line of one section of one packed beam. It is zero before its first piece, and its last is zero."""
    supports_m, nodes_m, reactions, _ = reaction_lines(packed, 0)
    line = empty_line(nodes_m)
    pieces = fill_line(line, kind, x_m, supports_left, supports_m, nodes_m, running_sums(supports_m, reactions))
    return line[:pieces]


@inner
def empty_line(nodes_m: Floats) -> Floats:
    """Room for any line of a beam. The section cuts one element in two, and a cubic has at most three roots."""
    return np.empty((4 * len(nodes_m) + 2, CUBIC + 4))


@inner
def running_sums(supports_m: Floats, reactions: Floats) -> tuple[Floats, Floats]:
    """The sum of the first k reactions, and its moment about the last of them. Each is [k, element, power]."""
    elements = reactions.shape[1]
    forces = np.zeros((len(supports_m) + 1, elements, 4))
    moments = np.zeros((len(supports_m) + 1, elements, 4))
    for k in range(len(supports_m)):
        arm_m = supports_m[k] - supports_m[max(k - 1, 0)]
        for element in range(elements):
            for power in range(4):
                moments[k + 1, element, power] = moments[k, element, power] + arm_m * forces[k, element, power]
                forces[k + 1, element, power] = forces[k, element, power] + reactions[k, element, power]
    return forces, moments


@inner
def piece(line: Floats, index: int) -> Quartic:
    return line[index, CUBIC], line[index, CUBIC + 1], line[index, CUBIC + 2], line[index, CUBIC + 3], 0.0


@inner
def fill_line(
    line: Floats,
    kind: int,
    x_m: float,
    supports_left: int,
    supports_m: Floats,
    nodes_m: Floats,
    sums: tuple[Floats, Floats],
) -> int:
    """Fill `line` and return its number of pieces, of which the last is zero and has no end.

    `supports_left` counts the supports to the section's left; for a reaction, those to that support's left.
    """
    forces, moments = sums
    pieces = 0
    for element in range(len(nodes_m) - 1):
        start_m = nodes_m[element]
        end_m = nodes_m[element + 1]
        force_left = cubic(forces, supports_left, element)
        if kind == REACTION:
            of_reactions = plus(cubic(forces, supports_left + 1, element), -1.0, force_left)
            pieces = _append(line, pieces, start_m, end_m - start_m, of_reactions)
            continue

        if kind == SHEAR:
            of_reactions = force_left
            of_load = (1.0, 0.0, 0.0, 0.0, 0.0)
        else:
            arm_m = x_m - supports_m[max(supports_left - 1, 0)]
            of_reactions = plus(cubic(moments, supports_left, element), arm_m, force_left)
            of_load = (x_m - start_m, -1.0, 0.0, 0.0, 0.0)

        # The unit load itself counts only while it stands to the section's left.
        cut_m = clamped(x_m, start_m, end_m)
        if cut_m - start_m > SAME_POINT_M:
            pieces = _append(line, pieces, start_m, cut_m - start_m, plus(of_reactions, -1.0, of_load))
        if end_m - cut_m > SAME_POINT_M:
            pieces = _append(line, pieces, cut_m, end_m - cut_m, shifted(of_reactions, cut_m - start_m))
    return _append(line, pieces, nodes_m[-1], 1.0, ZERO)


@inner
def _append(line: Floats, pieces: int, start_m: float, h: float, c: Quartic) -> int:
    """Add a cubic of length h, cut wherever it changes sign, and return the new number of pieces.

    Zero pieces are merged, and left out at the start.
    """
    low, high = _bounds(c, h)
    if low > -NEGLIGIBLE and high < NEGLIGIBLE:
        if pieces == 0 or line[pieces - 1, SIGN] == 0:
            return pieces
        c = ZERO

    done = 0.0
    if low < -NEGLIGIBLE and high > NEGLIGIBLE:
        points = monotone_stretches(c, h)
        for i in range(3):
            before = value(c, points[i])
            after = value(c, points[i + 1])
            if min(before, after) <= -NEGLIGIBLE and max(before, after) >= NEGLIGIBLE:
                cut = root(c, points[i], points[i + 1])
                _write_piece(line, pieces, start_m + done, cut - done, shifted(c, done))
                pieces += 1
                done = cut
    _write_piece(line, pieces, start_m + done, h - done, shifted(c, done))
    return pieces + 1


@inner
def _bounds(c: Quartic, h: float) -> tuple[float, float]:
    """A cubic lies within the range of its four Bézier points."""
    second = c[0] + c[1] * h / 3
    third = second + (c[1] + c[2] * h) * h / 3
    last = value(c, h)
    low = min(min(c[0], second), min(third, last))
    high = max(max(c[0], second), max(third, last))
    return low, high


@inner
def _write_piece(line: Floats, index: int, start_m: float, h: float, c: Quartic) -> None:
    # Two samples, since the piece may touch zero at one of them.
    sampled = value(c, h / 3) + value(c, h * 2 / 3)
    line[index, START] = start_m
    line[index, SIGN] = np.sign(sampled)
    for power in range(4):
        line[index, CUBIC + power] = c[power]
