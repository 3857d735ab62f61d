"""The command, the page and the API all give the planner's answer."""

import json
import re
from html import unescape
from xml.etree import ElementTree

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from accounts.models import Role, User
from analysis import InputError
from inventory.models import Connection
from tests.inventory.network.toy import degrees, lay, place, road, way
from tests.permits.routing.ladder import DIRECT, NORTH, SOUTH, change

pytestmark = pytest.mark.usefixtures("ladder")
API = "/api/v1/trips/check/"
TRACK = {"type": "LineString", "coordinates": degrees([(0, 0), (5, 0), (10, 4), (15, 8), (25, 0), (30, 0)]).tolist()}
HOSTILE = '<img src=x onerror="alert(1)"> & \x0b co'


@pytest.fixture
def check(capsys):
    def run(*arguments, as_json=True):
        call_command("check", "--vehicle", "rt-74-25", *arguments, *["--json"] * as_json)
        out = capsys.readouterr().out
        return json.loads(out) if as_json else out

    return run


def link(response, text):
    return unescape(re.search(rf'href="([^"]+)"[^>]*>{text}<', response.text)[1])


def test_the_command_takes_places_vias_and_negative_coordinates(check):
    assert check("--from", place(0, 0), "--to", "AA-001:30")["route"] == [{"road": "AA-001", "km_from": 0, "km_to": 30}]
    assert check("--from", "Alfa", "--via", "Gama/MG", "--to", "Beta")["route_text"] == SOUTH
    change("DIRECT", posted_limit_t=44)
    out = check("--from", "Alfa", "--to", "Beta", "--return-gross", "30", as_json=False)
    assert "6 km longer than the shortest" in out
    assert "AA-001:30-0" in out
    assert NORTH in check("--route", DIRECT, as_json=False)
    with pytest.raises(InputError, match="Gama/MG; Gama/SP"):
        check("--from", "Gama", "--to", "Beta")


@pytest.mark.parametrize("kind", ["gpx", "kml"])
def test_a_saved_route_matches_back_and_keeps_names_as_text(check, tmp_path, kind):
    change("NORTH", name=HOSTILE)
    path = tmp_path / f"route.{kind}"
    check("--route", NORTH, "--save-route", str(path))
    result = check("--track", str(path))
    assert (result["route_text"], result["decision"]) == (NORTH, "issue")
    root = ElementTree.parse(path)
    assert sum(name.text.startswith('<img src=x onerror="alert(1)"> &') for name in root.iterfind(".//{*}name")) == 1
    assert not any("<img" in text.text for text in root.iterfind(".//{*}description"))


def test_the_command_refuses_files_that_it_cannot_use(check, tmp_path):
    for arguments, cause in (
        (("--track", str(tmp_path)), "cannot be read"),
        (("--route", DIRECT, "--save-route", "route.shp"), "must end in"),
        (("--route", DIRECT, "--save-route", str(tmp_path / "no" / "route.gpx")), "cannot be written"),
        (("--route", DIRECT, "--return-date", "2001-01-01"), "cannot come before"),
    ):
        with pytest.raises(InputError, match=cause):
            check(*arguments)


def test_the_api_takes_every_form_of_trip(client, check):
    def post(**body):
        return client.post(API, {"vehicle": "rt-74-25", **body}, "application/json").json()

    assert post(origin="Alfa", destination="Beta", via=["Gama/SP"]) == check(
        "--from", "Alfa", "--via", "Gama/SP", "--to", "Beta"
    )
    assert post(track=TRACK)["route_text"] == post(track=json.dumps(TRACK))["route_text"] == NORTH
    vehicle = {"axle_loads_t": [6, 10], "spacings_m": [5]}
    upload = SimpleUploadedFile("day.geojson", json.dumps(TRACK).encode())
    result = client.post(API, {"vehicle": json.dumps(vehicle), "track": upload}).json()
    assert (result["route_text"], result["decision"]) == (NORTH, "not_required")
    assert post(route=DIRECT, return_vehicle=vehicle)["return"]["gross_t"] == 16
    response = client.post(
        "/api/v1/trips/route.gpx",
        {"vehicle": "3c", "route": DIRECT},
        "application/json",
        HTTP_ACCEPT="application/gpx+xml",
    )
    assert len(ElementTree.fromstring(response.content).findall("{*}wpt")) == 1


def test_the_api_names_the_cause_of_a_refusal(client):
    for body, cause in (
        ({"vehicle": "/etc/hosts", "route": DIRECT}, "no vehicle"),
        ({"vehicle": 7, "route": DIRECT}, "must be an object"),
        ({"route": DIRECT, "escort": True}, "no field 'escort'"),
        ({"route": "AA-001:0-99"}, "has no km 99"),
        ({"track": [1, 2]}, "no line"),
        ({"origin": "Gama", "destination": "Beta"}, "Gama/MG; Gama/SP"),
        ({"route": DIRECT, "presume_class": "TB-7"}, "TB-7"),
    ):
        response = client.post(API, {"vehicle": "3c", **body}, "application/json")
        assert response.status_code == 400
        assert cause in response.json()["error"]["message"]


