"""The shipped coefficients against the engine. If these fail, regenerate them as docs/bridge-formula.md says."""

from dataclasses import replace

import pytest

from analysis import Outcome, Structure, Vehicle, compare
from analysis.codes import BRAZILIAN_CLASSES
from analysis.formula.calibration.calibrating import DOMAIN, family_record, over_family
from analysis.formula.coverage import curves_for
from analysis.formula.curves import ANY, SIMPLE
from benchmarks.brazilian_formula import try_curve
from permits.engine.coefficients import SHIPPED, as_text, shipped
from permits.engine.policies import preset

POLICY = preset()
SPAN = Structure("TB-45", "girder", "simple", 20, (20,), (0, 0), None, 10, 8.2, None, 2, 5.2)


def curve_of(name, scheme, up_to_m):
    return next(c for c in shipped().curves if (c.design_class, c.scheme, c.up_to_m) == (name, scheme, up_to_m))


def test_they_are_for_the_default_policy_and_say_something_of_every_brazilian_class():
    calibration = shipped()
    assert (calibration.rules, calibration.weight_tolerance) == (POLICY.rules, POLICY.weight_tolerance)
    assert calibration.domain == DOMAIN and as_text(calibration) == SHIPPED.read_text()
    assert {row.design_class for row in (*calibration.curves, *calibration.no_room)} == set(BRAZILIAN_CLASSES)


def test_the_engine_still_gives_them():
    fresh = over_family(POLICY.rules, POLICY.weight_tolerance, ["TB-45", "TB-24"], bands_m={SIMPLE: (10.0,)})
    [curve], kept = fresh.curves, curve_of("TB-45", SIMPLE, 10)
    assert (curve.axle_kn, *curve.weights_kn) == pytest.approx((kept.axle_kn, *kept.weights_kn), rel=0.02)
    assert [full.design_class for full in fresh.no_room] == ["TB-24"]


@pytest.mark.parametrize("about", [("TB-45", SIMPLE, 20), ("TB-450", ANY, 30), ("TB-36", ANY, 10)], ids=str)
def test_they_admit_no_seeded_vehicle_that_the_comparison_rejects(about):
    tally = try_curve(shipped(), curve_of(*about), seed=1000, vehicles=120, on_family=1, bridges=12)
    assert (tally.vehicles, tally.rejected) == (120, [])


def test_that_trial_catches_coefficients_that_are_too_high():
    curve = curve_of("TB-45", SIMPLE, 20)
    raised = replace(curve, axle_kn=1.35 * curve.axle_kn, weights_kn=tuple(1.35 * kn for kn in curve.weights_kn))
    assert try_curve(replace(shipped(), curves=(raised,)), raised, 1000, 60, 1, 4).rejected


def test_where_they_say_there_is_no_room_the_comparison_refuses_a_weightless_vehicle():
    wide = family_record("TB-36", None, ANY, 30, POLICY.rules)
    assert curves_for(shipped(), wide, POLICY.rules, POLICY.weight_tolerance) == "no_room"
    assert compare(wide, Vehicle((0.001,))).outcome is not Outcome.PASS


@pytest.mark.parametrize(
    "changes",
    [
        {"system": "arch"},
        {"skew_deg": 30},
        {"radius_m": 60},
        {"footway_width_m": 0.9},
        {"dead_load_kn_m": 40},
        {"girder_spacing_m": 2.5},
        {"roadway_width_m": 17, "deck_width_m": 18, "girder_spacing_m": 9},
        {"spans_m": (20, 6), "length_m": 26},
        {"spans_m": (4, 4), "length_m": 8, "scheme": "continuous"},
        {"cantilevers_m": (8, 0), "length_m": 28},
        {"spans_m": (20, 20), "length_m": 40, "scheme": None},
        {"spans_m": None, "cantilevers_m": (6, 6)},
        {"spans_m": (20, 20), "length_m": 40, "scheme": "continuous", "stiffness": ((0, 1), (20, 4), (40, 1))},
    ],
    ids=str,
)
def test_a_bridge_outside_the_family_is_not_covered(changes):
    arguments = (POLICY.rules, POLICY.weight_tolerance)
    assert curve_of("TB-45", SIMPLE, 20) in curves_for(shipped(), SPAN, *arguments)
    assert curves_for(shipped(), replace(SPAN, **changes), *arguments) == "structure"
