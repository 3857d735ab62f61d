"""Influence lines of the reactions, by Müller-Breslau: the beam's shape when one support is raised by one.

A packed beam is the row: its three counts, its length, then supports, hinges and (position, 1/EI from there on).
"""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.polynomial import Quartic
from analysis.loading import Floats, Ints

SAME_POINT_M = 1e-9


@kernel
def unpacked(packed: Floats, start: int) -> tuple[float, Floats, Floats, Floats]:
    """Length, supports, hinges and flexibility steps."""
    hinges = start + 4 + int(packed[start])
    steps = hinges + int(packed[start + 1])
    end = steps + 2 * int(packed[start + 2])
    return packed[start + 3], packed[start + 4 : hinges], packed[hinges:steps], packed[steps:end]


@inner
def cubic(pieces: Floats, line: int, element: int) -> Quartic:
    return pieces[line, element, 0], pieces[line, element, 1], pieces[line, element, 2], pieces[line, element, 3], 0.0


@kernel
def mesh(length: float, supports: Floats, hinges: Floats, steps: Floats) -> tuple[Floats, Floats, Ints]:
    """Nodes wherever something changes; then each element's 1/EI, and how many supports lie to its left."""
    most = len(supports) + len(hinges) + len(steps) // 2 + 2
    nodes, flexibility, left = np.zeros(most), np.zeros(most), np.zeros(most, np.int64)
    count = support = hinge = step = 0
    while nodes[count] < length - SAME_POINT_M:
        here, following = nodes[count] + SAME_POINT_M, length
        while support < len(supports) and supports[support] <= here:
            support += 1
        while hinge < len(hinges) and hinges[hinge] <= here:
            hinge += 1
        while step < len(steps) and steps[step] <= here:
            step += 2
        if support < len(supports):
            following = min(following, supports[support])
        if hinge < len(hinges):
            following = min(following, hinges[hinge])
        if step < len(steps):
            following = min(following, steps[step])
        flexibility[count], left[count] = steps[step - 1] if step else 1.0, support
        count += 1
        nodes[count] = following
    return nodes[: count + 1], flexibility[:count], left[:count]


@inner
def solve(matrix: Floats, size: int) -> None:
    """Gauss-Jordan with partial pivoting, in place. The right-hand sides are the columns from `size` on."""
    for column in range(size):
        pivot = column
        for row in range(column + 1, size):
            if abs(matrix[row, column]) > abs(matrix[pivot, column]):
                pivot = row
        divisor = matrix[pivot, column]
        for k in range(column, matrix.shape[1]):
            matrix[pivot, k], matrix[column, k] = matrix[column, k], matrix[pivot, k] / divisor
        for row in range(size):
            factor = matrix[row, column]
            if row != column and factor != 0:
                for k in range(column, matrix.shape[1]):
                    matrix[row, k] -= factor * matrix[column, k]


@inner
def span_of(supports: Floats, x: float) -> int:
    span = 0
    while span < len(supports) - 2 and supports[span + 1] <= x + SAME_POINT_M:
        span += 1
    return span


@kernel
def moments_and_kinks(supports: Floats, hinges: Floats, nodes: Floats, flexibility: Floats, left: Ints) -> Floats:
    """The three-moment equations, with a free kink and a zero moment at each hinge.

    Returns a row for each support's moment and then each hinge's kink, and a column for each raised support.
    """
    count = len(supports)
    size = count + len(hinges)
    matrix = np.zeros((size, size + count))
    for element in range(len(left)):
        span = left[element] - 1
        if 0 <= span < count - 1:
            length = supports[span + 1] - supports[span]
            a, b = (nodes[element] - supports[span]) / length, (nodes[element + 1] - supports[span]) / length
            weight = flexibility[element] * length * (b - a)
            mean, square = (a + b) / 2, (a * a + a * b + b * b) / 3
            matrix[span, span] += weight * (1 - 2 * mean + square)
            matrix[span, span + 1] += weight * (mean - square)
            matrix[span + 1, span] += weight * (mean - square)
            matrix[span + 1, span + 1] += weight * square
    for span in range(count - 1):
        chord = 1 / (supports[span + 1] - supports[span])
        for end in range(2):
            matrix[span + end, size + span + end] -= chord
            matrix[span + end, size + span + 1 - end] += chord
    for hinge in range(len(hinges)):
        span = span_of(supports, hinges[hinge])
        along = (hinges[hinge] - supports[span]) / (supports[span + 1] - supports[span])
        matrix[span, count + hinge] = matrix[count + hinge, span] = 1 - along
        matrix[span + 1, count + hinge] = matrix[count + hinge, span + 1] = along
    for end in (0, count - 1):
        for k in range(size + count):
            matrix[end, k] = 1.0 if k == end else 0.0
    solve(matrix, size)
    return matrix


@kernel
def reaction_lines(packed: Floats, start: int) -> tuple[Floats, Floats, Floats, Ints]:
    """Supports, nodes, each reaction's cubic on each element (from its left node), and the supports to its left."""
    length, supports, hinges, steps = unpacked(packed, start)
    nodes, flexibility, left = mesh(length, supports, hinges, steps)
    solved = moments_and_kinks(supports, hinges, nodes, flexibility, left)
    count, size, elements = len(supports), len(solved), len(left)
    pieces = np.zeros((count, elements, 4))
    for raised in range(count):
        element = hinge = 0
        slope = 0.0
        while left[element] == 0:
            element += 1
        on_first_span = element
        for span in range(count - 1):
            span_m = supports[span + 1] - supports[span]
            moment = solved[span, size + raised]
            gradient = (solved[span + 1, size + raised] - moment) / span_m
            # Integrate the curvature from a level start, then tilt the span until it meets its other support.
            first, height, slope = element, 1.0 if span == raised else 0.0, 0.0
            while element < elements and left[element] == span + 1:
                if hinge < len(hinges) and hinges[hinge] <= nodes[element] + SAME_POINT_M:
                    slope += solved[count + hinge, size + raised]
                    hinge += 1
                h = nodes[element + 1] - nodes[element]
                c2 = flexibility[element] * (moment + gradient * (nodes[element] - supports[span])) / 2
                c3 = flexibility[element] * gradient / 6
                pieces[raised, element, 0], pieces[raised, element, 1] = height, slope
                pieces[raised, element, 2], pieces[raised, element, 3] = c2, c3
                height += h * (slope + h * (c2 + h * c3))
                slope += h * (2 * c2 + h * 3 * c3)
                element += 1
            tilt = ((1.0 if span + 1 == raised else 0.0) - height) / span_m
            slope += tilt
            for tilted in range(first, element):
                pieces[raised, tilted, 0] += tilt * (nodes[tilted] - supports[span])
                pieces[raised, tilted, 1] += tilt
        for tip in range(elements):
            if left[tip] == 0 or left[tip] == count:
                root = 0 if left[tip] == 0 else count - 1
                rate = pieces[raised, on_first_span, 1] if left[tip] == 0 else slope
                pieces[raised, tip, 0] = (1.0 if raised == root else 0.0) + rate * (nodes[tip] - supports[root])
                pieces[raised, tip, 1] = rate
    return supports, nodes, pieces, left
