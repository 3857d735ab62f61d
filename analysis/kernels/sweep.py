"""The exact worst position of a train on each influence line.

The effect is a polynomial of the train's position until an axle, or an edge of a clear zone, meets a knot of the line.
The sweep goes from one such meeting to the next, adds the jump that it causes, and maximises between them.
"""

import numpy as np

from analysis.kernels.jit import inner, kernel
from analysis.kernels.lines import SHEAR, SIGN, START, piece, running_sums, section_line
from analysis.kernels.polynomial import Quartic, integral, negated, peak, plus, shifted, value
from analysis.kernels.reactions import SAME_POINT_M, reaction_lines
from analysis.loading import Floats, Ints

# Columns of a table of sections. MIRROR is how many rows back the section's mirror image stands, or 0.
BEAM, KIND, LEFT, MIRROR, GROUP, SCOPE_UP, SCOPE_DOWN = range(7)
# A run holds, for each section and sign: the axles' effect, the adverse area in the clear zones, and the whole of it.
AXLES, CLEARED, AREA = range(3)
# Columns of a train's marks, in order of offset. An edge's weight is +1 at the front of its zone and -1 at the rear.
OFFSET, WEIGHT, IS_EDGE = range(3)


@inner
def fill_jumps(jumps: Floats, areas: Floats, line: Floats, count: int, skip_relieving: bool, relief: float) -> None:
    """At each knot and for each sign: what an axle, or an edge, adds on passing it, and the adverse area so far."""
    zero = (0.0, 0.0, 0.0, 0.0, 0.0)
    for side in range(2):
        sign = 1.0 - 2 * side
        axle_before = edge_before = zero
        area = 0.0
        for k in range(count):
            c = piece(line, k) if side == 0 else negated(piece(line, k))
            adverse = line[k, SIGN] == sign
            axle = c if adverse or not skip_relieving else zero
            edge = integral(c) if adverse else zero
            for power in range(5):
                jumps[k, 0, side, power] = axle[power] - axle_before[power]
                jumps[k, 1, side, power] = -relief * (edge[power] - edge_before[power]) if power else 0.0
            areas[k, side] = area
            h = line[k + 1, START] - line[k, START] if k + 1 < count else 0.0
            axle_before, edge_before = shifted(axle, h), shifted(edge, h)
            area += edge_before[0]


@inner
def jump(jumps: Floats, k: int, mark: int, side: int) -> Quartic:
    return (
        jumps[k, mark, side, 0],
        jumps[k, mark, side, 1],
        jumps[k, mark, side, 2],
        jumps[k, mark, side, 3],
        jumps[k, mark, side, 4],
    )


@inner
def worst_positions(
    line: Floats, count: int, jumps: Floats, marks: Floats, due: Floats, passed: Ints, best: tuple[float, float]
) -> tuple[float, float, float, float]:
    """The greatest effect of each sign, then the first mark's position for each: NaN where `best` stands."""
    for k in range(count):
        due[k], passed[k] = line[k, START] + marks[0, OFFSET], 0
    up = down = (0.0, 0.0, 0.0, 0.0, 0.0)
    best_up, best_down = best
    at_up = at_down = np.nan
    position = due[0]
    oldest = newest = 0
    for _ in range(count * len(marks)):
        knot = oldest
        for k in range(oldest + 1, newest + 1):
            if due[k] < due[knot]:
                knot = k
        h = due[knot] - position
        # Between two meetings at one position the train is in no real state.
        if h > SAME_POINT_M:
            effect, t = peak(up, h, best_up)
            if effect > best_up:
                best_up, at_up = effect, position + t
            effect, t = peak(down, h, best_down)
            if effect > best_down:
                best_down, at_down = effect, position + t
        position = due[knot]
        mark = passed[knot]
        up = plus(shifted(up, h), marks[mark, WEIGHT], jump(jumps, knot, int(marks[mark, IS_EDGE]), 0))
        down = plus(shifted(down, h), marks[mark, WEIGHT], jump(jumps, knot, int(marks[mark, IS_EDGE]), 1))
        passed[knot] = mark + 1
        if mark + 1 < len(marks):
            due[knot] = line[knot, START] + marks[mark + 1, OFFSET]
        else:
            due[knot] = np.inf
            oldest += knot == oldest
        newest = min(max(newest, knot + 1), count - 1)
    return best_up, best_down, at_up, at_down


@inner
def cleared_area(line: Floats, count: int, areas: Floats, side: int, marks: Floats, position: float) -> float:
    sign = 1.0 - 2 * side
    total = 0.0
    k = count - 1
    for mark in range(len(marks)):
        x = position - marks[mark, OFFSET]
        if marks[mark, IS_EDGE] and x > line[0, START]:
            while line[k, START] > x:
                k -= 1
            within = sign * value(integral(piece(line, k)), x - line[k, START]) if line[k, SIGN] == sign else 0.0
            total += marks[mark, WEIGHT] * (areas[k, side] + within)
    return total


@kernel
def sweep(
    packed: Floats, starts: Ints, table: Ints, x_m: Floats, marks: Floats, skip_relieving: bool, relief: float
) -> tuple[Floats, Floats]:
    """Maximise axles − relief × cleared area. `marks` has a layer for each direction that must be run.

    Returns the run, and for each section and sign the front axle's position and the direction.
    """
    run, places = np.zeros((len(table), 2, 3)), np.zeros((len(table), 2, 2))
    row = 0
    while row < len(table):
        beam = table[row, BEAM]
        supports, nodes, reactions, _ = reaction_lines(packed, starts[beam])
        sums = running_sums(supports, reactions)
        most = 4 * len(nodes) + 2
        line, jumps, areas = np.empty((most, 6)), np.empty((most, 2, 2, 5)), np.empty((most, 2))
        due, passed = np.empty(most), np.empty(most, np.int64)
        while row < len(table) and table[row, BEAM] == beam:
            twin = row - table[row, MIRROR]
            if twin != row:
                for side in range(2):
                    source = 1 - side if table[row, KIND] == SHEAR else side
                    for column in range(3):
                        run[row, side, column] = run[twin, source, column]
                    places[row, side, 0] = nodes[-1] - places[twin, source, 0]
                    places[row, side, 1] = -places[twin, source, 1]
            else:
                count = section_line(line, table[row, KIND], x_m[row], table[row, LEFT], supports, nodes, sums)
                fill_jumps(jumps, areas, line, count, skip_relieving, relief)
                best = (1e-7, 1e-7)
                for way in range(len(marks) if count else 0):
                    found = worst_positions(line, count, jumps, marks[way], due, passed, best)
                    best = (found[0], found[1])
                    for side in range(2):
                        run[row, side, AREA] = areas[count - 1, side]
                        if not np.isnan(found[2 + side]):
                            cleared = cleared_area(line, count, areas, side, marks[way], found[2 + side])
                            run[row, side, AXLES], run[row, side, CLEARED] = found[side] + relief * cleared, cleared
                            places[row, side, 0], places[row, side, 1] = found[2 + side], 1 - 2 * way
            row += 1
    return run, places
