"""The structures next to a member of a family: the same beam with one of its proportions changed."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from analysis.incomplete.shapes import LENGTHS_M, Member, Shape, size_range_m, sizes_at_m
from analysis.rules import FamilyRanges

# About half the gap between members: in size, in one span, in a cantilever's share, and in an arm's share.
_SIZE_STEP = 0.03
_SPAN_STEP = 0.1
_CANTILEVER_STEP = 0.2
_ARM_STEP = 0.18
_NEARLY = 1 + 1e-9


def neighbours(member: Member, span_range_m: tuple[float, ...] | None, reach: float) -> list[Member]:
    """Those that any record which admits the member admits too. A `reach` of 1 goes half way to the next members."""
    longest_deck_m = member.shape.length_m(member.longest_span_m, member.ranges)
    longest_deck_m = max(longest_deck_m, LENGTHS_M[min(member.step, len(LENGTHS_M) - 1)])

    found = []
    for signed_reach in (-reach, reach):
        changed = [(member.shape, member.longest_span_m * (1 + _SIZE_STEP * signed_reach))]
        changed += [(shape, member.longest_span_m) for shape in _reshaped(member.shape, member.ranges, signed_reach)]
        for shape, size_m in changed:
            least_m, most_m = size_range_m(shape, member.ranges, span_range_m)
            most_m = min(most_m, sizes_at_m(np.array([longest_deck_m]), shape, member.ranges).item())
            if not least_m or min(least_m) > most_m * _NEARLY:
                continue
            neighbour = member._replace(shape=shape, longest_span_m=min(max(size_m, min(least_m)), most_m))
            if member.is_slab_only or not neighbour.is_slab_only:
                found.append(neighbour)
    return [neighbour for neighbour in dict.fromkeys(found) if neighbour != member]


def _reshaped(shape: Shape, ranges: FamilyRanges, reach: float) -> Iterator[Shape]:
    """The shape with one span, one cantilever or its arms changed, within the ranges."""
    for index in range(len(shape.spans) if len(shape.spans) > 1 else 0):
        spans = list(shape.spans)
        spans[index] *= 1 + _SPAN_STEP * reach
        if all(min(pair) * _NEARLY >= ranges.min_span_ratio * max(pair) for pair in pairwise(spans)):
            yield replace(shape, spans=tuple(span / max(spans) for span in spans))

    first, last = shape.cantilevers
    if first:
        yield replace(shape, cantilevers=(_within_share(first + _CANTILEVER_STEP * reach), last))
    if last:
        yield replace(shape, cantilevers=(first, _within_share(last + _CANTILEVER_STEP * reach)))
    if shape.arm:
        longest_arm = ranges.max_cantilever_ratio
        yield replace(shape, arm=longest_arm * _within_share(shape.arm / longest_arm + _ARM_STEP * reach))


def _within_share(share: float) -> float:
    return min(max(share, 0.05), 1.0)
