"""Towns, requests and vehicles are found as people type them."""

import pytest
from django.urls import reverse

from inventory.importers.files.table import Table
from inventory.importers.network import import_towns
from inventory.network.places import AmbiguousPlaceError, find_place
from inventory.network.snapshot import current
from permits.models import PermitRequest
from permits.office.services import fleet
from tests.permits.office import CLEAR, SYSTEM
from tests.permits.routing.test_doors import link

RIO_PRETO = "São José do Rio Preto/SP"


@pytest.fixture
def towns(office):
    longitudes = {"São José do Rio Preto": -49, "Santa Bárbara d'Oeste": -48.9, "Bauru": -48.85}
    rows = [{"name": name, "state": "SP", "longitude": east, "latitude": -22} for name, east in longitudes.items()]
    rows.append({"name": "Rio Preto", "state": "MG", "longitude": -43.8, "latitude": -22.1})
    import_towns(Table.of(rows), author=SYSTEM)


def test_a_part_of_a_name_is_never_taken_for_the_town_but_suggests_it(towns):
    assert find_place(current(), "bauru sp").label == "Bauru/SP"
    for typed, meant in (
        ("Rio Preto", RIO_PRETO),
        ("rio preto sp", RIO_PRETO),
        ("S. J. Rio Preto", RIO_PRETO),
        ("Sta Barbara", "Santa Bárbara d'Oeste/SP"),
        ("Baurru", "Bauru/SP"),
    ):
        with pytest.raises(AmbiguousPlaceError) as refusal:
            find_place(current(), typed)
        assert refusal.value.choices == [meant]
    assert current().network.towns.suggestions("rio pr", 10) == [RIO_PRETO]


def test_suggestions_are_buttons_on_the_trip_page_in_reach_and_on_a_request(towns, office, client):
    page = client.get("/trip/", {"origin": "Rio Preto", "destination": "Bauru SP", "gross_t": "60"})
    routed = client.get(link(page, RIO_PRETO)).context["routed"]
    assert (routed.waypoints[0].place, routed.decision.inputs.trip.gross_t) == (RIO_PRETO, 60)
    reach = client.get(link(client.get("/studies/reach/", {"origin": "Rio Preto", "gross_t": "60"}), RIO_PRETO))
    assert reach.context["study"].result["origin"]["place"] == RIO_PRETO

    client.force_login(office.carrier)
    form = {"vehicle": office.vehicle.pk, "cargo": "Soja", "kind": "period", "origin": "Rio Preto"}
    form |= {"destination": "Bauru", "starts_on": routed.decision.inputs.trip.terms.start}
    ((_label, value),) = client.post(reverse("request-new"), form).context["choices"]
    client.post(reverse("request-new"), form | {"place": value})
    assert PermitRequest.objects.get().origin == RIO_PRETO


def test_requests_are_found_by_vehicle_town_and_either_form_of_a_plate(office, client):
    wanted = office.draft(CLEAR, origin="Araçatuba", via=["SÃO CARLOS"], destination="Jaú")
    units = [{"plate": f"OTH{number}A00"} for number in range(4)]
    office.draft(CLEAR, spec=office.vehicle.spec | {"name": "Other"}, units=units)
    client.force_login(office.carrier)
    for text in ("aracatuba", "são carlos", "JAU", "rodotrem jaú", "tst-1323", "JKL1C34"):
        assert list(client.get(reverse("request-list"), {"q": text}).context["page"]) == [wanted], text
    for text in ("rodotrem Bauru", "(.*", "plate"):
        assert "Nothing matched" in client.get(reverse("request-list"), {"q": text}).text


def test_the_fleet_is_found_without_accents_and_by_either_form_of_a_plate(office, client):
    units = [{"plate": f"CAM{number}234"} for number in range(4)]
    wanted = fleet.save_vehicle(by=office.carrier, name="Caminhão do João", spec=office.vehicle.spec, units=units)
    client.force_login(office.carrier)
    for text in ("caminhao", "JOÃO caminhão", "cam-1234", "CAM 1C34", "cam1c", "3C34"):
        assert list(client.get(reverse("fleet"), {"q": text}).context["page"]) == [wanted], text
    page = client.get(reverse("fleet"), {"q": "tare"}).text
    assert "Nothing matched" in page and "No vehicles here" not in page
