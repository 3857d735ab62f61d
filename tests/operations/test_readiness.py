"""A full disk, a missing worker and a late queue are told, and reads go on."""

from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.cache import cache
from django.db import OperationalError, connection
from django.utils import timezone

from accounts.services import create_token
from jobs import pulse
from jobs.models import Heartbeat, Job
from tests.permits.office import PLATES


def ago(minutes):
    return timezone.now() - timedelta(minutes=minutes)


@pytest.mark.parametrize(
    ("free_mb", "silent_minutes", "waited_minutes", "status", "wrong", "notice"),
    [
        (900, 1, 4, 200, {}, None),
        (400, 1, 4, 200, {"disk": "low"}, "nearly full"),
        (0, 1, 4, 503, {"status": "degraded", "disk": "full"}, "nothing can be saved"),
        (900, 3, 4, 503, {"status": "degraded", "workers": "missing"}, "No worker is running"),
        (900, 1, 6, 503, {"status": "degraded", "queue": "behind"}, "over five minutes"),
    ],
)
def test_each_trouble_is_told(
    office, client, settings, monkeypatch, free_mb, silent_minutes, waited_minutes, status, wrong, notice
):
    settings.HEALTH_NOTICES = True
    cache.clear()
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=free_mb << 20))
    Heartbeat.objects.create(pk=1, seen_at=ago(silent_minutes))
    Job.objects.create(kind="survey", due_at=ago(waited_minutes))
    answer = client.get("/readyz")
    assert (answer.status_code, {key: value for key, value in answer.json().items() if value != "ok"}) == (
        status,
        wrong,
    )

    client.force_login(office.analyst)
    page = client.get("/accounts/tokens/", headers={"Accept-Language": "en"}).text
    assert notice in page if notice else "notice warning" not in page
    client.force_login(office.carrier)
    assert "notice warning" not in client.get("/accounts/tokens/").text


@pytest.mark.django_db
def test_a_worker_is_missing_until_its_first_beat(client):
    assert client.get("/readyz").json()["workers"] == "missing"
    pulse.beat()
    assert client.get("/readyz").json()["workers"] == "ok"


def test_the_roadside_is_answered_when_no_write_succeeds(office, client):
    permit = office.permit()
    _, secret = create_token(user=office.inspector, name="Roadside")
    client.force_login(office.inspector)

    def refuse_writes(execute, sql, *arguments):
        if sql.lstrip().startswith(("INSERT", "UPDATE", "DELETE")):
            raise OperationalError("database or disk is full")
        return execute(sql, *arguments)

    with connection.execute_wrapper(refuse_writes):
        by_token = client.get(f"/api/v1/plates/{PLATES[0]}/", headers={"Authorization": f"Bearer {secret}"})
        pages = [client.get(f"/plates/?plate={PLATES[0]}"), client.get(f"/verify/{permit.code}")]
    assert all(permit.number in answer.text for answer in (by_token, *pages))
