"""From the trip page to a request, and the remedies that a request is offered."""

from datetime import timedelta

import pytest
from django.urls import reverse

from analysis import InputError
from inventory.services import update_bridge
from permits.engine.vehicles import catalogue, parse_vehicle
from permits.engine.vehicles.cargo import loaded_to
from permits.models import PermitRequest
from permits.models.issued import agency_today
from permits.office.selectors.requests import offered_remedies
from permits.office.services import fleet, remedies
from tests.permits.office import CLEAR, DENIED, SYSTEM, bridge, settled


def requested(client, address, **typed):
    """The draft that is saved from the request's form as the link fills it in."""
    form = client.get(address).context["form"]
    values = {field.name: field.value() for field in form if field.value()}
    response = client.post(address, values | {"cargo": "Soja"} | typed)
    assert response.status_code == 302, response.context["form"].errors
    return PermitRequest.objects.latest("pk")


def request_link(client, **query):
    return client.get("/trip/", query).context["ways"][0][1]["request"]


def test_weight_comes_off_the_cargo_and_goes_back_on_it():
    rodotrem = catalogue()["rt-74-25"]
    lighter = loaded_to(rodotrem, 42.6)
    assert lighter.loads_t() == pytest.approx((6, *[36.6 / 8] * 8))
    assert loaded_to(lighter, 74).loads_t() == pytest.approx(rodotrem.loads_t())
    assert loaded_to(catalogue()["4cd"], 20).loads_t() == pytest.approx((6, 6, 4, 4))

    # Of 1 t and 7 t of cargo, half is left.
    declared = parse_vehicle({"axle_loads_kn": [60, 100], "spacings_m": [5], "empty_axle_loads_t": [5, 3]})
    assert loaded_to(declared, 12).axle_loads_kn == pytest.approx((55, 65))
    with pytest.raises(InputError, match="weighs 8 t empty"):
        loaded_to(declared, 7)


def test_the_offered_weight_is_the_most_cargo_that_passes_and_leaves_the_steering_axle(office):
    update_bridge(bridge("GOOD"), changes={"design_class": "TB-24"}, author=SYSTEM)
    stopped = office.evaluated("TS-001:2-8")
    gross_t = offered_remedies(stopped)["max_gross_t"]
    taken = settled(remedies.take(by=office.carrier, request=stopped, remedy="weight"))
    vehicle = parse_vehicle(taken.spec)
    assert (vehicle.gross_t(), vehicle.loads_t()[0]) == (gross_t, 6)
    assert [row["verdict"] for row in taken.evaluation.result["bridges"]] == ["pass"]
    heavier = office.evaluated("TS-001:2-8", gross_t=gross_t + 0.1)
    assert heavier.evaluation.result["bridges"][0]["verdict"] != "pass"


def test_no_weight_is_offered_that_the_empty_truck_exceeds(office):
    update_bridge(bridge("WEAK"), changes={"posted_limit_t": 15}, author=SYSTEM)
    assert "max_gross_t" not in offered_remedies(office.evaluated(DENIED))


def test_a_request_keeps_the_size_axles_stops_and_return_that_were_checked(office, client):
    client.force_login(office.carrier)
    loading = '{"axle_loads_t":[6,8,8,8,8,8,8,8,8.125]}'
    places = {"origin": "TS-001:0", "via": "TS-002:7", "destination": "TS-001:18", "returns": "on"}
    page = client.get("/trip/", places | {"height_m": "4.3", "width_m": "2.55", "loading": loading})
    routed = page.context["routed"]
    address = page.context["ways"][0][1]["request"]
    assert "8 + 8.125 t" in client.get(address).text
    draft = requested(client, address)
    assert (draft.spec["height_m"], draft.spec["width_m"], draft.spec["axle_loads_t"][-1]) == (4.3, 2.55, 8.125)
    assert (draft.via, draft.returns, draft.vehicle) == (["TS-002:7"], True, office.vehicle)
    assert draft.route == ";".join(map(str, routed.legs + routed.back.legs))

    on_the_map = client.get(client.get(reverse("request-edit", args=[draft.pk])).context["trip_url"]).context["routed"]
    assert on_the_map.decision.inputs.trip.vehicle.as_dict() == draft.spec
    assert on_the_map.legs == routed.legs + routed.back.legs

    empty_return = request_link(client, **places, return_gross_t="30")
    assert not requested(client, empty_return).returns


def test_a_vehicle_typed_axle_by_axle_is_saved_on_the_way_to_its_request(office, client):
    client.force_login(office.carrier)
    typed = {"vehicle": "own", "axle_loads_t": "6+10+10", "spacings_m": "4+3", "height_m": "4.9", "length_m": "10"}
    address = request_link(client, route=CLEAR, **typed)
    assert "is not in your fleet" in client.get(address).text
    editor = client.post(address, {"save_vehicle": ""}, follow=True)
    form = editor.context["form"]
    values = {field.name: field.value() for field in form if field.value()}
    values |= {"name": "Typed"} | {f"plate_{unit}": f"ABC1D2{unit}" for unit in range(1, form.units + 1)}
    draft = requested(client, client.post(editor.redirect_chain[-1][0], values).url)
    assert (draft.spec["axle_loads_t"], draft.spec["spacings_m"], draft.spec["height_m"]) == ([6, 10, 10], [4, 3], 4.9)


@pytest.mark.parametrize("design_class", ["TB-45", ""])
def test_a_low_loader_is_led_to_a_single_trip_with_dates_that_fit(office, client, design_class):
    units = [{"plate": "LOW1A11"}, {"plate": "LOW2B22"}]
    fleet.save_vehicle(by=office.carrier, name="Prancha", spec=catalogue()["prancha-96"].as_dict(), units=units)
    update_bridge(bridge("GOOD"), changes={"design_class": design_class}, author=SYSTEM)
    client.force_login(office.carrier)
    a_year = {"route": CLEAR, "vehicle": "prancha-96", "end_date": agency_today() + timedelta(days=300)}
    refused = client.get("/trip/", a_year)
    assert refused.context["routed"].decision.decision == "deny"
    single = client.get(refused.context["ways"][0][1]["single_trip"]).context["routed"].decision
    terms = single.inputs.trip.terms
    assert (terms.permit, terms.escorted, single.decision != "deny") == ("single_trip", True, True)

    denied = office.evaluated(CLEAR, spec=catalogue()["prancha-96"].as_dict(), units=units)
    assert "Request the single trip" in client.get(denied.get_absolute_url()).text
    for _tap in range(2):
        client.post(reverse("request-remedy", args=[denied.pk]), {"remedy": "single_trip"})
    taken = settled(denied.copies.get())
    assert (taken.kind, taken.escorted, taken.ends_on) == ("single_trip", True, terms.end)
    assert taken.evaluation.outcome == single.decision

    # With no last day given, the request's own must fit too.
    draft = requested(client, request_link(client, route=CLEAR, vehicle="prancha-96", escorted="on"))
    preview = client.post(reverse("request-preview", args=[draft.pk]))
    assert preview.context["result"]["decision"] == single.decision
