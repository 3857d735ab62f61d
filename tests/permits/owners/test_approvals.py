"""What an approval opens, and what it must not."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from accounts.models import User
from analysis import InputError
from inventory import services
from inventory.models import Approval, Owner, Survey
from inventory.network.legs import route_text
from permits.approvals.services import sign
from permits.engine.replay import replay
from permits.engine.vehicles import catalogue
from permits.routing.services.planner import plan_trip
from tests.inventory.network import toy
from tests.permits.office import settled
from tests.permits.owners.test_owners import STAFF, concede, decided, run, stops
from tests.permits.routing import ladder

pytestmark = pytest.mark.django_db
RODOTREM = catalogue()["rt-74-25"]
# The rodotrem's own figures: tandems of 17 t, and 74 t in all.
ENVELOPE = {"max_gross_t": 74, "max_axle_t": 8.5, "max_group_t": 17, "min_wheelbase_m": sum(RODOTREM.spacings_m)}
ENVELOPE |= {"max_length_m": 25, "max_width_m": 2.6, "max_height_m": 4.4, "reference": "Study 1"}
ONE_DAY = timedelta(days=1)


def approve(**values):
    engineer, _ = User.objects.get_or_create(username="engineer", defaults={"role": "engineer"})
    return sign(values=ENVELOPE | values, author=services.Author(engineer))


def approve_concession(**values):
    return approve(owner=Owner.objects.get(name="Via Sintética"), owner_engineer="Its engineer", **values)


@pytest.fixture
def conceded():
    ladder.lay_ladder()
    concede("AA-001", 10, 20)


def test_an_approval_opens_its_own_km_to_routes_and_to_reach(conceded):
    approve_concession(road="AA-001", km_from=0, km_to=17)
    assert stops(decided()) == [("needed", "AA-001:17-20")]
    approve_concession(conditions="Not on Sundays")
    result = decided().as_dict()
    assert result["decision"] == "issue_with_conditions"
    assert [text for text in result["conditions"] if "Sundays" in text and "km 17–20" in text]
    assert route_text(plan_trip(ladder.trip(), origin="Alfa", destination="Beta").legs) == ladder.DIRECT
    assert json.loads(run("reach", "--vehicle", "rt-74-25", "--json"))["road_km"]["review"] == 0
    assert replay(json.loads(decided().inputs.text), decided().as_stored())[1] == []


def test_a_vehicle_or_a_day_just_outside_it_is_not_covered(conceded):
    for outside in (
        {"max_gross_t": 73.9},
        {"max_axle_t": 8.4},
        {"max_group_t": 16.9},
        {"min_wheelbase_m": ENVELOPE["min_wheelbase_m"] + 0.1},
        {"max_length_m": 24.9},
        {"max_width_m": 2.5},
        {"max_height_m": RODOTREM.height_m - 0.1},
        {"starts_on": ladder.DAY + ONE_DAY},
        {"ends_on": ladder.DAY},
    ):
        approve_concession(**outside)
        assert decided(end=ladder.DAY + ONE_DAY).decision == "refer", outside
    approve_concession(starts_on=ladder.DAY, ends_on=ladder.DAY + ONE_DAY)
    assert decided(end=ladder.DAY + ONE_DAY).decision == "issue"


def test_it_is_no_consent_for_another_owner_s_road(conceded):
    approve()
    assert stops(decided()) == [("needed", "AA-001:10-20")]
    approve_concession()
    concede("AA-001", 18, 20, name="Outra")
    concede("AA-001", 20, 22)
    assert stops(decided()) == [("needed", "AA-001:18-20"), ("needed", "AA-001:20-22")]


@pytest.mark.parametrize(
    ("changes", "without", "approved"),
    [
        ({"design_class": None}, "refer", "issue"),
        ({"spans_m": None, "cantilevers_m": None, "scheme": None, "length_m": 40}, "refer", "issue"),
        ({"design_class": None, "condition": 2}, "refer", "refer"),
        ({"design_class": None, "kind": "footbridge"}, "refer", "refer"),
        ({"design_class": None, "posted_limit_t": 45}, "deny", "deny"),
        ({"design_class": None, "relation": "over", "clearance_m": 4.0}, "deny", "deny"),
        ({"design_class": "TB-12"}, "deny", "deny"),
    ],
)
def test_it_settles_the_survey_and_missing_data_alone(changes, without, approved):
    ladder.lay_ladder()
    ladder.change("DIRECT", **changes)
    assert decided().decision == without
    services.withdraw_survey(Survey.objects.get(road="AA-001"), author=STAFF)
    approve(road="AA-001")
    assert decided().decision == approved


def test_a_bridge_that_it_covers_only_in_part_is_not_settled():
    ladder.lay_ladder()
    ladder.change("DIRECT", design_class=None, km=14.9, km_end=15.1)
    approve(road="AA-001", km_from=0, km_to=15)
    assert decided().decision == "refer"


def test_a_drawn_area_takes_the_owner_s_km_within_it(conceded):
    area = "; ".join(toy.place(*corner) for corner in ((8, -1), (14, -1), (14, 1), (8, 1)))
    [(road, low_km, high_km)] = approve_concession(area=area).stretches
    assert (road, low_km, high_km) == ("AA-001", 10, pytest.approx(14, abs=0.01))


def test_what_cannot_be_signed(conceded):
    crossed = "; ".join(toy.place(*corner) for corner in ((8, -1), (14, 1), (14, -1), (8, 1)))
    for values, cause in (
        ({"road": "AA-001", "km_from": 12, "km_to": 14}, "No stretch of this owner"),
        ({"road": "AA-001", "km_from": 0, "km_to": 99}, "no km 99"),
        ({"owner": Owner.objects.get()}, "Name the owner's engineer"),
        ({"max_axle_t": 85}, "limits disagree"),
        ({"area": "1,2; x"}, "three corners"),
        ({"area": crossed}, "crosses itself"),
    ):
        with pytest.raises(InputError, match=cause):
            approve(**values)
    with pytest.raises(PermissionDenied):
        sign(values=ENVELOPE, author=replace(STAFF, user=User.objects.create(username="ana", role="analyst")))


def test_signing_issues_a_waiting_request_and_revoking_suspends_its_permit(office, client):
    owner = concede("TS-001", 8, 12).owner
    request = office.evaluated()
    client.force_login(office.engineer)
    client.post("/approvals/add/", ENVELOPE | {"owner": owner.pk, "owner_engineer": "Its engineer"})
    permit = settled(request).permits.get()

    def drawn(vehicle):
        return len(client.get("/approvals/roads.geojson", {"vehicle": vehicle}).json()["features"])

    assert (drawn("rt-74-25"), drawn("rt-91-30")) == (1, 0)
    assert "4 km are approved" in client.get("/approvals/?vehicle=rt-74-25").text

    first = Approval.objects.get()
    sent = ENVELOPE | {"owner": owner.pk, "owner_engineer": "Its engineer", "conditions": "By day"}
    assert client.post("/api/v1/approvals/", sent, "application/json").json()["stretches"] == [["TS-001", 8, 12]]
    assert settled(permit).state == "valid"
    # The one that is left has a condition that the permit does not print.
    client.post(f"/api/v1/approvals/{first.pk}/revoke/")
    assert settled(permit).state == "suspended"
