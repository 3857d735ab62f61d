"""The grillage's longitudinal lines and the stiffness of its members, from the record. E is 1 throughout."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.deck import members
from analysis.deck_sections import DeckSections
from analysis.loading import Floats
from analysis.structure import SLABS, STEEL, Structure, System

STRIP_M = 1.25
LEAST_STRIPS = 4
MOST_STRIPS = 12


@dataclass(frozen=True, eq=False)
class CrossSection:
    """Stiffnesses come as (bending, torsion), and across the deck also shear."""

    lines_m: Floats
    width_m: float
    along: Floats  # a row for each line
    across_per_m: tuple[float, float, float]
    cross_beams: int
    cross_beam: tuple[float, float]
    support_beam: tuple[float, float]


def line_count(structure: Structure) -> int:
    """How many lines run along the deck: strips of a slab, or girders and webs."""
    if structure.system in SLABS:
        return min(max(round(members.deck_width_m(structure) / STRIP_M), LEAST_STRIPS), MOST_STRIPS)
    return structure.girders or 0


def cross_section(structure: Structure, zero_moment_span_m: float) -> CrossSection:
    """`zero_moment_span_m` sets how much of the slab acts with each girder."""
    deck = structure.deck
    assert deck is not None and deck.slab_thickness_m is not None
    width_m = members.deck_width_m(structure)
    count = line_count(structure)
    twist = members.torsion_factor(deck)
    across = (deck.slab_thickness_m**3 / 12, twist * deck.slab_thickness_m**3 / 6, math.inf)
    if structure.system in SLABS:
        lines_m = (np.arange(count) + 0.5) * width_m / count - width_m / 2
        along = np.tile(np.array(across[:2]) * width_m / count, (count, 1))
    else:
        lines_m = members.girder_offsets_m(structure)
        width_m = max(width_m, 2 * float(abs(lines_m).max()))
        bounds_m = np.concatenate([[-width_m / 2], (lines_m[:-1] + lines_m[1:]) / 2, [width_m / 2]])
        reaches_m = list(zip((lines_m - bounds_m[:-1]).tolist(), (bounds_m[1:] - lines_m).tolist(), strict=True))
        if structure.system is System.BOX:
            along, across = _box(deck, lines_m, reaches_m, zero_moment_span_m)
        else:
            steel = structure.system in STEEL
            inertias_m4 = [members.girder_inertia_m4(deck, reach_m, zero_moment_span_m) for reach_m in reaches_m]
            torsions_m4 = [members.girder_torsion_m4(deck, sum(reach_m), steel=steel) for reach_m in reaches_m]
            along = np.column_stack([inertias_m4, twist * np.array(torsions_m4)])
        along[:, 0] *= deck.girder_inertia_ratios or 1.0

    cross_inertia_m4, cross_torsion_m4 = members.cross_beam_m4(deck)
    support_inertia_m4, support_torsion_m4 = members.rectangle_m4(deck.support_beam_width_m, deck.support_beam_depth_m)
    return CrossSection(
        lines_m=lines_m,
        width_m=width_m,
        along=along,
        across_per_m=across,
        cross_beams=deck.cross_beams or 0,
        cross_beam=(cross_inertia_m4, twist * cross_torsion_m4),
        support_beam=(support_inertia_m4, twist * support_torsion_m4),
    )


def _box(
    deck: DeckSections, webs_m: Floats, reaches_m: list[tuple[float, float]], zero_moment_span_m: float
) -> tuple[Floats, tuple[float, float, float]]:
    """The shear-flexible grillage of a cellular deck: the cells distort as Vierendeel frames."""
    top_m = deck.slab_thickness_m
    bottom_m = deck.bottom_flange_thickness_m
    web_m = deck.web_thickness_m
    assert top_m and bottom_m and web_m and deck.girder_depth_m
    count = len(webs_m)
    spread_m = float(webs_m[-1] - webs_m[0])
    lever_m = deck.girder_depth_m - (top_m + bottom_m) / 2
    cell_m = spread_m / (count - 1)
    tops_m = [members.effective_flange_m(web_m, reach_m, zero_moment_span_m) for reach_m in reaches_m]
    bottoms_m = (count - 1) * members.effective_flange_m(web_m, (cell_m / 2, cell_m / 2), zero_moment_span_m) + web_m
    webs = (count * web_m, deck.girder_depth_m - top_m - bottom_m)
    inertia_m4 = members.stacked_inertia_m4((sum(tops_m), top_m), webs, (bottoms_m, bottom_m))
    # Bredt's constant for the outer walls. The members along and those across each supply half of it.
    torsion = 4 * (spread_m * lever_m) ** 2 / (spread_m / top_m + spread_m / bottom_m + 2 * lever_m / web_m)
    torsion *= members.torsion_factor(deck) / 2
    slabs_m3 = top_m**3 + bottom_m**3
    webs_m4 = web_m**3 * cell_m
    across = (
        lever_m**2 * top_m * bottom_m / (top_m + bottom_m),
        torsion / spread_m,
        slabs_m3 / cell_m**2 * webs_m4 / (webs_m4 + slabs_m3 * lever_m),
    )
    return np.tile((deck.girder_inertia_m4 or inertia_m4 / count, torsion / count), (count, 1)), across
