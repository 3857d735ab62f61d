"""Which roads a route keeps to, and what happens at a gap in the drawing."""

import pytest

from analysis import InputError
from inventory.network.legs import route_text
from permits.routing.presentation.notes import RouteNotes
from permits.routing.services.planner import plan_trip
from tests.inventory.network.toy import connect, lay, restrict, road
from tests.permits.routing.ladder import DIRECT, NORTH, trip
from tests.permits.studies.asking import answer

pytestmark = pytest.mark.django_db


def planned(origin="AA-001:0", destination="AA-001:30", **terms):
    return plan_trip(trip(**terms), origin=origin, destination=destination)


def stops(routed):
    return [finding.code for finding in routed.decision.findings if finding.stops]


@pytest.mark.parametrize(
    ("direct", "north", "route"),
    [
        ({}, {}, DIRECT),
        ({}, {"divided": True}, NORTH),  # 26 × 0.75 < 20
        ({"divided": True}, {"divided": True}, DIRECT),
        ({"importance": "minor"}, {}, NORTH),  # 26 < 20 × 1.5
    ],
)
def test_a_main_road_is_worth_some_more_km(direct, north, route):
    lay(road("AA-001", 0, 30, (0, 0), (30, 0), **direct), road("NN-002", 0, 26, (5, 0), (15, 8), (25, 0), **north))
    routed = planned()
    assert route_text(routed.legs) == route
    said = ["This route is 6 km longer than the shortest, to keep to main and approved roads."]
    assert RouteNotes(routed).lines() == (said if route == NORTH else [])


def test_an_approved_road_is_preferred_where_both_need_a_consent():
    lay(
        road("AA-001", 0, 30, (0, 0), (30, 0), owner="Alfa"),
        road("NN-002", 0, 22, (5, 0), (15, 4), (25, 0), owner="Norte"),
    )
    assert route_text(planned().legs) == DIRECT
    assert "NN-002" in route_text(planned(presumed_consent=["Norte"]).legs)


def test_a_road_closed_to_trucks_is_gone_round(ladder):
    restrict("AA-001", 10, 20, closed=True, applies_to="trucks")
    assert route_text(planned().legs) == NORTH
    assert plan_trip(trip(), route=DIRECT).decision.decision == "deny"


def test_a_no_through_road_serves_only_trips_that_begin_or_end_on_it(ladder):
    restrict("AA-001", 8, 12, no_through=True)
    restrict("AA-001", 12, 22, no_through=True)
    through = planned()
    assert (route_text(through.legs), stops(through)) == (NORTH, [])
    assert {obstacle.verdict for obstacle in through.avoided} == {"review"}
    assert stops(plan_trip(trip(), route=DIRECT)) == ["no_through", "no_through"]
    for local in (planned(destination="AA-001:14"), planned(origin="AA-001:21")):
        assert (len(local.legs), stops(local)) == (1, [])


def test_a_no_through_road_that_is_the_only_way_is_referred():
    lay(road("AA-001", 0, 30, (0, 0), (30, 0)))
    restrict("AA-001", 10, 10.5, no_through=True)
    assert (planned().decision.decision, stops(planned())) == ("refer", ["no_through"])


def test_a_marked_place_is_referred_with_its_reason(ladder):
    with pytest.raises(InputError, match="Give the reason"):
        restrict("AA-001", 10, 11, needs_review=True)
    restrict("AA-001", 10, 11, needs_review=True, reason="Narrow gate")
    decision = plan_trip(trip(), route=DIRECT).decision
    assert decision.decision == "refer"
    assert "Narrow gate" in next(finding.message for finding in decision.findings if finding.stops)
    assert route_text(planned().legs) == NORTH


def lay_apart(gap_km):
    lay(road("AA-001", 0, 30, (0, 0), (30, 0)), road("BB-002", 0, 20, (15, gap_km), (15, 20 + gap_km)))


def test_a_small_gap_is_bridged_and_referred_until_staff_mend_it():
    lay_apart(1.26)
    there, back = planned(destination="BB-002:20"), planned("BB-002:20", "AA-001:0")
    assert (route_text(there.legs), stops(there)) == ("AA-001:0-15;BB-002:0-20", ["legs_apart"])
    assert (route_text(back.legs), stops(back)) == ("BB-002:20-0;AA-001:15-0", ["legs_apart"])
    message = next(finding.message for finding in there.decision.findings if finding.stops)
    assert "km apart. If a road joins them, staff can add that connection" in message
    connect("added", "AA-001", 15, "BB-002", 0)
    assert stops(planned(destination="BB-002:20")) == []


def test_an_unbuilt_first_stretch_is_a_gap_too():
    lay_apart(0.2)
    lay(road("CC-003", 0, 0.4, (20, -0.2), (20, 0.2), planned=True), road("CC-003", 0.4, 9, (20, 0.2), (20, 8.8)))
    assert stops(planned(destination="CC-003:9")) == ["legs_apart"]


def test_a_gap_that_staff_forbid_is_not_bridged():
    lay_apart(0.9)
    connect("forbidden", "AA-001", 15, "BB-002", 0)
    with pytest.raises(InputError, match="No road on record"):
        planned(destination="BB-002:20")


def test_a_wide_gap_is_named():
    lay_apart(2)
    with pytest.raises(InputError, match=r"AA-001 km 15 and BB-002 km 0 are drawn 20\d\d m apart"):
        planned(destination="BB-002:20")


def test_reach_does_not_call_an_unjoined_town_closed():
    lay(
        road("AA-001", 0, 30, (0, 0), (30, 0), municipality="Alfa"),
        road("BB-002", 0, 40, (15, 2), (15, 42), municipality="Beta"),
    )
    result = answer("reach", "--vehicle", "rt-74-25", "--from", "AA-001:0")
    assert {row["town"]: row["reached"] for row in result["towns"]} == {"Alfa": "open", "Beta": "unconnected"}
    assert (result["origin"]["road_km"]["closed"], result["origin"]["road_km"]["unconnected"]) == (0, 40)


def test_lines_that_only_cross_are_never_joined_without_a_word():
    lay_apart(-10)
    with pytest.raises(InputError, match="drawn 0 m apart and not joined"):
        planned(destination="BB-002:20")
