import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Beam, Effect, InputError, Outcome, Rules, Structure, Vehicle, compare, girder_envelopes
from analysis.influence import moment_line, shear_line
from analysis.results import Settled
from benchmarks.samples import RODOTREM, random_bridge, random_vehicle

# Santos (2003), with the 5 % tolerance in the loads. His drawings are lost, so the spacings are assumed.
RT_74_20 = Vehicle((57, *[90] * 8), (3.2, 1.3, 3.4, 1.3, 3.0, 1.3, 2.9, 1.3), 2.0, 1.2, 0.9)
BT_74_25 = Vehicle((57, *[90] * 8), (3.5, 1.3, 6.1, 1.25, 1.25, 6.6, 1.25, 1.25), 2.0, 1.2, 1.2)
BB_48_14 = Vehicle((60, *[90] * 5), (3.2, 1.3, 3.8, 1.25, 1.25), 2.0, 1.3, 1.4)
CARRAPATO = Structure(
    "TB-36",
    "girder",
    "simple",
    36,
    (24,),
    (6, 6),
    deck_width_m=10,
    roadway_width_m=8.2,
    girders=2,
    girder_spacing_m=5.2,
)
CURVED = Structure("TB-45", "box", "simple", 42, (42,), deck_width_m=13, roadway_width_m=8.2, radius_m=160)
RANK = {Outcome.PASS: 0, Outcome.REVIEW: 1, Outcome.FAIL: 2}


def box(design_class, *spans_m, **fields):
    fields = {"scheme": "continuous", "cantilevers_m": (0, 0), "roadway_width_m": 7} | fields
    return Structure(design_class, "box", spans_m=spans_m, **fields)


def ratio(comparison, effect):
    return comparison.peaks[effect].permit / comparison.peaks[effect].design


@pytest.mark.parametrize(
    ("structure", "vehicle", "sagging", "shear"),
    [
        (CARRAPATO, RT_74_20, 4310 / 3670, 754 / 623),
        (CURVED, RT_74_20, 16537 / 16065, 1612 / 1555),
        (CURVED, BT_74_25, 15432 / 16065, 1519 / 1555),
        (CURVED, BB_48_14, 15220 / 16065, 1481 / 1555),
    ],
)
def test_santos_ratios(structure, vehicle, sagging, shear):
    result = compare(structure, vehicle)
    assert (ratio(result, "sagging"), ratio(result, "shear")) == approx((sagging, shear), rel=0.015)


def test_santos_verdicts():
    # His dead moment is 46,525 kN·m. The low presumed one leaves no room for the curve's allowance.
    assert compare(replace(CURVED, skew_deg=0, dead_load_kn_m=8 * 46525 / 42**2), RT_74_20).outcome is Outcome.PASS
    assert compare(CARRAPATO, RT_74_20).outcome is not Outcome.PASS


def test_tb_450_by_hand():
    civ = 1 + 1.06 * 20 / 70
    by_hand = civ * (150 * (5 + 2 * 4.25) + 35 * 20**2 / 8 - 15 * 6 * 4.25)
    assert by_hand == approx(4419.94, abs=0.01)
    assert compare(box("TB-450", 20), RODOTREM).peaks["sagging"].design == approx(by_hand)


def test_the_design_vehicle_has_a_ratio_of_one_and_passes():
    rng = np.random.default_rng(4)
    for _ in range(20):
        result = compare(random_bridge(rng, classes=("TB-45", "TB-450")), Vehicle((150,) * 3, (1.5, 1.5)))
        assert (result.live_ratio, result.outcome) == (approx(1, abs=1e-5), Outcome.PASS)


def stepped(line, vehicle, length_m, crowd_kn_m, cleared_kn_m):
    """The worst of one sign, by marching a centimetre at a time."""
    x_m = np.arange(-60, length_m + 60, 0.01)
    area = np.cumsum(np.maximum(line(x_m + 0.005), 0)) * 0.01
    behind_m = vehicle.wheelbase_m + vehicle.rear_overhang_m
    best = 0.0
    for way in (1, -1):
        front_m = np.concatenate([x_m - 1e-6, x_m + 1e-6])
        axles = line(front_m[:, None] - way * np.array(vehicle.offsets_m)) @ np.array(vehicle.axle_loads_kn)
        ends = [
            np.interp(front_m + way * reach_m, x_m + 0.01, area) for reach_m in (vehicle.front_overhang_m, -behind_m)
        ]
        best = max(best, (axles - cleared_kn_m * np.abs(ends[0] - ends[1])).max())
    return best + crowd_kn_m * area[-1]


