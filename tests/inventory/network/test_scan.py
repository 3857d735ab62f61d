from itertools import combinations

import numpy as np
import pytest

from analysis import InputError
from inventory import services
from tests.inventory.network.toy import (
    STAFF,
    bridge,
    codes,
    connect,
    degrees,
    lay,
    met,
    problems,
    restrict,
    road,
    survey,
)

pytestmark = pytest.mark.django_db


def main_road(**options):
    lay(road("AA-001", 0, 20, (0, 0), (20, 0)), road("BB-002", 0, 10, (10, 0), (10, 10)), **options)


def test_any_overlap_is_a_crossing_in_travel_order():
    main_road()
    bridge("START", "AA-001", 2)
    bridge("LONG", "AA-001", 5, length_m=800)
    bridge("RANGE", "AA-001", 9, km_end=8.5)
    bridge("FOOT", "AA-001", 12, relation="over", length_m=900)
    assert codes("AA-001:2-12") == ["START", "LONG", "RANGE", "FOOT"]
    assert codes("AA-001:12-2") == ["FOOT", "RANGE", "LONG", "START"]
    assert codes("AA-001:2.001-4.999") == codes("AA-001:5.801-8.499") == codes("AA-001:12.001-20") == []
    assert codes("AA-001:5.2-5.3") == codes("AA-001:5.8-7") == codes("AA-001:7-5.7") == ["LONG"]
    back = met("AA-001:12-2").crossings[2]
    assert (back.km, back.trip_km, back.increasing) == (5, 7, False)


def test_structures_that_overlap_or_nest_are_all_met():
    main_road()
    random = np.random.default_rng(7)
    extents = {f"B{n}": (km, km + int(random.choice([0, 1, 6]))) for n, km in enumerate(random.integers(0, 14, 20))}
    for code, (low, high) in extents.items():
        bridge(code, "AA-001", int(low), km_end=int(high))
    for start, end in combinations(np.arange(0.5, 20, 1.5), 2):
        overlapping = {code for code, (low, high) in extents.items() if low <= end and high >= start}
        assert set(codes(f"AA-001:{start}-{end}")) == overlapping


def test_a_structure_counts_once_for_each_passage():
    main_road()
    bridge("B", "AA-001", 5, length_m=400)
    assert codes("AA-001:0-5.2;AA-001:5.2-9") == ["B"]
    assert [c.increasing for c in met("AA-001:0-9;AA-001:9-0").crossings] == [True, False]
    assert codes("AA-001:0-9;AA-001:9-0;AA-001:0-9") == ["B"] * 3


def test_a_bridge_exactly_at_a_junction_is_met_by_every_trip_on_its_road():
    main_road()
    bridge("AT", "AA-001", 10)
    bridge("SIDE", "BB-002", 0)
    assert codes("AA-001:0-10;BB-002:0-5") == codes("AA-001:20-10;BB-002:0-5") == ["AT", "SIDE"]
    assert codes("BB-002:5-0;AA-001:10-0") == ["SIDE", "AT"]
    assert codes("AA-001:0-20") == ["AT"]


def test_the_road_between_a_rounded_km_and_the_junction_is_scanned():
    main_road()
    bridge("BEFORE", "AA-001", 9.8)
    bridge("AFTER", "BB-002", 0.1)
    restrict("BB-002", 0, 0.15, closed=True)
    found = met("AA-001:0-9.6;BB-002:0.2-5")
    assert ([c.bridge.code for c in found.crossings], len(found.restrictions)) == (["BEFORE", "AFTER"], 1)
    assert found.problems == ()


def test_legs_that_do_not_meet_are_named():
    main_road()
    (problem,) = met("AA-001:0-7;BB-002:4-9").problems
    assert (problem.kind, problem.road, problem.km_from, problem.other_road, problem.other_km) == (
        *("legs_apart", "AA-001", 7, "BB-002", 4),
    )
    assert problem.distance_m == pytest.approx(5000, abs=10)
    assert problems("AA-001:0-7;AA-001:7.3-9") == [("legs_apart", 7, 7)]


def test_one_structure_is_an_overpass_to_one_road_and_a_deck_to_the_other():
    lay(road("AA-001", 0, 20, (0, 0), (20, 0)), road("BB-002", 0, 10, (10, -5), (10, 5)))
    below = {"road": "BB-002", "km": 5, "relation": "over"}
    both_ways = [
        below | {"direction": "increasing", "clearance_m": 4.5},
        below | {"direction": "decreasing", "clearance_m": 5.5},
    ]
    bridge("X", "AA-001", 10, other_crossings=both_ways)

    def passage(route):
        (crossing,) = met(route).crossings
        return crossing.relation, crossing.address.clearance_m

    assert passage("AA-001:0-20") == ("carries", None)
    assert passage("BB-002:0-10") == ("over", 4.5)
    assert passage("BB-002:10-0") == ("over", 5.5)


