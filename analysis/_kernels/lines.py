"""The influence line of a section, by statics from those of the reactions."""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.polynomial import Quartic, monotone_stretches, plus, root, shifted, value
from analysis._kernels.reactions import SAME_POINT_M, cubic
from analysis.loading import Floats

MOMENT, SHEAR, REACTION = 0, 1, 2
NEGLIGIBLE = 1e-9
# Columns of a line: where each piece starts, its sign, then its cubic.
START, SIGN, CUBIC = 0, 1, 2


@kernel
def running_sums(supports: Floats, reactions: Floats) -> tuple[Floats, Floats]:
    """For the first k supports: the sum of their reactions, and its moment about the last of them."""
    count, elements = reactions.shape[0], reactions.shape[1]
    forces, moments = np.zeros((count + 1, elements, 4)), np.zeros((count + 1, elements, 4))
    for k in range(count):
        arm = supports[k] - supports[max(k - 1, 0)]
        for element in range(elements):
            for power in range(4):
                moments[k + 1, element, power] = moments[k, element, power] + arm * forces[k, element, power]
                forces[k + 1, element, power] = forces[k, element, power] + reactions[k, element, power]
    return forces, moments


@inner
def piece(line: Floats, index: int) -> Quartic:
    return line[index, CUBIC], line[index, CUBIC + 1], line[index, CUBIC + 2], line[index, CUBIC + 3], 0.0


@inner
def append(line: Floats, count: int, start: float, h: float, c: Quartic) -> int:
    """Add one cubic, cut wherever it changes sign. Zero pieces are merged, and left out at the start."""
    third = c[0] + c[1] * h / 3
    two_thirds = third + (c[1] + c[2] * h) * h / 3
    end = value(c, h)
    # A cubic lies within the range of its Bézier points.
    low, high = min(min(c[0], third), min(two_thirds, end)), max(max(c[0], third), max(two_thirds, end))
    if low > -NEGLIGIBLE and high < NEGLIGIBLE:
        if count == 0 or line[count - 1, SIGN] == 0:
            return count
        c = (0.0, 0.0, 0.0, 0.0, 0.0)
    crosses = low < -NEGLIGIBLE and high > NEGLIGIBLE
    points = monotone_stretches(c, h) if crosses else (0.0, h, h, h)
    done = 0.0
    for i in range(0 if crosses else 3, 4):
        cut = h
        if i < 3:
            before, after = value(c, points[i]), value(c, points[i + 1])
            if min(before, after) > -NEGLIGIBLE or max(before, after) < NEGLIGIBLE:
                continue
            cut = root(c, points[i], points[i + 1])
        part = shifted(c, done)
        weight = value(part, (cut - done) / 3) + value(part, (cut - done) * 2 / 3)
        line[count, START] = start + done
        line[count, SIGN] = 0.0 if weight == 0 else 1.0 if weight > 0 else -1.0
        for power in range(4):
            line[count, CUBIC + power] = part[power]
        count, done = count + 1, cut
    return count


@inner
def fill_line(
    line: Floats, kind: int, x: float, left: int, supports: Floats, nodes: Floats, sums: tuple[Floats, Floats]
) -> int:
    """Fill `line` and return its number of pieces, of which the last is zero and has no end.

    `left` is the number of supports to the section's left; for a reaction, to that support's left.
    """
    forces, moments = sums
    count = 0
    for element in range(len(nodes) - 1):
        start, end = nodes[element], nodes[element + 1]
        if kind == REACTION:
            c = plus(cubic(forces, left + 1, element), -1.0, cubic(forces, left, element))
            count = append(line, count, start, end - start, c)
            continue
        if kind == SHEAR:
            c, own = cubic(forces, left, element), (1.0, 0.0, 0.0, 0.0, 0.0)
        else:
            c = plus(cubic(moments, left, element), x - supports[max(left - 1, 0)], cubic(forces, left, element))
            own = (x - start, -1.0, 0.0, 0.0, 0.0)
        cut = min(max(x, start), end)
        if cut - start > SAME_POINT_M:
            count = append(line, count, start, cut - start, plus(c, -1.0, own))
        if end - cut > SAME_POINT_M:
            count = append(line, count, cut, end - cut, shifted(c, cut - start))
    return append(line, count, nodes[-1], 1.0, (0.0, 0.0, 0.0, 0.0, 0.0))


@kernel
def section_line(
    line: Floats, kind: int, x: float, left: int, supports: Floats, nodes: Floats, sums: tuple[Floats, Floats]
) -> int:
    """`fill_line`, for Python to call."""
    return fill_line(line, kind, x, left, supports, nodes, sums)
