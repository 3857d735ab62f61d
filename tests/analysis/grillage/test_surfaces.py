from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Beam
from analysis._kernels.lines import MOMENT, REACTION, SHEAR
from analysis.deck.guyon_massonnet import coefficients
from analysis.grillage.model import deck_mesh
from analysis.grillage.surfaces import Probe, Surfaces
from analysis.influence import moment_line, shear_line
from benchmarks.grillage import DECKS, SQUARE
from benchmarks.validation.grillage_peer import crossed, peaks
from benchmarks.validation.santos_bridges import CURVED

GERBER = Beam((20, 30, 20), (3, 4), (29, 48))
SLAB = replace(SQUARE, system="slab", deck={"slab_thickness_m": 0.6})


def whole_deck(surfaces, y_m):
    return surfaces.along(y_m).reshape(len(surfaces.s_m), -1, len(surfaces.probes)).sum(axis=1)


@pytest.mark.parametrize("y_m", [-5.9, -3.0, 0.4])
def test_the_girders_together_carry_what_a_line_beam_does(y_m):
    probes = [Probe(MOMENT, 12.3), Probe(MOMENT, 23), Probe(SHEAR, 7.71), Probe(SHEAR, 29, True), Probe(MOMENT, 40)]
    surfaces = Surfaces(deck_mesh(SQUARE, GERBER), probes)
    lines = [(moment_line if probe.kind == MOMENT else shear_line)(GERBER, probe.u_m - 1e-5) for probe in probes]
    assert whole_deck(surfaces, y_m) == approx(np.column_stack([line(surfaces.s_m) for line in lines]), abs=2e-3)


@pytest.mark.parametrize("deck", [SQUARE, SLAB, CURVED], ids=["girders", "slab", "box"])
@pytest.mark.parametrize(("skew_deg", "radius_m"), [(12, None), (-47, None), (70, None), (0, 60), (35, 90)])
def test_reactions_balance_the_load_and_its_moments(deck, skew_deg, radius_m):
    mesh = deck_mesh(replace(deck, skew_deg=skew_deg, radius_m=radius_m), GERBER)
    surfaces = Surfaces(mesh, [Probe(REACTION, at_m) for at_m in GERBER.supports_m], step_m=0.7)
    for y_m in (-5.5, 1.3):
        u_m = surfaces.s_m - y_m * mesh.alignment.lean
        on, reactions = (u_m >= 0) & (u_m < GERBER.length_m), surfaces.along(y_m)
        assert reactions.sum(axis=1) == approx(on * 1.0, abs=1e-4)
        centres_m = reactions[on] @ mesh.xy_m[mesh.bearings.T.ravel()]
        assert centres_m == approx(mesh.alignment.xy_m(surfaces.s_m[on], y_m), abs=0.15 if radius_m else 0.005)


def test_opposite_skews_mirror_each_other():
    beam, probes = Beam((24,)), [Probe(MOMENT, 9.1), Probe(SHEAR, 0)]
    left, right = (Surfaces(deck_mesh(replace(SQUARE, skew_deg=skew_deg), beam), probes) for skew_deg in (40, -40))
    mirrored = right.along(-3.3).reshape(-1, 6, 2)[:, ::-1].reshape(-1, 12)
    assert left.along(3.3) == approx(mirrored, abs=1e-4)


def test_a_slab_spreads_a_sine_load_as_the_plate_equation_says():
    slab = replace(SLAB, deck={"slab_thickness_m": 0.6, "torsion_factor": 1})
    surfaces = Surfaces(deck_mesh(slab, Beam((12,)), 64), [Probe(MOMENT, 6)])
    strips = np.sin(np.pi * surfaces.s_m / 12) @ surfaces.along(3.0) * surfaces.step_m / (12 / np.pi) ** 2
    plate = coefficients(0.5, 1 / 1.2, surfaces.mesh.section.lines_m / 6, np.array([0.5]))[:, 0]
    assert strips * len(strips) == approx(plate, abs=0.03)


def test_a_curved_box_has_the_moment_of_a_circular_beam():
    surfaces = Surfaces(deck_mesh(replace(CURVED, radius_m=50), Beam((42,))), [Probe(MOMENT, 21)])
    assert whole_deck(surfaces, 0.0).max() == approx(50 / 2 * np.tan(42 / 50 / 2), rel=0.01)


def test_a_stiffer_stretch_draws_moment_as_on_a_line_beam():
    beam = Beam((24, 24), stiffness=((16, 1), (24, 4), (32, 1)))
    surfaces = Surfaces(deck_mesh(SQUARE, beam), [Probe(MOMENT, 24)])
    assert whole_deck(surfaces, 0.0).min() == approx(moment_line(beam, 24)(surfaces.s_m).min(), rel=0.01)


@pytest.mark.parametrize("name", DECKS)
def test_peaks_converge_as_the_mesh_is_refined(name):
    coarse, usual, fine = (np.array(peaks(*crossed(DECKS[name], divisions, 0.2))) for divisions in (3, 16, 64))
    assert abs(usual / fine - 1).max() < min(0.01, abs(coarse / fine - 1).max())
