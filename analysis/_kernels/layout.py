"""The sections that a beam is checked at: a row for each moment, shear and reaction."""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import MOMENT, REACTION, SHEAR
from analysis._kernels.reactions import mesh, unpacked
from analysis._kernels.sweep import BEAM, GROUP, KIND, LEFT, MIRROR, SCOPE_DOWN, SCOPE_UP
from analysis.loading import Floats, Ints, Scope

# Rows of a table's measures. SPAN is the section's span or cantilever, and MAIN_SPAN never a cantilever.
X, SPAN, MAIN_SPAN, JOINT_DISTANCE, ON_CANTILEVER = range(5)
MEASURES = 5
# A section this far inside a cantilever's tip can still have an axle beyond it.
TIP_M = 1e-7
_SAGGING, _HOGGING, _SHEAR = int(Scope.SAGGING), int(Scope.HOGGING), int(Scope.SHEAR)
_PIER_HOGGING, _END, _PIER = int(Scope.PIER_HOGGING), int(Scope.END_REACTION), int(Scope.PIER_REACTION)


@kernel
def describe(table: Ints, measures: Floats, row: int, length: float, supports: Floats, hinges: Floats) -> None:
    """Complete a row that has its kind, position and supports to the left."""
    kind, left, x, last = table[row, KIND], table[row, LEFT], measures[X, row], len(supports) - 1
    inner = min(max(left, 1), last)
    span = main_span = supports[inner] - supports[inner - 1]
    if kind == REACTION:
        at_pier = 0 < left < last
        if at_pier:
            span = main_span = (supports[left + 1] - supports[left - 1]) / 2
        up = down = _PIER if at_pier else _END
    else:
        nearest = inner if supports[inner] - x < x - supports[inner - 1] else inner - 1
        if left != inner:
            span = supports[0] if left == 0 else length - supports[last]
        # The sweep's caller narrows this to where the dead load hogs.
        hogging = _PIER_HOGGING if 0 < nearest < last else _HOGGING
        up, down = (_SHEAR, _SHEAR) if kind == SHEAR else (_SAGGING, hogging)
    joint = min(x, length - x)
    for hinge in hinges:
        joint = min(joint, abs(x - hinge))
    measures[ON_CANTILEVER, row] = kind != REACTION and left != inner
    table[row, SCOPE_UP], table[row, SCOPE_DOWN] = up, down
    measures[SPAN, row], measures[MAIN_SPAN, row], measures[JOINT_DISTANCE, row] = span, main_span, joint


@inner
def is_symmetric(points: Floats, length: float) -> bool:
    off = 0.0
    for i in range(len(points)):
        off = max(off, abs(points[i] + points[len(points) - 1 - i] - length))
    return off < 1e-9


@kernel
def layout(
    packed: Floats, starts: Ints, most: int, fractions_of: tuple[Floats, Floats, Floats, Floats]
) -> tuple[Ints, Floats]:
    """Sections at given fractions of each stretch between ends, supports and hinges.

    The fractions are for shears on spans, moments on spans, arms (short stretches from a pier to a hinge) and
    cantilevers.
    GROUP numbers the rows that share a floor: one effect on one span, or one reaction.
    """
    on_spans, near_peak, on_arms, on_cantilevers = fractions_of
    table, measures = np.zeros((most, 7), np.int32), np.zeros((MEASURES, most))
    row, group = 0, -1
    for beam in range(len(starts)):
        length, supports, hinges, steps = unpacked(packed, starts[beam])
        nodes, _, left = mesh(length, supports, hinges, steps[:0])
        symmetric = len(steps) == 0 and is_symmetric(supports, length) and is_symmetric(hinges, length)
        for kind in range(3):
            first = row
            for part in range(len(supports) if kind == REACTION else len(left)):
                if kind == REACTION:
                    start, end, before, fractions = supports[part], supports[part], part, on_arms[:1]
                    group += 1
                else:
                    start, end, before = nodes[part], nodes[part + 1], left[part]
                    fractions = on_cantilevers
                    if 0 < before < len(supports):
                        low, high = supports[before - 1], supports[before]
                        from_pier = (start == low and before > 1) or (end == high and before < len(supports) - 1)
                        is_arm = from_pier and end - start <= 0.4 * (high - low)
                        fractions = on_arms if is_arm else near_peak if kind == MOMENT else on_spans
                    start, end = start + TIP_M * (start == 0 and before == 0), end - TIP_M * (before == len(supports))
                    group += part == 0 or left[part - 1] != before
                for fraction in fractions:
                    table[row, BEAM], table[row, KIND], table[row, LEFT], table[row, GROUP] = beam, kind, before, group
                    measures[X, row] = start + fraction * (end - start)
                    describe(table, measures, row, length, supports, hinges)
                    row += 1
            for later in range((first + row + 1) // 2, row if symmetric else 0):
                twin = first + row - 1 - later
                if abs(measures[X, later] + measures[X, twin] - length) < 1e-8:
                    table[later, MIRROR] = later - twin
    return table[:row].copy(), measures[:, :row].copy()


@kernel
def relink_mirrors(table: Ints, rows: Ints) -> None:
    """`table` holds these rows of a larger one. A section whose mirror image was left behind stands alone."""
    for row in range(len(rows)):
        twin, place = rows[row] - table[row, MIRROR], row
        while place > 0 and rows[place] > twin:
            place -= 1
        table[row, MIRROR] = row - place if rows[place] == twin else 0
