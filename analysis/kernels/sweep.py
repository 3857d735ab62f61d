"""The exact worst position of a train on each influence line.

The effect is a polynomial of the train's position until an axle, or an edge of a clear zone, meets a knot of the line.
The sweep goes from one such meeting to the next, adds the jump that it causes, and maximises between them.
"""

import numpy as np

from analysis.kernels.jit import inner, kernel
from analysis.kernels.lines import SHEAR, SIGN, START, piece, running_sums, section_line
from analysis.kernels.polynomial import Quartic, ceiling, integral, negated, peak, plus, shifted, value
from analysis.kernels.reactions import SAME_POINT_M, reaction_lines
from analysis.loading import Floats, Ints

# Columns of a table of sections. MIRROR is how many rows back the section's mirror image stands, or 0.
BEAM, KIND, LEFT, MIRROR, GROUP, SCOPE_UP, SCOPE_DOWN = range(7)
# A run holds, for each section and sign: the axles' effect, the adverse area in the clear zones, and the whole of it.
AXLES, CLEARED, AREA = range(3)
# Columns of a train's marks, in order of offset. An edge's weight is +1 at the front of its zone and -1 at the rear.
OFFSET, WEIGHT, IS_EDGE = range(3)
_MARK_BITS = 16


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
def schedule(line: Floats, count: int, marks: Floats, positions: Floats, meetings: Ints) -> None:
    """Every meeting of a knot and a mark, in order of the train's position. A meeting packs the two indexes."""
    size = len(marks)
    for mark in range(size):
        positions[mark], meetings[mark] = line[0, START] + marks[mark, OFFSET], mark
    for knot in range(1, count):
        # Merge from the back, where most of this knot's meetings belong.
        old, mark = knot * size - 1, size - 1
        while mark >= 0:
            position = line[knot, START] + marks[mark, OFFSET]
            later = old >= 0 and positions[old] > position
            positions[old + mark + 1] = positions[old] if later else position
            meetings[old + mark + 1] = meetings[old] if later else (knot << _MARK_BITS) + mark
            old, mark = old - later, mark - 1 + later


@inner
def worst_position(
    positions: Floats, meetings: Ints, total: int, jumps: Floats, side: int, marks: Floats, best: float
) -> tuple[float, float]:
    """The greatest effect of one sign, and the front axle's position for it: NaN where `best` stands."""
    effect, where = (0.0, 0.0, 0.0, 0.0, 0.0), np.nan
    for event in range(total - 1):
        knot, mark = meetings[event] >> _MARK_BITS, meetings[event] & ((1 << _MARK_BITS) - 1)
        effect = plus(effect, marks[mark, WEIGHT], jump(jumps, knot, int(marks[mark, IS_EDGE]), side))
        h = positions[event + 1] - positions[event]
        following = shifted(effect, h)
        # Between two meetings at one position the train is in no real state.
        if ceiling(effect, following, h) > best and h > SAME_POINT_M:
            found, t = peak(effect, h, best)
            if found > best:
                best, where = found, positions[event] + t
        effect = following
    return best, where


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
        positions, meetings = np.empty(most * marks.shape[1]), np.empty(most * marks.shape[1], np.int64)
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
                for way in range(len(marks) if count else 0):
                    schedule(line, count, marks[way], positions, meetings)
                    for side in range(2):
                        run[row, side, AREA] = areas[count - 1, side]
                        if areas[count - 1, side] > 0:
                            best = max(run[row, side, AXLES] - relief * run[row, side, CLEARED], 0.0) + 1e-7
                            total = count * marks.shape[1]
                            best, at = worst_position(positions, meetings, total, jumps, side, marks[way], best)
                            if not np.isnan(at):
                                cleared = cleared_area(line, count, areas, side, marks[way], at)
                                run[row, side, AXLES], run[row, side, CLEARED] = best + relief * cleared, cleared
                                places[row, side, 0], places[row, side, 1] = at, 1 - 2 * way
            row += 1
    return run, places
