from datetime import timedelta
from itertools import product

import pytest

from analysis import InputError
from inventory import services
from inventory.models import Survey
from inventory.network.legs import parse_route, reverse_route, route_text
from permits.engine.vehicles import parse_vehicle
from permits.routing.presentation.notes import RouteNotes
from permits.routing.services.planner import detour, plan_trip, return_trip
from tests.inventory.network.toy import STAFF, bridge, connect, degrees, lay, place, restrict, road
from tests.permits.routing.ladder import DAY, DECK, DIRECT, NORTH, SOUTH, change, trip

pytestmark = pytest.mark.usefixtures("ladder")


def planned(vehicle=None, **more):
    return plan_trip(vehicle or trip(), origin="Alfa", destination="Beta", **more).as_dict()


def test_the_shortest_route_that_passes_for_every_state_of_the_three_bridges():
    states = {
        "pass": {"posted_limit_t": None, "condition": 4},
        "review": {"posted_limit_t": None, "condition": 2},
        "fail": {"posted_limit_t": 44, "condition": 4},
    }
    routes, before = (DIRECT, NORTH, SOUTH), ("pass",) * 3
    for verdicts in product(states, repeat=3):
        for code, old, new in zip(("DIRECT", "NORTH", "SOUTH"), before, verdicts, strict=True):
            if new != old:
                change(code, **states[new])
        before = verdicts
        best = next(verdict for verdict in states if verdict in verdicts)
        result = planned()
        assert result["route_text"] == routes[verdicts.index(best)], verdicts
        assert result["decision"] == {"pass": "issue", "review": "refer", "fail": "deny"}[best]


def test_a_detour_shows_its_extra_distance_and_what_it_avoids():
    assert (planned()["extra_km"], planned()["avoided"]) == (0, [])
    change("DIRECT", design_class="TB-24")
    plan = plan_trip(trip(), origin="Alfa", destination="Beta")
    result = plan.as_dict()
    assert (result["route_text"], result["length_km"], result["extra_km"]) == (NORTH, 36, 6)
    assert [(o["code"], o["road"], o["km"], o["verdict"]) for o in result["avoided"]] == [
        ("DIRECT", "AA-001", 15, "fail")
    ]
    assert RouteNotes(plan).lines()[0] == "This route is 6 km longer than the shortest, to avoid:"


def test_a_failing_bridge_is_a_ban_however_long_the_way_round():
    lay(road("LL-004", 0, 9000, (0, 0), (15, 40), (30, 0)))
    for code in ("DIRECT", "NORTH", "SOUTH"):
        change(code, posted_limit_t=73.9)
    assert planned()["route_text"] == "LL-004:0-9000"


@pytest.mark.parametrize(("length_km", "avoids_a_review"), [(109, True), (111, False)])
def test_a_remedy_goes_any_way_round_a_failure_but_only_so_far_round_a_review(length_km, avoids_a_review):
    """The limit is twice the route's 30 km, and 50 more."""
    lay(road("LL-004", 0, length_km, (0, 0), (15, 40), (30, 0)))
    for state, is_long in (({"condition": 2}, avoids_a_review), ({"posted_limit_t": 44}, True)):
        for code in ("DIRECT", "NORTH", "SOUTH"):
            change(code, **state)
        assert route_text(detour(trip(), parse_route(DIRECT))) == (f"LL-004:0-{length_km}" if is_long else DIRECT)


def test_only_the_part_of_a_road_that_is_driven_counts():
    change("DIRECT", posted_limit_t=10)
    for origin, destination, expected in (
        ("AA-001:14", "Alfa", "AA-001:14-0"),
        ("AA-001:16", "AA-001:20", "AA-001:16-20"),
        ("AA-001:14", "AA-001:16", "AA-001:14-5;NN-002:0-26;AA-001:25-16"),
    ):
        assert route_text(plan_trip(trip(), origin=origin, destination=destination).legs) == expected


