"""Where a deck's girders stand, and how stiff its members are. Inertias are in m⁴ of the slab's concrete."""

import numpy as np

from analysis.deck_sections import DeckSections
from analysis.loading import Floats
from analysis.structure import STEEL, Structure

POISSON = 0.2
SHEAR_TO_ELASTIC_MODULUS = 1 / (2 * (1 + POISSON))


def girder_offsets_m(structure: Structure) -> Floats:
    if structure.deck and structure.deck.girder_offsets_m:
        return np.array(structure.deck.girder_offsets_m)
    assert structure.girders is not None and structure.girder_spacing_m is not None
    return (np.arange(structure.girders) - (structure.girders - 1) / 2) * structure.girder_spacing_m


def deck_width_m(structure: Structure) -> float:
    """As recorded, or else the least that holds the roadway and its footways."""
    return structure.deck_width_m or (structure.roadway_width_m or 0) + 2 * (structure.footway_width_m or 0)


def missing_sections(structure: Structure) -> tuple[str, ...]:
    """The sizes that the stiffness of a girder deck needs and the record lacks."""
    deck = structure.deck or DeckSections()
    needed = ["slab_thickness_m", "cross_beams"]
    if deck.girder_inertia_m4 is None:
        needed += ["girder_inertia_m4"] if structure.system in STEEL else ["girder_depth_m", "web_thickness_m"]
    if deck.cross_beams and deck.cross_beam_inertia_m4 is None:
        needed += ["cross_beam_depth_m", "cross_beam_width_m"]
    return tuple(field for field in needed if getattr(deck, field) is None)


def rectangle_torsion_m4(width_m: float, depth_m: float) -> float:
    thin_m, wide_m = sorted((width_m, depth_m))
    aspect = thin_m / wide_m
    return wide_m * thin_m**3 * (1 / 3 - 0.21 * aspect * (1 - aspect**4 / 12))


def stacked_inertia_m4(*rectangles_m: tuple[float, float]) -> float:
    """Of (width, depth) rectangles, each right below the last."""
    widths_m, depths_m = np.array(rectangles_m).T
    areas_m2 = widths_m * depths_m
    centres_m = np.cumsum(depths_m) - depths_m / 2
    centroid_m = np.average(centres_m, weights=areas_m2)
    return float(areas_m2 @ (depths_m**2 / 12 + (centres_m - centroid_m) ** 2))


def effective_flange_m(web_m: float, reaches_m: tuple[float, float], zero_moment_span_m: float) -> float:
    """NBR 6118: the web, and on each side up to a tenth of the distance between the points of zero moment."""
    outstands_m = [max(reach_m - web_m / 2, 0.0) for reach_m in reaches_m]
    return web_m + sum(min(outstand_m, 0.1 * zero_moment_span_m) for outstand_m in outstands_m)


def girder_inertia_m4(deck: DeckSections, reaches_m: tuple[float, float], zero_moment_span_m: float) -> float:
    """With the slab that reaches so far to each side of the girder's centre."""
    if deck.girder_inertia_m4 is not None:
        return deck.girder_inertia_m4
    assert deck.slab_thickness_m is not None and deck.web_thickness_m is not None
    flange_m = effective_flange_m(deck.web_thickness_m, reaches_m, zero_moment_span_m)
    return stacked_inertia_m4((flange_m, deck.slab_thickness_m), *_stem(deck))


def girder_torsion_m4(deck: DeckSections, slab_m: float, *, steel: bool) -> float:
    """With `slab_m` of slab, which counts half because it also twists across the deck."""
    if deck.girder_torsion_m4 is not None:
        return deck.girder_torsion_m4
    stem = () if steel else _stem(deck)
    return slab_m * (deck.slab_thickness_m or 0) ** 3 / 6 + sum(rectangle_torsion_m4(*part) for part in stem)


def cross_beam_m4(deck: DeckSections) -> tuple[float, float]:
    """Inertia and torsion constant of a cross-beam within the span, taken as detached from the slab."""
    inertia_m4, torsion_m4 = rectangle_m4(deck.cross_beam_width_m, deck.cross_beam_depth_m)
    return deck.cross_beam_inertia_m4 or inertia_m4, torsion_m4


def rectangle_m4(width_m: float | None, depth_m: float | None) -> tuple[float, float]:
    """Inertia and torsion constant of a rectangle; nothing where a size is not on record."""
    if width_m is None or depth_m is None:
        return 0.0, 0.0
    return width_m * depth_m**3 / 12, rectangle_torsion_m4(width_m, depth_m)


def torsion_factor(deck: DeckSections) -> float:
    """What turns a torsion constant into a stiffness, where an inertia stands for its own."""
    return SHEAR_TO_ELASTIC_MODULUS * (1.0 if deck.torsion_factor is None else deck.torsion_factor)


def _stem(deck: DeckSections) -> tuple[tuple[float, float], ...]:
    """The (width, depth) rectangles of a concrete girder below its slab."""
    if deck.girder_depth_m is None or deck.web_thickness_m is None:
        return ()
    below_m = deck.girder_depth_m - (deck.slab_thickness_m or 0)
    if deck.bottom_flange_width_m and deck.bottom_flange_thickness_m:
        web = (deck.web_thickness_m, below_m - deck.bottom_flange_thickness_m)
        return web, (deck.bottom_flange_width_m, deck.bottom_flange_thickness_m)
    return ((deck.web_thickness_m, below_m),)
