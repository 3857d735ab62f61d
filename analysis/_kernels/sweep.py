"""The exact worst position of a train on each influence line.

The effect is a polynomial of the train's position until an axle, or an edge of a clear zone, meets a knot of the line.
The sweep goes from one such meeting to the next, adds the jump that it causes, and maximises in between.
Side 0 is the line's positive part and side 1 its negative part; effects on both are magnitudes.
"""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import SHEAR, SIGN, START, empty_line, fill_line, piece, running_sums
from analysis._kernels.meetings import KNOT, MARK, reschedule, schedule
from analysis._kernels.packing import IS_EDGE, OFFSET, WEIGHT
from analysis._kernels.polynomial import ZERO, Quartic, ceiling, integral, peak, plus, shifted, times, value
from analysis._kernels.reactions import SAME_POINT_M, reaction_lines
from analysis.loading import Floats, Ints

# Columns of a table of sections. LEFT counts the supports to the section's left.
# MIRROR is how many rows back the section's mirror image stands, or 0.
BEAM, KIND, LEFT, MIRROR, GROUP, SCOPE_UP, SCOPE_DOWN = range(7)
# A run holds, for each section and side: the axles' effect, the adverse area in the clear zones, and the whole of it.
AXLES, CLEARED, AREA = range(3)
# Its places hold, for each section and side: the front axle's position, and the direction of travel (1 or -1).
FRONT_AXLE, DIRECTION = range(2)

_OF_AXLE, _OF_EDGE = range(2)
_NO_EFFECT = 1e-7
# Sorting again is quadratic, so it is only for a few meetings.
_FEW_MEETINGS = 400

# The effect to beat; and the greatest so far, with its front axle's position and its layer of marks (-1 for none).
_Leader = tuple[float, float, float, int]
_NO_LEADER: _Leader = (_NO_EFFECT, 0.0, 0.0, -1)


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
    relief_kn_m: float,
) -> None:
    """Fill a zeroed `run` and `places`, with the train where axles − relief × cleared area is greatest.

    `marks` has a layer for each direction that must be run. The table's rows are grouped by beam.
    """
    row = 0
    while row < len(table):
        beam = table[row, BEAM]
        supports_m, nodes_m, reactions, _ = reaction_lines(packed, starts[beam])
        sums = running_sums(supports_m, reactions)
        line = empty_line(nodes_m)
        jumps = np.empty((len(line), 2, 2, 5))
        areas = np.empty((len(line), 2))
        positions_m = np.empty((len(marks), len(line) * marks.shape[1]))
        meetings = np.empty((len(marks), len(line) * marks.shape[1], 2), np.uint32)
        scheduled_knots = 0

        while row < len(table) and table[row, BEAM] == beam:
            if table[row, MIRROR]:
                _mirror(run, places, row, row - table[row, MIRROR], table[row, KIND] == SHEAR, nodes_m[-1])
                row += 1
                continue
            knots = fill_line(line, table[row, KIND], x_m[row], table[row, LEFT], supports_m, nodes_m, sums)
            if knots > 0:
                _order_meetings(positions_m, meetings, line, knots, marks, knots == scheduled_knots)
                scheduled_knots = knots
                _fill_jumps(jumps, areas, line, knots, skip_relieving, relief_kn_m)
                leaders = _follow(positions_m, meetings, knots, jumps, marks)
                for side in range(2):
                    _, greatest, front_axle_m, layer = leaders[side]
                    run[row, side, AREA] = areas[knots - 1, side]
                    if layer >= 0 and run[row, side, AREA] > 0:
                        cleared = _cleared_area(line, knots, areas, side, marks[layer], front_axle_m)
                        run[row, side, AXLES] = greatest + relief_kn_m * cleared
                        run[row, side, CLEARED] = cleared
                        places[row, side, FRONT_AXLE] = front_axle_m
                        places[row, side, DIRECTION] = 1 - 2 * layer
            row += 1


@inner
def _mirror(run: Floats, places: Floats, row: int, image: int, is_shear: bool, length_m: float) -> None:
    """Copy the results of a section's mirror image, where shear has the other sign."""
    for side in range(2):
        image_side = 1 - side if is_shear else side
        for column in range(3):
            run[row, side, column] = run[image, image_side, column]
        places[row, side, FRONT_AXLE] = length_m - places[image, image_side, FRONT_AXLE]
        places[row, side, DIRECTION] = -places[image, image_side, DIRECTION]


@inner
def _order_meetings(
    positions_m: Floats, meetings: Ints, line: Floats, knots: int, marks: Floats, like_last_line: bool
) -> None:
    for layer in range(len(marks)):
        if like_last_line and knots * marks.shape[1] <= _FEW_MEETINGS:
            reschedule(positions_m[layer], meetings[layer], line, knots, marks[layer])
        else:
            schedule(positions_m[layer], meetings[layer], line, knots, marks[layer])


