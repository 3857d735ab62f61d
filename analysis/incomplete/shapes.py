"""The beams that stand for all those a record without spans could describe: a few shapes at many sizes."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from analysis.beam import Beam
from analysis.rules import FamilyRanges
from analysis.structure import Scheme

# For each pier, the side on which a hinge stands.
Sides = tuple[int, ...]
BEFORE, NO_HINGE, AFTER = -1, 0, 1
ANY_SHAPE = "any_shape"


@dataclass(frozen=True)
class Shape:
    """A beam whose longest span is 1. Cantilevers and hinge arms are shares of their own spans."""

    scheme: str  # a Scheme, or ANY_SHAPE
    spans: tuple[float, ...]
    cantilevers: tuple[float, float] = (0.0, 0.0)
    sides: Sides = ()
    arm: float = 0.0

    @property
    def length(self) -> float:
        return sum(self.spans) + self.cantilevers[0] * self.spans[0] + self.cantilevers[1] * self.spans[-1]

    def beam(self, longest_m: float) -> Beam:
        spans_m = tuple(span * longest_m for span in self.spans)
        cantilevers_m = (self.cantilevers[0] * spans_m[0], self.cantilevers[1] * spans_m[-1])
        if self.scheme == Scheme.SIMPLE:
            return Beam.simple(spans_m, cantilevers_m)
        return hinged(spans_m, cantilevers_m, self.sides, self.arm)


class Member(NamedTuple):
    """A shape at one size."""

    step: int  # of LENGTHS_M: the shortest deck that it stands for
    shape: Shape
    longest_span_m: float

    @property
    def beam(self) -> Beam:
        return self.shape.beam(self.longest_span_m)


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
    yield Shape(ANY_SHAPE, spans=(0.05,), cantilevers=(20, 0))


def _simple_shapes(ranges: FamilyRanges) -> Iterator[Shape]:
    longest = ranges.max_cantilever_ratio
    for first, last in ((0, 0), (0.3, 0.3), (0.6, 0), (0.6, 0.6), (0.8, 0.8), (1, 0), (1, 0.5), (1, 0.8), (1, 1)):
        yield Shape(Scheme.SIMPLE, spans=(1,), cantilevers=(first * longest, last * longest))
    # Two spans, for the pier between them.
    yield Shape(Scheme.SIMPLE, spans=(1, 1))
    yield Shape(Scheme.SIMPLE, spans=(1, ranges.min_span_ratio))
    yield Shape(Scheme.SIMPLE, spans=(1, 1), cantilevers=(longest, 0))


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

    longest = ranges.max_cantilever_ratio
    for second, share in product((1, short), (0.6, 1)):
        yield Shape(Scheme.CONTINUOUS, spans=(1, second), cantilevers=(share * longest, share * longest))
    for second in (short, (short + mid) / 2):
        yield Shape(Scheme.CONTINUOUS, spans=(1, second), cantilevers=(0, longest))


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
        yield Shape(Scheme.GERBER, two_spans, cantilevers=(longest, longest), sides=(AFTER,), arm=longest)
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
    """Every shape at every step of length, and at its least and greatest size. They come in the order of steps."""
    lengths_m = np.array(LENGTHS_M)
    # A short single span is felt by one axle at a time, and is cheap to try at twice as many sizes.
    finer_lengths_m = np.append(lengths_m, lengths_m[lengths_m < 20] / 1.03)

    found = []
    for shape in shapes(ranges):
        least_m, most_m = _sizes_m(shape, ranges, span_range_m)
        sizes_m = (finer_lengths_m if len(shape.spans) == 1 else lengths_m) / shape.length
        between_m = sizes_m[(sizes_m > least_m) & (sizes_m < most_m)].tolist()
        for size_m in sorted({least_m, most_m, *between_m}):
            # A shape's smallest size also stands for the shapes near it, which can be shorter.
            shortest_share = 0.85 if size_m == least_m else 1 - 1e-9
            found.append(Member(length_step(size_m * shape.length * shortest_share), shape, size_m))
    return sorted(found, key=lambda member: member.step)


def _sizes_m(shape: Shape, ranges: FamilyRanges, span_range_m: tuple[float, ...] | None) -> tuple[float, float]:
    """The least and the greatest length that the shape's longest span may have."""
    shortest_m = ranges.min_simple_span_m if shape.scheme == Scheme.SIMPLE else ranges.min_continuous_span_m
    shortest_m, most_m = span_range_m or (shortest_m, ranges.max_span_m)
    if shape.scheme == ANY_SHAPE:
        least_m = ranges.min_simple_span_m
        most_m = min(most_m, 500.0)
    else:
        least_m = max(shortest_m, 0.5) / min(shape.spans)
    # A narrow range of spans still admits shapes between this one and equal spans.
    return min(least_m, most_m), most_m


def longest_cantilever_m(ranges: FamilyRanges, span_range_m: tuple[float, ...] | None) -> float:
    longest_span_m = span_range_m[1] if span_range_m else ranges.max_span_m
    return ranges.max_cantilever_ratio * longest_span_m


def cantilever_beam(cantilever_m: float, ranges: FamilyRanges, span_range_m: tuple[float, ...] | None) -> Beam:
    """A cantilever on the shortest, and so the lightest, span that can hold it."""
    shortest_span_m = span_range_m[0] if span_range_m else ranges.min_simple_span_m
    span_m = max(cantilever_m / ranges.max_cantilever_ratio, shortest_span_m)
    return Beam((span_m,), (cantilever_m, 0.0))
