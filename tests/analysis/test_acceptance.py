"""The acceptance rule and the escort ladder on their own, with numbers that can be followed by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Outcome, Rules, Structure, Vehicle, compare
from analysis._kernels.acceptance import allowed_uplift
from analysis._kernels.limits import limit_layers
from analysis.comparison import acceptance, limits, on_grillage
from analysis.comparison.escort_ladder import ESCORT_LADDER, climb
from analysis.comparison.governing import governing_case
from analysis.comparison.limits import Limits
from analysis.comparison.ratios import ratios_of
from analysis.formula.calibration.calibrating import over_structures
from analysis.loading import NEGATIVE
from benchmarks.validation.santos_bridges import CARRAPATO

RULES = Rules()
PASS, REVIEW, FAIL = Outcome.PASS, Outcome.REVIEW, Outcome.FAIL


def judged(permit, design, dead):
    """The governing case of one girder, with these positive effects at each section."""
    permit, design = (np.repeat(values, 2).reshape(1, -1, 2).astype(float) for values in (permit, design))
    dead = np.array([dead], dtype=float)
    nowhere = np.zeros(dead.shape[1], dtype=bool)
    table = acceptance.threshold_table(RULES)
    layers = limit_layers(
        design, design, dead, dead, np.zeros(1), np.ones(dead.shape), nowhere, nowhere, table, 0.0, True
    )
    permit[:, :, NEGATIVE] = 0
    return governing_case(ratios_of(permit, Limits(RULES, layers)), read=lambda place: place)


def test_santos_shear_on_carrapato_is_a_review():
    case = judged(permit=[10, 754], design=[156, 623], dead=[0, 807])
    assert (case.outcome(RULES), case.governing.row) == (REVIEW, 1)
    assert (case.live_ratio, case.total_ratio) == approx((754 / 623, 1561 / 1430))


@pytest.mark.parametrize(("permit", "outcome"), [(111.9, PASS), (112.1, REVIEW), (139.9, REVIEW), (140.1, FAIL)])
def test_dead_load_widens_what_passes(permit, outcome):
    # 1.03 × 400 − 300 = 112, and 1.10 × 400 − 300 = 140.
    assert judged([permit], [100], [300]).outcome(RULES) is outcome


def test_either_limit_is_enough():
    strict_total = Rules(live_limit=1.0, total_limit=0.9)
    assert acceptance.allowed_effect(100.0, 300.0, acceptance.thresholds(strict_total)) == approx(100)


@pytest.mark.parametrize("broken", range(3), ids=["permit", "design", "dead"])
def test_an_effect_that_is_not_a_number_is_a_review(broken):
    effects = [[10, 10], [100, 100], [50, 50]]
    effects[broken][1] = np.nan
    case = judged(*effects)
    assert (case.outcome(RULES), case.governing.row) == (REVIEW, 1)


def test_a_bound_never_fails_and_an_incomplete_record_only_if_its_best_structure_does():
    case = judged([200], [100], [0])
    assert case.outcome(RULES) is FAIL
    assert case.outcome(RULES, only_a_bound=True) is REVIEW
    assert replace(case, best_total_ratio=1.09).outcome(RULES, incomplete=True) is REVIEW
    assert replace(case, best_total_ratio=1.11).outcome(RULES, incomplete=True) is FAIL


@pytest.mark.parametrize(("weight_is_known", "expected"), [(True, [100, 100, np.inf]), (False, [100, 100, 200])])
def test_the_pull_that_a_bearing_may_take(weight_is_known, expected):
    allowed = [allowed_uplift(design_uplift, 100.0, weight_is_known) for design_uplift in (50.0, 99.0, 200.0)]
    assert allowed == approx(expected)


def test_every_method_and_the_calibration_follow_the_one_rule(monkeypatch):
    """With a rule that allows nothing, nothing may pass. The bridges are this test's own, so none is in a cache."""
    line_beam = Structure("TB-45", "box", "simple", 11.37, (11.37,), roadway_width_m=7)
    family = Structure("TB-45", "box", length_m=9, roadway_width_m=7.13)
    grillage = replace(CARRAPATO, skew_deg=31.7)
    monkeypatch.setattr(limits, "threshold_table", lambda rules: np.full((2, 4), 1e-9))

    light_axle = Vehicle((1.37,))
    assert compare(line_beam, light_axle).outcome is not PASS
    assert compare(family, light_axle).outcome is not PASS
    assert on_grillage.compare_grillage(grillage, light_axle).outcome is not PASS
    assert over_structures([line_beam], RULES, 0.05).curves == ()


@pytest.mark.parametrize(
    ("outcomes", "rung", "examined"),
    [
        ((PASS, PASS, PASS, PASS), 0, 1),
        ((FAIL, REVIEW, PASS, PASS), 2, 3),
        ((FAIL, FAIL, FAIL, FAIL), 3, 4),
        ((FAIL, REVIEW, REVIEW, FAIL), 2, 4),
    ],
)
def test_the_ladder_stops_at_the_first_pass_or_else_reports_its_best_rung(outcomes, rung, examined):
    traffics = [each.traffic for each in ESCORT_LADDER]
    seen = []

    def examine(traffic):
        seen.append(traffic)
        return traffics.index(traffic)

    assert climb(examine, outcomes.__getitem__) == (ESCORT_LADDER[rung].conditions, rung)
    assert seen == traffics[:examined]
