"""The order in which a train's marks (its axles, and the edges of its clear zones) meet the knots of a line.

`positions_m[i]` is where the front axle stands at the i-th meeting, and `meetings[i]` is its knot and its mark.
"""

import numpy as np

from analysis._kernels.jit import inner
from analysis._kernels.lines import START
from analysis._kernels.packing import OFFSET
from analysis.loading import Floats, Ints

KNOT, MARK = range(2)


@inner
def schedule(positions_m: Floats, meetings: Ints, line: Floats, knots: int, marks: Floats) -> None:
    """Fill in every meeting, in order of the train's position."""
    for knot in range(knots):
        # Merge this knot's meetings into the earlier ones from the back, where most of them belong.
        earlier = knot * len(marks) - 1
        for mark in range(len(marks) - 1, -1, -1):
            position_m = line[knot, START] + marks[mark, OFFSET]
            while earlier >= 0 and positions_m[earlier] > position_m:
                _move(positions_m, meetings, earlier, earlier + mark + 1)
                earlier -= 1
            _write(positions_m, meetings, earlier + mark + 1, position_m, knot, mark)


@inner
def reschedule(positions_m: Floats, meetings: Ints, line: Floats, knots: int, marks: Floats) -> None:
    """The same, by an insertion sort of the order for another line with as many knots.

    Between neighbouring sections few meetings change places.
    """
    furthest_m = -np.inf
    for index in range(knots * len(marks)):
        knot = meetings[index, KNOT]
        mark = meetings[index, MARK]
        position_m = line[knot, START] + marks[mark, OFFSET]
        if position_m >= furthest_m:
            positions_m[index] = position_m
            furthest_m = position_m
            continue
        place = index
        while place > 0 and positions_m[place - 1] > position_m:
            _move(positions_m, meetings, place - 1, place)
            place -= 1
        _write(positions_m, meetings, place, position_m, knot, mark)


@inner
def _move(positions_m: Floats, meetings: Ints, source: int, target: int) -> None:
    _write(positions_m, meetings, target, positions_m[source], meetings[source, KNOT], meetings[source, MARK])


@inner
def _write(positions_m: Floats, meetings: Ints, index: int, position_m: float, knot: int, mark: int) -> None:
    positions_m[index] = position_m
    meetings[index, KNOT] = knot
    meetings[index, MARK] = mark