def test_a_bridge_in_a_gap_that_staff_have_closed_is_routed_round():
    lay(road("GG-006", 0, 10, (0, 0), (15, -1)), road("GG-006", 10.5, 20, (15.5, -1), (30, 0)))
    connect("added", "GG-006", 10, "GG-006", 10.5)
    bridge("IN-THE-GAP", "GG-006", 10.2, **DECK)
    assert [bridge["code"] for bridge in planned()["bridges"]] == ["IN-THE-GAP"]
    change("IN-THE-GAP", posted_limit_t=44)
    assert (planned()["route_text"], planned()["avoided"][0]["code"]) == (DIRECT, "IN-THE-GAP")


def test_a_closure_counts_on_its_dates_and_in_its_direction():
    restrict("AA-001", 20, 21, closed=True, starts_on=DAY, ends_on=DAY, direction="increasing")
    result = planned(back=trip())
    assert (result["route_text"], result["return"]["route_text"]) == (NORTH, "AA-001:30-0")
    assert [(o["code"], o["km"]) for o in result["avoided"]] == [(None, 20)]
    assert planned(trip(start=DAY + timedelta(1)))["route_text"] == DIRECT
    # One closed day in ten is a condition on the short way. Two in three are worth the long way.
    ten_days = planned(trip(start=DAY - timedelta(9), end=DAY))
    assert (ten_days["route_text"], ten_days["decision"]) == (DIRECT, "issue_with_conditions")
    restrict("AA-001", 22, 23, closed=True, starts_on=DAY - timedelta(1), ends_on=DAY - timedelta(1))
    assert planned(trip(start=DAY - timedelta(2), end=DAY))["route_text"] == NORTH
    # Neither closure takes both days, but together they do.
    both_days = trip(start=DAY - timedelta(1), end=DAY)
    assert planned(both_days)["route_text"] == NORTH
    refused = plan_trip(both_days, route=DIRECT)
    assert (refused.decision.decision, route_text(refused.detour.legs)) == ("deny", NORTH)


def test_an_unsurveyed_road_is_avoided_only_by_a_vehicle_that_needs_a_permit():
    services.withdraw_survey(Survey.objects.get(road="AA-001"), author=STAFF)
    for km_from, km_to in ((0, 10), (20, 30)):
        services.declare_survey(values={"road": "AA-001", "km_from": km_from, "km_to": km_to}, author=STAFF)
    assert (planned()["route_text"], planned(trip("3s3"))["route_text"]) == (NORTH, DIRECT)
    change("DIRECT", design_class="TB-12")
    result = planned(trip("3s3"))
    assert (result["route_text"], result["decision"], result["avoided"][0]["verdict"]) == (
        NORTH,
        "not_required",
        "fail",
    )


def test_with_no_route_the_cut_and_the_weight_that_opens_one_are_named():
    for code, limit_t in (("DIRECT", 40), ("NORTH", 70), ("SOUTH", 65)):
        change(code, posted_limit_t=limit_t)
    lay(road("XX-009", 0, 5, (2, 0), (2, -5)))
    bridge("DEAD-END", "XX-009", 1, posted_limit_t=5, **DECK)
    result = planned()
    assert (result["decision"], result["route_text"]) == ("deny", DIRECT)
    assert {o["code"]: o["max_gross_t"] for o in result["cut_off"]["by"]} == {"DIRECT": 40, "NORTH": 70, "SOUTH": 65}
    assert (result["cut_off"]["opens_at_t"], result["cut_off"]["route"][1]["road"]) == (70, "NN-002")
    # A second limit on the northern road leaves the southern one as the first to open.
    lay(road("YY-010", 0, 5, (15, 8), (15, 13)))
    restrict("NN-002", 20, 21, max_gross_t=60)
    assert planned()["cut_off"]["opens_at_t"] == 65


