"""Every link, file and remedy of the trip page carries the whole trip, and changes only what it says."""

import json
import random
import re
from dataclasses import replace
from datetime import timedelta
from html import unescape
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from inventory.network.legs import parse_route, route_text
from inventory.network.matching import Match
from inventory.network.records import RouteProblem
from permits.engine.vehicles import catalogue
from permits.routing.forms import TripForm
from permits.routing.presentation.links import trip_url
from permits.routing.services.asked_trip import AskedTrip, MatchedTrack
from permits.routing.services.planner import plan_trip
from tests.inventory.network.toy import degrees
from tests.permits.routing.ladder import DAY, DIRECT, NORTH, change, trip
from tests.permits.routing.test_doors import API, link

pytestmark = pytest.mark.usefixtures("ladder")
ROUND_TRIP = {"origin": "Alfa", "destination": "Beta", "returns": "on", "return_gross_t": "30,5", "height_m": "4,3"}
NORTH_BACK = "AA-001:30-25;NN-002:26-0;AA-001:5-0"


def any_trip(chance: random.Random) -> AskedTrip:
    def maybe(**values):
        return values if chance.random() < 0.5 else {}

    def number(most):
        return round(chance.uniform(1, most), chance.randrange(5))

    places = {"origin": "São José & Cia/SP", "destination": "-21.5,-49"} | maybe(via=("AA-001:7.125", "Gama/MG"))
    doubt = RouteProblem("off_network", "AA-001", 3.0, 3.0, distance_m=800.0, latitude=-22.0, longitude=-49.0)
    back = chance.choice([None, Match(parse_route(NORTH_BACK), ())])
    values = chance.choice(
        [
            {"by": "places", **places},
            {"by": "route", "route": NORTH, **maybe(**places)},
            {"by": "track", "matched": MatchedTrack("ida+volta.gpx", Match(parse_route(NORTH), (doubt,), 2), back)},
        ]
    )
    values |= maybe(vehicle=chance.choice(list(catalogue())))
    values |= maybe(vehicle="own", axle_loads_t=(number(9), number(12)), spacings_m=(number(7),))
    values |= maybe(loading={"axle_loads_t": [6, number(10)], "tractors": None}) | maybe(gross_t=number(99))
    values |= maybe(length_m=number(30)) | maybe(width_m=number(4)) | maybe(height_m=number(5))
    values |= maybe(permit="single_trip") | maybe(escorted=True) | maybe(date=DAY) | maybe(end_date=DAY + timedelta(9))
    values |= maybe(presume_class="TB-36") | maybe(presume_consent="all")
    way_back = maybe(return_vehicle="3c") | maybe(return_gross_t=number(40)) | maybe(return_date=DAY + timedelta(1))
    way_back |= maybe(return_loading={"spacings_m": [number(6)]})
    way_back |= maybe(return_route=NORTH_BACK) if values["by"] == "route" else {}
    return AskedTrip(**values | maybe(returns=True, **way_back))


def read(data) -> AskedTrip:
    form = TripForm(data, user=AnonymousUser())
    assert form.is_valid(), form.errors
    return form.asked_trip()


def as_sent(form: TripForm) -> dict[str, str]:
    """What a browser sends from the form as it is shown."""
    return {field.name: str(field.value()) for field in form if field.value() and field.name != "track"}


@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_any_trip_comes_back_whole_from_its_address_and_from_its_form(language):
    chance = random.Random(19)
    with translation.override(language):
        for _ in range(100):
            asked = any_trip(chance)
            query = dict(parse_qsl(urlsplit(trip_url(asked)).query))
            shown = TripForm(query, user=AnonymousUser())
            assert shown.is_valid() and shown.asked_trip() == asked
            assert read(as_sent(shown)) == asked


def assert_is_the_round_trip(page):
    routed = page.context["routed"]
    back = routed.back.decision.inputs.trip
    assert (back.gross_t, back.vehicle.height_m) == (30.5, 4.3)
    assert [point.place for point in routed.waypoints] == ["Alfa/SP", "Beta/SP"]
    assert [point.place for point in routed.back.waypoints] == ["Beta/SP", "Alfa/SP"]
    return routed


def test_taking_a_route_keeps_the_return_and_the_towns(client):
    change("DIRECT", posted_limit_t=60)
    refused = client.get(link(client.get("/trip/", ROUND_TRIP), "Check the shortest route instead"))
    assert assert_is_the_round_trip(refused).decision.decision == "deny"
    taken = assert_is_the_round_trip(client.get(link(refused, "Take this route")))
    # The empty truck has no need of the detour.
    assert (route_text(taken.legs), route_text(taken.back.legs)) == (NORTH, "AA-001:30-0")


def test_a_lower_weight_and_a_supposed_class_keep_the_return_and_the_towns(client):
    for code in ("DIRECT", "NORTH", "SOUTH"):
        change(code, posted_limit_t=60)
    lighter = assert_is_the_round_trip(client.get(link(client.get("/trip/", ROUND_TRIP), "Check at that weight")))
    assert lighter.decision.decision == "issue"
    assert lighter.decision.inputs.trip.loads_t == pytest.approx((6, *[54 / 8] * 8))

    for code in ("DIRECT", "NORTH", "SOUTH"):
        change(code, posted_limit_t=None, design_class="")
    page = client.get("/trip/", ROUND_TRIP | {"presume_class": ""})
    supposed = assert_is_the_round_trip(client.get(page.context["ways"][0][1]["supposed"]))
    assert supposed.decision.decision == "issue"


