from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Outcome, Structure, Vehicle, compare
from analysis.comparison.ratios import first_greatest
from analysis.incomplete import allowances
from benchmarks.allowances import of_haunches, of_plan
from benchmarks.validation.santos_bridges import CURVED

# One lane of class 45 with no dead load: a design vehicle times any factor gives that factor as both ratios.
LANE = Structure("TB-45", "box", "simple", 4, (4,), (0, 0), roadway_width_m=3, dead_load_kn_m=0)
PLAIN = replace(LANE, skew_deg=0, radius_m=1e6)
DESIGN_VEHICLE = Vehicle((150,) * 3, (1.5, 1.5))


@pytest.mark.parametrize(
    ("recorded", "percent"),
    [({"skew_deg": 45}, 9), ({"skew_deg": -30}, 7), ({"radius_m": 23}, 3), ({"skew_deg": 45, "radius_m": 23}, 12.5)],
)
def test_a_recorded_skew_or_curve_adds_its_allowance(recorded, percent):
    result = compare(replace(PLAIN, **recorded), DESIGN_VEHICLE)
    assert result.live_ratio == approx(1 + percent / 100)
    assert {"percent": percent} in [each.values for each in result.assumptions if each.code == "allowance"]


@pytest.mark.parametrize(("ratio", "causes"), [(1.0, ()), (1.02, ("skew_deg", "radius_m")), (1.05, ())])
def test_a_pass_stands_only_if_no_blank_field_could_make_it_a_fail(ratio, causes):
    """A box fails at 1.10, which skew or a curve can bring about from 1.10 / 1.095."""
    vehicle = DESIGN_VEHICLE.scaled(ratio)
    silent = compare(LANE, vehicle)
    assert (silent.outcome, silent.silent_causes) == (Outcome.PASS if ratio <= 1 else Outcome.REVIEW, causes)
    assert (compare(PLAIN, vehicle).outcome is Outcome.PASS) == (ratio <= 1.03)


def test_each_simple_span_is_judged_by_its_own_curve_and_its_own_strips():
    """Its sections are those of the span alone, by statics. The longer span is far from its limit."""
    short = Structure(
        "TB-36", "slab", "simple", 3.3, (3.3,), (0, 0), roadway_width_m=10.8, deck_width_m=12.6, radius_m=60
    )
    row = replace(short, spans_m=(9, 3.3), length_m=12.3)
    one_axle = Vehicle((160,))
    assert compare(row, one_axle).live_ratio == approx(compare(short, one_axle).live_ratio)


def test_the_weight_limit_leaves_room_for_the_blank_fields():
    assert compare(LANE, DESIGN_VEHICLE.scaled(1.02)).max_scale == approx(1.10 / 1.095 / 1.02, rel=1e-3)


def test_haunches_that_would_fail_short_spans_make_a_review():
    deck = {"roadway_width_m": 4.2, "deck_width_m": 5, "dead_load_kn_m": 74, "skew_deg": 0, "radius_m": 1e6}
    silent = Structure("TB-36", "box", "continuous", 30, (10, 10, 10), (0, 0), **deck)
    cane = Vehicle((62, *[88] * 10), (3.6, 1.3, 6.0, 1.25, 1.25, 4.0, 1.3, 6.0, 1.25, 1.25), 2.0, 1.3, 1.5)
    haunches = ((7.5, 1), (10, 10), (12.5, 1), (17.5, 1), (20, 10), (22.5, 1))
    assert compare(replace(silent, stiffness=((0, 1), (30, 1))), cane).outcome is Outcome.PASS
    assert compare(replace(silent, stiffness=haunches), cane).outcome is Outcome.FAIL

    result = compare(silent, cane)
    assert (result.outcome, result.silent_causes) == (Outcome.REVIEW, ("stiffness",))
    assert compare(silent, cane.scaled(result.max_scale)).outcome is Outcome.PASS


def test_the_allowances_cover_what_is_measured():
    assert max(of_haunches((12.1, 20), 10)) - 1 <= allowances.ON_HAUNCHES[-1]
    assert max(of_plan((CURVED,), skew_deg=45)) - 1 <= allowances.ON_SKEW_BOXES[3]


def test_of_ratios_that_differ_only_by_rounding_the_first_governs():
    assert first_greatest(np.array([0.5, 1.0, 1.0 + 1e-12, 1.0 - 1e-12])) == 1
    assert first_greatest(np.array([1.0, 1.0 + 1e-6, np.inf, np.inf])) == 2
