"""Errands, with a worker in another thread."""

import threading

import pytest
from django.db import connection
from django.urls import reverse
from django.utils import translation

from analysis import InputError
from jobs import errands, pulse, running
from jobs.errands import UnfinishedError, errand, on_a_worker
from jobs.models import Errand, Job
from permits.documents.presentation import files
from permits.models import PermitRequest
from tests.permits.office import DENIED, open_office


@pytest.fixture
def worker(transactional_db):
    """The functions of the errands that it has been sent."""
    stop = threading.Event()
    sent = []

    def work():
        while not stop.wait(0.01):
            if waiting := list(Errand.objects.filter(state="waiting").values_list("function", flat=True)):
                sent.extend(name.rpartition(".")[2] for name in waiting)
                running.run_due()
        connection.close()

    pulse.beat()
    thread = threading.Thread(target=work, name="worker")
    thread.start()
    yield sent
    stop.set()
    thread.join()


@errand
def where(number):
    if number < 0:
        raise InputError("{number} is negative.", number=number)
    return [threading.current_thread().name, translation.get_language(), number]


@errand
def status_after_giving_way(pk):
    running.give_way()
    return PermitRequest.objects.get(pk=pk).status


def not_an_errand():
    return threading.current_thread().name


def test_a_worker_answers_in_the_callers_language_and_errors_are_the_callers_own(worker):
    with translation.override("en"):
        assert on_a_worker(where, 1) == ["worker", "en", 1]
    with pytest.raises(InputError, match="-1 is negative"):
        on_a_worker(where, -1)
    assert on_a_worker(not_an_errand) == "MainThread"
    assert not Errand.objects.exists()


def test_the_caller_does_what_no_worker_takes_but_not_what_one_has_begun(transactional_db, monkeypatch):
    assert on_a_worker(where, 1)[0] == "MainThread"
    assert not Job.objects.exists()

    pulse.beat()
    monkeypatch.setattr(errands, "TAKEN_WITHIN_S", 0)
    assert on_a_worker(where, 1)[0] == "MainThread"
    assert Job.objects.get().kind == "errand"
    running.run_due()

    with monkeypatch.context() as patch:
        patch.setattr(errands, "DONE_WITHIN_S", 0.3)
        ahead = Errand.objects.create(state="taken")
        with pytest.raises(UnfinishedError):
            on_a_worker(where, 1)
        ahead.delete()
        running.run_due()

    def die_at_it(_seconds):
        Job.objects.update(attempts=1)
        running.run_due()

    monkeypatch.setattr(errands.time, "sleep", die_at_it)
    with pytest.raises(UnfinishedError):
        on_a_worker(where, 1)


def test_a_request_is_decided_in_the_middle_of_an_errand(transactional_db, monkeypatch):
    office = open_office()
    monkeypatch.setattr(running, "GIVE_WAY_EVERY_S", 0)
    request = office.submitted()
    sent = Errand.objects.create(function=f"{__name__}.status_after_giving_way", arguments_json=f"[{request.pk}]")
    running.run(Job.objects.create(kind="errand", target=sent.pk, attempts=1))
    assert Errand.objects.get().result_json == '{"value": "issued"}'


def test_reach_advice_and_long_pdfs_come_from_a_worker_as_they_would_without_one(worker, client, monkeypatch):
    office = open_office()
    permit = office.permit()
    monkeypatch.setattr(files, "_LONG_PERMIT_ROWS", 0)
    monkeypatch.setattr(files, "_LONG_JUSTIFICATION_ROWS", 0)
    client.force_login(office.carrier)

    def answers():
        reach = client.post(reverse("api-study-reach") + "?details=true", {"vehicle": "rt-74-25"}, "application/json")
        advice = client.post(reverse("api-trip-advice"), {"vehicle": "rt-74-25", "route": DENIED}, "application/json")
        assert reach.status_code == advice.status_code == 200
        assert advice.json()["advice"]
        return reach.json(), advice.json()

    by_a_worker = answers()
    for url in (reverse("permit-pdf", args=[permit.number]), reverse("justification-pdf", args=[permit.last_check.pk])):
        assert client.get(url).content.startswith(b"%PDF-")
    assert set(worker) == {"whole_result", "with_details", "search", "stored_permit_pdf", "stored_justification_pdf"}
    monkeypatch.setattr(pulse, "BEAT_S", -1)
    assert answers() == by_a_worker
