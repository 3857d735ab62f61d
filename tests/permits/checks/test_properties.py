"""Worse never looks better, at the level of the whole verdict. `benchmarks.properties` runs many more trials."""

from dataclasses import fields, replace
from itertools import islice

import pytest

from analysis import Structure
from analysis.comparison.under_fill import compare_under_fill
from benchmarks import properties
from inventory.records import BridgeRecord, RatingRecord, UnitRecord
from permits.engine import assess
from permits.engine.checks import condition
from permits.engine.checks.result import CheckResult


def test_no_seeded_trial_breaks_the_rule():
    costly = islice(properties.trials(seed=14, bridges_a_trip=2, costly_share=1), 450)
    cheap = islice(properties.trials(seed=17, bridges_a_trip=8, costly_share=0), 1200)
    found = [trial for _, trial in (*costly, *cheap)]
    assert [trial for trial in found if trial.broken] == []
    # A range of spans stands in for spans, and member sizes belong to the grillage's own tests.
    blanked = {f"blank {field.name}" for field in fields(Structure) if field.name not in ("span_range_m", "deck")}
    kinds = {"heavier", "weaker", "worse grade", "split into units", "weight that passes", *blanked}
    assert kinds <= {trial.kind for trial in found}


def test_the_trials_catch_a_check_that_forgets_an_unknown_grade(monkeypatch):
    monkeypatch.setattr(condition, "_decays_unseen", lambda bridge: "timber" if bridge.condition else None)
    monkeypatch.setattr(condition, "recent_grade", lambda *_: None)
    monkeypatch.setattr(condition, "_without_a_recent_grade", lambda *_: CheckResult())
    found = islice(properties.trials(seed=15, bridges_a_trip=1, costly_share=0), 300)
    assert ("blank condition", "gains a pass") in {trial[:2] for _, trial in found}


def test_the_weight_that_passes_a_bound_passes_when_checked_again():
    sizes = {"deck_width_m": 6.62, "roadway_width_m": 4.43, "design_roadway_width_m": 3.5, "girder_spacing_m": 1.129}
    beam = {"length_m": 32.8, "spans_m": (17.8, 15), "cantilevers_m": (0, 0), "hinges_m": (18.84,)}
    skew = Structure("TB-45", "girder", "gerber", girders=6, skew_deg=55, dead_load_kn_m=96, **sizes, **beam)
    bridge = BridgeRecord("B", condition=4, inspected_on=properties.DAY, units=(UnitRecord(skew),))
    trip = next(trip for trip in properties.all_trips() if trip.gross_t == 91)
    assert properties.answer(trip.with_gross_t(assess(trip, bridge).max_gross_t), bridge).passes


def test_a_rated_bridge_prints_that_it_is_taken_to_have_no_footways():
    structure = Structure("TB-30", "slab", "simple", 12, (12,), (0, 0), roadway_width_m=8)
    rated = BridgeRecord("B", units=(UnitRecord(structure),), ratings=(RatingRecord("TB-45", 1.6, "operating"),))
    assert {"no_footways", "no_edges"} <= properties.answer(properties.all_trips()[0], rated).assumptions


def test_a_pier_over_the_rating_fails_between_two_units_as_it_does_within_one():
    row = Structure("TB-45", "slab", "simple", 28, (14, 14), (0, 0), roadway_width_m=5.2, deck_width_m=7.3)
    ratings = (RatingRecord("TB-45", 0.75, "operating", rated_on=properties.DAY),)
    whole = BridgeRecord("B", units=(UnitRecord(row),), ratings=ratings)
    in_units = replace(whole, units=tuple(map(UnitRecord, properties.split(row))))
    trip = next(trip for trip in properties.all_trips() if trip.gross_t == 74)
    at_the_pier = [finding for finding in assess(trip, in_units).findings if finding.check == "shared_pier"]
    assert {assess(trip, whole).verdict, *(finding.outcome for finding in at_the_pier)} == {"fail"}


def test_a_bound_prints_that_it_is_taken_as_straight():
    too_skew = Structure("TB-45", "box", "simple", 37, (37,), (0, 0), roadway_width_m=9, skew_deg=51)
    bridge = BridgeRecord("B", units=(UnitRecord(too_skew),))
    assert {"skew", "square_and_straight"} <= properties.answer(properties.all_trips()[0], bridge).assumptions


@pytest.mark.parametrize("roadway_m", [5, 6.9, 10.4, 13.6])
def test_an_unknown_roadway_under_fill_allows_no_more_than_any_width(roadway_m):
    buried = Structure("TB-450", "slab", "simple", 9.7, (9.7,), (0, 0), fill_depth_m=0.9)
    crane = properties.all_trips()[-1].loaded.scaled(1.2)
    recorded = compare_under_fill(replace(buried, roadway_width_m=roadway_m), crane)
    assert compare_under_fill(buried, crane).max_scale <= recorded.max_scale


def test_the_weight_that_passes_where_traffic_takes_most_of_the_limit_passes_when_checked_again():
    spans_m = (8.436, 5.35, 8.569, 6.305)
    sizes = {"deck_width_m": 11.11, "roadway_width_m": 9.7, "dead_load_kn_m": 79}
    haunch = ((7.098, 1), (8.436, 6.162), (9.773, 1))
    slab = Structure("TB-45", "slab", "continuous", 28.66, spans_m, (0, 0), (), stiffness=haunch, **sizes)
    ratings = (RatingRecord("TB-45", 0.91, "operating", rated_on=properties.DAY),)
    bridge = BridgeRecord("B", condition=4, inspected_on=properties.DAY, units=(UnitRecord(slab),), ratings=ratings)
    trip = next(trip for trip in properties.all_trips() if trip.vehicle.name == "Rodotrem RT 74/25")
    assert properties.answer(trip.with_gross_t(assess(trip, bridge).max_gross_t), bridge).passes


def test_a_widened_deck_gains_no_pass_by_losing_its_roadway_width():
    sizes = {"deck_width_m": 10.36, "girders": 2, "girder_spacing_m": 6.595, "design_roadway_width_m": 5.4}
    beam = {"length_m": 50.73, "spans_m": (13.24, 17.49, 10, 10), "cantilevers_m": (0, 0), "hinges_m": ()}
    recorded = Structure("TB-30", "girder", "continuous", roadway_width_m=8.85, skew_deg=24, **sizes, **beam)
    trip = next(trip for trip in properties.all_trips() if trip.terms.escorted and trip.gross_t == 74)
    for structure in (recorded, replace(recorded, roadway_width_m=None)):
        assert not properties.answer(trip, BridgeRecord("B", units=(UnitRecord(structure),))).passes
