"""The checks that need no structural analysis."""

from datetime import timedelta

import pytest

from inventory.records import RestrictionRecord
from permits.engine import assess
from tests.permits.checks.cases import DAY, bridge, finding, of, trip, vehicle

ONE_DAY = timedelta(1)
TALL, WIDE = vehicle(height_m=4.8), vehicle(width_m=4)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"closed": True}, ("fail", "closed")),
        ({"max_gross_t": 74}, ("pass", "within")),
        ({"max_gross_t": 73.9}, ("fail", "gross")),
        ({"max_axle_t": 8}, ("fail", "axle")),
        ({"max_height_m": 4.3}, ("fail", "height")),
        ({"max_width_m": 2.5}, ("fail", "width")),
        ({"closed": True, "ends_on": DAY - ONE_DAY}, ("pass", "none")),
        ({"closed": True, "ends_on": DAY}, ("conditional", "closed")),
        ({"closed": True, "ends_on": DAY + ONE_DAY}, ("fail", "closed")),
        ({"closed": True, "starts_on": DAY + ONE_DAY}, ("conditional", "closed")),
        ({"closed": True, "starts_on": DAY + 2 * ONE_DAY}, ("pass", "none")),
        ({"closed": True, "direction": "decreasing"}, ("pass", "none")),
    ],
)
def test_restrictions_on_any_day_of_the_trip(limits, expected):
    result = assess(trip(end=DAY + ONE_DAY), bridge(RestrictionRecord(**limits)), increasing=True)
    assert of(result, "restriction") == [expected]


def test_an_unknown_direction_meets_the_restrictions_of_both():
    assert assess(trip(), bridge(RestrictionRecord(closed=True, direction="decreasing"))).verdict == "fail"


def test_beneath_a_structure_only_its_clearance_counts():
    overpass = bridge(relation="over", posted_limit_t=10, design_class="TB-12", condition=1, clearance_m=5.5)
    result = assess(trip(), overpass)
    assert (result.verdict, result.live_ratio, result.max_gross_t) == ("pass", None, None)
    assert assess(trip(), bridge(RestrictionRecord(max_height_m=4), relation="over")).verdict == "fail"


@pytest.mark.parametrize(
    ("spec", "record", "verdict", "missing"),
    [
        ("rt-74-25", {"clearance_m": 4.5}, "pass", []),
        ("rt-74-25", {"clearance_m": 4.49}, "fail", []),
        ("rt-74-25", {"relation": "over"}, "pass", []),
        (TALL, {}, "pass", []),
        (TALL, {"relation": "over"}, "review", ["clearance_m"]),
        (TALL, {"relation": "unknown"}, "review", ["clearance_m", "relation"]),
        (TALL, {"system": "truss"}, "review", ["clearance_m"]),
        (WIDE, {"roadway_width_m": 4.2}, "pass", []),
        (WIDE, {"roadway_width_m": 4.1}, "fail", []),
        (WIDE, {"roadway_width_m": None}, "review", ["roadway_width_m"]),
        (WIDE, {"roadway_width_m": None, "deck_width_m": 4, "girder_spacing_m": 2}, "fail", ["roadway_width_m"]),
    ],
)
def test_geometry(spec, record, verdict, missing):
    result = assess(trip(spec), bridge(**record))
    assert {outcome for outcome, _ in of(result, "geometry")} - {"pass"} == {verdict} - {"pass"}
    assert result.missing == missing


def test_each_direction_has_its_own_clearance():
    lower = {"road": "TS-001", "km": 1, "relation": "over", "direction": "decreasing", "clearance_m": 4.2}
    record = bridge(**lower | {"direction": "increasing", "clearance_m": 5}, other_crossings=[lower])
    assert [assess(trip(), record, increasing=way).verdict for way in (True, False, None)] == ["pass", "fail", "fail"]


@pytest.mark.parametrize(("grade", "verdict"), [(5, "pass"), (3, "pass"), (2, "review"), (1, "fail"), (0, "fail")])
def test_condition(grade, verdict):
    assert assess(trip(), bridge(condition=grade)).verdict == verdict


