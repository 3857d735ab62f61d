"""The order in which a train's axles, and the edges of its clear zones, meet the knots of an influence line."""

import numpy as np

from analysis._kernels.jit import inner
from analysis._kernels.lanes import item
from analysis._kernels.lines import START
from analysis.loading import Floats, Ints

# Columns of a train's marks, in order of offset. An edge's weight is +1 at the front of its zone and -1 at the rear.
OFFSET, WEIGHT, IS_EDGE = range(3)
_COLUMNS, _MARK_BITS = 3, 20
_MARK_MASK = (1 << _MARK_BITS) - 1


@inner
def meeting_of(knot: int, marks: Floats, mark: int) -> int:
    """One number for the knot, whether the mark is an edge, and where the mark's row starts."""
    return ((2 * knot + (marks[mark, IS_EDGE] > 0)) << _MARK_BITS) + _COLUMNS * mark


@inner
def jump_and_weight(meeting: int, marks: Floats) -> tuple[int, float]:
    """The jump is numbered 2 × knot for an axle, and one more for an edge."""
    return meeting >> _MARK_BITS, item(marks, (meeting & _MARK_MASK) + WEIGHT)


@inner
def schedule(line: Floats, count: int, marks: Floats, positions: Floats, meetings: Ints) -> None:
    """Every meeting of a knot and a mark, in order of the train's position."""
    size = len(marks)
    for mark in range(size):
        positions[mark], meetings[mark] = line[0, START] + marks[mark, OFFSET], meeting_of(0, marks, mark)
    for knot in range(1, count):
        # Merge from the back, where most of this knot's meetings belong.
        old, mark = knot * size - 1, size - 1
        while mark >= 0:
            position, before = line[knot, START] + item(marks, _COLUMNS * mark + OFFSET), item(positions, max(old, 0))
            later = (old >= 0) & (before > position)
            positions[old + mark + 1] = before if later else position
            meetings[old + mark + 1] = item(meetings, max(old, 0)) if later else meeting_of(knot, marks, mark)
            old, mark = old - later, mark - 1 + later


@inner
def reschedule(line: Floats, count: int, marks: Floats, positions: Floats, meetings: Ints) -> None:
    """The same, from the order for a line with as many knots. Between neighbouring sections few meetings move."""
    last, width = -np.inf, line.shape[1]
    for event in range(count * len(marks)):
        meeting = item(meetings, event)
        knot = meeting >> (_MARK_BITS + 1)
        position = item(line, knot * width + START) + item(marks, (meeting & _MARK_MASK) + OFFSET)
        if position >= last:
            positions[event] = last = position
            continue
        place = event
        while place > 0 and item(positions, place - 1) > position:
            positions[place], meetings[place] = item(positions, place - 1), item(meetings, place - 1)
            place -= 1
        positions[place], meetings[place] = position, meeting
