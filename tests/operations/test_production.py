import json
import logging
import math
import os
import re
import secrets
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from celery.fixups.django import DjangoWorkerFixup
from django.core.exceptions import ImproperlyConfigured
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.db import OperationalError, connection
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from accounts.models import User
from analysis import InputError
from inventory.models import Attachment, ImportJob
from inventory.services import add_attachment
from inventory.transfers.services import start_import
from jobs import worker
from jobs.models import Job
from tests.permits.office import SYSTEM, bridge, pdf
from travessia import environment
from travessia.celery import app
from travessia.operations.logs import JsonFormatter
from travessia.operations.production import refuse_unsafe_start

ROOT = Path(__file__).parents[2]


@pytest.fixture
def production(settings, db):
    settings.PRODUCTION, settings.SITE_URL, settings.TRUSTED_PROXY = True, "https://aet.test", "127.0.0.1"
    settings.ALLOWED_HOSTS, settings.SECRET_KEY = ["aet.test"], secrets.token_hex(32)
    refuse_unsafe_start()
    return settings


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("SECRET_KEY", "0123456789abcdefghij", "TRAVESSIA_SECRET_KEY"),
        ("SECRET_KEY", "abc123" * 10, "TRAVESSIA_SECRET_KEY"),
        ("SECRET_KEY", "django-insecure-" + "0123456789abcdef" * 4, "TRAVESSIA_SECRET_KEY"),
        ("ALLOWED_HOSTS", ["*"], "no wildcard"),
        ("ALLOWED_HOSTS", ["aet.test", ".test"], "no wildcard"),
        ("ALLOWED_HOSTS", ["localhost"], "include the host"),
        ("SITE_URL", "http://aet.test", "https://"),
        ("DEBUG", True, "TRAVESSIA_DEBUG"),
        ("TRUSTED_PROXY", "", "TRAVESSIA_TRUSTED_PROXY"),
    ],
)
def test_an_unsafe_setting_stops_production_only(production, name, value, cause):
    setattr(production, name, value)
    with pytest.raises(InputError, match=cause):
        refuse_unsafe_start()
    production.PRODUCTION = False
    refuse_unsafe_start()


def test_a_demo_account_stops_a_worker_until_it_is_closed(production):
    User.objects.create(username="engineer", email="engineer@demo.invalid", role="engineer")
    with pytest.raises(InputError, match=r"demo's accounts are active \(engineer\)"):
        call_command("worker")
    User.objects.update(is_active=False)
    refuse_unsafe_start()


def test_the_example_settings_pass_the_deployment_check_and_a_wildcard_stops_the_server(tmp_path):
    example = re.findall(r"(?m)^(TRAVESSIA_\w+)=(.*)", (ROOT / "deploy/systemd/travessia.env.example").read_text())
    variables = {"PATH": os.environ["PATH"], **dict(example), "TRAVESSIA_HOME": str(tmp_path)}

    def run(*arguments, **more):
        command = [sys.executable, "-m", "travessia", *arguments]
        return subprocess.run(command, env=variables | more, cwd=ROOT, capture_output=True, text=True, timeout=240)

    assert run("check", "--deploy").stdout == "System check identified no issues (0 silenced).\n"
    refused = run("serve", "--port", "0", "--no-worker", TRAVESSIA_HOSTS="*")
    assert (refused.returncode, "no wildcard" in refused.stderr, "Traceback" in refused.stderr) == (2, True, False)


@pytest.mark.parametrize(
    ("read", "value"),
    [
        (environment.flag, "ture"),
        (lambda name: environment.whole(name, 1), "50MB"),
        (lambda name: environment.whole(name, 1), "0"),
        (lambda name: environment.number(name, 1), "nan"),
        (lambda name: environment.time_zone(name, "UTC"), "America"),
        (lambda name: environment.choice(name, ("text", "json"), "text"), "xml"),
    ],
)
def test_a_bad_value_is_refused_by_name_and_an_empty_one_is_unset(monkeypatch, read, value):
    monkeypatch.setenv("SETTING", value)
    with pytest.raises(ImproperlyConfigured, match=f"SETTING must be .*, not '{value}'"):
        read("SETTING")
    monkeypatch.setenv("SETTING", " ")
    assert read("SETTING") == read("UNSET_SETTING")