def test_a_parallel_road_30_m_away_shares_nothing():
    lay(road("AA-001", 0, 20, (0, 0), (20, 0)), road("PP-002", 0, 10, (5, 0.03), (15, 0.03)))
    bridge("MAIN", "AA-001", 10)
    longitude, latitude = degrees((12, 0.03))
    bridge("BY-POSITION", latitude=latitude, longitude=longitude)
    assert (codes("AA-001:0-20"), codes("PP-002:0-10")) == (["MAIN"], ["BY-POSITION"])
    assert problems("AA-001:0-8;PP-002:3-10") == [("legs_apart", 8, 8)]


def test_a_viaduct_of_a_road_that_is_not_on_record_is_met_by_its_position():
    main_road()
    longitude, latitude = degrees((4, 0))
    bridge("STREET", "RUA NOVA", 1, latitude=latitude, longitude=longitude)
    assert [(c.bridge.code, c.relation) for c in met("AA-001:0-9").crossings] == [("STREET", "unknown")]


def shared_pavement(host="HH-001", **options):
    """GG-002 km 3 to 9 is HH-001 km 112 to 106."""
    lay(
        road("HH-001", 100, 120, (0, 0), (20, 0), shared_with=["GG-002"]),
        road("GG-002", 0, 3, (12, 3), (12, 0)),
        road("GG-002", 3, 9, (12, 0), (6, 0), planned=True, host_road=host),
        road("GG-002", 9, 12, (6, 0), (6, -3)),
        **options,
    )


def test_either_number_of_a_shared_pavement_meets_its_structures_and_restrictions():
    shared_pavement()
    for code, name, km in (
        ("H-OUT", "HH-001", 105),
        ("H7", "HH-001", 107),
        ("H11", "HH-001", 111),
        ("G5", "GG-002", 5),
    ):
        bridge(code, name, km)
    bridge("UPHILL", "HH-001", 108, direction="increasing")
    restrict("HH-001", 109, 115, max_gross_t=40)
    found = met("GG-002:0-12")
    assert [(c.bridge.code, c.road, c.km, c.increasing) for c in found.crossings] == [
        ("H11", "GG-002", 4, False),
        ("G5", "GG-002", 5, True),
        ("H7", "GG-002", 8, False),
    ]
    assert [(r.km_from, r.km_to) for r in found.restrictions] == [(3, 6)]
    assert found.problems == ()
    assert codes("GG-002:12-4.5") == ["H7", "UPHILL", "G5"]
    assert codes("HH-001:100-120") == ["H-OUT", "H7", "UPHILL", "G5", "H11"]
    assert (codes("GG-002:0-5;HH-001:110-106"), problems("GG-002:0-5;HH-001:110-106")) == (["H11", "G5", "H7"], [])


def test_a_structure_where_two_numbers_part_counts_under_both():
    shared_pavement()
    bridge("FORK", "GG-002", 9.01)
    bridge("BEYOND", "GG-002", 9.05)
    assert (codes("HH-001:100-120"), codes("HH-001:106.01-120")) == (["FORK"], [])


def test_only_the_hosts_survey_vouches_for_a_shared_pavement():
    shared_pavement(surveyed=False)
    survey("GG-002")
    survey("HH-001", 100, 110)
    (problem,) = met("GG-002:0-12").problems
    assert (problem.kind, problem.km_from, problem.km_to, problem.other_road) == ("unsurveyed", 3, 5, "HH-001")


def test_a_shared_stretch_whose_host_is_not_drawn_is_never_surveyed_and_empty():
    lay(road("GG-002", 0, 9, (0, 0), (9, 0), planned=True, host_road="HH-001"), road("HH-001", 0, 9, (0, 5), (9, 5)))
    assert problems("GG-002:8-1") == [("shared_unknown", 8, 1)]


def test_lines_that_coincide_are_shared_without_being_named():
    lay(road("AA-001", 0, 10, (0, 0), (10, 0)), road("BB-002", 0, 8, (2, 2), (2, 0), (6, 0), (6, 2)))
    bridge("ON", "AA-001", 4)
    bridge("OFF", "AA-001", 7)
    assert codes("BB-002:0-8") == ["ON"]


