"""The exact worst position of a train on each influence line.

The effect is a polynomial of the train's position until an axle, or an edge of a clear zone, meets a knot of the line.
The sweep goes from one such meeting to the next and adds the jump that it causes, for both signs and both directions
at once. Then it maximises between those meetings where the effect could beat its greatest at any of them.
"""

import numpy as np

from analysis._kernels import lanes
from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import SHEAR, SIGN, START, fill_line, piece, running_sums
from analysis._kernels.meetings import IS_EDGE, OFFSET, WEIGHT, jump_and_weight, reschedule, schedule
from analysis._kernels.polynomial import ceiling, integral, peak, plus, shifted, value
from analysis._kernels.reactions import SAME_POINT_M, reaction_lines
from analysis.loading import Floats, Ints

# Columns of a table of sections. MIRROR is how many rows back the section's mirror image stands, or 0.
BEAM, KIND, LEFT, MIRROR, GROUP, SCOPE_UP, SCOPE_DOWN = range(7)
# A run holds, for each section and sign: the axles' effect, the adverse area in the clear zones, and the whole of it.
AXLES, CLEARED, AREA = range(3)
# A trace holds, for each meeting and lane, the effect's five coefficients and then its ceiling. Lane = 2 × way + side.
_CEILING, _TRACED = 5, 6
# A jump is five coefficients for each side. They are worked out in lanes too: an axle's sides, and then an edge's.
_JUMP, _EDGE = 10, 2
_NO_EFFECT = 1e-7
# Sorting again is quadratic, so it is only for a few meetings.
_FEW_MEETINGS = 400

_Load = tuple[Floats, bool, float]  # marks, whether relieving axles are skipped, and the relief
_Model = tuple[Floats, Floats, tuple[Floats, Floats]]  # supports, nodes and running sums
_Scratch = tuple[Floats, Floats, Floats, Ints, Floats, Floats]  # jumps, areas, positions, meetings, trace, peaks found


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
        axle, edge = 2 * k * _JUMP, (2 * k + 1) * _JUMP
        # An edge carries on from the area that it has swept, so its effect itself never jumps.
        lanes.store_pairs(jumps, axle, edge, lanes.halves(c[0] - before[0], 0.0))
        lanes.store_pairs(jumps, axle + 2, edge + 2, weights * (c[1] - before[1]))
        lanes.store_pairs(jumps, axle + 4, edge + 4, weights * (c[2] - before[2]))
        lanes.store_pairs(jumps, axle + 6, edge + 6, weights * (c[3] - before[3]))
        lanes.store_pairs(jumps, axle + 8, edge + 8, weights * (c[4] - before[4]))
        lanes.store(areas, k * lanes.COUNT, swept)
        before = shifted(c, line[k + 1, START] - line[k, START] if k + 1 < count else 0.0)
        swept = swept + before[0]


@inner
def follow(trace: Floats, positions: Floats, meetings: Ints, total: int, jumps: Floats, marks: Floats) -> lanes.Lanes:
    """Fill the trace, and return each lane's greatest effect at any meeting."""
    zero = lanes.of(0.0, 0.0, 0.0, 0.0)
    effect, greatest, back = (zero, zero, zero, zero, zero), zero, len(marks) - 1
    forward, backward, apart = marks[0], marks[back], back * positions.shape[1]
    here = lanes.halves(positions[0, 0], positions[back, 0])
    for event in range(total - 1):
        first, weight = jump_and_weight(lanes.item(meetings, event), forward)
        second, weight_back = jump_and_weight(lanes.item(meetings, apart + event), backward)
        first, second = first * _JUMP, second * _JUMP
        jump = (
            lanes.paired(jumps, first, second),
            lanes.paired(jumps, first + 2, second + 2),
            lanes.paired(jumps, first + 4, second + 4),
            lanes.paired(jumps, first + 6, second + 6),
            lanes.paired(jumps, first + 8, second + 8),
        )
        effect = plus(effect, lanes.halves(weight, weight_back), jump)
        there = lanes.halves(lanes.item(positions, event + 1), lanes.item(positions, apart + event + 1))
        h, here = there - here, there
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
                if lanes.item(trace, (event * _TRACED + _CEILING) * lanes.COUNT + lane) > lanes.item(found, lane):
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


