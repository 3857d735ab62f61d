"""The beams that stand for all those a record without spans could describe: a few shapes at many sizes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, product

import numpy as np

from analysis.beam import Beam
from analysis.rules import FamilyRanges
from analysis.structure import Scheme

# Sides of an inner support on which a hinge stands: before it, none, or after it.
Sides = tuple[int, ...]
ANY_SHAPE = "any_shape"


@dataclass(frozen=True)
class Shape:
    """A beam whose longest span is 1. Cantilevers and hinge arms are shares of their own spans."""

    kind: str  # a Scheme, or ANY_SHAPE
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
        if self.kind == Scheme.SIMPLE:
            return Beam.simple(spans_m, cantilevers_m)
        return hinged(spans_m, cantilevers_m, self.sides, self.arm)


def hinged(spans_m: tuple[float, ...], cantilevers_m: tuple[float, ...], sides: Sides, arm: float) -> Beam:
    """Each hinge stands beside its own inner support, which is always stable."""
    piers_m = list(accumulate(spans_m, initial=cantilevers_m[0]))[1:-1]
    hinges_m = [
        pier_m + side * arm * spans_m[index + (side > 0)]
        for index, (pier_m, side) in enumerate(zip(piers_m, sides, strict=False))
        if side
    ]
    return Beam(spans_m, cantilevers_m, tuple(hinges_m))


def shapes(ranges: FamilyRanges) -> Iterator[Shape]:
    spans: tuple[float, ...]
    short, long = ranges.min_span_ratio, ranges.max_cantilever_ratio
    mid, near = (1 + short) / 2, (3 + short) / 4
    for ends in ((0, 0), (0.3, 0.3), (0.6, 0), (0.6, 0.6), (0.8, 0.8), (1, 0), (1, 0.5), (1, 0.8), (1, 1)):
        yield Shape(Scheme.SIMPLE, (1,), (ends[0] * long, ends[1] * long))
    for spans in ((1, 1), (1, short)):
        yield Shape(Scheme.SIMPLE, spans)
    yield Shape(Scheme.SIMPLE, (1, 1), (long, 0))
    for spans in (
        *((1, 1), (1, near), (1, mid), (1, short)),
        *((1, 1, 1), (mid, 1, mid), (short, 1, short), (1, mid, 1), (1, short, 1), (1, 1, short), (1, short, short)),
        *((short, 1, 1, short), (1, short, short, 1)),
    ):
        yield Shape(Scheme.CONTINUOUS, spans)
    for spans, ends in product(((1, 1), (1, short)), ((0.6, 0.6), (1, 1))):
        yield Shape(Scheme.CONTINUOUS, spans, (ends[0] * long, ends[1] * long))
    for spans in ((1, short), (1, (short + mid) / 2)):
        yield Shape(Scheme.CONTINUOUS, spans, (0, long))
    for arm in (0.3 * long, 0.65 * long, long):
        for spans in ((1, 1), (1, short), (short, 1)):
            yield Shape(Scheme.GERBER, spans, sides=(1,), arm=arm)
        for spans in ((1, 1, 1), (short, 1, short)):
            yield Shape(Scheme.GERBER, spans, sides=(1, -1), arm=arm)
        for spans in ((1, 1, 1), (1, short, 1)):
            yield Shape(Scheme.GERBER, spans, sides=(-1, 1), arm=arm)
    for spans in ((1, 1), (short, 1)):
        yield Shape(Scheme.GERBER, spans, (long, long), (1,), long)
    for sides in ((1, 1), (1, 0), (-1, 0)):
        yield Shape(Scheme.GERBER, (1, 1, 1), sides=sides, arm=long)
    # Long cantilevers add the rectangular and end-peaked influence lines that no girder bridge has.
    yield Shape(ANY_SHAPE, (0.05,), (20, 0))


def _next_length_m(length_m: float) -> float:
    """Steps are finer where axles are still felt one by one."""
    return length_m * (1.06 if length_m < 80 else 1.1 if length_m < 200 else 1.16)


@lru_cache(maxsize=1)
def lengths_m() -> tuple[float, ...]:
    """The deck lengths that the search visits."""
    steps = [0.5]
    while steps[-1] < 20_000:
        steps.append(_next_length_m(steps[-1]))
    return tuple(steps)


def members(ranges: FamilyRanges, span_range_m: tuple[float, ...] | None) -> list[tuple[int, Shape, float]]:
    """Every (step of `lengths_m`, shape, longest span), by step. A shape's least and greatest sizes are included."""
    grid_m = np.array(lengths_m())
    found = []
    for shape in shapes(ranges):
        least_m = ranges.min_simple_span_m if shape.kind in (Scheme.SIMPLE, ANY_SHAPE) else ranges.min_continuous_span_m
        least_m, most_m = span_range_m or (least_m, ranges.max_span_m)
        least_m = max(least_m, 0.5) / (1.0 if shape.kind == ANY_SHAPE else min(shape.spans))
        if shape.kind == ANY_SHAPE:
            least_m, most_m = ranges.min_simple_span_m, min(most_m, 500.0)
        if least_m > most_m:
            # A narrow range of spans still admits shapes between this one and equal spans.
            least_m = most_m
        # A short single span is felt by one axle at a time, and is cheap to try at twice as many sizes.
        halves_m = grid_m[grid_m < 20] / 1.03 if len(shape.spans) == 1 else ()
        sizes_m = np.append(grid_m, halves_m) / shape.length
        for longest_m in sorted({least_m, most_m, *sizes_m[(sizes_m > least_m) & (sizes_m < most_m)].tolist()}):
            # A shape's smallest size also stands for the shapes near it, which can be shorter.
            length_m = longest_m * shape.length * (0.85 if longest_m == least_m else 1 - 1e-9)
            found.append((int(np.searchsorted(grid_m, length_m)), shape, longest_m))
    return sorted(found, key=lambda member: member[0])
