"""The exact worst position of a train on each influence line.

The effect is a polynomial of the train's position until an axle, or an edge of a clear zone, meets a knot of the line.
The sweep goes from one such meeting to the next and adds the jump that it causes, for both signs and both directions
at once. Then it maximises between those meetings where the effect could beat its greatest at any of them.
"""

import numpy as np

from analysis.kernels import lanes
from analysis.kernels.jit import inner, kernel
from analysis.kernels.lines import SHEAR, SIGN, START, piece, running_sums, section_line
from analysis.kernels.meetings import IS_EDGE, OFFSET, WEIGHT, knot_and_mark, reschedule, schedule
from analysis.kernels.polynomial import ceiling, integral, peak, plus, shifted, value
from analysis.kernels.reactions import SAME_POINT_M, reaction_lines
from analysis.loading import Floats, Ints

# Columns of a table of sections. MIRROR is how many rows back the section's mirror image stands, or 0.
BEAM, KIND, LEFT, MIRROR, GROUP, SCOPE_UP, SCOPE_DOWN = range(7)
# A run holds, for each section and sign: the axles' effect, the adverse area in the clear zones, and the whole of it.
AXLES, CLEARED, AREA = range(3)
# A trace holds, for each meeting and lane, the effect's five coefficients and then its ceiling. Lane = 2 × way + side.
_CEILING, _TRACED = 5, 6
# Jumps and areas have four lanes too: an axle's for each side, and then an edge's.
_JUMPS, _EDGE = 5 * lanes.COUNT, 2
_NO_EFFECT = 1e-7
# Sorting again is quadratic, so it is only for a few meetings.
_FEW_MEETINGS = 400


@inner
def fill_jumps(jumps: Floats, areas: Floats, line: Floats, count: int, skip_relieving: bool, relief: float) -> None:
    """At each knot and for each sign: what an axle, or an edge, adds on passing it, and the adverse area so far."""
    zero = lanes.of(0.0, 0.0, 0.0, 0.0)
    before, swept, weights = (zero, zero, zero, zero, zero), zero, lanes.halves(1.0, -relief)
    for k in range(count):
        up, down = 1.0 * (line[k, SIGN] > 0), -1.0 * (line[k, SIGN] < 0)
        of_axle = lanes.of(up, down, 0.0, 0.0) if skip_relieving else lanes.of(1.0, -1.0, 0.0, 0.0)
        c = plus(
            plus((zero, zero, zero, zero, zero), of_axle, piece(line, k)),
            lanes.of(0.0, 0.0, up, down),
            integral(piece(line, k)),
        )
        at = k * _JUMPS
        # An edge carries on from the area that it has swept, so its effect itself never jumps.
        lanes.store(jumps, at, lanes.halves(c[0] - before[0], 0.0))
        lanes.store(jumps, at + lanes.COUNT, weights * (c[1] - before[1]))
        lanes.store(jumps, at + 2 * lanes.COUNT, weights * (c[2] - before[2]))
        lanes.store(jumps, at + 3 * lanes.COUNT, weights * (c[3] - before[3]))
        lanes.store(jumps, at + 4 * lanes.COUNT, weights * (c[4] - before[4]))
        lanes.store(areas, k * lanes.COUNT, swept)
        before = shifted(c, line[k + 1, START] - line[k, START] if k + 1 < count else 0.0)
        swept = swept + before[0]


@inner
def follow(trace: Floats, positions: Floats, meetings: Ints, total: int, jumps: Floats, marks: Floats) -> lanes.Lanes:
    """Fill the trace, and return each lane's greatest effect at any meeting."""
    zero = lanes.of(0.0, 0.0, 0.0, 0.0)
    effect, greatest, back = (zero, zero, zero, zero, zero), zero, len(marks) - 1
    for event in range(total - 1):
        knot, mark = knot_and_mark(meetings[0, event])
        knot_back, mark_back = knot_and_mark(meetings[back, event])
        first = knot * _JUMPS + _EDGE * (marks[0, mark, IS_EDGE] > 0)
        second = knot_back * _JUMPS + _EDGE * (marks[back, mark_back, IS_EDGE] > 0)
        jump = (
            lanes.paired(jumps, first, second),
            lanes.paired(jumps, first + lanes.COUNT, second + lanes.COUNT),
            lanes.paired(jumps, first + 2 * lanes.COUNT, second + 2 * lanes.COUNT),
            lanes.paired(jumps, first + 3 * lanes.COUNT, second + 3 * lanes.COUNT),
            lanes.paired(jumps, first + 4 * lanes.COUNT, second + 4 * lanes.COUNT),
        )
        effect = plus(effect, lanes.halves(marks[0, mark, WEIGHT], marks[back, mark_back, WEIGHT]), jump)
        h = lanes.halves(
            positions[0, event + 1] - positions[0, event], positions[back, event + 1] - positions[back, event]
        )
        following = shifted(effect, h)
        # Between two meetings at one position the train is in no real state.
        real = lanes.greater(h, SAME_POINT_M)
        at = event * _TRACED * lanes.COUNT
        for power in range(5):
            lanes.store(trace, at + power * lanes.COUNT, effect[power])
        lanes.store(trace, at + _CEILING * lanes.COUNT, real * ceiling(effect, following, h))
        effect, greatest = following, max(real * max(effect[0], following[0]), greatest)
    return greatest