@inner
def mirror(run: Floats, places: Floats, row: int, twin: int, is_shear: bool, length: float) -> None:
    for side in range(2):
        source = 1 - side if is_shear else side
        for column in range(3):
            run[row, side, column] = run[twin, source, column]
        places[row, side, 0], places[row, side, 1] = length - places[twin, source, 0], -places[twin, source, 1]


@inner
def sweep_line(
    run: Floats, places: Floats, row: int, line: Floats, count: int, like_last: bool, load: _Load, scratch: _Scratch
) -> None:
    marks, skip_relieving, relief = load
    jumps, areas, positions, meetings, trace, found = scratch
    ways, total = len(marks), count * marks.shape[1]
    fill_jumps(jumps, areas, line, count, skip_relieving, relief)
    for way in range(ways):
        if like_last and total <= _FEW_MEETINGS:
            reschedule(line, count, marks[way], positions[way], meetings[way])
        else:
            schedule(line, count, marks[way], positions[way], meetings[way])
    met = follow(trace, positions, meetings, total, jumps, marks)
    least = max(max(met, lanes.swapped(met, met)) * (1 - 1e-9) - 10 * _NO_EFFECT, _NO_EFFECT)
    worst_positions(found, trace, positions, total, ways, least)
    for side in range(2):
        run[row, side, AREA] = areas[count - 1, _EDGE + side]
        way = int(np.isnan(found[1, side]) or found[0, 2 + side] > found[0, side] + _NO_EFFECT)
        best, at = found[0, 2 * way + side], found[1, 2 * way + side]
        if run[row, side, AREA] > 0 and not np.isnan(at):
            cleared = cleared_area(line, count, areas, side, marks[way], at)
            run[row, side, AXLES], run[row, side, CLEARED] = best + relief * cleared, cleared
            places[row, side, 0], places[row, side, 1] = at, 1 - 2 * way


@inner
def sweep_beam(
    run: Floats,
    places: Floats,
    row: int,
    table: Ints,
    x_m: Floats,
    model: _Model,
    line: Floats,
    load: _Load,
    scratch: _Scratch,
) -> int:
    """From this row on, while the beam is the same. Returns the next beam's first row."""
    supports, nodes, sums = model
    beam, last_count = table[row, BEAM], 0
    while row < len(table) and table[row, BEAM] == beam:
        if table[row, MIRROR]:
            mirror(run, places, row, row - table[row, MIRROR], table[row, KIND] == SHEAR, nodes[-1])
        else:
            count = fill_line(line, table[row, KIND], x_m[row], table[row, LEFT], supports, nodes, sums)
            if count > 0:
                sweep_line(run, places, row, line, count, count == last_count, load, scratch)
                last_count = count
        row += 1
    return row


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
    load, row = (marks, skip_relieving, relief), 0
    while row < len(table):
        supports, nodes, reactions, _ = reaction_lines(packed, starts[table[row, BEAM]])
        knots = 4 * len(nodes) + 2
        events = knots * marks.shape[1]
        scratch = (
            np.empty((2 * knots, _JUMP)),
            np.empty((knots, lanes.COUNT)),
            np.empty((2, events)),
            np.empty((2, events), np.int64),
            np.empty((events, _TRACED, lanes.COUNT)),
            np.empty((2, lanes.COUNT)),
        )
        model = (supports, nodes, running_sums(supports, reactions))
        row = sweep_beam(run, places, row, table, x_m, model, np.empty((knots, 6)), load, scratch)
