import copy
from dataclasses import replace
from datetime import date

import pytest
from django.utils import translation

from analysis import InputError
from inventory.bridge_file import record_from_file
from inventory.records import BridgeRecord
from permits.engine import assess
from permits.engine.findings import Finding
from permits.engine.policies import load_policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from tests.permits.bridge_tools.examples import example

SANTOS = ("capacity.dead_factor=1.4", "capacity.live_factor=1.4")
EVERYTHING = ("concrete", "piers", "traffic_category")


def assessed(values, vehicle="rt-74-20", sets=SANTOS, gross_t=None, **terms):
    trip = Trip(catalogue()[vehicle], Terms(date(2026, 3, 2), **terms), load_policy(sets=sets))
    record = values if isinstance(values, BridgeRecord) else record_from_file(copy.deepcopy(values))
    return assess(trip.with_gross_t(gross_t) if gross_t else trip, record)


def carrapato(category=2, without=(), **changes):
    values = example("carrapato", without, **changes)
    values["details"]["traffic_category"] = category
    return values


def found(assessment, code):
    return [finding for finding in assessment.findings if finding.code == code]


def test_the_comparison_alone_does_not_clear_carrapato():
    result = assessed(example("carrapato", EVERYTHING))
    assert result.verdict != "pass" and result.reason.check == "comparison"


@pytest.mark.parametrize(("vehicle", "sets"), [("rt-74-20", SANTOS), ("rt-74-25", ())])
@pytest.mark.parametrize(("category", "verdict"), [(1, "fail"), (2, "pass"), (3, "pass"), (4, "pass"), (None, "fail")])
def test_with_its_reinforcement_the_traffic_category_decides(vehicle, sets, category, verdict):
    result = assessed(carrapato(category), vehicle, sets)
    assert (result.verdict, result.reason.check) == (verdict, "capacity")
    assert found(result, "effect")[0].overridden_by == "capacity"
    assert ("capacity.category" in [note.code for note in result.assumptions]) == (category is None)


def test_our_own_effects_give_santos_s_cycles():
    values = assessed(carrapato(1)).reason.values
    assert (values["item"], values["x_m"]) == ("stirrup_fatigue", 10.8)
    assert values["cycles_allowed"] == pytest.approx(859_000, rel=0.05)


def test_fatigue_does_not_count_for_a_single_trip():
    result = assessed(carrapato(1), permit="single_trip")
    assert result.verdict == "pass" and not found(result, "rating_fatigue")


def test_girders_do_not_clear_the_piers():
    result = assessed(carrapato(without=["piers"]))
    assert (result.verdict, result.reason.check, result.reason.values["effect"]) == ("review", "comparison", "reaction")


def test_a_pier_that_may_carry_another_unit_is_not_cleared():
    record = record_from_file(carrapato())
    result = assessed(replace(record, units=record.units * 2, length_m=72))
    left = {finding.values["effect"] for finding in result.findings if finding.check == "comparison" and finding.stops}
    assert (result.verdict, left) == ("review", {"reaction"})
    assert found(result, "without_neighbour")


def test_piers_do_not_clear_the_girders():
    result = assessed(carrapato(without=["concrete"]))
    assert result.verdict != "pass" and result.reason.values["effect"] in ("shear", "sagging")


def test_one_section_does_not_clear_the_others():
    values = carrapato()
    del values["details"]["concrete"]["sections"][:-1]
    result = assessed(values)
    assert result.verdict != "pass" and result.reason.check == "comparison" and result.reason.values["remainder"]


def test_it_refuses_what_the_comparison_would_pass():
    assert (
        assessed(example("carrapato", EVERYTHING, design_class="TB-45", year_built=1990), "rt-74-25").verdict == "pass"
    )
    values = carrapato(design_class="TB-45", year_built=1990)
    values["details"]["concrete"]["sections"][-1]["bottom_steel_cm2"] = 100
    result = assessed(values, "rt-74-25")
    assert (result.verdict, result.reason.values["item"]) == ("fail", "sagging")


def test_the_weight_that_would_pass_does_and_a_little_more_does_not():
    gross_t = assessed(carrapato(1)).max_gross_t
    assert [assessed(carrapato(1), gross_t=weight).verdict for weight in (gross_t, gross_t + 0.11)] == ["pass", "fail"]


