"""The beams that stand for all those a record without spans could describe: a few shapes at many sizes."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np

from analysis.beam import Beam
from analysis.loading import Floats
from analysis.rules import FamilyRanges
from analysis.structure import Scheme

# For each pier, the side on which a hinge stands.
Sides = tuple[int, ...]
BEFORE, NO_HINGE, AFTER = -1, 0, 1
ANY_SHAPE = "any_shape"
# A haunch runs this share of the span from each pier, where the girder is this many times as stiff.
HAUNCH_SHARE = 0.25
HAUNCH_STIFFNESS = 10.0
# An assumed haunch rises in so many steps. Its ratios are within 0.06 % of a smooth one's, in a quarter of the time.
_HAUNCH_STEPS = 6
# Beyond so many piers, the steps would be more points than a beam may have.
_MOST_STEPPED_PIERS = 50
# The longest cantilever that holds only one axle of a Brazilian design vehicle. Ratios peak there.
_ONE_AXLE_M = 1.5


@dataclass(frozen=True)
class Shape:
    """A beam whose longest span is 1. A cantilever is a share of the longest allowed, and an arm of its own span."""

    scheme: str  # a Scheme, or ANY_SHAPE
    spans: tuple[float, ...]
    cantilevers: tuple[float, float] = (0.0, 0.0)
    sides: Sides = ()
    arm: float = 0.0
    is_haunched: bool = False
    longest_cantilever_m: float = math.inf  # where the shape has a limit of its own

    def cantilevers_m(self, longest_m: float, ranges: FamilyRanges) -> tuple[float, float]:
        if self.scheme == ANY_SHAPE:
            return longest_m, 0.0
        first, last = self.cantilevers
        limit_m = self.cantilever_limit_m(ranges)
        return (
            min(ranges.cantilever_m(first, self.spans[0] * longest_m), limit_m),
            min(ranges.cantilever_m(last, self.spans[-1] * longest_m), limit_m),
        )

    def cantilever_limit_m(self, ranges: FamilyRanges) -> float:
        return min(max(self.longest_cantilever_m, ranges.min_cantilever_m), ranges.max_cantilever_m)

    def length_m(self, longest_m: float, ranges: FamilyRanges) -> float:
        return sum(self.spans) * longest_m + sum(self.cantilevers_m(longest_m, ranges))

    def beam(self, longest_m: float, ranges: FamilyRanges) -> Beam:
        spans_m = tuple(span * longest_m for span in self.spans)
        cantilevers_m = self.cantilevers_m(longest_m, ranges)
        if self.scheme == Scheme.SIMPLE:
            return Beam.simple(spans_m, cantilevers_m)
        beam = hinged(spans_m, cantilevers_m, self.sides, self.arm)
        return with_assumed_haunches(beam) if self.is_haunched else beam


class Member(NamedTuple):
    """A shape at one size."""

    step: int  # of LENGTHS_M: the shortest deck that it stands for
    shape: Shape
    longest_span_m: float
    ranges: FamilyRanges

    @property
    def beam(self) -> Beam:
        return self.shape.beam(self.longest_span_m, self.ranges)

    @property
    def is_slab_only(self) -> bool:
        """Whether it is continuous over spans that are too short for girders."""
        shortest_m = self.longest_span_m * min(self.shape.spans)
        is_short = shortest_m < self.ranges.min_continuous_girder_span_m - 1e-9
        return is_short and self.shape.scheme == Scheme.CONTINUOUS and not any(self.shape.cantilevers)


def haunched(beam: Beam, stiffness: float = HAUNCH_STIFFNESS) -> Beam:
    """The beam with a haunch over every pier, where it is so many times as stiff."""
    points = []
    for pier_m, (before_m, after_m) in zip(beam.supports_m[1:-1], pairwise(beam.spans_m), strict=True):
        points += [(pier_m - HAUNCH_SHARE * before_m, 1.0), (pier_m, stiffness), (pier_m + HAUNCH_SHARE * after_m, 1.0)]
    return replace(beam, stiffness=tuple(points))


def with_assumed_haunches(beam: Beam) -> Beam:
    """As `haunched`, in a few steps. Each has the mean flexibility of the slope that it stands for."""
    smooth = haunched(beam)
    if len(beam.spans_m) - 1 > _MOST_STEPPED_PIERS:
        return smooth
    points = [smooth.stiffness[0]]
    for (start_m, start_ei), (end_m, end_ei) in pairwise(smooth.stiffness):
        if start_ei == end_ei:
            points += [(start_m, start_ei), (end_m, end_ei)]
            continue
        eis = np.geomspace(start_ei, end_ei, _HAUNCH_STEPS + 1)
        edges_m = start_m + (end_m - start_m) * (eis - start_ei) / (end_ei - start_ei)
        edges_m[-1] = end_m
        mean_eis = np.diff(eis) / np.diff(np.log(eis))
        for (from_m, to_m), ei in zip(pairwise(edges_m.tolist()), mean_eis.tolist(), strict=True):
            points += [(from_m, ei), (to_m, ei)]
    return replace(beam, stiffness=(*points, smooth.stiffness[-1]))


def hinged(spans_m: tuple[float, ...], cantilevers_m: tuple[float, ...], sides: Sides, arm: float) -> Beam:
    """A beam with each hinge beside its own pier, which is always stable. `arm` is a share of the hinge's span."""
    piers_m = list(accumulate(spans_m, initial=cantilevers_m[0]))[1:-1]
    hinges_m = []
    for pier, side in enumerate(sides[: len(piers_m)]):
        if side:
            span_m = spans_m[pier + 1] if side == AFTER else spans_m[pier]
            hinges_m.append(piers_m[pier] + side * arm * span_m)
    return Beam(spans_m, cantilevers_m, tuple(hinges_m))


