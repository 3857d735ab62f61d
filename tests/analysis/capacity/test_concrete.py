import math

import pytest

from analysis.capacity.concrete.bending import Flexure
from analysis.capacity.factors import AppliedFactors, Factors
from analysis.capacity.steps import Block, Step, rating_factor, solved_factor
from analysis.loading import Effect
from tests.analysis.capacity.bridges import SECTION, concrete, lowest, members, structure

FCD_KPA, FYD_KPA = 25_000 / 1.4, 500_000 / 1.15
MIDSPAN = SECTION | {"at_m": 10}


def stretches(member, effect):
    return [(s.span, round(s.start, 2), round(s.end, 2)) for s in member.settled if s.effect is effect]


def test_a_simple_span_by_hand():
    (member,) = members(concrete(MIDSPAN))
    force_kn = 80e-4 * FYD_KPA
    resistance_knm = force_kn * (1.4 - force_kn / (0.85 * FCD_KPA * 0.4) / 2)
    expected = (resistance_knm - 1.35 * 50 * 20**2 / 8) / (1.5 * 200 * 20 / 4)
    assert lowest(member, "sagging").factor == pytest.approx(expected, rel=1e-4)


def test_a_t_section_whose_block_reaches_the_web():
    flange_kn = 0.85 * FCD_KPA * 0.7 * 0.1
    web_kn = 0.85 * FCD_KPA * 0.3 * 0.3
    section = Flexure(0.3, 1.0, 0.1, 1.0, (flange_kn + web_kn) / FYD_KPA)
    moment_knm = flange_kn * 0.95 + web_kn * 0.85
    assert section.resistance_knm(25 / 1.4, 500 / 1.15) == pytest.approx(moment_knm)
    assert section.required_steel_m2(moment_knm, 25 / 1.4, 500 / 1.15) == pytest.approx(section.steel_m2)


def test_steel_that_cannot_yield_adds_little():
    crushing_knm = 0.85 * FCD_KPA * 0.3 * 0.8 * 0.6
    assert Flexure(0.3, 0.3, 0, 1.0, 0.024).resistance_knm(25 / 1.4, 500 / 1.15) < crushing_knm
    assert Flexure(0.3, 0.3, 0, 1.0, 0.01).required_steel_m2(crushing_knm, 25 / 1.4, 500 / 1.15) == math.inf


def test_cracked_stress_in_a_rectangle():
    ratio = 10 * 0.003 / 0.3
    k = math.sqrt(ratio**2 + 2 * ratio) - ratio
    assert Flexure(0.3, 0.3, 0, 1.0, 0.003).cracked(10)[0] == pytest.approx(1 / (0.003 * (1 - k / 3)) / 1000)


def test_a_web_without_stirrups_takes_the_rule_for_slabs():
    (member,) = members(concrete(SECTION | {"at_m": 2, "stirrups_cm2_m": 0}))
    fctd_kpa = 210 * 25 ** (2 / 3) / 1.4
    assert lowest(member, "shear").step.limit == pytest.approx(0.25 * fctd_kpa * (1.2 + 40 * 80 / 5600) * 0.56)


def test_condition_reduces_the_resistance():
    limits = [
        lowest(
            members(concrete(MIDSPAN), applied=AppliedFactors.of(Factors(), grade=grade, category=1, repeated=False))[
                0
            ],
            "shear",
        )
        for grade in (5, 3, 2, None)
    ]
    assert [verification.step.limit / limits[0].step.limit for verification in limits] == pytest.approx(
        [1, 0.95, 0.85, 0.95]
    )


def test_one_section_speaks_only_for_itself_and_its_recorded_steel():
    (member,) = members(concrete(MIDSPAN))
    assert stretches(member, Effect.SAGGING) == stretches(member, Effect.SHEAR) == [(1, 0.5, 0.5)]
    assert stretches(member, Effect.HOGGING) == stretches(member, Effect.REACTION) == []


def test_tenth_points_join_up_and_wider_gaps_do_not():
    (member,) = members(concrete(*(SECTION | {"at_m": x_m} for x_m in (0, 2, 6, 8, 10)), symmetric=True))
    assert stretches(member, Effect.SAGGING) == [(1, 0, 0.1), (1, 0.3, 0.7), (1, 0.9, 1)]


def test_a_stretch_is_rated_at_its_worst_and_stops_at_its_support():
    bridge = structure(spans_m=(20, 20), scheme="simple")
    (member,) = members(concrete(SECTION | {"at_m": 0, "to_m": 20}), bridge)
    assert stretches(member, Effect.SHEAR) == [(1, 0, 1)]
    assert lowest(member, "shear").step.value == pytest.approx(1.35 * 500 + 1.5 * 200)
    assert lowest(member, "sagging").step.value == pytest.approx(1.35 * 2500 + 1.5 * 1000)


def test_a_peak_between_two_sections_is_rated():
    (member,) = members(concrete(SECTION | {"at_m": 9}, SECTION | {"at_m": 11}))
    assert lowest(member, "sagging").step.value == pytest.approx(1.35 * 2500 + 1.5 * 1000)


def test_recorded_dead_shear_changes_sign_and_side_in_the_mirror():
    row = SECTION | {"at_m": 5, "side": "right", "dead_moment_knm": -900, "dead_shear_kn": 700}
    (member,) = members(concrete(row, symmetric=True), structure(cantilevers_m=(5, 5), dead_load_kn_m=None))
    shears = {(b.x_m, b.side): r.step.value for b, r in member.verifications if r.check == "shear"}
    # The mirror image is dropped only if its verifications are the same.
    assert shears == pytest.approx({(5, "right"): 1.35 * 700 + 300})
    assert stretches(member, Effect.SHEAR) == [(1, 0, 0), (1, 1, 1)]


def test_shear_at_a_half_joint_is_never_settled():
    bridge = structure(spans_m=(20, 20), scheme="gerber", hinges_m=(24,))
    (member,) = members(concrete(SECTION | {"at_m": 20, "to_m": 40}), bridge)
    assert stretches(member, Effect.SHEAR) == [(2, 0, 0.19), (2, 0.21, 1)]


@pytest.mark.parametrize("field", ["dead_load_kn_m", "girder_spacing_m", "spans_m", "cantilevers_m"])
def test_nothing_is_rated_on_a_guess(field):
    (member,) = members(concrete(MIDSPAN), structure(**{field: None}))
    assert field in member.missing
    assert not member.blocks and not member.settled


@pytest.mark.parametrize("shape", [{"skew_deg": -30}, {"radius_m": 100}])
def test_a_skew_or_curved_deck_is_rated_but_not_cleared(shape):
    (member,) = members(concrete(MIDSPAN), structure(**shape))
    assert member.blocks and not member.settled and not member.conclusive


def test_a_nan_is_never_a_pass():
    block = Block(0)
    block.verify("check", math.nan, Step("", "", 0))
    assert block.verifications[0].factor == solved_factor(lambda _: math.nan) == 0
    assert rating_factor(math.nan, 1, 1) == rating_factor(2, math.nan, 1) == rating_factor(2, 1, math.nan) == 0
