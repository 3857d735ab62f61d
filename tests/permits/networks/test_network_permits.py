"""Permits for an area, on the office's toy roads. A structure takes 0.5 km of road on each side."""

import io
import json
from datetime import time, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.utils import timezone
from pypdf import PdfReader
from rest_framework.test import APIClient
from shapely import LineString

from analysis import InputError
from inventory import services
from inventory.importers.roads import import_segments
from inventory.models import Connection, RoadSegment, Survey
from inventory.network.legs import Leg
from inventory.revision import bump_revision
from permits.engine.replay import Change, replay
from permits.engine.vehicles import catalogue
from permits.gathering import check_trip
from permits.models import Evaluation, PermitRequest, SharedText
from permits.models.issued import agency_today
from permits.office.selectors.integrity import faults
from permits.office.services import drafts, reviewing
from permits.office.services.objections import objections_to
from permits.office.services.surveys import enqueue_survey
from permits.validity.route import remaining_trip
from permits.validity.standing import Spot, Validity
from tests.permits.office import DECK, SYSTEM, _point, bridge, close, open_office, settled
from tests.permits.owners.test_approvals import approve_concession
from tests.permits.owners.test_owners import concede

pytestmark = pytest.mark.django_db
STATE = {"state": True}
TODAY = agency_today()


@pytest.fixture
def office(db):
    return open_office()


def network_permit(office, area=STATE, **terms):
    return office.permit("", area=area, **terms)


def rechecked(permit):
    enqueue_survey()
    return settled(permit)


def open_km(permit, road="TS-001"):
    stretches = permit.last_check.network_map["open"]
    return [(round(low, 1), round(high, 1)) for name, low, high in stretches if name == road]


def at(permit, km, road="TS-001", days=0):
    return Validity.of(permit).standing(Spot(road, km), timezone.now() + timedelta(days=days))


def restrict(km_from, km_to, **terms):
    values = {"road": "TS-001", "km_from": km_from, "km_to": km_to, "closed": True, "reason": "Landslide"}
    return services.save_restriction(values=values | terms, author=SYSTEM)


def api_for(user):
    api = APIClient()
    api.force_authenticate(user)
    return api


def test_it_covers_what_a_route_permit_would_in_both_directions_and_nothing_else(office):
    Survey.objects.filter(road="TS-002").update(km_to=9)
    concede("TS-003", 2, 5)
    restrict(11, 12, direction="decreasing")
    restrict(19, 20, closed=False, max_height_m=4)
    values = {"code": "LOW", "road": "TS-003", "km": 10, "relation": "over", "clearance_m": 4}
    services.create_bridge(values=values, author=SYSTEM)
    permit = network_permit(office)

    assert open_km(permit) == [(0, 11), (12, 19), (20, 24.5), (25.5, 34.5), (35.5, 40)]
    assert open_km(permit, "TS-002") == [(0, 9)]
    assert open_km(permit, "TS-003") == [(0, 2), (5, 9.5), (10.5, 14)]
    stored = permit.last_check.network_map
    why = [entry["finding"]["check"] for entry in stored["excluded"]]
    assert why == ["restriction", "restriction", "restriction", "comparison", "coverage", "consent", "geometry"]
    trip = remaining_trip(permit)
    for leg in (Leg(*stretch) for stretch in stored["open"]):
        assert {check_trip(trip, [way]).decision for way in (leg, leg.reversed())} == {"issue"}
    for leg in (Leg(*entry["stretch"]) for entry in stored["excluded"]):
        assert {check_trip(trip, [way]).decision for way in (leg, leg.reversed())} & {"refer", "deny"}
        assert not at(permit, (leg.low_km + leg.high_km) / 2, leg.road).may_travel


