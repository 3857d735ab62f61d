"""Faults, in one process. tests/travessia/test_workers.py has those that need real ones."""

import re
import threading
from datetime import timedelta
from io import StringIO
from pathlib import Path
from queue import Queue

import pytest
from django.core import mail
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from accounts.models import AuditEntry
from inventory.services import update_bridge
from jobs import queue, waking
from jobs.models import Job
from jobs.queue import claim
from jobs.running import run_due
from permits.models import DecisionRecord, Evaluation, Permit
from permits.office.services import correspondence, drafts, evaluating, files, rechecking, reviewing
from permits.office.services.locking import Conflict
from permits.office.services.surveys import enqueue_survey
from tests.permits.office import SYSTEM, bridge, close, pdf, settled


def run_with_retries():
    for _ in range(7):
        Job.objects.update(due_at=timezone.now())
        run_due()


def broken(*args, **kwargs):
    raise OSError("out of order")


def test_a_dead_worker_s_job_is_taken_when_its_lease_ends_and_its_late_answer_changes_nothing(office):
    request = office.submitted()
    first = claim()
    assert (first.kind, settled(request).status) == ("evaluate", "evaluating")
    Job.objects.update(due_at=timezone.now() - timedelta(seconds=1))
    assert settled(request).status == "issued"
    evaluating.evaluate(first)
    assert (Evaluation.objects.count(), DecisionRecord.objects.count(), Permit.objects.count()) == (1, 1, 1)


def test_a_closure_during_the_evaluation_is_seen(office, monkeypatch):
    def close_meanwhile(*_, **__):
        monkeypatch.undo()
        close("GOOD")
        return {}

    monkeypatch.setattr(evaluating, "remedies_for", close_meanwhile)
    assert (office.evaluated().status, Permit.objects.count()) == ("denied", 0)


def test_an_evaluation_that_keeps_failing_goes_to_staff_and_is_never_issued(office, monkeypatch):
    request = office.submitted()
    monkeypatch.setattr(evaluating, "decide", broken)
    run_with_retries()
    request = settled(request)
    assert (request.status, request.referral, Job.objects.count()) == ("in_review", "error", 0)
    with pytest.raises(Conflict, match="could not be evaluated"):
        reviewing.issue(by=office.engineer, request=request, evaluation=1)
    monkeypatch.undo()
    assert settled(correspondence.evaluate_again(by=office.analyst, request=request)).status == "issued"


def test_a_permit_that_cannot_be_rechecked_is_suspended_until_it_can(office, monkeypatch):
    permit = office.permit()
    update_bridge(bridge("GOOD"), changes={"condition": 3}, author=SYSTEM)
    monkeypatch.setattr(rechecking, "decide_with_pauses", broken)
    run_with_retries()
    assert settled(permit).status == "suspended"
    monkeypatch.undo()
    enqueue_survey()
    assert settled(permit).status == "valid"


def test_mail_that_fails_delays_no_decision_and_is_sent_later(office, monkeypatch, mailoutbox):
    monkeypatch.setattr(mail.EmailMessage, "send", broken)
    assert (office.evaluated().status, len(mailoutbox)) == ("issued", 0)
    monkeypatch.undo()
    run_with_retries()
    assert [message.subject.split(": ")[1] for message in mailoutbox] == ["Request submitted", "Permit issued"]


def test_one_refused_message_holds_back_no_other(office, monkeypatch, mailoutbox):
    requests, send = [office.submitted() for _ in range(3)], mail.EmailMessage.send
    refused = f"Request {requests[1]}: Request submitted"
    monkeypatch.setattr(mail.EmailMessage, "send", lambda one: broken() if one.subject == refused else send(one))
    run_due()
    assert (len(mailoutbox), [job.attempts for job in Job.objects.all()]) == (5, [1])


def test_calls_that_come_together_wake_the_workers_at_once_and_once_more(monkeypatch):
    sent, waker = Queue(), waking.Waker()
    monkeypatch.setattr(waking, "wake", lambda: sent.put(threading.current_thread()))
    monkeypatch.setattr(waking, "WAKE_GAP_S", 0.5)
    for _ in range(20):
        waker.wake_soon()
    first, second = sent.get_nowait(), sent.get(timeout=30)
    assert (first is threading.current_thread(), second is first) == (True, False)
    assert sent.qsize() < 10


def test_a_broker_that_is_down_loses_no_request(office, monkeypatch, django_capture_on_commit_callbacks, caplog):
    monkeypatch.setattr(queue, "_waker", waking.Waker())
    monkeypatch.setattr("travessia.celery.app.send_task", broken)
    with django_capture_on_commit_callbacks(execute=True):
        request = office.submitted()
    assert "broker cannot be reached" in caplog.text
    assert settled(request).status == "issued"


@pytest.mark.parametrize("model", [AuditEntry, Evaluation, DecisionRecord])
def test_the_database_refuses_to_change_the_record(office, model):
    office.permit()
    column = "subject" if model is AuditEntry else "outcome"
    for change in (
        lambda: model.objects.update(**{column: "denied"}),
        model.objects.first().save,
        model.objects.first().delete,
    ):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            change()


@pytest.mark.parametrize(
    ("table", "change", "fault"),
    [
        ("accounts_auditentry", "UPDATE {} SET actor_name = 'x' WHERE id = 1", "Audit entry 1 was altered"),
        ("accounts_auditentry", "DELETE FROM {} WHERE id = 2", "Audit entry 3"),
        ("accounts_auditentry", "DELETE FROM {} WHERE id > 2", "is not in the audit trail"),
        ("permits_decisionrecord", "UPDATE {} SET reason = 'x'", r"decision \d+ was altered"),
        ("permits_evaluation", "UPDATE {} SET outcome = 'deny'", r"evaluation \d+ was altered"),
        ("permits_evaluation", "UPDATE {} SET result_json = '{{}}'", r"evaluation \d+ was altered"),
        ("permits_evaluation", "UPDATE {} SET inputs_json = inputs_json || ' '", r"evaluation \d+ was altered"),
        ("permits_permit", "UPDATE {} SET state = 'valid'", "000001 was altered"),
        ("permits_permit", "UPDATE {} SET valid_until = '2099-01-01'", "000001 was altered"),
    ],
)
def test_tampering_is_detected(office, table, change, fault):
    reviewing.revoke(by=office.analyst, permit=office.permit(), reason="Sold")
    call_command("verify_audit", head=AuditEntry.objects.first().digest, stdout=(out := StringIO()))
    assert out.getvalue().startswith("Intact")
    with connection.cursor() as cursor:
        connection.check_constraints()
        where = f" ON {table}" if connection.vendor == "postgresql" else ""
        cursor.execute(f"DROP TRIGGER IF EXISTS {table}_append_only{where}")
        cursor.execute(change.format(table))
    with pytest.raises(CommandError, match="tampered"):
        call_command("verify_audit", stdout=out)
    assert re.search(fault, out.getvalue())


def test_a_changed_or_missing_document_is_detected(office):
    draft = office.draft()
    attachment, ruling = files.attach(by=office.carrier, request=draft, upload=pdf(text=b"ART")), office.rule()
    drafts.submit(by=office.carrier, request=draft)
    call_command("verify_audit", stdout=StringIO())
    Path(attachment.file.path).write_bytes(b"%PDF-1.4\nAnother")
    Path(ruling.file.path).unlink()
    with pytest.raises(CommandError, match="tampered"):
        call_command("verify_audit", stdout=(out := StringIO()))
    assert all(f"The document {kept.sha256[:12]}" in out.getvalue() for kept in (attachment, ruling))