def test_an_unknown_condition_is_printed_or_referred():
    assumed = assess(trip(), bridge(condition=None))
    assert assumed.verdict == "pass" and "condition_unknown" in [note.code for note in assumed.assumptions]
    referred = assess(trip("rt-74-25", "condition.unknown=review"), bridge(condition=None))
    assert (referred.verdict, referred.missing) == ("review", ["condition"])


@pytest.mark.parametrize(("role", "outcome"), [("advise", "pass"), ("refer", "review"), ("enforce", "fail")])
def test_santos_vehicle_exceeds_the_formula_only_where_axles_2_to_5_fit(role, outcome):
    sets = (f"bridge_formula.role={role}", "first_tier=false")
    his = trip({"axle_loads_kn": [50, *[75] * 4], "spacings_m": [4.8, 1.3, 8.1, 1.3]}, *sets)
    found = finding(assess(his, bridge(spans_m=[10.7])), "bridge_formula").as_dict()
    assert (found["outcome"], found["exceeded"], found["axles"], found["load_kn"]) == (outcome, True, [2, 5], 300)
    assert round(found["limit_kn"], 2) == 290.91
    assert of(assess(his, bridge(spans_m=[10.6])), "bridge_formula")[0] == ("pass", "within")
    assert of(assess(his, bridge(spans_m=None, design_class=None)), "bridge_formula") == [(outcome, "exceeded")]


@pytest.mark.parametrize(
    ("loads_t", "spacings_m", "expected"),
    [
        ([6, 10.6], [5], ("pass", "axle")),  # 119.25 kN against 120
        ([6, 10.7], [5], ("review", "axle")),
        ([8.1] * 4, [1, 1, 1], ("review", "run")),  # 364.5 kN against 360
        ([8.1] * 4, [1, 1, 1.01], ("pass", "axle")),
    ],
)
def test_local_loads_take_the_axle_tolerance(loads_t, spacings_m, expected):
    result = assess(trip({"axle_loads_t": loads_t, "spacings_m": spacings_m}), bridge(design_class="TB-36"))
    assert of(result, "local") == [expected]


def test_cross_beams_on_record_are_compared_by_their_effects():
    deck = {"girders": 4, "girder_spacing_m": 2.5, "details": {"deck": {"cross_beams": 1}}}
    design_vehicle = {"axle_loads_kn": [150] * 3, "spacings_m": [1.5, 1.5], "length_m": 6, "front_overhang_m": 1.5}
    same = assess(trip(design_vehicle, "axle_tolerance=0"), bridge(**deck))
    raised = assess(trip(design_vehicle), bridge(**deck))
    assert of(same, "local")[1] == ("pass", "cross_beams") and of(raised, "local")[1] == ("review", "cross_beams")
    assert next(f.values["ratio"] for f in same.findings if f.code == "cross_beams") == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("name", "record", "expected"),
    [
        ("bitrem-57", {"design_class": "TB-24"}, [("pass", "clear")]),
        ("rt-74-25", {"design_class": "TB-24"}, [("fail", "applies")]),
        ("rt-74-25", {"design_class": "TB-30"}, [("fail", "applies")]),
        ("rt-74-25", {"design_class": "TB-36"}, [("pass", "clear")]),
        ("rt-74-25", {"design_class": "HS20"}, [("review", "applies")]),
        ("rt-74-20", {"design_class": "TB-36"}, [("fail", "applies")]),
        ("rt-74-20", {"spans_m": [25]}, [("pass", "clear")]),
        ("rt-74-20", {"spans_m": [25.5]}, [("review", "applies")]),
        ("rt-74-20", {"system": "slab", "scheme": "continuous", "spans_m": [9, 9]}, [("review", "applies")]),
        ("rt-74-20", {"spans_m": None, "length_m": 24}, [("pass", "clear")]),
        ("rt-74-20", {"spans_m": None, "length_m": 30}, [("review", "may_apply")]),
    ],
)
def test_the_sao_paulo_rule_of_2002(name, record, expected):
    assert of(assess(trip(name, policy="der-sp-2002"), bridge(**record)), "agency_rule") == expected