def test_each_way_of_choosing_an_area(office):
    RoadSegment.objects.filter(road="TS-001", km_start=10).update(municipality="Jaú")
    bump_revision(network=True)
    corners = "; ".join(f"{y},{x}" for x, y in (_point(12, -1), _point(18, -1), _point(18, 1), _point(12, 1)))
    for area, expected in (
        ({"municipalities": ["jau"]}, [(10, 20)]),
        ({"centre": "TS-001:15", "radius_km": 4}, [(11, 19)]),
        ({"polygon": corners}, [(12, 18)]),
        ({"roads": ["ts 001:18-3", "TS-002"]}, [(3, 18)]),
    ):
        permit = network_permit(office, area)
        assert open_km(permit) == expected
        assert (at(permit, 15).answer, at(permit, 22).answer) == ("valid", "off_area")

    for area, cause in (
        ({"municipalities": ["Jahu"]}, "municipality called"),
        ({"roads": ["TS-009"]}, "no road TS-009"),
        ({"roads": ["TS-001:30-50"]}, "has no km 50"),
        ({"polygon": "0,0; 0,1; 1,1"}, "no road on record in this area"),
        ({"centre": "TS-001:15"}, "in one way"),
        ({"state": True, "roads": ["TS-001"]}, "in one way"),
    ):
        with pytest.raises(InputError, match=cause):
            office.draft("", area=area)
    with pytest.raises(ValidationError, match="not both"):
        office.draft(area=STATE)
    with pytest.raises(ValidationError, match="for a period"):
        office.draft("", area=STATE, kind="single_trip")


def test_a_change_takes_its_own_stretch_at_once_and_every_version_replays(office, mailoutbox):
    permit = network_permit(office)
    assert at(permit, 15).answer == "valid"
    services.update_bridge(bridge("NEXT"), changes={"condition": 1}, author=SYSTEM)
    # No worker has run.
    assert (at(permit, 15.3).answer, at(permit, 15.6).answer) == ("not_covered", "valid")
    assert "NEXT" in at(permit, 15).causes[0]

    permit = rechecked(permit)
    assert (permit.status, open_km(permit)[:2]) == ("valid", [(0, 14.5), (15.5, 24.5)])
    assert "NEXT" in mailoutbox[-1].body

    services.update_bridge(bridge("NEXT"), changes={"condition": 4}, author=SYSTEM)
    assert not at(permit, 15).may_travel, "a road opens with the version that stores it"
    permit = rechecked(permit)
    assert at(permit, 15).may_travel

    assert Evaluation.objects.count() == 3
    call_command("replay", "--all", "--json", stdout=(out := io.StringIO()))
    assert json.loads(out.getvalue())["same"]
    first, second, _third = Evaluation.objects.all()
    _, differences = replay(second.whole_inputs, first.whole_result)
    assert (differences[0].path, differences[0].change) == ("network.open[0]", Change.VERDICT)
    assert list(faults()) == []


def test_a_dated_closure_takes_only_its_days_and_nothing_suspends_the_whole(office):
    permit = network_permit(office, {"roads": ["TS-001:0-18"]})
    close("GOOD", starts_on=TODAY + timedelta(days=2), ends_on=TODAY + timedelta(days=3))
    restrict(10, 12, starts_on=TODAY + timedelta(days=4))
    for checked in (permit, rechecked(permit)):
        assert [at(checked, 5, days=days).may_travel for days in range(5)] == [True, True, False, False, True]
        assert [at(checked, 11, days=days).may_travel for days in (3, 4)] == [True, False]
        assert at(checked, 8, days=2).answer == "valid"
    assert (open_km(checked), checked.closed_days) == ([(0, 18)], "")

    restrict(0, 18)
    permit = rechecked(permit)
    assert (permit.status, open_km(permit), at(permit, 8).answer) == ("valid", [], "not_covered")
    assert office.evaluated("", area={"roads": ["TS-001:0-18"]}).status == "denied"


def test_a_stretch_that_leaves_a_through_trip_no_way_is_excluded(office):
    permit = network_permit(office, {"roads": ["TS-001:0-18"]})
    # At the area's edge a route could start on it, but this vehicle's trips may only pass.
    restrict(0, 2, closed=False, no_through=True)
    # The rodotrem keeps to daylight on a single carriageway.
    restrict(7, 8, daily_from=time(5), daily_until=time(19))
    restrict(10, 11, daily_from=time(5), daily_until=time(12))
    assert not at(permit, 1).may_travel
    assert open_km(rechecked(permit)) == [(2, 7), (8, 18)]


