"""Influence lines of the reactions, by Müller-Breslau: the beam's shape when one support is raised by one."""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.packing import unpacked
from analysis._kernels.polynomial import Quartic
from analysis.loading import Floats, Ints

SAME_POINT_M = 1e-9


@kernel
def reaction_lines(packed: Floats, start: int) -> tuple[Floats, Floats, Floats, Ints]:
    """The reactions' influence lines of the packed beam that starts here.

    Returns its supports; its nodes; the cubics [support, element, power], each from its element's left node; and how
    many supports lie to the left of each element.
    """
    length_m, supports_m, hinges_m, steps = unpacked(packed, start)
    nodes_m, flexibility, supports_left = mesh(length_m, supports_m, hinges_m, steps)
    solved = _moments_and_kinks(supports_m, hinges_m, nodes_m, flexibility, supports_left)
    cubics = np.zeros((len(supports_m), len(supports_left), 4))
    for raised in range(len(supports_m)):
        moments = solved[: len(supports_m), raised]
        kinks = solved[len(supports_m) :, raised]
        shape = cubics[raised]
        end_slope = _bend_spans(
            shape, raised, moments, kinks, supports_m, hinges_m, nodes_m, flexibility, supports_left
        )
        _extend_cantilevers(shape, raised, end_slope, supports_m, nodes_m, supports_left)
    return supports_m, nodes_m, cubics, supports_left


@inner
def cubic(cubics: Floats, line: int, element: int) -> Quartic:
    return cubics[line, element, 0], cubics[line, element, 1], cubics[line, element, 2], cubics[line, element, 3], 0.0


@inner
def mesh(length_m: float, supports_m: Floats, hinges_m: Floats, steps: Floats) -> tuple[Floats, Floats, Ints]:
    """Nodes wherever something changes; then each element's 1/EI, and how many supports lie to its left."""
    most = len(supports_m) + len(hinges_m) + len(steps) // 2 + 2
    nodes_m = np.zeros(most)
    flexibility = np.zeros(most)
    supports_left = np.zeros(most, np.int64)
    elements = 0
    # The next of each that lies ahead.
    support = hinge = step = 0
    while nodes_m[elements] < length_m - SAME_POINT_M:
        here_m = nodes_m[elements] + SAME_POINT_M
        while support < len(supports_m) and supports_m[support] <= here_m:
            support += 1
        while hinge < len(hinges_m) and hinges_m[hinge] <= here_m:
            hinge += 1
        while step < len(steps) and steps[step] <= here_m:
            step += 2

        next_m = length_m
        if support < len(supports_m):
            next_m = min(next_m, supports_m[support])
        if hinge < len(hinges_m):
            next_m = min(next_m, hinges_m[hinge])
        if step < len(steps):
            next_m = min(next_m, steps[step])

        flexibility[elements] = steps[step - 1] if step else 1.0
        supports_left[elements] = support
        elements += 1
        nodes_m[elements] = next_m
    return nodes_m[: elements + 1], flexibility[:elements], supports_left[:elements]


@inner
def _moments_and_kinks(
    supports_m: Floats, hinges_m: Floats, nodes_m: Floats, flexibility: Floats, supports_left: Ints
) -> Floats:
    """The three-moment equations, with a free kink and a zero moment at each hinge.

    Returns a row for each support's moment and then each hinge's kink, and a column for each raised support.
    """
    supports = len(supports_m)
    unknowns = supports + len(hinges_m)
    matrix = np.zeros((unknowns, unknowns + supports))

    # ∫ mᵢ mₖ / EI dx, where m falls from 1 to 0 along the span for its left support, and rises for its right.
    for element in range(len(supports_left)):
        span = supports_left[element] - 1
        if 0 <= span < supports - 1:
            span_m = supports_m[span + 1] - supports_m[span]
            start = (nodes_m[element] - supports_m[span]) / span_m
            end = (nodes_m[element + 1] - supports_m[span]) / span_m
            weight = flexibility[element] * span_m * (end - start)
            mean = (start + end) / 2
            mean_square = (start * start + start * end + end * end) / 3
            matrix[span, span] += weight * (1 - 2 * mean + mean_square)
            matrix[span, span + 1] += weight * (mean - mean_square)
            matrix[span + 1, span] += weight * (mean - mean_square)
            matrix[span + 1, span + 1] += weight * mean_square

    # The right-hand sides: how raising each support turns the chords.
    for span in range(supports - 1):
        chord_slope = 1 / (supports_m[span + 1] - supports_m[span])
        for side in range(2):
            matrix[span + side, unknowns + span + side] -= chord_slope
            matrix[span + side, unknowns + span + 1 - side] += chord_slope

    for hinge in range(len(hinges_m)):
        span = _span_of(supports_m, hinges_m[hinge])
        along = (hinges_m[hinge] - supports_m[span]) / (supports_m[span + 1] - supports_m[span])
        kink = supports + hinge
        matrix[span, kink] = matrix[kink, span] = 1 - along
        matrix[span + 1, kink] = matrix[kink, span + 1] = along

    # The end supports take no moment.
    for support in (0, supports - 1):
        for column in range(unknowns + supports):
            matrix[support, column] = 1.0 if column == support else 0.0

    _solve(matrix, unknowns)
    return matrix[:, unknowns:]


