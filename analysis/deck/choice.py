"""Which distribution method a deck gets, and which of its girders can govern."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analysis.codes import design_load
from analysis.deck import members
from analysis.deck.courbon import courbon_shares
from analysis.deck.grid import grid_shares
from analysis.deck.lever import lever_shares
from analysis.deck.plate import plate_strips
from analysis.deck.s_over import s_over_girder, wheel_lines
from analysis.deck_sections import DeckSections
from analysis.girder import Girder
from analysis.loading import Floats
from analysis.structure import SLABS, STEEL, Scheme, Structure, System

METHOD_NAMES = {
    "whole_deck": "whole section",
    "lever": "lever rule",
    "courbon": "Engesser-Courbon",
    "leonhardt": "Leonhardt",
    "guyon_massonnet": "Guyon-Massonnet",
    "s_over": "AASHTO wheel fractions",
    "slab_strip": "most loaded strip of the slab",
    "cellular_strip": "most loaded strip of the box",
    "grillage": "grillage",
}
# Cross-beams of unknown size act as rigid only on a deck that is clearly longer than it is wide.
RIGID_SPAN_TO_WIDTH = 1.5
# A continuous girder is as stiff as a simple one of about this share of its span.
CONTINUOUS_SPAN_SHARE = 0.85


class _CrossSection(NamedTuple):
    """A deck's widths, and its girders' distances from the roadway's centre line."""

    roadway_m: float
    footway_m: float
    offsets_m: tuple[float, ...]

    def corners_m(self) -> Floats:
        """Where a girder's line may change its slope: at each girder, and at the deck's edges."""
        edge_m = self.roadway_m / 2 + self.footway_m
        return np.array(sorted({-edge_m, edge_m, *self.offsets_m}))


def missing_deck_fields(structure: Structure) -> tuple[str, ...]:
    """The fields that `governing_girders` needs and the record lacks."""
    needed = ["system", "roadway_width_m"]
    if structure.system not in SLABS | {System.BOX} and structure.girders != 1:
        placed = structure.deck and structure.deck.girder_offsets_m
        needed += ["girders"] if placed else ["girders", "girder_spacing_m"]
    return tuple(field for field in needed if getattr(structure, field) is None)


def governing_girders(structure: Structure, span_m: float) -> tuple[Girder, ...]:
    """Every distinct girder, the most loaded first. Where the method is in doubt, they come again under the other."""
    assert structure.roadway_width_m is not None
    roadway_m = structure.roadway_width_m
    footway_m = structure.footway_width_m or 0.0
    count = structure.girders or 1
    if structure.system in SLABS:
        return plate_strips("slab_strip", roadway_m, footway_m, members.deck_width_m(structure), span_m)
    if structure.system is System.BOX and count > 2:
        return plate_strips("cellular_strip", roadway_m, footway_m, members.deck_width_m(structure), span_m)
    if structure.system is System.BOX or count == 1:
        return _whole_deck(roadway_m, footway_m)

    section = _CrossSection(roadway_m, footway_m, tuple(members.girder_offsets_m(structure).tolist()))
    deck = structure.deck
    if count == 2:
        return _lever(section)
    if deck and not members.missing_sections(structure):
        return _grid(section, deck, _equivalent_simple_span_m(structure, span_m), structure.system in STEEL)
    if structure.design_class and design_load(structure.design_class).uses_wheel_fractions:
        return _wheel_fractions(section)

    girders = _courbon(section, deck.girder_inertia_ratios if deck else None)
    slender = span_m >= RIGID_SPAN_TO_WIDTH * (structure.deck_width_m or roadway_m)
    without_cross_beams = deck is not None and deck.cross_beams == 0
    if slender and not without_cross_beams:
        return girders
    return girders + _lever(section)


