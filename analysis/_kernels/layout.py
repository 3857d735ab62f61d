"""The sections that a beam is checked at: a row for each moment, shear and reaction."""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import MOMENT, REACTION, SHEAR
from analysis._kernels.packing import unpacked
from analysis._kernels.reactions import mesh
from analysis._kernels.sweep import BEAM, GROUP, KIND, LEFT, MIRROR, SCOPE_DOWN, SCOPE_UP
from analysis.loading import Floats, Ints, Scope

# Rows of a table's measures. SPAN is the section's span or cantilever, and MAIN_SPAN never a cantilever.
# MEAN_SPAN is the mean of the spans that are continuous with the section's, and SPAN where there are none.
X, SPAN, MAIN_SPAN, JOINT_DISTANCE, ON_CANTILEVER, MEAN_SPAN = range(6)
MEASURES = 6
COLUMNS = 7
# A section this far inside a cantilever's tip can still have an axle beyond it.
TIP_M = 1e-7
# An arm runs from a pier to a hinge, and is at most this share of its span.
LONGEST_ARM = 0.4

_SAGGING = int(Scope.SAGGING)
_HOGGING = int(Scope.HOGGING)
_PIER_HOGGING = int(Scope.PIER_HOGGING)
_SHEAR = int(Scope.SHEAR)
_END_REACTION = int(Scope.END_REACTION)
_PIER_REACTION = int(Scope.PIER_REACTION)

# Where sections stand along a stretch: for shears on spans, for moments on spans, on arms and on cantilevers.
Fractions = tuple[Floats, Floats, Floats, Floats]


@kernel
def layout(packed: Floats, starts: Ints, most_rows: int, fractions_of: Fractions) -> tuple[Ints, Floats]:
    """The table and the measures of sections at given fractions of each stretch between ends, supports and hinges.

    GROUP numbers the rows that share a floor: one effect on one span, or one reaction.
    """
    table = np.zeros((most_rows, COLUMNS), np.int32)
    measures = np.zeros((MEASURES, most_rows))
    row = 0
    group = -1
    for beam in range(len(starts)):
        length_m, supports_m, hinges_m, steps = unpacked(packed, starts[beam])
        nodes_m, _, supports_left = mesh(length_m, supports_m, hinges_m, steps[:0])
        symmetric = len(steps) == 0 and _is_symmetric(supports_m, length_m) and _is_symmetric(hinges_m, length_m)
        first_of_beam = row

        for kind in (MOMENT, SHEAR):
            first_of_kind = row
            for stretch in range(len(supports_left)):
                left = supports_left[stretch]
                if stretch == 0 or supports_left[stretch - 1] != left:
                    group += 1
                start_m = nodes_m[stretch]
                end_m = nodes_m[stretch + 1]
                fractions = _fractions_on(start_m, end_m, left, supports_m, kind, fractions_of)
                if left == 0:
                    start_m += TIP_M
                if left == len(supports_m):
                    end_m -= TIP_M
                for fraction in fractions:
                    _start_row(table, row, beam, kind, left, group)
                    measures[X, row] = start_m + fraction * (end_m - start_m)
                    row += 1
            if symmetric:
                _link_mirrors(table, measures, first_of_kind, row, length_m)

        for support in range(len(supports_m)):
            group += 1
            _start_row(table, row, beam, REACTION, support, group)
            measures[X, row] = supports_m[support]
            row += 1
        if symmetric:
            _link_mirrors(table, measures, row - len(supports_m), row, length_m)

        for added in range(first_of_beam, row):
            describe(table, measures, added, length_m, supports_m, hinges_m)
    return table[:row].copy(), measures[:, :row].copy()