def test_terms_hold_on_their_stretches_and_a_revoked_approval_closes_only_its_own(office):
    concede("TS-002", 2, 8)
    approval = approve_concession(conditions="Call ahead")
    RoadSegment.objects.filter(road="TS-003").update(divided=True)
    turn = {"from_road": "TS-001", "from_km": 10, "to_road": "TS-002", "to_km": 14, "reason": "Too tight"}
    Connection.objects.create(kind="forbidden", **turn)
    bump_revision(network=True)
    permit = network_permit(office)

    def codes(road, km):
        entries = permit.last_check.network_map["terms"]
        here = [
            item for item in entries if item["stretch"][0] == road and item["stretch"][1] <= km <= item["stretch"][2]
        ]
        return {(item.get("note") or item["finding"])["code"] for item in here}

    assert "approval_terms" in codes("TS-002", 5) - codes("TS-002", 9)
    assert "forbidden" in codes("TS-001", 10) - codes("TS-001", 12)
    assert "night_here" in codes("TS-003", 5) and "daylight_only" in codes("TS-001", 2) - codes("TS-003", 5)
    assert any("Call ahead" in term for term in at(permit, 5, "TS-002").causes)

    services.revoke_approval(approval, author=services.Author(office.engineer))
    assert not at(permit, 5, "TS-002").may_travel
    permit = rechecked(permit)
    assert (permit.status, open_km(permit, "TS-002")) == ("valid", [(0, 2), (8, 14)])


def test_a_structure_in_a_gap_that_the_km_jump_is_not_missed(office):
    parts = [(0, 5, [_point(50), _point(55)]), (7, 12, [_point(55), _point(60)])]
    rows = [{"road": "TS-004", "km_start": a, "km_end": b, "geometry": LineString(line)} for a, b, line in parts]
    import_segments(rows, author=SYSTEM)
    services.declare_survey(values={"road": "TS-004", "km_from": 0, "km_to": 12}, author=SYSTEM)
    services.create_bridge(values={"code": "GAP", "road": "TS-004", "km": 6, **DECK}, author=SYSTEM)
    assert open_km(network_permit(office, {"roads": ["TS-004"]}), "TS-004") == [(0, 4.5), (7.5, 12)]


def test_the_vehicle_is_judged_as_for_a_route(office):
    assert office.evaluated("", area=STATE, gross_t=85).status == "denied"
    ordinary = {"spec": catalogue()["3s3"].as_dict(), "units": [{"plate": "AAA1A11"}, {"plate": "AAA1A12"}]}
    assert office.evaluated("", area=STATE, **ordinary).status == "not_required"

    # The regime of 91 t of cane limits the length of a trip, which no map can check.
    cane = next(spec for spec in catalogue().values() if spec.cargo == "sugar_cane")
    request = office.evaluated("", area=STATE, spec=cane.as_dict(), units=office.vehicle.units[: cane.units])
    assert request.status == "in_review"
    assert "trip_length_unknown" in [objection.finding.code for objection in objections_to(request.evaluation)]


def test_like_vehicles_share_one_map(office):
    first = network_permit(office)
    stored = SharedText.objects.count()
    units = [{"plate": f"OTH1A0{number}"} for number in range(4)]
    second = network_permit(office, spec=office.vehicle.spec | {"name": "Another"}, units=units)
    assert (SharedText.objects.count(), second.last_check.network_map) == (stored, first.last_check.network_map)
    assert len(second.last_check.inputs_json) < 2000


def test_renewal_amendment_and_revocation(office):
    permit = office.permit()
    conditions = [{"bridge": "GOOD", "text": "Keep to the left lane"}]
    reviewing.amend(
        by=office.engineer, permit=permit, evaluation=permit.last_check_id, conditions=conditions, reason="R"
    )
    wider = drafts.copy(by=office.carrier, request=permit.request, purpose="amend", area=STATE)
    wider = settled(drafts.submit(by=office.carrier, request=wider))
    permit = reviewing.issue(by=office.analyst, request=wider, evaluation=wider.evaluation_id).permit
    assert "GOOD: Keep to the left lane" in at(permit, 5).causes
    assert "GOOD: Keep to the left lane" not in at(permit, 15).causes

    renewal = drafts.copy(by=office.carrier, request=wider, purpose="renew")
    renewed = settled(drafts.submit(by=office.carrier, request=renewal)).permits.get()
    assert (renewed.decision.face["area"], renewed.decision.conditions) == (STATE, conditions)
    assert at(renewed, 5).answer == "not_yet_valid"
    assert at(reviewing.revoke(by=office.analyst, permit=permit, reason="Sold"), 5).answer == "revoked"