def test_the_page_shows_each_bridge_and_leads_to_the_remedy(client):
    change("DIRECT", posted_limit_t=60, name=HOSTILE)
    response = client.get("/trip/", {"route": DIRECT})
    assert 'class="card outcome deny"' in response.text
    assert 'class="tick fail" x="50.000%"' in response.text
    assert "<img src=x" not in response.text
    other = client.get(link(response, "Take this route"))
    assert 'class="card outcome issue"' in other.text
    download = client.get(link(other, "Download KML"))
    assert (download["Content-Type"], NORTH in download.text) == ("application/vnd.google-earth.kml+xml", True)

    for code in ("NORTH", "SOUTH"):
        change(code, posted_limit_t=59)
    lighter = client.get(link(client.get("/trip/", {"origin": "Alfa", "destination": "Beta"}), "Check at that weight"))
    assert (lighter.context["routed"].decision.inputs.trip.gross_t, lighter.context["routed"].decision.decision) == (
        60,
        "issue",
    )


def test_the_page_opens_without_errors_and_with_a_named_vehicle_chosen(client):
    response = client.get("/trip/", {"vehicle": "bitrem-57"})
    assert "errorlist" not in response.text
    assert '<option value="bitrem-57" selected>' in response.text


def test_the_page_offers_a_choice_of_towns(client):
    response = client.post(
        "/trip/", {"by": "places", "origin": "Alfa", "via": "gama", "destination": "Beta", "route": "x"}, follow=True
    )
    assert response.redirect_chain == [("/trip/?by=places&origin=Alfa&destination=Beta&via=gama&vehicle=rt-74-25", 302)]
    assert [leg.road for leg in client.get(link(response, "Gama/MG")).context["routed"].legs][1] == "SS-003"
    assert client.get("/trip/towns", {"q": "GA"}).json() == {"towns": ["Gama/MG", "Gama/SP"]}


def test_the_page_takes_a_track_and_a_vehicle_typed_axle_by_axle(client):
    upload = SimpleUploadedFile("day.json", json.dumps(TRACK).encode())
    vehicle = {"vehicle": "own", "axle_loads_t": "6 + 8,5 + 8,5", "spacings_m": "5 + 1,3", "height_m": "4,2"}
    response = client.post("/trip/", {"by": "track", "track": upload, **vehicle}, follow=True)
    confirmed = client.get(link(response, "Confirm or edit by road and km")).context["routed"].as_dict()
    assert (confirmed["route_text"], confirmed["gross_t"], confirmed["vehicle"]["height_m"]) == (NORTH, 23, 4.2)


def test_the_page_keeps_what_was_typed_when_it_refuses(client, settings):
    for query, cause in (
        ({"route": "ZZ-9:1-2"}, "no road ZZ-009"),
        ({"origin": "Alfa"}, "required"),
        ({"route": DIRECT, "vehicle": "own", "axle_loads_t": "6 + 10"}, "2 axles need 1 spacings"),
        ({"route": DIRECT, "gross_t": "nan"}, "Enter a number"),
    ):
        response = client.get("/trip/", query)
        assert cause in response.text
        assert all(value in response.text for value in query.values())
        assert client.get("/trip/route.gpx", query).status_code == 302
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"trip": "1/minute"}
    assert client.get("/trip/", {"route": DIRECT}).status_code == client.post(API).status_code == 429


def test_staff_close_a_gap_from_the_report_and_forbid_a_turn_through_the_api(client):
    lay(road("II-009", 0, 5, (28, 0.5), (28, 5)))
    client.force_login(User.objects.create_user("analyst", role=Role.ANALYST))
    url = link(client.get("/network/"), "Connect")
    form = client.get(url).context["form"]
    values = {name: form[name].value() for name in form.fields} | {"reason": "A municipal street"}
    assert "has no km 50" in client.post(url, values | {"from_km": "50"}).text
    assert "A municipal street" in client.post(url, values, follow=True).text
    assert way("Alfa", "II-009:5").endswith(";II-009:0-5")
    client.post(f"/network/connections/{Connection.objects.get().pk}/delete/")
    assert [island["roads"] for island in client.get("/api/v1/network/").json()["islands"]] == [["II-009"]]

    turn = {
        "kind": "forbidden",
        "from_road": "aa 1",
        "from_km": 5,
        "to_road": "NN-002",
        "to_km": 0,
        "reason": "No ramp",
    }
    created = client.post("/api/v1/connections/", turn, "application/json").json()
    assert (created["from_road"], way("Alfa", "NN-002:5")) == ("AA-001", "AA-001:0-25;NN-002:26-5")
    assert client.delete(f"/api/v1/connections/{created['id']}/").status_code == 204
    assert way("Alfa", "NN-002:5") == "AA-001:0-5;NN-002:0-5"
