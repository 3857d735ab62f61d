"""A deck of three or more girders whose member sizes are on record: its stiffness chooses the method."""

import numpy as np

from analysis.deck import members
from analysis.deck.courbon import courbon_shares
from analysis.deck.guyon_massonnet import GREATEST_THETA, LEAST_THETA, guyon_massonnet_shares, parameters
from analysis.deck.leonhardt import leonhardt_shares
from analysis.deck_sections import DeckSections
from analysis.loading import Floats

RIGID_THETA = 0.3
LEAST_PLATE_GIRDERS = 4


def grid_shares(
    deck: DeckSections, girders_m: Floats, y_m: Floats, span_m: float, *, steel: bool
) -> tuple[str, Floats]:
    """The method, and a row for each girder with its share of a load at each `y_m`."""
    assert deck.slab_thickness_m is not None and deck.cross_beams is not None
    count = len(girders_m)
    spacing_m = float(np.diff(girders_m).mean())
    ratios = np.array(deck.girder_inertia_ratios or np.ones(count))
    inertias_m4 = ratios * members.girder_inertia_m4(deck, (spacing_m / 2, spacing_m / 2), span_m)

    # The deck as a plate, per metre of width or of length.
    # Under a sine load, n even cross-beams act as if each were spread over a bay of the n + 1.
    cross_beams_per_m = (deck.cross_beams + 1) / span_m if deck.cross_beams else 0.0
    cross_inertia_m4, cross_torsion_m4 = members.cross_beam_m4(deck)
    along_m3 = float(inertias_m4.mean()) / spacing_m
    across_m3 = deck.slab_thickness_m**3 / 12 + cross_inertia_m4 * cross_beams_per_m
    torsion_along_m3 = members.girder_torsion_m4(deck, spacing_m, steel=steel) / spacing_m
    torsion_across_m3 = deck.slab_thickness_m**3 / 6 + cross_torsion_m4 * cross_beams_per_m
    torsion_m3 = (torsion_along_m3 + torsion_across_m3) * members.torsion_factor(deck)
    theta, alpha = parameters(count * spacing_m / 2, span_m, along_m3, across_m3, torsion_m3)

    if deck.cross_beams and theta <= RIGID_THETA:
        return "courbon", np.array([courbon_shares(girders_m, girder, y_m, ratios) for girder in range(count)])
    equal_and_evenly_spaced = np.ptp(ratios) == 0 and np.ptp(np.diff(girders_m)) < 0.01
    if equal_and_evenly_spaced and count >= LEAST_PLATE_GIRDERS:
        theta = min(max(theta, LEAST_THETA), GREATEST_THETA)
        return "guyon_massonnet", guyon_massonnet_shares(girders_m, y_m, theta, alpha)
    equivalent_cross_beam_m4 = across_m3 * span_m / 2
    return "leonhardt", leonhardt_shares(girders_m, y_m, inertias_m4, equivalent_cross_beam_m4, span_m)
