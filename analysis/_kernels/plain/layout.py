"""The sections that a beam is checked at, as lists."""

from itertools import pairwise

import numpy as np

from analysis._kernels.layout import COLUMNS, LONGEST_ARM, MEASURES, TIP_M, Fractions, X
from analysis._kernels.lines import MOMENT, REACTION, SHEAR
from analysis._kernels.packing import unpacked
from analysis._kernels.plain.reactions import distinct
from analysis._kernels.sweep import KIND, LEFT, MIRROR, SCOPE_DOWN, SCOPE_UP
from analysis.loading import Floats, Ints, Scope


def layout(packed: Floats, starts: Ints, most_rows: int, fractions_of: Fractions) -> tuple[Ints, Floats]:
    """For each beam its moments, its shears and its reactions, each from left to right."""
    table = np.zeros((most_rows, COLUMNS), np.int32)
    measures = np.zeros((MEASURES, most_rows))
    groups: dict[tuple[int, int, int], int] = {}
    row = 0
    for beam, start in enumerate(starts):
        length_m, supports_m, hinges_m, steps = unpacked(packed, start)
        symmetric = len(steps) == 0 and _mirrors(supports_m, length_m) and _mirrors(hinges_m, length_m)
        for kind in (MOMENT, SHEAR, REACTION):
            sections = _sections(kind, length_m, supports_m, hinges_m, fractions_of)
            for index, (x_m, left) in enumerate(sections):
                image = len(sections) - 1 - index
                has_image = symmetric and image < index and abs(x_m + sections[image][0] - length_m) < 1e-8
                group = groups.setdefault((beam, kind, left), len(groups))
                table[row, :SCOPE_UP] = (beam, kind, left, index - image if has_image else 0, group)
                measures[X, row] = x_m
                describe(table, measures, row, length_m, supports_m, hinges_m)
                row += 1
    return table[:row], measures[:, :row]


def _mirrors(points_m: Floats, length_m: float) -> bool:
    return np.allclose(points_m + points_m[::-1], length_m, rtol=0, atol=1e-9)


def _sections(
    kind: int, length_m: float, supports_m: Floats, hinges_m: Floats, fractions_of: Fractions
) -> list[tuple[float, int]]:
    """Each section's position, and the number of supports to its left."""
    if kind == REACTION:
        return [(x_m, support) for support, x_m in enumerate(supports_m)]
    shears_on_spans, moments_on_spans, on_arms, on_cantilevers = fractions_of
    piers_m = supports_m[1:-1]
    sections = []
    for start_m, end_m in pairwise(distinct(np.concatenate([[0, length_m], supports_m, hinges_m]))):
        left = int(np.sum(supports_m < (start_m + end_m) / 2))
        if left == 0:
            fractions = on_cantilevers
            start_m += TIP_M
        elif left == len(supports_m):
            fractions = on_cantilevers
            end_m -= TIP_M
        elif (start_m in piers_m or end_m in piers_m) and end_m - start_m <= LONGEST_ARM * np.diff(supports_m)[
            left - 1
        ]:
            fractions = on_arms
        else:
            fractions = moments_on_spans if kind == MOMENT else shears_on_spans
        sections += [(start_m + fraction * (end_m - start_m), left) for fraction in fractions]
    return sections


def describe(table: Ints, measures: Floats, row: int, length_m: float, supports_m: Floats, hinges_m: Floats) -> None:
    """Add a row's scopes, and its measures after the position."""
    kind = table[row, KIND]
    left = table[row, LEFT]
    x_m = measures[X, row]
    spans_m = np.diff(supports_m)
    piers = range(1, len(spans_m))

    if kind == REACTION:
        span_m = main_span_m = spans_m[max(left - 1, 0) : left + 1].mean()
        on_cantilever = False
        scopes = (Scope.PIER_REACTION,) * 2 if left in piers else (Scope.END_REACTION,) * 2
    else:
        span_m = np.diff([0, *supports_m, length_m])[left]
        main_span_m = spans_m[np.clip(left - 1, 0, len(spans_m) - 1)]
        on_cantilever = left in (0, len(supports_m))
        nearest_support = np.abs(supports_m - x_m).argmin()
        hogging = Scope.PIER_HOGGING if nearest_support in piers else Scope.HOGGING
        scopes = (Scope.SHEAR, Scope.SHEAR) if kind == SHEAR else (Scope.SAGGING, hogging)

    hinged_piers = [
        pier for pier in piers if ((supports_m[pier - 1] < hinges_m) & (hinges_m < supports_m[pier + 1])).any()
    ]
    if on_cantilever or (kind == REACTION and left in hinged_piers):
        mean_span_m = span_m
    else:
        continuous_runs = np.split(spans_m, hinged_piers)
        mean_span_m = continuous_runs[np.searchsorted(hinged_piers, left)].mean()

    joint_distance_m = np.abs(np.array([0, length_m, *hinges_m]) - x_m).min()
    table[row, [SCOPE_UP, SCOPE_DOWN]] = scopes
    measures[:, row] = (x_m, span_m, main_span_m, joint_distance_m, on_cantilever, mean_span_m)


def relink_mirrors(table: Ints, rows: Ints) -> None:
    """`table` holds these rows of a larger one. Point each at its mirror image's new place, if that was kept."""
    new_place = {old: new for new, old in enumerate(rows)}
    for new, old in enumerate(rows):
        image = old - table[new, MIRROR]
        table[new, MIRROR] = new - new_place.get(image, new)
