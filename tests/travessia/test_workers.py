"""Real processes: `serve`, Celery workers and their broker. Redis and PostGIS if the environment names them."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest
import requests
from django.core.management import call_command
from django.db import connection

from accounts.services import create_token
from analysis import InputError
from inventory.services import update_bridge
from jobs.models import Job
from jobs.queue import enqueue
from permits.models import DecisionRecord, JobKind, Permit, PermitRequest
from permits.office.selectors.integrity import faults
from tests.permits.office import CLEAR, REFERRED, SYSTEM, bridge, close, open_office, overriding
from tests.permits.studies.asking import answer
from travessia.celery import app


@pytest.fixture
def start(transactional_db):
    environment = os.environ | {
        "DJANGO_SETTINGS_MODULE": "tests.travessia.worker_settings",
        "TEST_DATABASE_NAME": str(connection.settings_dict["NAME"]),
        "TRAVESSIA_JOB_LEASE_S": "2",
    }
    started = []

    def launch(*arguments):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        command = [sys.executable, "-m", "travessia", *arguments]
        started.append(subprocess.Popen(command, env=environment, cwd=Path(__file__).parents[2], **pipes))
        return started[-1]

    yield launch
    for process in started:
        with process:
            process.terminate()


def until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, list(Job.objects.values())
        time.sleep(0.02)


def idle():
    until(lambda: not Job.objects.exists())


def at_once(*calls):
    gate = Barrier(len(calls))

    def run(call):
        gate.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def test_every_request_gets_exactly_one_decision(start):
    """One test in steps, since starting the processes is most of its cost."""
    office = open_office()
    doomed = start("worker")
    waiting = [office.submitted(gross_t=74 - n) for n in range(4)]
    until(Job.objects.filter(kind="evaluate", attempts=1).exists)
    doomed.kill()
    doomed.wait()
    assert PermitRequest.objects.filter(status="evaluating").exists()
    app.control.purge()

    server, second = start("serve", "--port", "0"), start("worker", "--embedded")
    address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
    idle()
    assert [request.decisions.count() for request in waiting] == [1] * 4

    def post(user, path, body=None, **headers):
        headers["Authorization"] = f"Bearer {create_token(user=user, name='Test')[1]}"
        return lambda: requests.post(f"{address}/api/v1/requests/{path}", json=body, headers=headers, timeout=240)

    double_clicks(office, post)
    delivered_twice(office)
    two_reviewers(office, post)
    changed_while_waiting(office, post)
    closed_while_issuing(office)
    study_shared_out()

    decided = PermitRequest.objects.exclude(status="in_review")
    assert sorted(DecisionRecord.objects.values_list("request", flat=True)) == sorted(r.pk for r in decided)
    assert sorted(Permit.objects.values_list("serial", flat=True)) == list(
        range(1, decided.filter(status="issued").count() + 1)
    )
    assert list(faults()) == []

    # An embedded worker ends when its parent's end of the pipe does, however the parent ended.
    second.stdin.close()
    server.send_signal(signal.SIGTERM)
    assert (server.wait(60), second.wait(60)) == (0, 0)


def double_clicks(office, post):
    click = post(office.carrier, f"{office.draft().pk}/submit/")
    assert sorted(response.status_code for response in at_once(click, click, click)) == [200, 409, 409]
    body = {"vehicle": office.vehicle.pk, "route": CLEAR, "cargo": "Once", "submit": True}
    create = post(office.carrier, "", body, **{"Idempotency-Key": "same"})
    assert {response.json()["id"] for response in at_once(create, create, create)} == {
        PermitRequest.objects.get(cargo="Once").pk
    }
    idle()


def delivered_twice(office):
    request = office.submitted()
    for _ in range(10):
        enqueue(JobKind.EVALUATE, request.pk)
        # Ending the leases hands jobs that are being run to the other worker too.
        Job.objects.update(due_at=request.submitted_at)
    idle()
    assert (request.evaluations.count(), request.permits.count()) == (1, 1)


def referred(office):
    request = office.submitted(REFERRED)
    idle()
    return PermitRequest.objects.get(pk=request.pk)


def two_reviewers(office, post):
    for rival_step in ("issue", "deny"):
        request = referred(office)
        issue = post(office.engineer, f"{request.pk}/issue/", overriding(request))
        other = issue if rival_step == "issue" else post(office.analyst, f"{request.pk}/deny/", {"reason": "No"})
        assert sorted(response.status_code for response in at_once(issue, other)) == [200, 409]


def changed_while_waiting(office, post):
    request = referred(office)
    issue = post(office.engineer, f"{request.pk}/issue/", overriding(request))
    update_bridge(bridge("UNKNOWN"), changes={"condition": 2}, author=SYSTEM)
    assert issue().status_code == 409
    idle()
    assert (request.evaluations.count(), request.permits.count()) == (2, 0)


def closed_while_issuing(office):
    for _ in range(4):
        office.submitted()
    close("GOOD")
    idle()
    assert {permit.status for permit in Permit.objects.filter(request__route=CLEAR)} == {"suspended"}


def test_a_port_in_use_is_refused_by_name():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match=r"Port \d+ is in use"):
        call_command("serve", port=taken.getsockname()[1])


def study_shared_out():
    by_workers = answer("reach", "--vehicle", "rt-74-25", "--workers")
    assert by_workers["verdicts"]["fail"] and by_workers == answer("reach", "--vehicle", "rt-74-25")
    idle()