def test_planned_missing_and_unsurveyed_stretches_are_named_in_travel_order():
    lay(
        road("AA-001", 0, 10, (0, 0), (10, 0)),
        road("AA-001", 10, 12, (10, 0), (12, 0), planned=True),
        road("AA-001", 15, 20, (15, 0), (20, 0)),
        surveyed=False,
    )
    survey("AA-001", 3, 18)
    bridge("UNPLACED", "AA-001", 13)
    assert problems("AA-001:20-0") == [
        ("unsurveyed", 20, 18),
        ("km_gap", 15, 12),
        ("planned", 12, 10),
        ("unsurveyed", 3, 0),
    ]
    assert (problems("AA-001:3-10"), codes("AA-001:0-20")) == ([], ["UNPLACED"])


def test_unknown_roads_and_km_are_refused_unless_a_structure_is_recorded_there():
    main_road()
    with pytest.raises(InputError, match="no road CC-003"):
        met("CC-003:0-5")
    with pytest.raises(InputError, match=r"from km 0 to km 20; it has no km 20\.5"):
        met("AA-001:20.5-3")
    bridge("PAST", "AA-001", 20.2)
    bridge("NOWHERE", "CC-003", 2)
    assert (codes("AA-001:3-20.5"), problems("AA-001:3-20.5")) == (["PAST"], [("km_gap", 20, 20.5)])
    assert (codes("CC-003:0-5"), problems("CC-003:0-5")) == (["NOWHERE"], [("km_gap", 0, 5)])


def test_federal_km_restart_in_each_state():
    lay(road("BR-116/SP", 0, 10, (0, 0), (10, 0)), road("BR-116/RJ", 0, 10, (10, 0), (20, 0)), road("BR-101/RJ", 0, 5))
    bridge("PAULISTA", "BR-116/SP", 4)
    bridge("NO-STATE", "BR-116", 6)
    assert codes("BR-116/SP:0-10;BR-116/RJ:0-10") == ["PAULISTA", "NO-STATE", "NO-STATE"]
    assert problems("BR-116/SP:0-10;BR-116/RJ:0-10") == []
    assert met("BR-101:0-5").legs[0].road == "BR-101/RJ"
    with pytest.raises(InputError, match="BR-116/RJ, BR-116/SP"):
        met("BR-116:0-5")


def test_against_a_one_way_road_its_bridges_still_count():
    lay(road("AA-001", 0, 10, (0, 0), (10, 0), direction="increasing"))
    bridge("B", "AA-001", 5, direction="increasing")
    assert (codes("AA-001:8-2"), problems("AA-001:8-2")) == (["B"], [("wrong_way", 8, 2)])
    assert problems("AA-001:2-8") == []


def test_a_restriction_counts_where_it_overlaps_and_in_its_direction():
    main_road()
    restrict("AA-001", 10, 14, closed=True)
    restrict("AA-001", 3, 3, max_height_m=4, direction="decreasing")
    assert met("AA-001:0-10;BB-002:0-5").restrictions == ()
    assert [(r.km_from, r.km_to) for r in met("AA-001:12-0").restrictions] == [(12, 10), (3, 3)]


def test_a_structure_in_skipped_km_is_met_at_the_jump():
    lay(road("AA-001", 0, 10, (0, 0), (10, 0)), road("AA-001", 10.4, 20, (10.4, 0), (20, 0)))
    bridge("IN-THE-GAP", "AA-001", 10.2)
    connect("added", "AA-001", 10, "AA-001", 10.4)
    assert (codes("AA-001:0-10;AA-001:10.4-20"), problems("AA-001:0-10;AA-001:10.4-20")) == (["IN-THE-GAP"], [])


def test_a_warm_scan_is_one_query_and_sees_the_next_edit(django_assert_num_queries):
    main_road()
    moved = bridge("B", "AA-001", 5)
    assert codes("AA-001:0-10") == ["B"]
    with django_assert_num_queries(1):
        codes("AA-001:0-10")
    services.update_bridge(moved, changes={"km": 15}, author=STAFF)
    assert (codes("AA-001:0-10"), codes("AA-001:10-20")) == ([], ["B"])


@pytest.mark.parametrize(("there_and_back", "cause"), [("0-900", "18000 km long; the limit is 15000"), ("1-7", "4000")])
def test_a_route_is_limited_in_km_and_in_passages(there_and_back, cause):
    lay(road("ZZ-009", 0, 900, (0, 50), (900, 50)))
    for km in (2, 4, 6):
        bridge(f"Z{km}", "ZZ-009", km)
    low, high = there_and_back.split("-")
    turns = 10 if high == "900" else 700
    with pytest.raises(InputError, match=cause):
        met(f"ZZ-009:{low}-{high};ZZ-009:{high}-{low};" * turns)