def shapes(ranges: FamilyRanges) -> Iterator[Shape]:
    yield from _simple_shapes(ranges)
    yield from _continuous_shapes(ranges)
    yield from _gerber_shapes(ranges)
    # Long cantilevers add the rectangular and end-peaked influence lines that no girder bridge has.
    yield Shape(ANY_SHAPE, spans=(0.05,), cantilevers=(1, 0))


def _simple_shapes(ranges: FamilyRanges) -> Iterator[Shape]:
    for first, last in ((0, 0), (0.3, 0.3), (0.6, 0), (0.6, 0.6), (0.8, 0.8), (1, 0), (1, 0.5), (1, 0.8), (1, 1)):
        yield Shape(Scheme.SIMPLE, spans=(1,), cantilevers=(first, last))
    # Two spans, for the pier between them.
    yield Shape(Scheme.SIMPLE, spans=(1, 1))
    yield Shape(Scheme.SIMPLE, spans=(1, ranges.min_span_ratio))
    yield Shape(Scheme.SIMPLE, spans=(1, 1), cantilevers=(1, 0))


def _continuous_shapes(ranges: FamilyRanges) -> Iterator[Shape]:
    short = ranges.min_span_ratio
    mid = (1 + short) / 2
    near = (3 + short) / 4
    two_spans = ((1, 1), (1, near), (1, mid), (1, short))
    symmetric_three = ((1, 1, 1), (mid, 1, mid), (short, 1, short), (1, mid, 1), (1, short, 1))
    other_three = ((1, 1, short), (1, short, short))
    four_spans = ((short, 1, 1, short), (1, short, short, 1))
    for spans in (*two_spans, *symmetric_three, *other_three, *four_spans):
        yield Shape(Scheme.CONTINUOUS, spans)
    yield Shape(Scheme.CONTINUOUS, spans=(1, 1, 1), is_haunched=True)

    for second, share in product((1, short), (0.6, 1)):
        yield Shape(Scheme.CONTINUOUS, spans=(1, second), cantilevers=(share, share))
    # Both the cantilever and the far span hog the span between them, and the design vehicle stands on only one.
    for second in (1, near, mid, (short + mid) / 2, short):
        yield Shape(Scheme.CONTINUOUS, spans=(1, second), cantilevers=(0, 1), longest_cantilever_m=_ONE_AXLE_M)
        for share in (0.6, 1):
            yield Shape(Scheme.CONTINUOUS, spans=(1, second), cantilevers=(0, share))


def _gerber_shapes(ranges: FamilyRanges) -> Iterator[Shape]:
    short = ranges.min_span_ratio
    longest = ranges.max_cantilever_ratio
    three_spans: tuple[float, ...]
    for arm in (0.3 * longest, 0.65 * longest, longest):
        for two_spans in ((1, 1), (1, short), (short, 1)):
            yield Shape(Scheme.GERBER, two_spans, sides=(AFTER,), arm=arm)
        # A suspended middle span, and then suspended end spans.
        for three_spans in ((1, 1, 1), (short, 1, short)):
            yield Shape(Scheme.GERBER, three_spans, sides=(AFTER, BEFORE), arm=arm)
        for three_spans in ((1, 1, 1), (1, short, 1)):
            yield Shape(Scheme.GERBER, three_spans, sides=(BEFORE, AFTER), arm=arm)
    for two_spans in ((1, 1), (short, 1)):
        yield Shape(Scheme.GERBER, two_spans, cantilevers=(1, 1), sides=(AFTER,), arm=longest)
    for sides in ((AFTER, AFTER), (AFTER, NO_HINGE), (BEFORE, NO_HINGE)):
        yield Shape(Scheme.GERBER, spans=(1, 1, 1), sides=sides, arm=longest)


def _lengths_m() -> Iterator[float]:
    """Steps are finer where axles are still felt one by one."""
    length_m = 0.5
    yield length_m
    for up_to_m, growth in ((80, 1.06), (200, 1.1), (20_000, 1.16)):
        while length_m < up_to_m:
            length_m *= growth
            yield length_m


# The deck lengths that the search visits.
LENGTHS_M = tuple(_lengths_m())


