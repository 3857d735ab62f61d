"""What lies beyond a stated limit is refused by name, and what lies within one is answered."""

import pytest
from django.urls import reverse

from analysis import InputError
from inventory.network import scan
from permits.office.services import fleet
from tests.permits.office import CLEAR, DENIED


def check(client, **trip):
    body = {"vehicle": "rt-74-25", **trip}
    return client.post(reverse("api-trip-check"), body, "application/json", headers={"Accept-Language": "en"}).json()


def test_a_route_over_the_limits_is_refused_as_a_draft(office):
    with pytest.raises(InputError, match="The route is 16000 km long; the limit is 15000"):
        office.draft(";".join(["TS-001:0-40;TS-001:40-0"] * 200))


def test_a_detour_over_the_limits_is_left_out_and_the_route_still_gets_its_answer(office, client, monkeypatch):
    # The route is 14 km long, and the way round WEAK is 18.
    assert check(client, route=DENIED)["detour"]["length_km"] == 18
    monkeypatch.setattr(scan, "MAX_ROUTE_KM", 15)
    answer = check(client, route=DENIED)
    assert (answer["decision"], answer["detour"]) == ("deny", None)
    request = office.evaluated(DENIED)
    assert request.status == "denied"
    assert "detour" not in request.evaluation.remedies


def test_dates_may_span_ten_years(office, client):
    assert check(client, route=CLEAR, date="2030-01-01", end_date="2039-12-31")["decision"] == "deny"
    refusal = check(client, route=CLEAR, date="2030-01-01", end_date="9999-12-31")["error"]
    assert refusal["message"] == "A trip's dates may span at most 3660 days."


def test_a_full_fleet_takes_no_new_vehicle_but_can_be_edited(office, monkeypatch):
    monkeypatch.setattr(fleet, "MAX_FLEET", 1)
    same = {"by": office.carrier, "spec": office.vehicle.spec, "units": office.vehicle.units}
    assert fleet.save_vehicle(name="Renamed", vehicle=office.vehicle, **same).name == "Renamed"
    with pytest.raises(InputError, match="at most 1 vehicles"):
        fleet.save_vehicle(name="Another", **same)


def test_a_draft_whose_vehicle_has_no_name_can_be_edited(office, client):
    spec = {key: value for key, value in office.vehicle.spec.items() if key != "name"}
    draft = office.draft(spec=spec, units=office.vehicle.units)
    client.force_login(office.carrier)
    page = client.get(reverse("request-edit", args=[draft.pk]), headers={"Accept-Language": "en"})
    assert "As it is in this draft: TST1D23" in page.text
