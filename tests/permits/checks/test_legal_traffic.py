"""Legal traffic as the basis of a verdict, and each of its limits. The bridges are synthetic."""

from datetime import timedelta

import pytest
from django.utils import translation

from analysis import Structure
from analysis.comparison.legal_traffic import compare_with_legal_traffic
from inventory.bridge_file import record_from_file
from inventory.records import RestrictionRecord
from permits.engine import assess
from permits.engine.checks.legal_traffic import legal_trucks
from tests.permits.checks.cases import DAY, ESCORTED, bridge, finding, of, trip, vehicle

ON = "legal_traffic.enabled=true"
STRICT = "condition.unknown=review"
TODAY = {"start": DAY.replace(year=2024)}


def unclassed(*restrictions, **changes):
    return bridge(*restrictions, **{"design_class": None, "length_m": 20} | changes)


def obstacle(asked, record):
    result = assess(asked, record)
    why = finding(result, "legal_traffic").values.get("why", "").removeprefix("legal_traffic_")
    assert (result.verdict == "pass") == (result.basis == "legal_traffic") == (not why)
    return why or None


def test_it_is_off_until_an_agency_turns_it_on():
    result = assess(trip(), unclassed())
    assert (result.verdict, result.basis, of(result, "legal_traffic")) == ("review", None, [])


def test_a_pass_says_what_it_does_not_show():
    result = assess(trip("rt-74-25", ON), unclassed())
    assert (result.verdict, result.basis, result.missing) == ("pass", "legal_traffic", ["design_class"])
    assert {"legal_traffic_year", "legal_traffic_width"} <= {note.code for note in result.assumptions}
    with translation.override("en"):
        assert "adds no new peak; this does not say that the bridge is safe" in result.reason.message


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"length_m": 25, "spans_m": [25]}, None),
        ({"length_m": 25.1, "spans_m": [25]}, "length"),
        ({"length_m": 25, "spans_m": [26]}, "length"),
        ({"length_m": None, "units": [{"spans_m": [15]}, {"spans_m": [15]}]}, "length"),
        ({"length_m": None, "cantilevers_m": None}, "length"),
        ({"posted_limit_t": 90}, "posted"),
        ({"condition": 3}, None),
        ({"condition": 2}, "grade"),
        ({"condition": None}, None),
        ({"system": "timber"}, "system"),
        ({"system": "truss"}, "system"),
        ({"system": "arch"}, "system"),
        ({"scheme": "gerber", "spans_m": [10, 10], "hinges_m": [12]}, "half_joints"),
        ({"design_roadway_width_m": 8.2}, None),
        ({"design_roadway_width_m": 7.2}, "widened"),
        ({"year_built": 1960}, None),
        ({"year_built": 1959}, "old"),
        ({"year_built": 1959, "year_strengthened": 2000}, "old"),
    ],
)
def test_the_limits_on_the_bridge(changes, why):
    assert obstacle(trip("rt-74-25", ON), unclassed(**changes)) == why


@pytest.mark.parametrize(
    ("restriction", "why"),
    [
        ({"closed": True}, "posted"),
        ({"max_axle_t": 12}, "posted"),
        ({"max_height_m": 5}, None),
        ({"closed": True, "ends_on": DAY - timedelta(1)}, None),
    ],
)
def test_the_bridge_must_be_open_to_every_legal_truck(restriction, why):
    assert obstacle(trip("rt-74-25", ON), unclassed(RestrictionRecord(**restriction))) == why


@pytest.mark.parametrize(("graded_on", "why"), [("2023-06-01", None), ("2015-06-01", "grade"), (None, "grade")])
def test_the_grade_must_be_recent_unless_the_policy_assumes_one(graded_on, why):
    assert obstacle(trip("rt-74-25", ON, STRICT, **TODAY), unclassed(inspected_on=graded_on)) == why


@pytest.mark.parametrize(
    ("asked", "why"),
    [
        (trip(vehicle("3c", cargo="indivisible"), ON), "indivisible"),
        (trip("rt-74-25", ON, **ESCORTED), "indivisible"),
        (trip(vehicle("rt-74-30").with_gross_t(75), ON), "axles"),
        (trip("rt-74-25", ON, policy="us-federal"), "no_trucks"),
    ],
)
def test_the_limits_on_the_vehicle(asked, why):
    assert obstacle(asked, unclassed()) == why


@pytest.mark.parametrize(
    ("changes", "terms"),
    [
        ({"design_class": "TB-24"}, {}),
        ({}, {"presumed_class": "TB-24"}),
        ({"ratings": [{"vehicle": "HS20", "factor": 0.5, "level": "operating"}]}, {}),
    ],
)
def test_a_stronger_basis_leaves_it_no_say(changes, terms):
    result = assess(trip("rt-74-25", ON, **terms), unclassed(**changes))
    assert (result.verdict, of(result, "legal_traffic")) == ("fail", [])


def test_a_new_peak_stays_a_review_with_the_weight_that_adds_none():
    asked, record = trip("rt-74-20", ON), unclassed()
    result = assess(asked, record)
    assert (result.verdict, result.basis, finding(result, "legal_traffic").code) == ("review", None, "new_peak")
    assert assess(asked.with_gross_t(result.max_gross_t), record).verdict == "pass"
    assert assess(asked.with_gross_t(result.max_gross_t + 0.5), record).verdict == "review"


def test_the_ratio_is_of_bare_axles():
    """On 1 m only one axle fits: 8.5 t of the rodotrem against the legal 10 t."""
    asked = trip()
    span = Structure(system="box", spans_m=(1,), cantilevers_m=(0, 0))
    result = compare_with_legal_traffic(span, legal_trucks(asked), asked.axles, asked.policy.rules)
    assert result.live_ratio == pytest.approx(0.85)


@pytest.mark.parametrize(("spans_m", "ratio"), [((25,), 1.00), ((40,), 1.13), ((20, 20), 1.23)])
def test_why_it_stops_at_25_m(spans_m, ratio):
    """The figures are those of an independent trial of the rodotrem."""
    asked = trip()
    beam = Structure(system="box", scheme="continuous", spans_m=spans_m, cantilevers_m=(0, 0))
    result = compare_with_legal_traffic(beam, legal_trucks(asked), asked.axles, asked.policy.rules)
    assert result.live_ratio == pytest.approx(ratio, abs=0.005)


@pytest.mark.parametrize(("name", "verdict"), [("tritrem-74", "pass"), ("rt-74-20", "review")])
def test_it_needs_no_more_than_a_length(name, verdict):
    assert assess(trip(name, ON), record_from_file({"length_m": 12, "relation": "carries"})).verdict == verdict
