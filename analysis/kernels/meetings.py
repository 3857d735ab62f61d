"""The order in which a train's axles, and the edges of its clear zones, meet the knots of an influence line."""

from analysis.kernels.jit import inner
from analysis.kernels.lines import START
from analysis.loading import Floats, Ints

# Columns of a train's marks, in order of offset. An edge's weight is +1 at the front of its zone and -1 at the rear.
OFFSET, WEIGHT, IS_EDGE = range(3)
_MARK_BITS = 16


@inner
def knot_and_mark(meeting: int) -> tuple[int, int]:
    return (meeting >> _MARK_BITS) & 0xFFFFFFF, meeting & ((1 << _MARK_BITS) - 1)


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
def reschedule(line: Floats, count: int, marks: Floats, positions: Floats, meetings: Ints) -> None:
    """The same, from the order for a line with as many knots. Between neighbouring sections few meetings move."""
    last = -1e300
    for event in range(count * len(marks)):
        meeting = meetings[event]
        knot, mark = knot_and_mark(meeting)
        position = line[knot, START] + marks[mark, OFFSET]
        if position >= last:
            positions[event] = last = position
            continue
        place = event
        while place > 0 and positions[place - 1] > position:
            positions[place], meetings[place] = positions[place - 1], meetings[place - 1]
            place -= 1
        positions[place], meetings[place] = position, meeting
