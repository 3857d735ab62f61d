"""From a checked trip to its request, and what the answer's first lines say."""

import html
import re

import pytest

from permits.engine.vehicles import catalogue
from permits.office.forms.vehicle import initial_of
from permits.office.services import fleet, reviewing
from permits.wording.formatting import fill
from tests.permits.office import (
    CLEAR,
    DECK,
    DENIED,
    PLATES,
    REFERRED,
    SYSTEM,
    close,
    create_bridge,
    overriding,
    settled,
)


def link(page, label):
    return html.unescape(re.search(rf'href="([^"]+)">{label}', page.text)[1])


def request_form(client, vehicle, **terms):
    trip = client.get("/trip/", {"route": CLEAR, "vehicle": vehicle, **terms})
    return client.get(link(trip, "Request this permit"))


@pytest.fixture(autouse=True)
def english(client):
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"


def test_the_request_is_for_the_vehicle_that_was_checked_or_for_none(office, client):
    truck = catalogue()["2c"].as_dict()
    fleet.save_vehicle(by=office.carrier, name="A light truck", spec=truck, units=[{"plate": "ABC1D23"}])
    client.force_login(office.carrier)
    for checked, chosen in ((f"fleet-{office.vehicle.pk}", office.vehicle.pk), ("rt-74-25", office.vehicle.pk)):
        assert request_form(client, checked).context["form"]["vehicle"].value() == chosen
    assert '<option value="" selected>Choose from your fleet' in request_form(client, "rt-74-30").text
    form = request_form(client, "rt-74-25", gross_t="68,5", date="2040-03-01", end_date="2040-03-09").context["form"]
    assert [form[name].value() for name in ("gross_t", "starts_on", "ends_on")] == ["68.5", "2040-03-01", "2040-03-09"]


def test_the_trip_waits_while_a_new_carrier_saves_a_first_vehicle(office, client):
    client.force_login(office.rival)
    editor = request_form(client, "rt-74-25").url
    assert editor == "/fleet/new/?model=checked"
    assert "Rodotrem RT 74/25" in client.get(editor).text
    values = initial_of(catalogue()["rt-74-25"], "Ours", [{"plate": plate} for plate in PLATES])
    form = client.post(editor, {k: v for k, v in values.items() if v is not None}, follow=True).context["form"]
    assert (form["route"].value(), form["vehicle"].value()) == (CLEAR, office.rival.carrier.vehicles.get().pk)


def banner(client, request):
    page = client.get(request.get_absolute_url()).text
    return re.search(r'<section class="notice standing.*?</section>', page, re.DOTALL)[0]


def test_a_denial_names_its_cause_at_the_top(office, client):
    client.force_login(office.carrier)
    assert re.search(r"TS-001 km 25: .* 60", banner(client, office.evaluated(DENIED)))


def test_a_suspension_names_its_cause_and_not_what_was_overridden(office, client):
    create_bridge(values={"code": "LAST", "road": "TS-001", "km": 38, "design_class": "TB-45", **DECK}, author=SYSTEM)
    request = office.evaluated(REFERRED)
    reviewing.issue(by=office.engineer, request=request, **overriding(request))
    close("LAST")
    client.force_login(office.carrier)
    assert re.findall(r"(\w+), TS-001 km (\d+)", banner(client, settled(request))) == [("LAST", "38")]


def test_cantilevers_are_named_only_where_there_are_any():
    worded = [fill("{ends:cantilevers}", {"ends": ends}) for ends in ([0, 0], [0.7, 0])]
    assert worded[0] == "" and re.search(r"0.7 \+ 0 m", worded[1])


def test_unknown_classes_are_named_and_can_be_supposed(office, client):
    create_bridge(values={"code": "ANOTHER", "road": "TS-001", "km": 37, **DECK}, author=SYSTEM)
    page = client.get("/trip/", {"route": REFERRED})
    assert all(text in page.text for text in ("TS-001 km 35", "TS-001 km 37", "(its class) is not on record"))
    supposed = client.get(link(page, "See the answer if the unknown classes were"))
    assert supposed.context["routed"].decision.decision == "issue"
