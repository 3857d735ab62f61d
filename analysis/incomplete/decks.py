"""The decks that a record could describe, each under every distribution method that could apply to it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis.codes import BRAZILIAN_CLASSES, DesignLoad
from analysis.deck import governing_girders
from analysis.deck.placement import PlacedGirder, placed_girders
from analysis.loading import Floats
from analysis.rules import FamilyRanges
from analysis.structure import LINE_BEAMS, RANGES, SLABS, Structure, System

# The method, and a slab's stiffness across, depend on the span.
SPANS_M = (2.0, 4.0, 7.0, 11.0, 16.0, 20.0, 25.0, 32.0, 60.0, 200.0)
_GIRDER_COUNTS = (2, 3, 4, 6, 10)
# How many widths of roadway, and spacings of girders, are tried.
_ROADWAYS = 8
_SPACINGS = 4
_WHEEL_TRACK_M = 2.0
# How far past each kerb an outer girder may stand, where the deck's width is unknown.
_PAST_KERB_M = 1.5
_ACROSS = (
    "deck_width_m",
    "roadway_width_m",
    "footway_width_m",
    "girders",
    "girder_spacing_m",
    "design_roadway_width_m",
)


def deck_of(structure: Structure) -> Structure:
    """Only the cross-section, which many bridges have in common."""
    system = structure.system if structure.system in LINE_BEAMS else None
    sizes = structure.deck if structure.girders else None
    return Structure(system=system, deck=sizes, **{field: getattr(structure, field) for field in _ACROSS})


# benchmarks.assessment, 3,000 bridges: saves about 0.2 s.
@lru_cache(maxsize=2048)
def possible_girders(
    deck: Structure, ranges: FamilyRanges, lane_changes_m: tuple[float, ...], spacings: int
) -> tuple[PlacedGirder, ...]:
    """The governing girders of every cross-section that fits `deck`, with so many spacings for each count."""
    found: dict[PlacedGirder, None] = {}
    for roadway_m in _roadways_m(deck, ranges, lane_changes_m):
        for member in _cross_sections(replace(deck, roadway_width_m=roadway_m), ranges, spacings):
            found.update(dict.fromkeys(placed_girders(member, SPANS_M, sampled=True)))
    return tuple(found)


def spacings_for(code: DesignLoad, deck: Structure) -> int:
    """A code that loads lanes side by side has a worst spacing of girders. Unknown widths vary that by themselves."""
    return _SPACINGS if code.name in BRAZILIAN_CLASSES or deck.roadway_width_m is None else 3 * _SPACINGS


def _roadways_m(deck: Structure, ranges: FamilyRanges, lane_changes_m: tuple[float, ...]) -> list[float]:
    if deck.roadway_width_m is not None:
        return [deck.roadway_width_m]
    most_m = _widest_roadway_m(deck, ranges)
    least_m = min(ranges.min_roadway_m, most_m)
    steps_m = np.geomspace(ranges.min_roadway_m, ranges.max_roadway_m, _ROADWAYS).round(2).tolist()
    between_m = [width_m for width_m in (*steps_m, *lane_changes_m) if least_m < width_m < most_m]
    return sorted({least_m, most_m, *between_m})


def _widest_roadway_m(deck: Structure, ranges: FamilyRanges) -> float:
    if deck.deck_width_m is not None:
        between_footways_m = deck.deck_width_m - 2 * (deck.footway_width_m or 0.0)
        return max(between_footways_m, RANGES["roadway_width_m"][0])
    if deck.girders and deck.girders > 1 and deck.girder_spacing_m:
        spread_m = (deck.girders - 1) * deck.girder_spacing_m
        carried_m = max(spread_m / ranges.min_girder_spread, ranges.min_roadway_m)
        return max(min(ranges.max_roadway_m, carried_m), spread_m)
    return ranges.max_roadway_m


def _cross_sections(deck: Structure, ranges: FamilyRanges, spacings: int) -> Iterator[Structure]:
    """Complete cross-sections, for a deck whose roadway is known."""
    if deck.system in SLABS | {System.BOX} or (deck.girders == 1 and deck.system):
        yield deck
        return
    if deck.system is None:
        yield replace(deck, system=System.BOX)
        if not deck.girder_spacing_m:
            yield replace(deck, system=System.SLAB)
            yield replace(deck, system=System.VOIDED_SLAB)
    if deck.girders != 1:
        yield from _girder_decks(deck, ranges, spacings)


def _girder_decks(deck: Structure, ranges: FamilyRanges, spacings: int) -> Iterator[Structure]:
    assert deck.roadway_width_m is not None
    # From one outer girder to the other.
    widest_m = deck.deck_width_m or deck.roadway_width_m + 2 * _PAST_KERB_M
    narrowest_m = min(ranges.min_girder_spread * deck.roadway_width_m, widest_m)
    spreads_m = np.geomspace(narrowest_m, widest_m, spacings)

    counts = _girder_counts(deck, narrowest_m, widest_m)
    for count in counts:
        for spacing_m in _spacings_m(deck, spreads_m / (count - 1), ranges):
            fits = (count - 1) * spacing_m <= widest_m + 0.005
            # The fewest girders are tried even if they do not fit, so that there is always a deck.
            if fits or count == counts[0]:
                yield replace(
                    deck,
                    system=deck.system or System.GIRDER,
                    girders=count,
                    girder_spacing_m=spacing_m,
                    deck_width_m=deck.deck_width_m if fits else None,
                )


def _girder_counts(deck: Structure, narrowest_m: float, widest_m: float) -> tuple[int, ...]:
    if deck.girders:
        return (deck.girders,)
    if not deck.girder_spacing_m:
        return _GIRDER_COUNTS
    most = max(int(widest_m / deck.girder_spacing_m + 1.01), 2)
    most = min(most, int(RANGES["girders"][1]))
    fewest = max(int(narrowest_m / deck.girder_spacing_m) + 1, 2)
    return tuple(range(min(fewest, most), most + 1))


def _spacings_m(deck: Structure, even_steps_m: Floats, ranges: FamilyRanges) -> list[float]:
    if deck.girder_spacing_m:
        return [deck.girder_spacing_m]
    spacings_m = np.clip(even_steps_m, ranges.min_girder_spacing_m, RANGES["girder_spacing_m"][1]).tolist()
    # Girders one wheel track apart take the most of a vehicle for the least of the distributed load.
    if spacings_m[0] < _WHEEL_TRACK_M < spacings_m[-1]:
        spacings_m.append(_WHEEL_TRACK_M)
    return sorted(set(spacings_m))


@lru_cache(maxsize=64)
def lane_changes_m(code: DesignLoad, ranges: FamilyRanges) -> tuple[float, ...]:
    """The roadway widths just before and after each jump in the number of lanes that a code loads."""

    def shares(roadway_m: float) -> tuple[float, ...]:
        girder = governing_girders(Structure(system=System.BOX, roadway_width_m=roadway_m), 50.0)[0]
        return tuple(round(case.share, 6) for case in code.cases(girder))

    def jumps(low_m: float, high_m: float) -> list[float]:
        if shares(low_m) == shares(high_m):
            return []
        if high_m - low_m < 0.005:
            return [low_m, high_m]
        middle_m = (low_m + high_m) / 2
        return jumps(low_m, middle_m) + jumps(middle_m, high_m)

    found = jumps(ranges.min_roadway_m, ranges.max_roadway_m)
    # A share that changes smoothly has no jumps for the search to visit.
    return tuple(found) if len(found) < 40 else ()
