"""The exact peaks of bare axles anywhere on a beam.

Moment is linear between axles and supports, so it peaks at one of them; shear peaks beside a support.
"""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.meetings import OFFSET, WEIGHT
from analysis._kernels.polynomial import Quartic, negated, peak, plus, shifted
from analysis._kernels.reactions import SAME_POINT_M, cubic, reaction_lines
from analysis.loading import Floats, Ints

# A beam's rows: these four, then the greatest reaction and the greatest uplift of each support.
SAGGING, HOGGING, SHEAR_UP, SHEAR_DOWN, REACTIONS = range(5)


@inner
def record(found: Floats, row: int, c: Quartic, h: float, x: float, moving: float, position: float, way: int) -> None:
    """Keep the peak of `c` if it is the greatest so far, with its section, front axle and direction."""
    effect, t = peak(c, h, found[row, 0])
    if effect > found[row, 0] + 1e-9:
        found[row, 0], found[row, 1], found[row, 2], found[row, 3] = effect, x + moving * t, position + t, 1 - 2 * way


@inner
def carried(moment: Quartic, shear: Quartic, distance: float, rate: float) -> Quartic:
    """The moment after a stretch that is distance + rate × t long."""
    return plus(plus(moment, distance, shear), rate, (0.0, shear[0], shear[1], shear[2], shear[3]))


@kernel
def cross(found: Floats, model: tuple[Floats, Floats, Floats, Ints], axles: Floats, way: int) -> None:
    supports, nodes, reactions, left = model
    zero = (0.0, 0.0, 0.0, 0.0, 0.0)
    element = np.full(len(axles), -1)
    position = axles[0, OFFSET]
    for _ in range(len(axles) * len(nodes)):
        mover, due = 0, np.inf
        for axle in range(len(axles)):
            if element[axle] + 1 < len(nodes) and nodes[element[axle] + 1] + axles[axle, OFFSET] < due:
                mover, due = axle, nodes[element[axle] + 1] + axles[axle, OFFSET]
        h = due - position
        if h > SAME_POINT_M:
            shear = moment = zero
            x = moving = 0.0
            axle = len(axles) - 1
            for support in range(len(supports)):
                while axle >= 0 and element[axle] < len(left) and (element[axle] < 0 or left[element[axle]] <= support):
                    if element[axle] >= 0:
                        under = position - axles[axle, OFFSET]
                        moment, x, moving = carried(moment, shear, under - x, 1 - moving), under, 1.0
                        record(found, SAGGING, moment, h, x, moving, position, way)
                        shear = (shear[0] - axles[axle, WEIGHT], shear[1], shear[2], shear[3], 0.0)
                    axle -= 1
                moment, x, moving = carried(moment, shear, supports[support] - x, -moving), supports[support], 0.0
                reaction = zero
                for on in range(len(axles)):
                    if 0 <= element[on] < len(left):
                        along = position - axles[on, OFFSET] - nodes[element[on]]
                        line = shifted(cubic(reactions, support, element[on]), along)
                        reaction = plus(reaction, axles[on, WEIGHT], line)
                after = plus(shear, 1.0, reaction)
                for row, c in (
                    (SAGGING, moment),
                    (HOGGING, negated(moment)),
                    (SHEAR_UP, after),
                    (SHEAR_DOWN, negated(shear)),
                    (REACTIONS + 2 * support, reaction),
                    (REACTIONS + 2 * support + 1, negated(reaction)),
                ):
                    record(found, row, c, h, x, moving, position, way)
                shear = after
        position = due
        element[mover] += 1


@kernel
def peaks(packed: Floats, starts: Ints, first_rows: Ints, axles: Floats) -> Floats:
    """For each beam, from its first row on: magnitude, section, front axle and direction of each peak."""
    found = np.zeros((first_rows[-1], 4))
    for beam in range(len(starts)):
        model = reaction_lines(packed, starts[beam])
        for way in range(len(axles)):
            cross(found[first_rows[beam] : first_rows[beam + 1]], model, axles[way], way)
    return found