def test_towns_left_over_from_another_route_do_not_name_it(client):
    assert not client.get("/trip/", ROUND_TRIP | {"route": "AA-001:0-20"}).context["routed"].waypoints
    page = client.get("/trip/", {"route": "AA-001:0-20", "returns": "on", "return_route": "AA-001:30-0"})
    assert "must start where the way out ends" in page.text


@pytest.mark.parametrize(
    ("route", "detour"),
    [
        ("AA-001:0-30;AA-001:30-27", f"{NORTH};AA-001:30-27"),
        ("AA-001:0-30;AA-001:30-0", f"{NORTH};{NORTH_BACK}"),
    ],
)
def test_a_detour_reaches_the_point_where_its_route_turns_round(route, detour):
    change("DIRECT", posted_limit_t=60)
    assert route_text(plan_trip(trip(), route=route).detour.legs) == detour


def test_a_detour_reaches_a_named_stop():
    change("DIRECT", posted_limit_t=60)
    routed = plan_trip(trip(), route=DIRECT, named=["Alfa", "AA-001:8", "Beta"])
    assert route_text(routed.detour.legs) == "AA-001:0-8;AA-001:8-5;NN-002:0-26;AA-001:25-30"


def test_figures_typed_for_one_vehicle_do_not_override_the_next(client):
    shown = as_sent(client.get("/trip/", {"route": DIRECT, "vehicle": "2c", "gross_t": "15.5"}).context["form"])

    def gross_t(**typed):
        return client.post("/trip/", shown | typed, follow=True).context["routed"].decision.inputs.trip.gross_t

    assert (gross_t(), gross_t(vehicle="rt-91-30"), gross_t(vehicle="rt-91-30", gross_t="88")) == (15.5, 91, 88)


@pytest.mark.parametrize("kind", ["GPX", "KML"])
def test_our_own_file_of_a_round_trip_comes_back_as_a_round_trip(client, kind):
    change("DIRECT", posted_limit_t=60)
    download = client.get(link(client.get("/trip/", ROUND_TRIP), f"Download {kind}"))
    assert f"route-rodotrem-rt-74-25-74t.{kind.lower()}" in download["Content-Disposition"]
    page = client.post("/trip/", {"by": "track", "track": SimpleUploadedFile("own", download.content)}, follow=True)
    result = page.context["routed"].as_dict()
    ways = [(way["route_text"], way["gross_t"]) for way in (result, result["return"])]
    assert ways == [(NORTH, 74), ("AA-001:30-0", 30.5)]
    by_api = client.post(API, {"vehicle": "3c", "track": download.text}, "application/json").json()
    assert (by_api["route_text"], by_api["return"]["route_text"]) == (NORTH, "AA-001:30-0")


def test_a_track_and_its_doubts_outlast_the_next_check_and_a_change_of_language(client):
    off_the_road = [(0, 0), (1, 0), (2, 0), (2.5, 1.5), (3, 1.5), (3.5, 1.5), (4, 0), (8, 0), (12, 0)]
    line = json.dumps({"type": "LineString", "coordinates": degrees(off_the_road).tolist()})
    upload = SimpleUploadedFile("<b>.json", line.encode())
    mistyped = client.post("/trip/", {"by": "track", "track": upload, "gross_t": "heavy"})
    first = client.post("/trip/", as_sent(mistyped.context["form"]) | {"gross_t": ""}, follow=True)
    scan = first.context["routed"].decision.inputs.scan
    assert "off_network" in [problem.kind for problem in scan.problems]
    assert "&lt;b&gt;.json is kept" in first.text

    again = client.post("/trip/", as_sent(first.context["form"]) | {"gross_t": "60"}, follow=True)
    address = unescape(re.search(r'name="next" value="([^"]+)"', again.text)[1])
    translated = client.post("/i18n/setlang/", {"language": "pt-br", "next": address}, follow=True)
    inputs = translated.context["routed"].decision.inputs
    assert (inputs.scan, inputs.trip.gross_t) == (scan, 60)
    assert "Escolha o arquivo" in client.get("/trip/", {"by": "track", "matched": "cut:short"}).text


def test_each_piece_of_advice_is_a_link_to_the_whole_trip_with_which_it_passes(client):
    change("DIRECT", posted_limit_t=60)
    page = client.get("/trip/", ROUND_TRIP | {"route": DIRECT})
    panel = client.get(page.context["ways"][0][1]["advice"])
    assert panel.context["options"]
    for advice, address in panel.context["options"]:
        routed = assert_is_the_round_trip(client.get(address))
        assert (routed.decision.decision, routed.decision.inputs.trip.vehicle) == ("issue", advice.trip.vehicle)


def test_a_remedy_for_the_way_back_leaves_the_way_out(client):
    change("DIRECT", posted_limit_t=60)
    asked = AskedTrip(by="route", route=NORTH, returns=True, return_route="AA-001:30-0")
    links = client.get(trip_url(asked)).context["ways"][1][1]
    assert links["lighter"] == trip_url(replace(asked, return_gross_t=60))
    assert links["detour"] == trip_url(replace(asked, return_route=""))
    (_advice, address), *_ = client.get(links["advice"]).context["options"]
    routed = client.get(address).context["routed"]
    assert (routed.decision.inputs.trip.gross_t, routed.round_trip_decision) == (74, "issue")