def test_a_secret_may_be_in_a_file_and_is_never_repeated(monkeypatch, tmp_path):
    (file := tmp_path / "url").write_bytes(b"\xef\xbb\xbfpostgis://office:hidden@127.0.0.1/aet\r\n")
    monkeypatch.setenv("DATABASE_URL_FILE", str(file))
    assert environment.database(tmp_path)["NAME"] == "aet"
    for url in ("mysql://office:hidden@127.0.0.1/aet", "office:hidden"):
        file.write_text(url)
        with pytest.raises(ImproperlyConfigured, match="DATABASE_URL must look like") as refusal:
            environment.database(tmp_path)
        assert "hidden" not in str(refusal.value)


def test_the_guide_lists_exactly_the_settings_that_are_read():
    packages = ("accounts", "analysis", "inventory", "permits", "travessia")
    source = "".join(path.read_text() for package in packages for path in (ROOT / package).rglob("*.py"))
    read = set(re.findall(r'environ(?:ment)?(?:\.\w+\(|\[)\s*"(TRAVESSIA_\w+|CELERY_\w+)"', source)) | {"DATABASE_URL"}
    assert set(re.findall(r"(?m)^\| `([A-Z_]+)`", (ROOT / "docs/settings.md").read_text())) == read


def test_a_request_is_logged_by_its_route_and_never_by_its_secret_path(client, office, caplog):
    caplog.set_level(logging.INFO, "travessia")
    caplog.handler.setFormatter(JsonFormatter())
    client.force_login(office.analyst)
    response = client.get("/verify/S3CRETC0DE")
    lines = [json.loads(line) for line in caplog.text.splitlines()]
    assert {line["request_id"] for line in lines} == {response["X-Request-ID"]}
    assert [lines[0][key] for key in ("route", "status", "user")] == ["verify", 404, office.analyst.pk]
    assert len(lines) == 2 and "S3CRETC0DE" not in caplog.text


def test_metrics_count_requests_and_owed_work(client, office, settings):
    def read():
        text = client.get("/metrics", headers={"Authorization": "Bearer sesame"}).text
        samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
        return {(sample.name, *sorted(sample.labels.values())): sample.value for sample in samples}

    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 401
    settings.METRICS_TOKEN, health = "sesame", ("travessia_http_request_seconds_count", "200", "GET", "healthz")
    assert client.get("/metrics", headers={"Authorization": "Bearer sesam"}).status_code == 401
    before = read()
    office.permit()
    office.submitted()
    Job.objects.update(created_at=timezone.now() - timedelta(hours=1))
    client.get("/healthz")
    after = read()
    assert after[health] == before.get(health, 0) + 1
    assert after["travessia_jobs", "evaluate"] == after["travessia_permits", "valid"] == 1
    assert after["travessia_oldest_job_seconds", "evaluate"] == pytest.approx(3600, abs=120)


@pytest.mark.parametrize("path", ["/api/v1/bridges/", "/bridges/"])
def test_a_database_outage_asks_the_caller_to_come_back(client, db, path):
    def down(*_):
        raise OperationalError("the server closed the connection")

    with connection.execute_wrapper(down):
        response = client.get(path)
    assert (response.status_code, response["Retry-After"]) == (503, "5")


def test_a_disk_that_fills_up_refuses_any_upload_and_keeps_no_part_of_it(office, settings, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="could not be stored"):
        add_attachment(bridge("GOOD"), file=pdf(), kind="drawing", author=SYSTEM)
    with pytest.raises(InputError, match="could not be stored"):
        start_import(file=ContentFile(b"road,km\n", "a.csv"), contents="bridges", user=office.analyst)
    assert not (Attachment.objects.exists() or ImportJob.objects.exists() or any(tmp_path.glob("*/*")))


def test_a_worker_keeps_its_database_connection_between_messages(transactional_db):
    connection.ensure_connection()
    DjangoWorkerFixup(app).close_database()
    assert connection.connection is not None


def test_a_worker_that_hears_nothing_does_overdue_work_unasked(office, monkeypatch):
    request = office.submitted()
    start_import(file=ContentFile(b"road,km\nTS-001,2\n", "a.csv"), contents="bridges", user=office.analyst)
    earlier = timezone.now() - timedelta(minutes=2)
    Job.objects.update(due_at=earlier)
    monkeypatch.setattr(worker, "SWEEP_S", math.inf)
    for heard_at, statuses in ((math.inf, ("evaluating", "previewing")), (-math.inf, ("issued", "previewed"))):
        monkeypatch.setattr(worker, "_heard_at", heard_at)
        worker.work_unasked()
        request.refresh_from_db()
        assert (request.status, ImportJob.objects.get().status) == statuses
