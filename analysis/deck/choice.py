"""Which distribution method a deck gets, and which of its girders can govern."""

from functools import lru_cache

import numpy as np

from analysis import codes
from analysis.codes.s_over import s_over_girder, wheel_lines
from analysis.deck import members
from analysis.deck.courbon import courbon_shares
from analysis.deck.grid import grid_shares
from analysis.deck.lever import lever_shares
from analysis.deck.plate import plate_strips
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
    widths_m = (structure.roadway_width_m, structure.footway_width_m or 0.0)
    count, deck = structure.girders or 1, structure.deck
    if structure.system in SLABS or (structure.system is System.BOX and count > 2):
        method = "slab_strip" if structure.system in SLABS else "cellular_strip"
        return plate_strips(method, *widths_m, members.deck_width_m(structure), span_m)
    if structure.system is System.BOX or count == 1:
        return _whole_deck(*widths_m)

    offsets_m = tuple(members.girder_offsets_m(structure).tolist())
    if count == 2:
        return _lever(*widths_m, offsets_m)
    if deck and not members.missing_sections(structure):
        simple_m = span_m * (1.0 if structure.scheme is Scheme.SIMPLE else _continuity(structure))
        return _grid(*widths_m, offsets_m, deck, round(simple_m, 1) or 0.1, structure.system in STEEL)
    if structure.design_class and codes.design_load(structure.design_class).uses_wheel_fractions:
        return _wheel_fractions(*widths_m, offsets_m)
    girders = _courbon(*widths_m, offsets_m, deck.girder_inertia_ratios if deck else None)
    slender = span_m >= RIGID_SPAN_TO_WIDTH * (structure.deck_width_m or structure.roadway_width_m)
    return girders if slender and not (deck and deck.cross_beams == 0) else girders + _lever(*widths_m, offsets_m)


def _continuity(structure: Structure) -> float:
    return CONTINUOUS_SPAN_SHARE if len(structure.spans_m or ()) > 1 else 1.0


@lru_cache(maxsize=4096)
def _whole_deck(roadway_m: float, footway_m: float) -> tuple[Girder, ...]:
    edge_m = roadway_m / 2 + footway_m
    return (Girder("whole_deck", np.array([-edge_m, edge_m]), np.ones(2), 1.0, roadway_m, footway_m),)


@lru_cache(maxsize=16384)
def _lever(roadway_m: float, footway_m: float, offsets_m: tuple[float, ...]) -> tuple[Girder, ...]:
    girders_m, y_m, count = np.array(offsets_m), _points_m(roadway_m, footway_m, offsets_m), len(offsets_m)
    alike = _symmetric(offsets_m)
    girders = [
        Girder("lever", y_m, lever_shares(girders_m, index, y_m), _dead_share(girders_m, index), roadway_m, footway_m)
        for index in range(count // 2 if alike else 0, count)
    ]
    return _heaviest_first(girders)


@lru_cache(maxsize=16384)
def _courbon(
    roadway_m: float, footway_m: float, offsets_m: tuple[float, ...], ratios: tuple[float, ...] | None
) -> tuple[Girder, ...]:
    girders_m, y_m, count = np.array(offsets_m), _points_m(roadway_m, footway_m, offsets_m), len(offsets_m)
    inertias = None if ratios is None else np.array(ratios)
    alike = ratios is None and _symmetric(offsets_m)
    girders = []
    for index in range(count // 2 if alike else 0, count):
        shares = courbon_shares(girders_m, index, y_m, inertias)
        girders.append(Girder("courbon", y_m, shares, _dead_share(girders_m, index, inertias), roadway_m, footway_m))
    return _heaviest_first(girders)


@lru_cache(maxsize=4096)
def _grid(
    roadway_m: float, footway_m: float, offsets_m: tuple[float, ...], deck: DeckSections, span_m: float, steel: bool
) -> tuple[Girder, ...]:
    girders_m, corners_m = np.array(offsets_m), _points_m(roadway_m, footway_m, offsets_m)
    y_m = np.interp(np.arange(4 * len(corners_m) - 3) / 4, np.arange(len(corners_m)), corners_m)
    inertias = None if deck.girder_inertia_ratios is None else np.array(deck.girder_inertia_ratios)
    method, lines = grid_shares(deck, girders_m, y_m, span_m, steel=steel)
    alike = inertias is None and _symmetric(offsets_m)
    girders = [
        Girder(method, y_m, lines[index], _dead_share(girders_m, index, inertias), roadway_m, footway_m)
        for index in range(len(lines) // 2 if alike else 0, len(lines))
    ]
    return _heaviest_first(girders)


@lru_cache(maxsize=4096)
def _wheel_fractions(roadway_m: float, footway_m: float, offsets_m: tuple[float, ...]) -> tuple[Girder, ...]:
    lines = wheel_lines(float(np.diff(offsets_m).mean()), roadway_m)
    levers = _lever(roadway_m, footway_m, offsets_m)
    return levers if lines is None else (s_over_girder(lines, len(offsets_m), roadway_m), *levers)


def _heaviest_first(girders: list[Girder]) -> tuple[Girder, ...]:
    if len(girders) == 1:
        return tuple(girders)
    # Of equally loaded girders, the outer one leads.
    return tuple(sorted(girders, key=lambda girder: round(girder.standard_share, 9))[::-1])


def _symmetric(offsets_m: tuple[float, ...]) -> bool:
    return all(abs(left + right) < 1e-6 for left, right in zip(offsets_m, reversed(offsets_m), strict=True))


def _dead_share(girders_m: Floats, girder: int, inertias: Floats | None = None) -> float:
    if inertias is None and abs(girders_m.sum()) < 1e-6:
        return 1 / len(girders_m)
    return max(0.0, float(courbon_shares(girders_m, girder, np.zeros(1), inertias)[0]))


def _points_m(roadway_m: float, footway_m: float, offsets_m: tuple[float, ...]) -> Floats:
    edge_m = roadway_m / 2 + footway_m
    return np.array(sorted({-edge_m, edge_m, *offsets_m}))
