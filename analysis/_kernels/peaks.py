"""The exact peaks of bare axles anywhere on a beam.

Moment is linear between axles and supports, so it peaks at one of them; shear peaks beside a support.
Until an axle reaches a node, each of those effects is a polynomial of t, the distance that the train has moved.
"""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.packing import OFFSET, WEIGHT
from analysis._kernels.polynomial import ZERO, Quartic, peak, plus, shifted, times
from analysis._kernels.reactions import SAME_POINT_M, cubic, reaction_lines
from analysis.loading import Floats, Ints

# A beam's rows: these four, then the greatest reaction and the greatest uplift of each support.
SAGGING, HOGGING, SHEAR_UP, SHEAR_DOWN, REACTIONS = range(5)
# A row's columns.
MAGNITUDE, SECTION, FRONT_AXLE, DIRECTION = range(4)

_SolvedBeam = tuple[Floats, Floats, Floats, Ints]  # as `reaction_lines` gives it
_Move = tuple[float, float, int]  # where the front axle starts, how far it goes, and the direction of travel


@kernel
def peaks(packed: Floats, starts: Ints, first_rows: Ints, axles: Floats) -> Floats:
    """The peaks of each beam, from its first row on. `axles` are the marks of a train with no clear zone."""
    found = np.zeros((first_rows[-1], 4))
    for beam in range(len(starts)):
        solved = reaction_lines(packed, starts[beam])
        rows = found[first_rows[beam] : first_rows[beam + 1]]
        for layer in range(len(axles)):
            _cross(rows, solved, axles[layer], 1 - 2 * layer)
    return found


@inner
def _cross(found: Floats, solved: _SolvedBeam, axles: Floats, direction: int) -> None:
    """Move the train over the beam, stopping each time that an axle reaches a node."""
    nodes_m = solved[1]
    elements = np.full(len(axles), -1)  # The element under each axle; -1 before the deck.
    front_axle_m = axles[0, OFFSET]
    for _ in range(len(axles) * len(nodes_m)):
        arriving = 0
        stop_m = np.inf
        for axle in range(len(axles)):
            next_node = elements[axle] + 1
            if next_node < len(nodes_m) and nodes_m[next_node] + axles[axle, OFFSET] < stop_m:
                arriving = axle
                stop_m = nodes_m[next_node] + axles[axle, OFFSET]
        if stop_m - front_axle_m > SAME_POINT_M:
            _walk_beam(found, solved, axles, elements, (front_axle_m, stop_m - front_axle_m, direction))
        front_axle_m = stop_m
        elements[arriving] += 1


@inner
def _walk_beam(found: Floats, solved: _SolvedBeam, axles: Floats, elements: Ints, move: _Move) -> None:
    """Build the shear and moment diagrams from left to right, and record their peaks during one move."""
    supports_m, nodes_m, reactions, supports_left = solved
    front_axle_m = move[0]
    shear = ZERO
    moment = ZERO
    # The section is at x + speed × t: it moves under an axle, and stands still at a support.
    x_m = 0.0
    speed = 0.0
    axle = len(axles) - 1
    while axle >= 0 and elements[axle] < 0:
        axle -= 1

    for support in range(len(supports_m)):
        while axle >= 0 and elements[axle] < len(supports_left) and supports_left[elements[axle]] <= support:
            axle_m = front_axle_m - axles[axle, OFFSET]
            moment = _moment_after(moment, shear, axle_m - x_m, 1 - speed)
            x_m = axle_m
            speed = 1.0
            _record(found, SAGGING, moment, x_m, speed, move)
            shear = (shear[0] - axles[axle, WEIGHT], shear[1], shear[2], shear[3], 0.0)
            axle -= 1

        moment = _moment_after(moment, shear, supports_m[support] - x_m, -speed)
        x_m = supports_m[support]
        speed = 0.0
        reaction = ZERO
        for loaded in range(len(axles)):
            element = elements[loaded]
            if 0 <= element < len(supports_left):
                along_m = front_axle_m - axles[loaded, OFFSET] - nodes_m[element]
                ordinate = shifted(cubic(reactions, support, element), along_m)
                reaction = plus(reaction, axles[loaded, WEIGHT], ordinate)
        shear_after = plus(shear, 1.0, reaction)
        for row, effect in (
            (SAGGING, moment),
            (HOGGING, times(-1.0, moment)),
            (SHEAR_UP, shear_after),
            (SHEAR_DOWN, times(-1.0, shear)),
            (REACTIONS + 2 * support, reaction),
            (REACTIONS + 2 * support + 1, times(-1.0, reaction)),
        ):
            _record(found, row, effect, x_m, speed, move)
        shear = shear_after


@inner
def _moment_after(moment: Quartic, shear: Quartic, distance_m: float, growth: float) -> Quartic:
    """M + V × (distance + growth × t): the moment at the end of an unloaded stretch whose length changes."""
    shear_times_t = (0.0, shear[0], shear[1], shear[2], shear[3])
    return plus(plus(moment, distance_m, shear), growth, shear_times_t)


@inner
def _record(found: Floats, row: int, effect: Quartic, x_m: float, speed: float, move: _Move) -> None:
    """Keep the effect's peak during the move, if it is the greatest so far."""
    front_axle_m, length_m, direction = move
    magnitude, t = peak(effect, length_m, found[row, MAGNITUDE])
    if magnitude > found[row, MAGNITUDE] + 1e-9:
        found[row, MAGNITUDE] = magnitude
        found[row, SECTION] = x_m + speed * t
        found[row, FRONT_AXLE] = front_axle_m + t
        found[row, DIRECTION] = direction
