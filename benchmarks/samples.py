"""Seeded synthetic bridges and vehicles, anywhere within the family search's ranges."""

from dataclasses import replace
from itertools import accumulate

import numpy as np
from numpy.random import Generator

from analysis import Scheme, Structure, System, Vehicle
from analysis.rules import DEFAULT_RULES, FamilyRanges

BRAZILIAN_CLASSES = ("TB-24", "TB-30", "TB-36", "TB-36", "TB-45", "TB-45", "TB-45", "TB-450")
_SPANS = ("spans_m", "cantilevers_m", "hinges_m")
_GIRDERS = ("girders", "girder_spacing_m")
_DECK = ("deck_width_m", "roadway_width_m", *_GIRDERS)
# What a record may lack, by name.
BLANKS = {
    "all but length": (*_SPANS, *_DECK, "scheme", "system"),
    "all but length and system": (*_SPANS, *_DECK, "scheme"),
    "spans": _SPANS,
    "spans and length": (*_SPANS, "length_m"),
    "scheme": ("scheme", "hinges_m"),
    "cantilevers": ("cantilevers_m",),
    "cantilevers and length": ("cantilevers_m", "length_m"),
    "girders": _GIRDERS,
    "deck": (*_DECK, "system"),
}
# A 25 m, 74 t rodotrem with the 5 % weighing tolerance.
RODOTREM = Vehicle((63, *[89.25] * 8), (3.5, 1.3, 5.2, 1.3, 3.4, 1.3, 5.2, 1.3), 2.0, 1.3, 1.2)


def blanked(structure: Structure, blank: str) -> Structure:
    return replace(structure, **dict.fromkeys(BLANKS[blank]))


def random_vehicle(rng: Generator) -> Vehicle:
    """A steering axle and one to four groups of up to three axles, from part-loaded to a little over legal."""
    loads_kn, spacings_m = [rng.uniform(55, 75)], []
    axle_kn = rng.uniform(65, 105)
    for _ in range(rng.integers(1, 5)):
        axles = rng.integers(1, 4)
        spacings_m += [rng.uniform(2.8, 7.5), *[rng.uniform(1.2, 1.6)] * (axles - 1)]
        loads_kn += [axle_kn] * axles
    return Vehicle(tuple(loads_kn), tuple(spacings_m), 2.0, rng.uniform(0.8, 1.6), rng.uniform(0.5, 2.0))


def random_bridge(
    rng: Generator,
    longest_span_m: float = 200.0,
    classes: tuple[str, ...] = BRAZILIAN_CLASSES,
    ranges: FamilyRanges = DEFAULT_RULES.family,
) -> Structure:
    """A complete record. Spans are uniform in their logarithm, so most are short."""
    scheme = list(Scheme)[rng.integers(3)]
    system = (System.GIRDER, System.GIRDER, System.COMPOSITE_GIRDER, System.SLAB, System.BOX)[rng.integers(5)]
    shortest_m = {
        Scheme.SIMPLE: ranges.min_simple_span_m,
        Scheme.CONTINUOUS: ranges.min_continuous_span_m
        if system is System.SLAB
        else ranges.min_continuous_girder_span_m,
        Scheme.GERBER: ranges.min_gerber_span_m,
    }[scheme]
    spans_m = [shortest_m * (longest_span_m / shortest_m) ** rng.random() ** 1.3]
    for _ in range(rng.integers(0, 3) + (scheme is not Scheme.SIMPLE)):
        spans_m.append(float(np.clip(spans_m[-1] * 2 ** rng.uniform(-1, 1), shortest_m, longest_span_m)))

    ends = rng.random(2) < (0.75 if rng.random() < 0.5 else 0)
    if scheme is Scheme.CONTINUOUS and min(spans_m) < ranges.min_continuous_girder_span_m:
        ends[:] = False
    cantilevers_m = tuple(
        ranges.cantilever_m(rng.uniform(0.06, 1), span_m) if has_one and span_m >= ranges.min_cantilever_span_m else 0.0
        for has_one, span_m in zip(ends, (spans_m[0], spans_m[-1]), strict=True)
    )
    hinges_m = []
    if scheme is Scheme.GERBER:
        for pier, pier_m in enumerate(list(accumulate(spans_m, initial=cantilevers_m[0]))[1:-1]):
            after = rng.random() < 0.5
            arm_m = rng.uniform(0.05, ranges.max_cantilever_ratio) * spans_m[pier + after]
            hinges_m.append(pier_m + (arm_m if after else -arm_m))

    roadway_m = round(rng.uniform(3.5, 16), 2)
    deck_m = round(roadway_m + rng.uniform(0, 3), 2)
    girders = spacing_m = None
    if system not in (System.SLAB, System.BOX):
        spread_m = rng.uniform(0.4 * roadway_m, deck_m)
        girders = int(min(rng.choice((2, 2, 3, 4, 5, 6, 8)), spread_m // 1 + 1))
        spacing_m = spread_m / (girders - 1)
    return Structure(
        design_class=classes[rng.integers(len(classes))],
        system=system,
        scheme=scheme,
        length_m=sum(spans_m) + sum(cantilevers_m),
        spans_m=tuple(spans_m),
        cantilevers_m=cantilevers_m,
        hinges_m=tuple(hinges_m),
        deck_width_m=deck_m,
        roadway_width_m=roadway_m,
        girders=girders,
        girder_spacing_m=spacing_m,
    )
