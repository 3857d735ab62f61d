"""Places and budgets for costly calls."""

import time
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest
from django.conf import settings as configured
from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone

from accounts import budget
from accounts.services import create_token
from jobs.models import Job
from tests.permits.office import CLEAR, settled
from tests.travessia.test_access import routes

VISITOR = "127.0.0.1"
ENGLISH = {"Accept-Language": "en"}


@pytest.fixture
def hold(settings):
    """Takes places, as calls would that have already run too long to be waited for. Every seat is taken too."""
    settings.COSTLY_CALLS = settings.COSTLY_CALLS | {"seats": 0}
    held = []

    def take(caller, count):
        for _ in range(count):
            held.append(budget.take_place(caller, is_visitor="." in caller))
            held[-1].taken_at -= budget.PATIENCE_S

    yield take
    for place in held:
        place.give_back()


def check(client, **headers):
    trip = {"vehicle": "rt-74-25", "route": CLEAR}
    return client.post(reverse("api-trip-check"), trip, content_type="application/json", headers=ENGLISH | headers)


def test_every_costly_route_exists():
    assert {
        route.name for route in routes()
    } >= configured.COSTLY_ROUTES | configured.COSTLY_WRITES | configured.ROADSIDE_ROUTES


def test_slow_calls_shut_out_their_own_caller_first_then_other_outsiders_and_never_the_agency(office, client, hold):
    as_carrier = {"Authorization": f"Bearer {create_token(user=office.carrier, name='Test')[1]}"}
    as_analyst = {"Authorization": f"Bearer {create_token(user=office.analyst, name='Test')[1]}"}
    hold(VISITOR, 4)
    refused = check(client)
    assert (refused.status_code, refused["Retry-After"]) == (429, "5")
    assert refused.json()["error"]["code"] == "throttled"
    assert refused.json()["error"]["message"].startswith("Several long calculations of yours")
    assert check(client, **as_carrier).status_code == 200

    hold("192.0.2.1", 2)
    assert client.get(reverse("trip"), REMOTE_ADDR="192.0.2.2").status_code == 429
    assert check(client, **as_carrier).status_code == 200

    hold(str(office.rival.pk), 2)
    assert client.get(reverse("api-request-list"), headers=as_carrier).status_code == 200
    assert "server is busy" in check(client, **as_carrier).json()["error"]["message"]
    assert check(client, **as_analyst).status_code == 200
    assert client.get(reverse("healthz")).status_code == 200
    assert client.get(reverse("verify", args=[office.permit().code])).status_code == 200


def test_a_page_and_a_panel_say_why_they_are_refused(office, client, hold):
    hold(VISITOR, 4)
    page = client.get(reverse("study-reach"), headers=ENGLISH)
    assert (page.status_code, page["Retry-After"]) == (429, "5")
    assert "<p>Several long calculations of yours" in page.text
    panel = client.get(reverse("trip-advice"), headers=ENGLISH | {"HX-Request": "true"})
    assert panel.text.startswith("Several long calculations of yours")


def test_a_spent_budget_says_when_it_will_have_filled_enough(office, client):
    budget.charge(VISITOR, 170)
    budget.take_place(VISITOR).give_back()
    # 60 s over the 180, which come back at half a second each second.
    budget.charge(VISITOR, 70)
    refused = check(client)
    assert refused.status_code == 429
    assert int(refused["Retry-After"]) == pytest.approx(120, abs=20)
    assert f"Try again in {refused['Retry-After']} s." in refused.json()["error"]["message"]


def test_a_call_is_charged_its_time():
    place = budget.take_place(VISITOR)
    place.taken_at -= 1000
    place.give_back()
    with pytest.raises(budget.BusyError) as refusal:
        budget.take_place(VISITOR)
    assert refusal.value.wait == pytest.approx((1000 - 0.5 - 180) * 2, abs=10)


def test_quick_calls_wait_their_turn_and_none_is_refused(monkeypatch):
    monkeypatch.setattr(budget, "PATIENCE_S", 60)
    running = []

    def call(_number):
        place = budget.take_place(VISITOR)
        running.append(place)
        together = len(running)
        time.sleep(0.005)
        running.remove(place)
        place.give_back()
        return together

    with ThreadPoolExecutor(16) as pool:
        assert max(pool.map(call, range(48))) <= 4


def test_a_call_with_a_seat_waits_behind_slow_ones_and_one_without_is_refused(hold, settings):
    settings.COSTLY_CALLS["seats"] = 1
    hold(VISITOR, 3)
    slow = budget.take_place(VISITOR)
    slow.taken_at -= budget.PATIENCE_S
    with ThreadPoolExecutor(2) as pool:
        calls = as_completed([pool.submit(budget.take_place, VISITOR) for _ in range(2)])
        assert isinstance(next(calls).exception(), budget.BusyError)
        slow.give_back()
        next(calls).result().give_back()


def test_every_call_gives_its_place_back(office, client, monkeypatch, hold):
    monkeypatch.setattr(budget, "PATIENCE_S", 0)
    office.permit()
    client.force_login(office.carrier)
    caller = str(office.carrier.pk)
    hold(caller, 3)
    assert client.get(reverse("api-permit-pdf", args=["2000-000000"])).status_code == 404
    archive = iter(client.get(reverse("api-permit-download")))
    next(archive)
    # While the archive is being made, it has the last place.
    with pytest.raises(budget.BusyError):
        budget.take_place(caller)
    list(archive)
    budget.take_place(caller).give_back()


def test_a_calculation_is_stopped_at_the_limit_of_one_call(office, client, settings):
    settings.COSTLY_CALLS = settings.COSTLY_CALLS | {"longest_s": 0}
    assert "takes more than the limit of 0 s" in check(client).json()["error"]["message"]
    client.force_login(office.analyst)
    assert check(client).status_code == 200


def test_the_request_of_a_carrier_that_has_spent_a_workers_time_waits_and_is_not_lost(office):
    budget.charge(f"carrier-{office.carrier.carrier_id}", 500)
    request = office.evaluated()
    assert request.status == "evaluating"
    cache.clear()
    Job.objects.update(due_at=timezone.now())
    assert settled(request).status == "issued"