@kernel
def describe(table: Ints, measures: Floats, row: int, length_m: float, supports_m: Floats, hinges_m: Floats) -> None:
    """Complete a row that has its kind, position and supports to the left: add its scopes and other measures."""
    kind = table[row, KIND]
    left = table[row, LEFT]
    x_m = measures[X, row]
    last = len(supports_m) - 1
    # The support at the right of the section's span, or of the span next to its cantilever.
    right = min(max(left, 1), last)
    on_cantilever = kind != REACTION and left != right

    main_span_m = supports_m[right] - supports_m[right - 1]
    if kind == REACTION and 0 < left < last:
        main_span_m = (supports_m[left + 1] - supports_m[left - 1]) / 2
        scope_up = scope_down = _PIER_REACTION
    elif kind == REACTION:
        scope_up = scope_down = _END_REACTION
    elif kind == SHEAR:
        scope_up = scope_down = _SHEAR
    else:
        nearest = right if supports_m[right] - x_m < x_m - supports_m[right - 1] else right - 1
        scope_up = _SAGGING
        # The sweep's caller narrows this to where the dead load hogs.
        scope_down = _PIER_HOGGING if 0 < nearest < last else _HOGGING

    span_m = main_span_m
    if on_cantilever:
        span_m = supports_m[0] if left == 0 else length_m - supports_m[last]

    mean_span_m = span_m
    is_on_a_joint = kind == REACTION and 0 < left < last and not _is_continuous(left, supports_m, hinges_m)
    if not (on_cantilever or is_on_a_joint):
        mean_span_m = _mean_span_m(right, supports_m, hinges_m)

    joint_distance_m = min(x_m, length_m - x_m)
    for hinge_m in hinges_m:
        joint_distance_m = min(joint_distance_m, abs(x_m - hinge_m))

    table[row, SCOPE_UP] = scope_up
    table[row, SCOPE_DOWN] = scope_down
    measures[SPAN, row] = span_m
    measures[MAIN_SPAN, row] = main_span_m
    measures[JOINT_DISTANCE, row] = joint_distance_m
    measures[ON_CANTILEVER, row] = on_cantilever
    measures[MEAN_SPAN, row] = mean_span_m


@inner
def _mean_span_m(right: int, supports_m: Floats, hinges_m: Floats) -> float:
    """Of the continuous run of spans that holds the one before support `right`."""
    first = right - 1
    while first > 0 and _is_continuous(first, supports_m, hinges_m):
        first -= 1
    last = right
    while last < len(supports_m) - 1 and _is_continuous(last, supports_m, hinges_m):
        last += 1
    return (supports_m[last] - supports_m[first]) / (last - first)


@inner
def _is_continuous(pier: int, supports_m: Floats, hinges_m: Floats) -> bool:
    """Whether there is no hinge on the pier, nor within a span beside it."""
    is_hinged = False
    for hinge_m in hinges_m:
        is_hinged |= supports_m[pier - 1] < hinge_m < supports_m[pier + 1]
    return not is_hinged


@kernel
def relink_mirrors(table: Ints, rows: Ints) -> None:
    """`table` holds these rows of a larger one. A section whose mirror image was left behind stands alone."""
    for row in range(len(rows)):
        image = rows[row] - table[row, MIRROR]
        place = row
        while place > 0 and rows[place] > image:
            place -= 1
        table[row, MIRROR] = row - place if rows[place] == image else 0


@inner
def _start_row(table: Ints, row: int, beam: int, kind: int, left: int, group: int) -> None:
    table[row, BEAM] = beam
    table[row, KIND] = kind
    table[row, LEFT] = left
    table[row, GROUP] = group


@inner
def _fractions_on(
    start_m: float, end_m: float, left: int, supports_m: Floats, kind: int, fractions_of: Fractions
) -> Floats:
    shears_on_spans, moments_on_spans, on_arms, on_cantilevers = fractions_of
    if left == 0 or left == len(supports_m):
        return on_cantilevers
    starts_at_pier = start_m == supports_m[left - 1] and left > 1
    ends_at_pier = end_m == supports_m[left] and left < len(supports_m) - 1
    span_m = supports_m[left] - supports_m[left - 1]
    if (starts_at_pier or ends_at_pier) and end_m - start_m <= LONGEST_ARM * span_m:
        return on_arms
    return moments_on_spans if kind == MOMENT else shears_on_spans


@inner
def _is_symmetric(points_m: Floats, length_m: float) -> bool:
    worst_m = 0.0
    for i in range(len(points_m)):
        worst_m = max(worst_m, abs(points_m[i] + points_m[len(points_m) - 1 - i] - length_m))
    return worst_m < 1e-9


@inner
def _link_mirrors(table: Ints, measures: Floats, first: int, end: int, length_m: float) -> None:
    """Point each row in the later half of a range at its mirror image in the earlier half."""
    for row in range((first + end + 1) // 2, end):
        image = first + end - 1 - row
        if abs(measures[X, row] + measures[X, image] - length_m) < 1e-8:
            table[row, MIRROR] = row - image
