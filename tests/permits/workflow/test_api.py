"""The office's day over the API, with tokens."""

import json
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from rest_framework.test import APIClient

from accounts.services import create_token
from inventory.services import update_bridge
from jobs.models import Job
from jobs.running import run_due
from permits.models import IdempotencyKey, PermitRequest
from permits.office.services.surveys import enqueue_survey
from tests.permits.office import CLEAR, DENIED, REFERRED, SYSTEM, bridge, overriding, pdf


@pytest.fixture
def api(office):
    def call(role, method, path, data=None, expect=200, key=None, **options):
        secret = create_token(user=getattr(office, role), name="Test")[1]
        headers = {"Authorization": f"Bearer {secret}"} | ({"Idempotency-Key": key} if key else {})
        response = getattr(APIClient(enforce_csrf_checks=True), method)(
            f"/api/v1/{path}/", data, headers=headers, **options
        )
        assert response.status_code == expect, response.content
        return response.json() if response.get("Content-Type") == "application/json" else response.getvalue()

    return call


def sent(api, office, route, **options):
    body = {"vehicle": office.vehicle.pk, "route": route, "cargo": "Soja", "submit": True}
    return api("carrier", "post", "requests", body, 201, **options)


def test_from_a_vehicle_to_a_verified_permit(api):
    units = [{"plate": f"api-100{n}", "tare_t": 7} for n in range(4)]
    vehicle = api("carrier", "post", "vehicles", {"name": "New", "spec": "rt-74-25", "units": units}, 201)
    path = f"requests/{api('carrier', 'post', 'requests', {'vehicle': vehicle['id'], 'route': DENIED}, 201)['id']}"
    assert api("carrier", "post", f"{path}/preview")["remedies"]["max_gross_t"] == 60
    assert list(api("carrier", "post", f"{path}/submit", expect=400)["error"]["fields"]) == ["cargo"]
    api("carrier", "patch", path, {"cargo": "Milho", "route": CLEAR})
    attachment = api("carrier", "post", f"{path}/attach", {"file": pdf()}, 201, format="multipart")
    assert api("carrier", "post", f"{path}/submit")["progress"] == {"done": 0, "total": 0}
    assert api("carrier", "post", f"{path}/submit", expect=409)["error"]["code"] == "conflict"
    run_due()
    permit = api("carrier", "get", f"permits/{api('carrier', 'get', path)['permit']}")
    assert api("carrier", "get", f"permits/{permit['number']}/pdf", HTTP_ACCEPT="application/pdf").startswith(b"%PDF")
    assert api("analyst", "get", f"request-attachments/{attachment['id']}") == b"%PDF-1.4\n"
    assert APIClient().get(f"/api/v1/verify/{permit['code']}/").json()["status"] == "valid"
    api("analyst", "post", f"permits/{permit['number']}/revoke", {"reason": "Sold"})
    assert [found["status"] for found in api("inspector", "get", "plates/API1A02")["results"]] == ["revoked"]


def test_a_review_and_a_ruling(api, office):
    first, second = (f"requests/{sent(api, office, REFERRED)['id']}" for _ in range(2))
    run_due()
    api("analyst", "post", f"{first}/ask", {"text": "Which cargo?"})
    api("carrier", "post", f"{first}/answer", {"text": "Soy"})
    api("analyst", "post", f"{first}/assign", {"assignee": office.engineer.pk})
    (mine,) = api("engineer", "get", "queue", {"assignee": "me", "needs": "engineer"})["results"]
    evaluation = api("engineer", "get", f"evaluations/{api('engineer', 'get', first)['evaluation']}")
    body = {"evaluation": evaluation["id"], "overrides": {each["key"]: "Studied" for each in evaluation["objections"]}}
    api("analyst", "post", f"{first}/issue", body, 403)
    assert api("engineer", "post", f"requests/{mine['id']}/issue", body)["status"] == "issued"
    ruling = {"bridge": bridge("UNKNOWN").pk, "kind": "load_test", "reference": "PC 7", "permit_kind": "period"}
    ruling |= {"spec": json.dumps(office.vehicle.spec), "checks": ["comparison", "local"], "document": pdf()}
    api("engineer", "post", "rulings", ruling, 201, format="multipart", key="ruling")
    run_due()
    assert api("carrier", "get", second)["status"] == "issued"


def test_a_waiting_request_says_when_to_ask_again(office):
    client = APIClient()
    client.force_authenticate(office.carrier)
    first, last = office.submitted(), office.submitted()
    Job.objects.filter(kind="evaluate", target=first.pk).update(created_at=last.submitted_at - timedelta(seconds=7))
    assert client.get(f"/api/v1/requests/{last.pk}/")["Retry-After"] == "8"
    run_due()
    assert "Retry-After" not in client.get(f"/api/v1/requests/{last.pk}/")


def test_an_idempotency_key_makes_a_repeat_harmless(api, office):
    first = sent(api, office, CLEAR, key="one")
    run_due()
    assert (sent(api, office, CLEAR, key="one"), PermitRequest.objects.count()) == (first, 1)
    other = api("carrier", "post", "requests", {"vehicle": office.vehicle.pk}, 422, key="one")
    assert other["error"]["code"] == "idempotency_key_reused"
    # Keys belong to their caller, and a refusal does not use one up.
    assert (
        "vehicle" in api("rival", "post", "requests", {"vehicle": office.vehicle.pk}, 400, key="one")["error"]["fields"]
    )
    assert IdempotencyKey.objects.count() == 1


def test_a_key_is_free_again_after_seven_days_and_is_then_cleared_away(api, office):
    def age():
        IdempotencyKey.objects.update(created_at=timezone.now() - timedelta(days=7, seconds=1))

    first = sent(api, office, CLEAR, key="one")
    age()
    assert sent(api, office, DENIED, key="one") != first
    age(), sent(api, office, CLEAR, key="two"), enqueue_survey(), run_due()
    assert [kept.key for kept in IdempotencyKey.objects.all()] == ["two"]


def test_a_refusal_under_a_key_still_queues_the_new_evaluation(api, office):
    request = office.evaluated(REFERRED)
    update_bridge(bridge("UNKNOWN"), changes={"condition": 3}, author=SYSTEM)
    api("engineer", "post", f"requests/{request.pk}/issue", overriding(request), 409, key="late")
    assert Job.objects.filter(kind="evaluate", target=request.pk).exists()


@pytest.mark.parametrize("url", ["/requests/", "/review/", "/api/v1/requests/", "/api/v1/permits/", "/api/v1/queue/"])
def test_a_list_takes_no_more_queries_as_it_grows(office, client, url):
    client.force_login(office.analyst)
    counts = []
    for _ in range(2):
        office.permit(), office.evaluated(REFERRED)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