def length_step(length_m: float | None) -> int:
    """The first step of LENGTHS_M that is no shorter. An unknown length is beyond them all."""
    return len(LENGTHS_M) if length_m is None else bisect_left(LENGTHS_M, length_m)


def members(ranges: FamilyRanges, span_range_m: tuple[float, ...] | None) -> list[Member]:
    """Every shape at every step of length, and at the sizes where its ranges end. They come in the order of steps."""
    lengths_m = np.array(LENGTHS_M)
    # A short single span is felt by one axle at a time, and is cheap to try at twice as many sizes.
    finer_lengths_m = np.append(lengths_m, lengths_m[lengths_m < 20] / 1.03)

    found = []
    for shape in shapes(ranges):
        smallest_m, most_m = size_range_m(shape, ranges, span_range_m)
        if not smallest_m:
            continue
        sizes_m = sizes_at_m(finer_lengths_m if len(shape.spans) == 1 else lengths_m, shape, ranges)
        between_m = sizes_m[(sizes_m > min(smallest_m)) & (sizes_m < most_m)].tolist()
        for size_m in sorted({*smallest_m, most_m, *between_m}):
            # A shape's smallest size also stands for the shapes near it, which can be shorter.
            shortest_share = 0.85 if size_m in smallest_m else 1 - 1e-9
            step = length_step(shape.length_m(size_m, ranges) * shortest_share)
            found.append(Member(step, shape, size_m, ranges))
    return sorted(found, key=lambda member: member.step)


def sizes_at_m(lengths_m: Floats, shape: Shape, ranges: FamilyRanges) -> Floats:
    """The shape's longest span in decks of these lengths. The relation bends where a cantilever reaches a limit."""
    bends_m = {0.0, 2 * LENGTHS_M[-1]}
    for share, span in zip(shape.cantilevers, (shape.spans[0], shape.spans[-1]), strict=True):
        if share:
            limits_m = (ranges.min_cantilever_m, ranges.min_cantilever_m / share, shape.cantilever_limit_m(ranges))
            bends_m.update(limit_m / (ranges.max_cantilever_ratio * span) for limit_m in limits_m)
    sizes_m = sorted(bends_m)
    return np.interp(lengths_m, [shape.length_m(size_m, ranges) for size_m in sizes_m], sizes_m)


def size_range_m(
    shape: Shape, ranges: FamilyRanges, span_range_m: tuple[float, ...] | None
) -> tuple[set[float], float]:
    """The least lengths of the shape's longest span, as a slab and as girders, and the greatest.

    There is no least one if the shape is not built within the range of spans.
    """
    shortest_m = ranges.min_simple_span_m if shape.scheme == Scheme.SIMPLE else ranges.min_continuous_span_m
    shortest_m, most_m = span_range_m or (shortest_m, ranges.max_span_m)
    if shape.scheme == ANY_SHAPE:
        most_m = min(most_m, 500.0)
        return {min(ranges.min_simple_span_m, most_m)}, most_m
    if shape.is_haunched:
        most_m = min(most_m, ranges.max_haunched_span_m)

    # The shortest span on which each scheme is built.
    if shape.scheme == Scheme.GERBER:
        built_from_m = [ranges.min_gerber_span_m]
    elif shape.scheme == Scheme.SIMPLE:
        built_from_m = [shortest_m]
    elif any(shape.cantilevers):
        built_from_m = [ranges.min_continuous_girder_span_m]
    else:
        built_from_m = [shortest_m, ranges.min_continuous_girder_span_m]

    ends = zip(shape.cantilevers, (shape.spans[0], shape.spans[-1]), strict=True)
    for_cantilevers_m = max((ranges.min_cantilever_span_m / span for share, span in ends if share), default=0.0)
    if for_cantilevers_m and ranges.min_cantilever_span_m > most_m:
        return set(), most_m

    least_m = set()
    for from_m in built_from_m:
        if max(from_m, shortest_m) <= most_m:
            size_m = max(max(from_m, shortest_m, 0.5) / min(shape.spans), for_cantilevers_m)
            # A narrow range of spans still admits shapes between this one and equal spans.
            least_m.add(min(size_m, most_m))
    return least_m, most_m


def cantilever_beams(
    lengths_m: Iterable[float], ranges: FamilyRanges, span_range_m: tuple[float, ...] | None
) -> list[Beam]:
    """These cantilevers, within the ranges, each on the shortest, and so the lightest, span for it."""
    shortest_span_m, longest_span_m = span_range_m or (ranges.min_simple_span_m, ranges.max_span_m)
    if longest_span_m < ranges.min_cantilever_span_m:
        return []
    shortest_span_m = max(shortest_span_m, ranges.min_cantilever_span_m)
    lengthened_m = dict.fromkeys(max(length_m, ranges.min_cantilever_m) for length_m in lengths_m)
    return [
        Beam((max(length_m / ranges.max_cantilever_ratio, shortest_span_m),), (length_m, 0.0))
        for length_m in lengthened_m
        if length_m <= ranges.longest_cantilever_m(longest_span_m)
    ]