@pytest.mark.parametrize("hinges_m", [(), (27.0, 41.0)])
def test_permit_effects_against_a_plain_march(hinges_m):
    structure = box(
        "TB-45", 18, 25, 14, cantilevers_m=(4, 0), hinges_m=hinges_m, scheme=None if hinges_m else "continuous"
    )
    beam, at_m = Beam((18, 25, 14), (4, 0), hinges_m), [2.0, 11.0, 20.5, 24.0, 35.0, 58.0]
    found = girder_envelopes(structure, RODOTREM, at_m=at_m)
    for index, x_m in enumerate(at_m):
        permit = found.permit
        for line, most, least in (
            (moment_line(beam, x_m), permit.max_moment_knm, permit.min_moment_knm),
            (shear_line(beam, x_m), permit.max_shear_kn, permit.min_shear_kn),
        ):
            for sign, value in ((1, most[index]), (-1, least[index])):
                expected = stepped(lambda x, s=sign, f=line: s * f(x), RODOTREM, 61, 35, 15)
                assert sign * value / found.impact[index] == approx(expected, rel=1e-3, abs=1e-3)


def test_a_declared_overhang_clears_no_more_than_the_limit():
    long, short = (replace(BB_48_14, front_overhang_m=m, rear_overhang_m=m) for m in (9.0, 1.5))
    assert compare(CURVED, long).peaks == compare(CURVED, short).peaks


def test_dead_load_by_rule_and_on_record():
    assert girder_envelopes(box("TB-45", 20, deck_width_m=9), RODOTREM).dead_moment_knm[5] == approx(10 * 9 * 50)
    assert girder_envelopes(box("TB-45", 80, deck_width_m=9), RODOTREM).dead_shear_kn[0] == approx(13 * 9 * 40)
    recorded = girder_envelopes(replace(CARRAPATO, dead_load_kn_m=130), RODOTREM)
    assert recorded.dead_reactions_kn == approx([65 * 18] * 2)
    steel = girder_envelopes(replace(CARRAPATO, system="steel_girder"), RODOTREM)
    assert steel.dead_reactions_kn == approx([7.4 * 5 * 18] * 2)


@pytest.mark.parametrize(("axle_kn", "outcome"), [(154, "pass"), (155, "review"), (164.9, "review"), (166, "fail")])
def test_the_limits_without_dead_load_or_crowd(axle_kn, outcome):
    # On 1 m of span and 3 m of roadway there is room for one axle and nothing else.
    bridge = box("TB-45", 1, roadway_width_m=3, dead_load_kn_m=0, skew_deg=0, radius_m=1e6)
    result = compare(bridge, Vehicle((axle_kn,)))
    assert (result.total_ratio, result.outcome) == (approx(axle_kn / 150), outcome)
    assert result.max_scale is None if outcome == "pass" else result.max_scale == approx(154.5 / axle_kn, rel=3e-4)


def test_the_weight_limit_passes_and_a_little_more_does_not():
    rng, limited = np.random.default_rng(5), 0
    for _ in range(60):
        bridge, vehicle = random_bridge(rng), random_vehicle(rng).scaled(1.2)
        if scale := compare(bridge, vehicle).max_scale:
            limited += 1
            assert compare(bridge, vehicle.scaled(scale)).outcome is Outcome.PASS
            assert compare(bridge, vehicle.scaled(scale * 1.002)).outcome is not Outcome.PASS
    assert limited > 10


def test_no_weight_passes_where_the_traffic_alone_is_too_much():
    assert compare(box("TB-12", 120, 120, roadway_width_m=16), RODOTREM).max_scale == 0


def test_heavier_axles_never_improve_a_verdict():
    rng = np.random.default_rng(6)
    for _ in range(40):
        bridge, vehicle = random_bridge(rng), random_vehicle(rng)
        results = [compare(bridge, vehicle.scaled(scale)) for scale in (0.3, 0.7, 1, 1.05, 1.3, 2)]
        ranks, ratios = [RANK[result.outcome] for result in results], [result.live_ratio for result in results]
        assert ranks == sorted(ranks)
        assert ratios == sorted(ratios)


