from dataclasses import replace
from datetime import timedelta

import pytest

from inventory.records import Presumed
from permits.engine import Inputs, assess
from permits.engine.checks import ruling
from permits.engine.rulings import Ruling, bridge_state
from tests.permits.checks.cases import DAY, ESCORTED, bridge, inputs, of, trip, vehicle

OLD = bridge(design_class="TB-24")
NO_DECK = bridge(design_class=None, system=None, girders=None, roadway_width_m=None)
NO_SPANS = bridge(design_class=None, spans_m=None, length_m=20)


def studied(record=OLD, spec="rt-74-20", **changes):
    terms = {"permit": "period", "conditions": (), "checks": ("comparison", "local"), "valid_from": DAY}
    terms |= {"valid_until": None, "bridge_state": bridge_state(record), "signed_by": "Engineer"}
    return Ruling("EVE 7", record.code, "study", vehicle(spec), **terms | changes)


@pytest.mark.parametrize(
    ("record", "spec", "code"),
    [
        (OLD, "rt-74-20", "covers"),
        (OLD, "rt-74-30", "covers"),
        (OLD, "rt-91-30", "heavier"),
        (OLD, vehicle("rt-74-20").with_gross_t(74.1), "heavier"),
        (OLD, vehicle("rt-74-20", gauge_m=1.8), "heavier"),
        (OLD, "2c", "heavier"),  # far lighter, but for one axle
        (NO_DECK, "rt-74-30", "covers"),
        (NO_SPANS, "rt-74-30", "heavier"),
        (NO_SPANS, vehicle("rt-74-20").with_gross_t(70), "covers"),
    ],
)
def test_a_ruling_clears_what_its_vehicle_envelops(record, spec, code):
    assert assess(trip(spec), record).stops
    result = assess(trip(spec), record, rulings=[studied(record)])
    assert (of(result, "ruling"), result.verdict == "pass") == ([("pass", code)], code == "covers")


def test_a_longer_vehicle_does_not_stand_for_a_shorter_one():
    assert of(assess(trip("rt-74-20"), OLD, rulings=[studied(spec="rt-74-30")]), "ruling") == [("pass", "heavier")]


@pytest.mark.parametrize(
    ("changes", "terms", "code"),
    [
        ({"valid_until": DAY}, {"end": DAY + timedelta(1)}, "dates"),
        ({"valid_from": DAY + timedelta(1)}, {}, "dates"),
        ({"permit": "single_trip"}, {}, "other_terms"),
        ({}, {"permit": "single_trip"}, "other_terms"),
        ({"permit": "single_trip", "conditions": ("alone",)}, {"permit": "single_trip"}, "other_terms"),
    ],
)
def test_it_holds_only_on_its_own_terms(changes, terms, code):
    result = assess(trip(**terms), OLD, rulings=[studied(**changes)])
    assert (result.verdict, of(result, "ruling")) == ("fail", [("pass", code)])


def test_its_conditions_and_remarks_become_the_trips():
    ruled = studied(permit="single_trip", conditions=("alone", "crawl"), remarks="Dry weather only.")
    result = assess(trip(**ESCORTED), OLD, rulings=[ruled])
    assert result.verdict == "conditional"
    assert [note.code for note in result.conditions] == ["alone", "crawl", "ruling_remarks"]


@pytest.mark.parametrize(
    ("change", "lapses"), [({"condition": 3}, True), ({"girders": 1}, True), ({"name": "New"}, False)]
)
def test_it_lapses_when_the_condition_or_the_structure_changes(change, lapses):
    result = assess(trip(), bridge(design_class="TB-24", **change), rulings=[studied()])
    assert of(result, "ruling") == [("pass", "lapsed" if lapses else "covers")]


def test_a_presumption_is_not_a_change_of_structure():
    assert bridge_state(NO_SPANS.presuming(Presumed("design_class", "TB-36"))) == bridge_state(NO_SPANS)


def test_it_settles_only_the_checks_that_it_names_on_its_own_bridge():
    assert assess(trip(), OLD, rulings=[studied(checks=("comparison",))]).reason.check == "local"
    assert assess(trip(), OLD, rulings=[replace(studied(), bridge_code="other")]).verdict == "fail"
    posted = bridge(design_class="TB-24", posted_limit_t=60)
    result = assess(trip(), posted, rulings=[studied(checks=("comparison", "local", "restriction"))])
    assert (result.reason.check, result.max_gross_t) == ("restriction", 60)


def test_the_highest_weight_is_the_rulings():
    assert assess(trip("rt-74-20").with_gross_t(80), NO_SPANS, rulings=[studied(NO_SPANS)]).max_gross_t == 74


def test_a_broken_ruling_settles_nothing(monkeypatch):
    monkeypatch.setattr(ruling, "envelops", lambda *_: 1 / 0)
    result = assess(trip(), OLD, rulings=[studied(signed_by="Broken")])
    assert (result.verdict, of(result, "ruling")) == ("fail", [("review", "error")])


def test_rulings_are_frozen_with_the_decision():
    frozen = inputs(trip(), OLD, rulings=(studied(valid_until=DAY),))
    assert Inputs.from_dict(frozen.as_dict()) == frozen
