"""Records that contradict themselves, and grades too old to count."""

from datetime import timedelta

import pytest

from permits.engine import assess
from tests.permits.checks.cases import DAY, bridge, of, trip, vehicle

LAST_YEAR = (DAY - timedelta(800)).isoformat()
THREE_SPANS = {"system": "box", "spans_m": [25, 35, 25], "girders": None, "girder_spacing_m": None}


@pytest.mark.parametrize(
    ("record", "code", "says"),
    [
        ({"year_built": 1955}, "class_too_new", "built in 1955, but class TB-45 dates from 1984"),
        ({"year_built": 1983, "design_class": "TB-450"}, "class_too_new", "1984"),
        ({"year_built": 1959, "design_class": "TB-36"}, "class_too_new", "1960"),
        ({"year_built": 1955, "year_strengthened": 1975}, "class_too_new", "no strengthening since"),
        ({"year_built": 2000, "year_strengthened": 1990}, "strengthened_unbuilt", "before it was built"),
        ({"year_built": 2020, "inspected_on": "2010-05-01"}, "graded_unbuilt", "built in 2020"),
        ({"kind": "footbridge"}, "footbridge", "does not carry a road"),
        ({"kind": "footbridge", "relation": "unknown"}, "footbridge", "passes over the road"),
        ({"kind": "culvert"}, "culvert", "depth of fill"),
        ({"length_m": 30}, "length", "30 m long, but its spans and cantilevers add up to 20 m"),
        ({"length_m": 15}, "length", "15 m long"),
        ({"span_range_m": [5, 10]}, "span_range", "5–10 m"),
        ({"scheme": "gerber"}, "gerber", "single span"),
        (THREE_SPANS | {"hinges_m": [32, 53]}, "hinged_simple_span", "hinge within a span"),
        ({"system": "steel_girder", "prestressed": True}, "prestressed", "steel girders"),
        ({"length_m": 25, "units": [{}, {}]}, "units_too_long", "add up to 40 m"),
    ],
)
def test_a_contradiction_is_a_review_that_says_how(record, code, says):
    result = assess(trip("3c"), bridge(**record))
    assert of(result, "record") == [("review", code)]
    assert result.verdict == "review" and result.max_gross_t is None
    assert says in result.reason.message


@pytest.mark.parametrize(
    "record",
    [
        {"year_built": 1984},
        {"year_built": 1955, "year_strengthened": 1984},
        {"year_built": 1950, "design_class": "TB-24"},
        {"length_m": 22},
        {"length_m": 28, "cantilevers_m": None},
        {"kind": "footbridge", "relation": "over"},
        {"spans_m": [20, 20], "hinges_m": [20]},
        {"length_m": 40, "units": [{}, {}]},
    ],
)
def test_a_record_that_can_be_true_is_left_alone(record):
    assert of(assess(trip("3c"), bridge(**record)), "record") == []


def test_a_presumed_or_suggested_class_cannot_be_newer_than_the_bridge():
    old = bridge(design_class=None, year_built=1955, spans_m=[30])
    assert of(assess(trip(presumed_class="TB-45"), old), "record") == [("review", "class_too_new")]
    assert assess(trip(), old).class_needed is None
    assert assess(trip(), bridge(design_class=None, year_built=1990, spans_m=[30])).class_needed is not None


@pytest.mark.parametrize(
    ("record", "code"),
    [
        ({"system": "timber", "spans_m": [6]}, "timber"),
        (THREE_SPANS | {"scheme": "gerber", "hinges_m": [32, 53]}, "half_joints"),
        (THREE_SPANS | {"scheme": "gerber"}, "half_joints"),
        (THREE_SPANS | {"scheme": None, "hinges_m": [32, 53]}, "half_joints"),
    ],
)
def test_timber_and_half_joints_need_a_recent_grade(record, code):
    def condition(**grade):
        return of(assess(trip("2c"), bridge(**record | grade)), "condition")

    assert condition(inspected_on=LAST_YEAR) == [("pass", "sound")]
    for not_recent in ({"inspected_on": "1995-01-01"}, {}, {"condition": None}):
        assert condition(**not_recent) == [("review", code)]


def test_an_old_good_grade_is_no_grade_and_an_old_poor_one_stands():
    old = bridge(inspected_on="1995-01-01")
    assumed = assess(trip(), old)
    assert of(assumed, "condition") == [("pass", "old")]
    assert "condition_old" in [note.code for note in assumed.assumptions]
    assert of(assess(trip("rt-74-25", "condition.unknown=review"), old), "condition") == [("review", "old")]
    assert of(assess(trip(), bridge(inspected_on="1995-01-01", condition=1)), "condition") == [("fail", "poor")]


@pytest.mark.parametrize(
    ("years", "verdict"),
    [
        ({"year_built": 1955}, "review"),
        ({"year_built": 1960}, "pass"),
        ({"year_built": 1955, "year_strengthened": 1970}, "pass"),
    ],
)
def test_class_24_from_before_1960_clears_nothing(years, verdict):
    light = trip(vehicle("rt-74-30").with_gross_t(40))
    result = assess(light, bridge(design_class="TB-24", spans_m=[8], roadway_width_m=7.2, **years))
    assert result.verdict == verdict
    assert any("NB-6/1946" in finding.message for finding in result.findings) == (verdict == "review")
