import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson

from analysis.deck.courbon import courbon_shares
from analysis.deck.guyon_massonnet import coefficients, guyon_massonnet_shares, parameters
from analysis.deck.leonhardt import leonhardt_shares
from analysis.deck.lever import lever_shares
from analysis.deck.members import effective_flange_m, rectangle_torsion_m4, stacked_inertia_m4
from analysis.deck.s_over import wheel_lines
from benchmarks.validation.decks import PLATES

UNEVEN_M, INERTIAS = np.array([-4.0, -1.0, 1.5, 3.5]), np.array([2.0, 1.0, 1.0, 1.5])
ACROSS_M = np.linspace(-5, 5, 21)


def test_the_lever_rule_extends_over_the_overhangs():
    assert lever_shares(np.array([-2.6, 2.6]), 1, np.array([-4.1, 0, 2.6, 3.6])) == approx(
        [-1.5 / 5.2, 0.5, 1, 6.2 / 5.2]
    )
    assert lever_shares(np.array([-2.0, 0, 2]), 1, np.array([-3, -1, 0, 2])) == approx([-0.5, 0.5, 1, 0])


def test_courbon_on_four_equal_girders():
    girders_m = np.array([-3.0, -1, 1, 3])
    assert courbon_shares(girders_m, 3, girders_m) == approx([-0.2, 0.1, 0.4, 0.7])


def test_courbon_shares_a_load_at_the_elastic_centre_by_inertia():
    centre_m = np.array([UNEVEN_M @ INERTIAS / INERTIAS.sum()])
    assert [courbon_shares(UNEVEN_M, girder, centre_m, INERTIAS)[0] for girder in range(4)] == approx(INERTIAS / 5.5)


@pytest.mark.parametrize(
    "shares",
    [
        np.array([lever_shares(UNEVEN_M, girder, ACROSS_M) for girder in range(4)]),
        np.array([courbon_shares(UNEVEN_M, girder, ACROSS_M, INERTIAS) for girder in range(4)]),
        leonhardt_shares(UNEVEN_M, ACROSS_M, INERTIAS, 0.02, 25),
    ],
)
def test_unequal_girders_balance_the_load_and_its_moment(shares):
    assert shares.sum(axis=0) == approx(1)
    assert UNEVEN_M @ shares == approx(ACROSS_M)


@pytest.mark.parametrize("stiffness", [0.5, 3, 40])
def test_leonhardt_on_three_girders(stiffness):
    girders_m = np.array([-2.0, 0, 2])
    shares = leonhardt_shares(girders_m, girders_m, np.ones(3), stiffness / 5**3, 20)
    assert shares[1] == approx(np.array([stiffness, stiffness + 2, stiffness]) / (3 * stiffness + 2))


def test_leonhardt_runs_from_courbon_to_a_beam_on_rigid_supports():
    rigid = leonhardt_shares(UNEVEN_M, ACROSS_M, INERTIAS, 1e4, 25)
    assert rigid[0] == approx(courbon_shares(UNEVEN_M, 0, ACROSS_M, INERTIAS), abs=1e-4)
    limp = leonhardt_shares(np.array([-2.0, 0, 2]), np.array([1.0, 3.0]), np.ones(3), 1e-10, 20)
    assert approx(np.array([[-3 / 32, 22 / 32, 13 / 32], [1 / 8, -6 / 8, 13 / 8]]), abs=1e-6) == limp.T


@pytest.mark.parametrize(("theta", "alpha", "centre", "edge", "far"), PLATES)
def test_guyon_massonnet_matches_separate_plate_solutions(theta, alpha, centre, edge, far):
    found = coefficients(theta, alpha, np.array([0.0, 1, 1]), np.array([0.0, 1, -1])).diagonal()
    assert found == approx([centre, edge, far], abs=5e-4)


@pytest.mark.parametrize(("theta", "alpha"), [(0.02, 1), (0.3, 0.4), (1.2, 0.1), (6, 1)])
def test_guyon_massonnet_is_reciprocal_and_averages_one(theta, alpha):
    across = np.linspace(-1, 1, 401)
    found = coefficients(theta, alpha, across, across)
    assert np.allclose(found, found.T, atol=1e-7)
    assert simpson(found, x=across) / 2 == approx(1, abs=1e-3)


def test_a_stiff_plate_without_torsion_is_courbon():
    across = np.linspace(-1, 1, 5)
    assert coefficients(0.01, 0, across, across) == approx(1 + 3 * np.outer(across, across), abs=1e-4)
    girders_m = np.arange(-9.0, 10, 2)
    overhang_m = np.array([0.0, 11.0])
    assert guyon_massonnet_shares(girders_m, overhang_m, 0.01, 0)[-1] == approx(
        (1 + 3 * 9 * overhang_m / 100) / 10, 1e-3
    )


def test_the_parameters_of_a_solid_slab():
    assert parameters(5, 20, 1 / 12, 1 / 12, 2 / 6 / 2) == approx((0.25, 1))


def test_wheel_fractions_and_their_limits():
    assert 60 * wheel_lines(3.5, 12) == approx(125, abs=0.5)
    assert wheel_lines(2.134, 4) == approx(1)
    assert wheel_lines(4.4, 12) is wheel_lines(3.1, 4) is None


def test_section_properties():
    assert stacked_inertia_m4((0.3, 0.4), (0.3, 0.6)) == approx(0.3 / 12)
    assert stacked_inertia_m4((1, 0.1), (0.2, 0.8), (1, 0.1)) == approx((1 - 0.8 * 0.8**3) / 12)
    assert [rectangle_torsion_m4(1, depth_m) / depth_m for depth_m in (1, 2, 10)] == approx([0.141, 0.229, 0.312], 3e-3)
    assert effective_flange_m(0.4, (2.4, 1.0), 14.4) == approx(0.4 + 1.44 + 0.8)