@inner
def worst_positions(found: Floats, trace: Floats, positions: Floats, total: int, ways: int, least: lanes.Lanes) -> None:
    """Each lane's greatest effect, if it is over `least`, and the front axle's position for it: otherwise NaN."""
    lanes.store(found, 0, least)
    lanes.store(found, lanes.COUNT, least * np.nan)
    for event in range(total - 1):
        if lanes.any_greater(lanes.loaded(trace, (event * _TRACED + _CEILING) * lanes.COUNT), least):
            for lane in range(2 * ways):
                if trace[event, _CEILING, lane] > found[0, lane]:
                    at, way = trace[event, :, lane], lane >> 1
                    h = positions[way, event + 1] - positions[way, event]
                    effect, t = peak((at[0], at[1], at[2], at[3], at[4]), h, found[0, lane])
                    if effect > found[0, lane]:
                        found[0, lane], found[1, lane] = effect, positions[way, event] + t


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
            total += marks[mark, WEIGHT] * (areas[k, _EDGE + side] + within)
    return total


@kernel
def sweep(
    run: Floats,
    places: Floats,
    packed: Floats,
    starts: Ints,
    table: Ints,
    x_m: Floats,
    marks: Floats,
    skip_relieving: bool,
    relief: float,
) -> None:
    """Maximise axles − relief × cleared area. `marks` has a layer for each direction that must be run.

    Fills a zeroed run, and `places` with the front axle's position and the direction for each section and sign.
    """
    found, ways, size, row = np.empty((2, lanes.COUNT)), len(marks), marks.shape[1], 0
    while row < len(table):
        beam = table[row, BEAM]
        supports, nodes, reactions, _ = reaction_lines(packed, starts[beam])
        sums = running_sums(supports, reactions)
        most = 4 * len(nodes) + 2
        line, jumps, areas = np.empty((most, 6)), np.empty((most, _JUMPS)), np.empty((most, lanes.COUNT))
        positions, meetings = np.empty((2, most * size)), np.empty((2, most * size), np.int64)
        trace, scheduled = np.empty((most * size, _TRACED, lanes.COUNT)), 0
        while row < len(table) and table[row, BEAM] == beam:
            twin, count = row - table[row, MIRROR], 0
            if twin != row:
                for side in range(2):
                    source = 1 - side if table[row, KIND] == SHEAR else side
                    for column in range(3):
                        run[row, side, column] = run[twin, source, column]
                    places[row, side, 0] = nodes[-1] - places[twin, source, 0]
                    places[row, side, 1] = -places[twin, source, 1]
            else:
                count = section_line(line, table[row, KIND], x_m[row], table[row, LEFT], supports, nodes, sums)
            if count > 0:
                fill_jumps(jumps, areas, line, count, skip_relieving, relief)
                total = count * size
                for way in range(ways):
                    if scheduled == count and total <= _FEW_MEETINGS:
                        reschedule(line, count, marks[way], positions[way], meetings[way])
                    else:
                        schedule(line, count, marks[way], positions[way], meetings[way])
                scheduled, met = count, follow(trace, positions, meetings, total, jumps, marks)
                least = max(max(met, lanes.swapped(met, met)) * (1 - 1e-9) - 10 * _NO_EFFECT, _NO_EFFECT)
                worst_positions(found, trace, positions, total, ways, least)
                for side in range(2):
                    run[row, side, AREA] = areas[count - 1, _EDGE + side]
                    way = int(np.isnan(found[1, side]) or found[0, 2 + side] > found[0, side] + _NO_EFFECT)
                    best, at = found[0, 2 * way + side], found[1, 2 * way + side]
                    if areas[count - 1, _EDGE + side] > 0 and not np.isnan(at):
                        cleared = cleared_area(line, count, areas, side, marks[way], at)
                        run[row, side, AXLES], run[row, side, CLEARED] = best + relief * cleared, cleared
                        places[row, side, 0], places[row, side, 1] = at, 1 - 2 * way
            row += 1
