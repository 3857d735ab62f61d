import math

import numpy as np
import pytest
from scipy.linalg import eigh

from analysis import Structure, Vehicle
from analysis.capacity.piers import actions, springs
from analysis.capacity.piers.column import Column
from analysis.capacity.piers.sharing import RigidDeck, axis_points
from analysis.traffic import Traffic
from benchmarks.validation import piers as notes
from tests.analysis.capacity.bridges import lowest, members, noted, piers, structure

MOVING = Traffic(other_traffic=False, centre_line=True)


@pytest.mark.parametrize(("radius_m", "skew"), [(None, 0), (None, 0.6), (80, 0), (80, -0.4)])
def test_shared_forces_are_in_equilibrium(radius_m, skew):
    points_m, headings = axis_points(np.array([0.0, 20, 44, 64]), radius_m)
    deck = RigidDeck(points_m, headings + skew, np.random.default_rng(7).uniform(1e3, 5e4, (4, 2)))

    def resultant(forces_kn):
        turned = (forces_kn[:, 0] + 1j * forces_kn[:, 1]) * np.exp(1j * (headings + skew))
        return turned.real.sum(), turned.imag.sum(), (points_m[:, 0] * turned.imag - points_m[:, 1] * turned.real).sum()

    (forces_kn,) = deck.under(np.array([[30.0, 4]]), np.array([0.7]))
    assert resultant(forces_kn) == pytest.approx((math.cos(0.7), math.sin(0.7), 30 * math.sin(0.7) - 4 * math.cos(0.7)))
    assert resultant(deck.stretched(25e-5)) == pytest.approx((0, 0, 0), abs=1e-7)


def test_round_piers_on_a_curve_move_away_from_their_centre():
    points_m, headings = axis_points(np.array([0.0, 30, 60]), 60)
    forces_kn = RigidDeck(points_m, headings, np.full((3, 2), 1e4)).stretched(1e-4)
    assert np.hypot(*forces_kn.T) == pytest.approx(np.hypot(*(points_m - points_m.mean(axis=0)).T))


@pytest.mark.parametrize("direction", notes.ALONG)
def test_buckling_length_against_a_discrete_model(direction):
    lengths_m = np.repeat([length_m / 100 for length_m, _ in direction.shaft], 100)
    stiffness = np.repeat([value for _, value in direction.shaft], 100)
    # Rigid links with a spring below each; the unknowns are their slopes.
    give = lengths_m / stiffness / 2
    kinks = np.eye(200) - np.eye(200, k=1)
    critical_kn = eigh(kinks.T @ np.diag(1 / (give + np.append(give[1:], 0))) @ kinks, np.diag(lengths_m))[0][0]
    assert direction.buckling_m == pytest.approx(math.pi * math.sqrt(stiffness[0] / critical_kn), rel=1e-3)


def test_a_column_fixed_against_turning_at_both_ends():
    assert springs.sway([(5, 1e6)], 1e15) == pytest.approx((12e6 / 125, 2.5))
    assert springs.framed_buckling_m([(5, 1e6)], 1e15) == pytest.approx(5)


@pytest.mark.parametrize("circular", [False, True])
def test_squash_load(circular):
    column = Column(1, 1, 0.01, 0.05, 20, 435, circular)
    squash_kn = 0.85 * 20_000 * (math.pi / 4 if circular else 1) + 0.01 * 420_000
    assert column.interaction[0][[0, -1]] == pytest.approx((-4350, squash_kn))
    assert column.resistance_knm(1.001 * squash_kn) == 0


def test_plain_concrete_follows_the_parabola_and_rectangle():
    depth_m = 5000 / (17 / 21 * 0.85 * 20_000)
    expected = 5000 * (0.5 - 99 / 238 * depth_m)
    assert Column(1, 1, 0, 0.05, 20, 435).resistance_knm(5000) == pytest.approx(expected, rel=2e-3)