def _equivalent_simple_span_m(structure: Structure, span_m: float) -> float:
    """The simple span that is as stiff, to 0.1 m."""
    if structure.scheme is not Scheme.SIMPLE and len(structure.spans_m or ()) > 1:
        span_m *= CONTINUOUS_SPAN_SHARE
    return max(round(span_m, 1), 0.1)


# Each method's girders are cached, which saves about 25 % of the comparisons' time on the bridges of
# benchmarks.assessment. It also gives equal decks the very same Girder, by which later work on it is shared.
@lru_cache(maxsize=4096)
def _whole_deck(roadway_m: float, footway_m: float) -> tuple[Girder, ...]:
    edge_m = roadway_m / 2 + footway_m
    return (Girder("whole_deck", np.array([-edge_m, edge_m]), np.ones(2), 1.0, roadway_m, footway_m),)


@lru_cache(maxsize=16384)
def _lever(section: _CrossSection) -> tuple[Girder, ...]:
    girders_m = np.array(section.offsets_m)
    y_m = section.corners_m()
    lines = [lever_shares(girders_m, girder, y_m) for girder in range(len(girders_m))]
    return _distinct_girders("lever", section, y_m, lines, None)


@lru_cache(maxsize=16384)
def _courbon(section: _CrossSection, inertia_ratios: tuple[float, ...] | None) -> tuple[Girder, ...]:
    girders_m = np.array(section.offsets_m)
    y_m = section.corners_m()
    inertias = None if inertia_ratios is None else np.array(inertia_ratios)
    lines = [courbon_shares(girders_m, girder, y_m, inertias) for girder in range(len(girders_m))]
    return _distinct_girders("courbon", section, y_m, lines, inertias)


@lru_cache(maxsize=4096)
def _grid(section: _CrossSection, deck: DeckSections, span_m: float, steel: bool) -> tuple[Girder, ...]:
    # These lines are curved, so each stretch between corners is cut in four.
    corners_m = section.corners_m()
    quarters = np.arange(4 * len(corners_m) - 3) / 4
    y_m = np.interp(quarters, np.arange(len(corners_m)), corners_m)
    method, lines = grid_shares(deck, np.array(section.offsets_m), y_m, span_m, steel=steel)
    inertias = None if deck.girder_inertia_ratios is None else np.array(deck.girder_inertia_ratios)
    return _distinct_girders(method, section, y_m, list(lines), inertias)


@lru_cache(maxsize=4096)
def _wheel_fractions(section: _CrossSection) -> tuple[Girder, ...]:
    lines = wheel_lines(float(np.diff(section.offsets_m).mean()), section.roadway_m)
    if lines is None:
        return _lever(section)
    return (s_over_girder(lines, len(section.offsets_m), section.roadway_m), *_lever(section))


def _distinct_girders(
    method: str, section: _CrossSection, y_m: Floats, lines: Sequence[Floats], inertias: Floats | None
) -> tuple[Girder, ...]:
    """From each girder's line, the most loaded first. Of a symmetric deck, only one half."""
    girders_m = np.array(section.offsets_m)
    symmetric = inertias is None and np.abs(girders_m + girders_m[::-1]).max() < 1e-6
    girders = []
    for index in range(len(lines) // 2 if symmetric else 0, len(lines)):
        dead_share = _dead_share(girders_m, index, inertias)
        girders.append(Girder(method, y_m, lines[index], dead_share, section.roadway_m, section.footway_m))
    if len(girders) > 1:
        girders.sort(key=lambda girder: round(girder.standard_share, 9))
    # Of equally loaded girders, the outer one leads.
    return tuple(reversed(girders))


def _dead_share(girders_m: Floats, girder: int, inertias: Floats | None) -> float:
    """A girder's share of the deck's weight, which acts on the roadway's centre line."""
    if inertias is None and abs(girders_m.sum()) < 1e-6:
        return 1 / len(girders_m)
    return max(0.0, float(courbon_shares(girders_m, girder, np.zeros(1), inertias)[0]))