@pytest.mark.parametrize(("grade", "code"), [(3, "capacity.condition"), (None, "capacity.unknown_condition")])
def test_a_poorer_or_unknown_condition_lowers_the_rating_and_is_printed(grade, code):
    sound, worn = (assessed(carrapato(condition=condition)) for condition in (5, grade))
    assert worn.verdict == "fail" and code in [note.code for note in worn.assumptions]
    assert found(worn, "rating_fatigue")[0].values["limit"] == pytest.approx(
        0.95 * found(sound, "rating_fatigue")[0].values["limit"], abs=0.01
    )


@pytest.mark.parametrize(("role", "verdict"), [("enforce", "fail"), ("refer", "review"), ("advise", "pass")])
def test_the_policy_says_what_wide_cracks_mean(role, verdict):
    values = carrapato(4)
    values["details"]["concrete"]["bar_mm"] = 25
    assert assessed(values, sets=(*SANTOS, f"cracking_role={role}")).verdict == verdict


def test_an_escorted_load_climbs_the_ladder_on_its_strength():
    result = assessed(carrapato(), gross_t=86, permit="single_trip", escorted=True)
    (rating,) = found(result, "rating_girder")
    assert (rating.outcome, rating.values["conditions"]) == ("conditional", ["alone"])


def test_a_skew_deck_is_cleared_only_on_its_grillage():
    line = assessed(carrapato(skew_deg=25), "rt-74-25")
    assert line.verdict != "pass" and found(line, "out_of_range")
    values = carrapato(without=["piers"], skew_deg=25)
    values["details"]["deck"] = {
        "slab_thickness_m": 0.2,
        "girder_depth_m": 2.2,
        "web_thickness_m": 0.4,
        "cross_beams": 0,
    }
    modelled = assessed(values, "rt-74-25")
    assert found(modelled, "rating_girder") and not found(modelled, "out_of_range")


def test_without_a_dead_load_the_piers_are_not_rated():
    result = assessed(carrapato(dead_load_kn_m=None))
    assert result.verdict != "pass" and found(result, "unrated_piers") and "dead_load_kn_m" in result.missing


def test_data_that_no_longer_fits_is_a_review():
    record = record_from_file(carrapato(design_class="TB-45", year_built=1990))
    (unit,) = record.units
    shorter = replace(unit, structure=replace(unit.structure, spans_m=(12,), length_m=24))
    result = assessed(replace(record, units=(shorter,)), "rt-74-25")
    assert (result.verdict, result.reason.code) == ("review", "bad_record")


def test_braking_is_advice_only_where_piers_are_not_on_record():
    (advice,) = found(assessed(example("carrapato", EVERYTHING)), "braking")
    assert (advice.outcome, advice.values["exceeded"]) == ("pass", True)
    assert (advice.values["braking_kn"], advice.values["design_braking_kn"]) == pytest.approx((0.3 * 777, 0.3 * 360))
    assert not found(assessed(carrapato()), "braking")


def test_a_steel_girder_names_what_governs():
    values = example("composite")
    assert assessed(values).verdict == "pass"
    values["details"]["steel"]["splices"][0]["bottom_bolts"] = 40
    assert assessed(values).reason.values["item"] == "splice_flange_bolts"


def test_findings_survive_storage_and_read_in_both_languages():
    finding = Finding.from_dict(assessed(carrapato(1)).reason.as_dict())
    with translation.override("en"):
        assert "at 10.8 m. Fatigue of the stirrups" in finding.message and "2,000,000 cycles" in finding.message
    with translation.override("pt-br"):
        assert "10,8 m. Fadiga dos estribos" in finding.message and "2.000.000 ciclos" in finding.message


def test_a_bridge_file_is_validated_and_its_record_survives_storage():
    record = record_from_file(example("composite"))
    assert BridgeRecord.from_json(record.to_json()) == record
    with pytest.raises(InputError, match=r"steel\.segments\[2\]\.to_m is past the middle"):
        record_from_file(example("composite", spans_m=[30], length_m=30))
