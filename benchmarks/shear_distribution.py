"""The live effects that the capacity check uses on square girder decks, over those of a grillage of the same deck.

Usage: python -m benchmarks.shear_distribution
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from analysis import Effect, Structure, System, Vehicle, girder_envelopes
from analysis.capacity.details import known_beam
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.members import LoadedBridge
from analysis.capacity.reserve import needed_factor
from analysis.deck_sections import DeckSections
from analysis.grillage import grillage_envelopes
from analysis.rules import DEFAULT_RULES
from analysis.traffic import NORMAL_TRAFFIC

RODOTREM = Vehicle((57, *[90] * 8), (3.2, 1.3, 3.4, 1.3, 3.0, 1.3, 2.9, 1.3))
WITHOUT_LEVER = "end shear, without the lever rule"
PLACES = (0.0, 0.1, 0.2, 0.255, 0.34, 0.4, 0.505, 0.5)  # shares of the span, some just past a cross-beam


def deck(span_m: float, girders: int, spacing_m: float, overhang_m: float, cross_beams: int) -> Structure:
    """A synthetic simple span of concrete girders. The kerbs stand `overhang_m` beyond the outer ones."""
    roadway_m = (girders - 1) * spacing_m + 2 * overhang_m
    depth_m = span_m / 16
    sections = DeckSections(
        slab_thickness_m=0.2,
        girder_depth_m=depth_m,
        web_thickness_m=0.3,
        cross_beams=cross_beams,
        cross_beam_depth_m=0.8 * depth_m,
        cross_beam_width_m=0.25,
    )
    return Structure(
        design_class="TB-45",
        system=System.GIRDER,
        spans_m=(span_m,),
        cantilevers_m=(0, 0),
        skew_deg=0,
        roadway_width_m=roadway_m,
        deck_width_m=max(roadway_m, (girders - 1) * spacing_m) + 0.8,
        girders=girders,
        girder_spacing_m=spacing_m,
        deck=sections,
    )


def decks() -> Iterator[Structure]:
    for span_m, (girders, spacing_m), overhang_m, cross_beams in product(
        (15, 25, 40), ((3, 4.0), (4, 3.5), (6, 2.0)), (-0.5, 1.0), (0, 1, 2, 3)
    ):
        yield deck(span_m, girders, spacing_m, overhang_m, cross_beams)


def over_grillage(structure: Structure, vehicle: Vehicle) -> dict[str, tuple[float, float]]:
    """Each effect as the check takes it, with the reserve that the check asks of it."""
    beam = known_beam(structure)
    assert beam is not None
    at_m = [share * beam.length_m for share in PLACES]
    bridge = LoadedBridge(structure, beam, vehicle, DEFAULT_RULES, NORMAL_TRAFFIC, AppliedFactors())
    used = bridge.envelopes(structure, at_m).permit
    own_method = girder_envelopes(structure, vehicle, at_m=at_m)
    assert own_method is not None
    grillage = grillage_envelopes(structure, vehicle, at_m=at_m).permit

    ratios = {WITHOUT_LEVER: (own_method.permit.max_shear_kn[0] / grillage.max_shear_kn[0], 1.0)}
    for row, share in enumerate(PLACES):
        ratio = used.max_shear_kn[row] / grillage.max_shear_kn[row]
        ratios[f"shear at {share:g} of the span"] = (ratio, needed_factor(Effect.SHEAR, share))
    ratios["reaction"] = (used.max_reactions_kn[0] / grillage.max_reactions_kn[0], needed_factor(Effect.REACTION))
    ratios["midspan moment"] = (used.max_moment_knm[-1] / grillage.max_moment_knm[-1], needed_factor(Effect.SAGGING))
    return ratios


def main() -> None:
    results = [over_grillage(structure, RODOTREM) for structure in decks()]
    print(f"{len(results)} decks\n\n| effect | least | median | greatest | reserve |\n|---|--:|--:|--:|--:|")
    for name, (_, reserve) in results[0].items():
        least, median, greatest = np.percentile([ratios[name][0] for ratios in results], (0, 50, 100))
        print(f"| {name} | {least:.3f} | {median:.2f} | {greatest:.2f} | {reserve:.2f} |")


if __name__ == "__main__":
    main()