@inner
def _span_of(supports_m: Floats, x_m: float) -> int:
    span = 0
    while span < len(supports_m) - 2 and supports_m[span + 1] <= x_m + SAME_POINT_M:
        span += 1
    return span


@inner
def _solve(matrix: Floats, unknowns: int) -> None:
    """Gauss-Jordan with partial pivoting, in place. The columns after the unknowns' are the right-hand sides."""
    for column in range(unknowns):
        pivot = column
        for row in range(column + 1, unknowns):
            if abs(matrix[row, column]) > abs(matrix[pivot, column]):
                pivot = row
        divisor = matrix[pivot, column]
        for k in range(column, matrix.shape[1]):
            scaled = matrix[pivot, k] / divisor
            matrix[pivot, k] = matrix[column, k]
            matrix[column, k] = scaled
        for row in range(unknowns):
            factor = matrix[row, column]
            if row != column and factor != 0:
                for k in range(column, matrix.shape[1]):
                    matrix[row, k] -= factor * matrix[column, k]


@inner
def _bend_spans(
    shape: Floats,
    raised: int,
    moments: Floats,
    kinks: Floats,
    supports_m: Floats,
    hinges_m: Floats,
    nodes_m: Floats,
    flexibility: Floats,
    supports_left: Ints,
) -> float:
    """Fill shape[element, power] between the end supports, by integrating M / EI twice. Returns the last slope."""
    element = 0
    hinge = 0
    slope = 0.0
    while supports_left[element] == 0:
        element += 1
    for span in range(len(supports_m) - 1):
        span_m = supports_m[span + 1] - supports_m[span]
        moment_gradient = (moments[span + 1] - moments[span]) / span_m

        # Start level.
        first_element = element
        height = 1.0 if span == raised else 0.0
        slope = 0.0
        while element < len(supports_left) and supports_left[element] == span + 1:
            if hinge < len(hinges_m) and hinges_m[hinge] <= nodes_m[element] + SAME_POINT_M:
                slope += kinks[hinge]
                hinge += 1
            moment = moments[span] + moment_gradient * (nodes_m[element] - supports_m[span])
            square = flexibility[element] * moment / 2
            cube = flexibility[element] * moment_gradient / 6
            shape[element, 0] = height
            shape[element, 1] = slope
            shape[element, 2] = square
            shape[element, 3] = cube
            h = nodes_m[element + 1] - nodes_m[element]
            height += h * (slope + h * (square + h * cube))
            slope += h * (2 * square + h * 3 * cube)
            element += 1

        # Then tilt the span until it meets its other support.
        end_height = 1.0 if span + 1 == raised else 0.0
        tilt = (end_height - height) / span_m
        slope += tilt
        for tilted in range(first_element, element):
            shape[tilted, 0] += tilt * (nodes_m[tilted] - supports_m[span])
            shape[tilted, 1] += tilt
    return slope


@inner
def _extend_cantilevers(
    shape: Floats, raised: int, end_slope: float, supports_m: Floats, nodes_m: Floats, supports_left: Ints
) -> None:
    """A cantilever takes no moment, so it runs straight on from its support."""
    first_on_span = 0
    while supports_left[first_on_span] == 0:
        first_on_span += 1
    for element in range(len(supports_left)):
        if supports_left[element] == 0:
            support = 0
            slope = shape[first_on_span, 1]
        elif supports_left[element] == len(supports_m):
            support = len(supports_m) - 1
            slope = end_slope
        else:
            continue
        height = 1.0 if support == raised else 0.0
        shape[element, 0] = height + slope * (nodes_m[element] - supports_m[support])
        shape[element, 1] = slope
