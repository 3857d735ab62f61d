"""The girders of a known deck that are worth checking, each with the widths and spans that it goes with."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from analysis.deck.choice import governing_girders
from analysis.girder import Girder
from analysis.structure import Structure

_CLOSE_GIRDERS_M = 2.0


class PlacedGirder(NamedTuple):
    """A girder in its deck."""

    girder: Girder
    deck_width_m: float | None
    least_width_m: float  # what the deck must at least measure, where its width is unknown
    longest_span_m: float  # how a deck shares a load depends on the span: on longer ones this girder does not apply
    shortest_span_m: float = 0.0  # nor, among simple spans, on shorter ones


def placed_girders(
    structure: Structure,
    spans_m: Sequence[float],
    *,
    sampled: bool = False,
    for_ratios: bool = True,
    are_simple: bool = False,
) -> list[PlacedGirder]:
    """The deck's governing girders on each of these spans, longest span first.

    If the spans are `sampled`, each stands for all those up to the next. `for_ratios` leaves out the girders whose
    share bounds a load but says nothing of a ratio. Spans that `are_simple` share a load each in its own way; in a
    continuous beam a short span also takes on the ways of the longer ones.
    """
    falling_m = sorted(set(spans_m), reverse=True)
    limits_m = [math.inf, *(falling_m[:-1] if sampled else falling_m[1:])]
    are_close = (structure.girder_spacing_m or math.inf) < _CLOSE_GIRDERS_M

    longest_spans_m: dict[Girder, float] = {}
    shortest_spans_m: dict[Girder, float] = {}
    for span_m, limit_m in zip(falling_m, limits_m, strict=True):
        girders = governing_girders(structure, span_m)
        if for_ratios:
            girders = _comparable(girders, are_close)
        for girder in girders:
            longest_spans_m.setdefault(girder, limit_m + 1e-6)
            shortest_spans_m[girder] = span_m - 1e-6 if are_simple else 0.0

    spread_m = ((structure.girders or 1) - 1) * (structure.girder_spacing_m or 0.0)
    placed = []
    for girder, longest_span_m in longest_spans_m.items():
        least_width_m = max(girder.roadway_m + 2 * girder.footway_m, spread_m)
        shortest_span_m = shortest_spans_m[girder]
        girder = girder.designed_for(structure.design_roadway_width_m)
        placed.append(PlacedGirder(girder, structure.deck_width_m, least_width_m, longest_span_m, shortest_span_m))
    return placed


def _comparable(girders: tuple[Girder, ...], are_close: bool) -> tuple[Girder, ...]:
    """Leave out the girders to which the lever rule gives a wheel and next to none of the distributed load.

    No real deck does that. It happens between close girders, and to a girder that the roadway hardly reaches.
    """
    by_lever = [girder for girder in girders if girder.method == "lever"]
    if len(girders) <= 2 and len(by_lever) == len(girders):
        return girders

    if are_close and girders[0].method == "courbon":
        least_share = math.inf
    else:
        greatest_share = max((girder.standard_share for girder in by_lever), default=0.0)
        least_share = 0.8 * min(greatest_share, 0.7)
    return tuple(girder for girder in girders if girder.method != "lever" or girder.standard_share >= least_share)