def test_a_closed_way_out_opens_at_no_weight():
    restrict("AA-001", 27, 28, closed=True)
    for ends in ({"origin": "Alfa", "destination": "Beta"}, {"origin": "AA-001:29", "destination": "AA-001:26"}):
        plan = plan_trip(trip(), **ends)
        assert ([o.cause.restriction.closed for o in plan.cut_off.by], plan.cut_off.opens_at_t) == ([True], None)
        assert RouteNotes(plan).lines()[-1] == "No lower weight is known to open a route."


def test_a_refused_route_by_road_and_km_is_kept_and_offered_a_way_round():
    assert plan_trip(trip(), route=DIRECT).detour is None
    change("DIRECT", posted_limit_t=44)
    result = plan_trip(trip(), route=DIRECT).as_dict()
    assert (result["decision"], result["route_text"]) == ("deny", DIRECT)
    assert (result["detour"]["decision"], result["detour"]["route_text"]) == ("issue", NORTH)
    assert route_text(detour(trip(), parse_route(DIRECT))) == NORTH
    assert detour(trip(), parse_route("AA-001:0-15")) is None


def test_a_return_has_its_own_load_and_the_clearance_of_its_own_direction():
    change("DIRECT", posted_limit_t=60)
    result = planned(back=return_trip(trip(), gross_t=30))
    assert (result["route_text"], result["return"]["route_text"], result["return"]["gross_t"]) == (
        NORTH,
        "AA-001:30-0",
        30,
    )
    over = {"road": "NN-002", "km": 20, "relation": "over", "direction": "decreasing", "clearance_m": 4.2}
    bridge("ARCH", "NN-002", 20, relation="over", direction="increasing", clearance_m=5.5, other_crossings=[over])
    assert planned(back=trip())["return"]["route_text"] == route_text(reverse_route(parse_route(SOUTH)))
    result = plan_trip(trip(), route=NORTH, back=trip()).as_dict()
    assert (result["decision"], result["return"]["decision"], result["round_trip_decision"]) == (
        "issue",
        "deny",
        "deny",
    )
    low = parse_vehicle(trip().vehicle.as_dict() | {"height_m": 3.5})
    assert plan_trip(trip(), route=NORTH, back=return_trip(trip(), low)).round_trip_decision == "issue"


def test_the_way_back_from_a_one_way_road_is_routed():
    lay(road("UP-005", 0, 31, (0, 0), (15, 20), (30, 0), direction="increasing"))
    assert route_text(plan_trip(trip(), route="UP-005:0-31", back=trip()).back.legs) == "AA-001:30-0"


def test_a_ban_never_moves_a_place_to_the_road_above_it():
    lay(road("UP-005", 0, 40, (20, -2), (20, 2), (0, 2), (0, 0), layer=1))
    restrict("AA-001", 21, 22, closed=True)
    restrict("AA-001", 18, 19, closed=True)
    plan = plan_trip(trip(), origin=place(20, 0), destination="Alfa")
    assert (plan.decision.decision, plan.legs[0].road) == ("deny", "AA-001")


def test_a_track_that_leaves_the_network_is_referred():
    result = plan_trip(trip(), track=degrees([(1, 0), (2, 0), (2.5, 1), (3, 0), (4, 0)])).as_dict()
    assert (result["decision"], result["route_text"]) == ("refer", "AA-001:1-4")
    assert any("leaves the road network near AA-001 km 2," in finding["message"] for finding in result["findings"])


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ({}, "in one way"),
        ({"route": DIRECT, "origin": "Alfa"}, "in one way"),
        ({"origin": "Alfa"}, "both an origin and a destination"),
        ({"origin": "Alfa", "destination": "AA-001:0"}, "same point"),
        ({"origin": "Alfa", "destination": "Beta", "via": ["Beta"] * 21}, "at most 20"),
        (
            {"origin": "Alfa", "destination": "Beta", "via": ["II-009:1"]},
            "No road on record leads from Alfa/SP to II-009:1",
        ),
    ],
)
def test_a_trip_that_cannot_be_understood_is_refused(where, cause):
    lay(road("II-009", 0, 5, (0, 50), (5, 50)))
    with pytest.raises(InputError, match=cause):
        plan_trip(trip(), **where)