@inner
def _fill_jumps(
    jumps: Floats, areas: Floats, line: Floats, knots: int, skip_relieving: bool, relief_kn_m: float
) -> None:
    """jumps[knot, axle or edge, side] is what a mark of unit weight adds to the effect on passing the knot.

    areas[knot, side] is the adverse area before the knot.
    """
    for side in range(2):
        sign = 1.0 - 2 * side
        ordinate_before = ZERO
        area_before = ZERO
        whole_area = 0.0
        for knot in range(knots):
            adverse_sign = sign if line[knot, SIGN] == sign else 0.0
            ordinate = times(adverse_sign if skip_relieving else sign, piece(line, knot))
            area = times(adverse_sign, integral(piece(line, knot)))
            for power in range(5):
                jumps[knot, _OF_AXLE, side, power] = ordinate[power] - ordinate_before[power]
                jumps[knot, _OF_EDGE, side, power] = -relief_kn_m * (area[power] - area_before[power])
            # An edge carries on from the area that it has swept, so its effect itself never jumps.
            jumps[knot, _OF_EDGE, side, 0] = 0.0
            areas[knot, side] = whole_area

            length_m = line[knot + 1, START] - line[knot, START] if knot + 1 < knots else 0.0
            ordinate_before = shifted(ordinate, length_m)
            area_before = shifted(area, length_m)
            whole_area += area_before[0]


@inner
def _follow(positions_m: Floats, meetings: Ints, knots: int, jumps: Floats, marks: Floats) -> tuple[_Leader, _Leader]:
    """Take the train over the line in each direction. Returns the worst position on each side."""
    positive_leader = _NO_LEADER
    negative_leader = _NO_LEADER
    for layer in range(len(marks)):
        positive = ZERO
        negative = ZERO
        for index in range(knots * marks.shape[1] - 1):
            knot = meetings[layer, index, KNOT]
            mark = meetings[layer, index, MARK]
            weight = marks[layer, mark, WEIGHT]
            cause = _OF_EDGE if marks[layer, mark, IS_EDGE] > 0 else _OF_AXLE
            positive = plus(positive, weight, _jump(jumps, knot, cause, 0))
            negative = plus(negative, weight, _jump(jumps, knot, cause, 1))

            here_m = positions_m[layer, index]
            h = positions_m[layer, index + 1] - here_m
            next_positive = shifted(positive, h)
            next_negative = shifted(negative, h)
            # Between two meetings at one position the train is in no real state.
            if h > SAME_POINT_M:
                positive_leader = _challenged(positive_leader, positive, next_positive, here_m, h, layer)
                negative_leader = _challenged(negative_leader, negative, next_negative, here_m, h, layer)
            positive = next_positive
            negative = next_negative
        positive_leader = _favoured(positive_leader)
        negative_leader = _favoured(negative_leader)
    return positive_leader, negative_leader


@inner
def _jump(jumps: Floats, knot: int, cause: int, side: int) -> Quartic:
    return (
        jumps[knot, cause, side, 0],
        jumps[knot, cause, side, 1],
        jumps[knot, cause, side, 2],
        jumps[knot, cause, side, 3],
        jumps[knot, cause, side, 4],
    )


@inner
def _challenged(leader: _Leader, effect: Quartic, at_end: Quartic, start_m: float, h: float, layer: int) -> _Leader:
    """The leader after a stretch of length h, on which the effect is one polynomial."""
    to_beat = leader[0]
    if ceiling(effect, at_end, h) > to_beat:
        greatest, along_m = peak(effect, h, to_beat)
        if greatest > to_beat:
            return greatest, greatest, start_m + along_m, layer
    return leader


@inner
def _favoured(leader: _Leader) -> _Leader:
    """The other direction must win by more than rounding, so that a tie always goes to the first."""
    _, greatest, front_axle_m, layer = leader
    return greatest + _NO_EFFECT, greatest, front_axle_m, layer


@inner
def _cleared_area(line: Floats, knots: int, areas: Floats, side: int, marks: Floats, front_axle_m: float) -> float:
    """The adverse area inside the train's clear zones: that before each front edge, less that before each rear one."""
    sign = 1.0 - 2 * side
    cleared = 0.0
    knot = knots - 1
    for mark in range(len(marks)):
        x_m = front_axle_m - marks[mark, OFFSET]
        if marks[mark, IS_EDGE] and x_m > line[0, START]:
            while line[knot, START] > x_m:
                knot -= 1
            area = areas[knot, side]
            if line[knot, SIGN] == sign:
                area += sign * value(integral(piece(line, knot)), x_m - line[knot, START])
            cleared += marks[mark, WEIGHT] * area
    return cleared