def test_the_api_the_pages_the_documents_and_the_studies(office, client):
    api = api_for(office.carrier)
    body = {"vehicle": office.vehicle.pk, "cargo": "Cana", "area": {"roads": ["TS-001"]}}
    assert api.post("/api/v1/requests/", body | {"area": {"road": ["TS-001"]}}, format="json").status_code == 400
    made = api.post("/api/v1/requests/", body, format="json").json()
    assert api.get(f"/api/v1/requests/{made['id']}/network/").json()["open_km"] == pytest.approx(38, abs=0.1)
    api.post(f"/api/v1/requests/{made['id']}/submit/")
    permit = settled(PermitRequest.objects.get()).permits.get()

    live = client.get(f"/api/v1/verify/{permit.code}/network/").json()
    assert [entry["bridge"] for entry in live["excluded"]] == ["WEAK", "UNKNOWN"]
    inspector = api_for(office.inspector)
    for km, expected in ((5, True), (25, False)):
        where = {"road": "TS-001", "km": km}
        assert client.get(f"/api/v1/verify/{permit.code}/", where).json()["may_travel"] is expected
        assert inspector.get("/api/v1/plates/TST4G56/", where).json()["results"][0]["may_travel"] is expected

    client.force_login(office.engineer)
    pk = permit.request_id
    pages = (
        f"/requests/{pk}/",
        f"/review/{pk}/",
        "/requests/?q=TS-001",
        f"/verify/{permit.code}",
        "/plates/?plate=TST4G56",
    )
    for address in pages:
        assert "Network of TS-001" in client.get(address).text, address
    for address in (f"/requests/{pk}/network/?road=TS-001", f"/justifications/{permit.last_check_id}/"):
        assert "The posted limit is 60 t" in client.get(address).text
    assert client.get(f"/requests/{pk}/network/?version=x").status_code == 404
    lines = client.get(f"/verify/{permit.code}/network.geojson").json()["features"]
    assert [line["properties"]["state"] for line in lines] == 3 * ["open"] + 2 * ["excluded"]
    pdf = PdfReader(io.BytesIO(client.get(f"/permits/{permit.number}.pdf").content))
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    assert "0–24.5; 25.5–34.5; 35.5–40" in text and "The posted limit is 60 t" in text

    def study(*arguments):
        call_command(*arguments, "--json", stdout=(out := io.StringIO()))
        return json.loads(out.getvalue())

    assert (study("ledger")["networks"], study("ledger")["left_out"]) == (1, 0)
    [change] = study("policy_trial", "--set", "condition.review_up_to=4")["changes"]
    assert (change["open_km_before"], change["open_km_after"]) == (38, 36)
    assert study("dashboard") and study("survey_next")


def test_a_route_permit_keeps_its_stops_and_its_return(office):
    api = api_for(office.carrier)
    body = {"vehicle": office.vehicle.pk, "cargo": "Soja", "origin": "TS-001:0", "destination": "TS-001:18"}
    body |= {"via": ["TS-002:7"], "returns": True}
    assert "return_gross_t" in api.post("/api/v1/requests/", body | {"return_gross_t": 30}, format="json").text
    made = api.post("/api/v1/requests/", body, format="json").json()
    there_and_back = "TS-002:0-14;TS-001:10-18;TS-001:18-10;TS-002:14-0"
    assert (made["via"], made["returns"], made["route"]) == (["TS-002:7"], True, there_and_back)

    def route_after(**changes):
        return api.patch(f"/api/v1/requests/{made['id']}/", changes, format="json").json()["route"]

    assert route_after(cargo="Milho") == there_and_back
    assert route_after(returns=False) == "TS-002:0-14;TS-001:10-18"
    assert route_after(via=[]) == "TS-001:0-18"
    assert route_after(returns=True) == "TS-001:0-18;TS-001:18-0"

    permit = settled(drafts.submit(by=office.carrier, request=PermitRequest.objects.get())).permits.get()
    close("GOOD", direction="decreasing")
    permit = rechecked(permit)
    assert permit.status == "suspended"
    assert permit.last_check.remedies["detour"] == "TS-001:0-18;TS-001:18-10;TS-002:14-0"