def test_two_equal_piers_by_hand():
    first, second = members(piers(), traffic=MOVING)
    (block,) = first.blocks
    assert noted(block, "Braking", "HL") == pytest.approx(0.3 * 400 / 2)
    assert noted(block, "Wind", "HT") == pytest.approx(1.0 * 4 * 20 / 2)
    spring = 1 / (4**3 / (3 * 23.8e6 * 2 * 0.8**4 / 12) + 0.03 / (1000 * 0.4))
    assert noted(block, "Temperature and shrinkage", "HL") == pytest.approx(spring * 25e-5 * 10)
    live_kn = 200 * 1.26
    assert lowest(first, "bearing_pressure").factor == pytest.approx((12_000 * 0.2 - 500) / live_kn)
    assert lowest(first, "pad_distortion").step.value == pytest.approx(math.hypot(spring * 25e-4 + 60, 40) / 400)
    assert lowest(first, "foundation").step.value == pytest.approx(500 + 25 * 0.64 * 4 + live_kn + 40 * 2 / 5)
    assert [s.span for member in (first, second) for s in member.settled] == [1, 2]


def test_a_crawl_neither_brakes_nor_swings():
    (block,) = members(piers(), structure(radius_m=600))[0].blocks
    assert not {"Braking", "Centrifugal force"} & {step.label for step in block.steps}
    (block,) = members(piers(), structure(radius_m=600), traffic=MOVING)[0].blocks
    assert noted(block, "Centrifugal force", "HT") == pytest.approx(400 * 80 / 600, rel=0.01)


def test_end_walls_balance_unless_the_bridge_is_skew():
    (block,) = members(piers(curtain_height_m=2))[0].blocks
    assert "Earth pressure and friction" not in {step.label for step in block.steps}
    (block,) = members(piers(curtain_height_m=2), structure(skew_deg=15))[0].blocks
    # Each wall's thrust is square to it, and so goes straight into its own pier's line.
    thrust_kn = 6 * 2**2 / 2 * 8 / math.cos(math.radians(15))
    forces_kn = [noted(block, "Earth pressure and friction", axis) for axis in ("HL", "HT")]
    couple_kn = forces_kn[0] * math.sin(math.radians(15)) + forces_kn[1] * math.cos(math.radians(15))
    assert couple_kn == pytest.approx(thrust_kn * math.sin(math.radians(15)))


def test_a_deck_between_joints_brakes_on_its_own_piers():
    bridge = structure(spans_m=(20, 20, 20), scheme="simple")
    found = members(piers(4, each={"bearing_offset_m": 0.3}), bridge, traffic=MOVING)
    assert [noted(member.blocks[0], "Braking", "HL") for member in found] == pytest.approx([60] * 4)
    assert lowest(found[1], "bearing_pressure").step.value == pytest.approx((500 + 252) / 200, rel=1e-4)


def test_a_lone_column_takes_the_vehicles_eccentricity():
    lone = {"columns": 1, "column_spacing_m": None, "across_cm": 200, "bearing_spacing_m": 1.5}
    centred, kerb = (
        lowest(members(piers(each=lone), traffic=Traffic(False, centre_line, True))[0], "column").factor
        for centre_line in (True, False)
    )
    assert kerb < 0.8 * centred


@pytest.mark.parametrize(
    ("change", "missing"),
    [
        ({"foundation_kn": None}, "foundation_kn"),
        ({"steel_cm2": None}, "steel_cm2"),
        ({"bearings": 3, "bearing_spacing_m": 2.5}, "cap_beam"),
        ({"shape": "abutment"}, "abutment"),
    ],
)
def test_a_reaction_is_settled_only_when_its_whole_path_is_rated(change, missing):
    member = members(piers(each=change))[0]
    assert member.verifications and not member.settled and member.missing == (missing,)


def test_a_very_slender_column_is_not_cleared():
    member = members(piers(each={"height_m": 12}))[0]
    assert not member.settled and member.unmet[0][1].value == pytest.approx(24 / 0.8 * math.sqrt(12))


@pytest.mark.parametrize(
    ("design_class", "length_m", "braking_kn"),
    [
        ("TB-36", 45, 108),
        ("TB-36", 100, 0.05 * 42 * 100),
        ("TB-45", None, 135),
        ("TB-450", 100, 0.25 * 12 * 100 * 0.95),
        (None, 30, None),
    ],
)
def test_design_braking(design_class, length_m, braking_kn):
    assert actions.design_braking_kn(Structure(design_class, roadway_width_m=12), length_m) == pytest.approx(braking_kn)


def test_only_the_weight_on_the_deck_brakes():
    vehicle = Vehicle((60, 100, 100, 90), (4, 1.5, 8))
    assert [actions.heaviest_run_kn(vehicle, length_m) for length_m in (1, 1.5, 6, None)] == [100, 200, 260, 350]