def test_the_governing_reading_is_reproduced_by_its_position():
    reading = compare(box("TB-36", 16, 22, roadway_width_m=3), RT_74_20, Rules(traffic_kn_m2=0)).governing
    x_m, section = reading.section.x_m, reading.section
    side = "before" if section.fraction == 1 else "after"
    line = shear_line(reading.beam, x_m, side) if reading.effect is Effect.SHEAR else moment_line(reading.beam, x_m)
    places_m = reading.front_axle_m + np.array([[-1e-7], [1e-7]]) - reading.direction * np.array(RT_74_20.offsets_m)
    assert np.abs(line(places_m) @ RT_74_20.axle_loads_kn).max() * reading.impact == approx(reading.permit, rel=1e-5)


def test_the_floor_reports_the_excess_that_it_hides():
    # A tandem on the cantilever and another on the span meet at one small shear, which one design vehicle cannot do.
    bridge = box("TB-45", 10, 5, cantilevers_m=(2.1, 1.05), roadway_width_m=3.5)
    floored, bare = compare(bridge, RODOTREM), compare(bridge, RODOTREM, Rules(floor_share=0, floor_reach_m=0))
    assert floored.outcome is Outcome.PASS
    assert bare.outcome is not Outcome.PASS
    hidden = floored.hidden_excess
    assert hidden.design < hidden.permit <= 1.03 * hidden.floored_design + 0.03 * hidden.dead


def test_from_twelve_metres_on_only_the_share_of_the_peak_floors_an_effect():
    result, bare = compare(CARRAPATO, RT_74_20), compare(CARRAPATO, RT_74_20, Rules(floor_reach_m=0))
    assert result == bare


def test_a_design_axle_counts_only_if_it_is_on_the_cantilever():
    tandem = Vehicle((89, 89), (1.3,))
    at_the_root = compare(box("TB-45", 12, cantilevers_m=(1.4, 0), roadway_width_m=3), tandem)
    assert at_the_root.live_ratio == approx(178 / 150, rel=1e-3)

    # Here the second design axle fits, and its stirrups run on to the section 1.4 m from the tip.
    longer = box("TB-45", 12, cantilevers_m=(2, 0), roadway_width_m=3)
    assert compare(longer, tandem).outcome is Outcome.PASS
    assert compare(longer, tandem, Rules(wheel_spread_m=0)).live_ratio == approx(178 / 150, rel=1e-3)


def test_uplift_that_the_design_load_does_not_cause_is_a_review():
    bridge = box("TB-45", 40, cantilevers_m=(8, 0), roadway_width_m=3)
    lenient = Rules(floor_share=1)
    design_kn = -girder_envelopes(bridge, RT_74_20).design.min_reactions_kn[1]
    holds_down_m = (40**2 - 8**2) / 80
    light, heavy = (replace(bridge, dead_load_kn_m=share * design_kn / holds_down_m) for share in (1.01, 3))
    vehicle = Vehicle((175,) * 3, (1.5, 1.5))
    assert compare(light, vehicle, lenient).uplift.section.support == 2
    assert compare(heavy, vehicle, lenient).uplift is None
    assert compare(replace(bridge, dead_load_kn_m=0.1), vehicle, lenient).uplift is None


def test_what_another_check_settles_is_left_out():
    bridge = box("TB-30", 30)
    everything = [Settled(effect, 1) for effect in Effect] + [Settled(Effect.REACTION, 2)]
    assert compare(bridge, RT_74_20, settled=everything).outcome is Outcome.PASS
    moments = compare(bridge, RT_74_20, settled=everything[1:])
    assert (moments.governing.effect, moments.peaks) == (Effect.SAGGING, compare(bridge, RT_74_20).peaks)
    assert compare(replace(bridge, roadway_width_m=None), RT_74_20, settled=everything).outcome is not Outcome.PASS


def test_a_class_is_needed():
    with pytest.raises(InputError, match="design class"):
        compare(Structure(length_m=20), RODOTREM)


def test_a_kept_hash_does_not_travel_to_another_process():
    rules = Rules()
    hash(rules)
    assert b"_hash" not in pickle.dumps(rules)
