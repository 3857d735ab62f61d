"""The job that evaluates a request."""

from io import StringIO

import pytest
from django.core.management import call_command

from jobs.models import Job
from jobs.running import run
from permits.engine import Decision
from permits.models import DecisionRecord, Evaluation, Permit, PermitRequest
from permits.office.selectors import requests as selectors
from permits.office.selectors.trips import inputs_for
from permits.office.services import correspondence, evaluating, policy_versions, rulings
from permits.office.services.evaluations import build_evaluation
from tests.permits.office import CLEAR, DENIED, REFERRED, close, settled
from tests.permits.workflow.test_jobs import broken, run_with_retries


def owed():
    return list(Job.objects.filter(kind="evaluate").order_by("pk"))


def statuses():
    return list(PermitRequest.objects.order_by("pk").values_list("status", flat=True))


def test_each_request_is_answered_once_though_its_job_runs_twice(office):
    for route in (CLEAR, DENIED, CLEAR, REFERRED):
        office.submitted(route)
    for job in owed() * 2:
        evaluating.evaluate(job)
    assert statuses() == ["issued", "denied", "issued", "in_review"]
    assert sorted(Permit.objects.values_list("serial", flat=True)) == [1, 2]
    assert (Evaluation.objects.count(), DecisionRecord.objects.count()) == (4, 3)
    call_command("verify_audit", stdout=StringIO())
    call_command("replay", all=True, stdout=StringIO())


@pytest.mark.parametrize("step", ["remedies_for", "conclude"])
def test_a_request_that_keeps_failing_takes_no_other_with_it(office, monkeypatch, step):
    for route in (CLEAR, DENIED, CLEAR, CLEAR, CLEAR, CLEAR):
        office.submitted(route)
    works = getattr(evaluating, step)

    def fails_on_a_denial(first, second, *rest, **options):
        denied = first.decision == "deny" if isinstance(first, Decision) else second == "denied"
        return broken() if denied else works(first, second, *rest, **options)

    monkeypatch.setattr(evaluating, step, fails_on_a_denial)
    run_with_retries()
    assert statuses() == ["issued", "in_review", *["issued"] * 4]
    assert sorted(Permit.objects.values_list("serial", flat=True)) == [1, 2, 3, 4, 5]
    call_command("verify_audit", stdout=StringIO())


@pytest.mark.parametrize(
    ("change", "route", "touched"),
    [
        ("closure", CLEAR, True),
        ("closure", REFERRED, False),
        ("ruling", CLEAR, False),
        ("ruling", REFERRED, True),
        ("policy", CLEAR, True),
    ],
)
def test_a_change_during_an_evaluation_leaves_undecided_what_it_touches(office, monkeypatch, change, route, touched):
    ruling, record = office.rule(), evaluating._record
    request = office.submitted(route)
    changes = {
        "closure": lambda: close("GOOD"),
        "ruling": lambda: rulings.withdraw(by=office.engineer, ruling=ruling, reason="Mistaken"),
        "policy": lambda: policy_versions.publish(by=office.administrator, source="weight_tolerance = 0", note="New"),
    }
    monkeypatch.setattr(evaluating, "_record", lambda *found: (changes[change](), record(*found)))
    (job,) = owed()
    run(job)
    assert statuses() == ["evaluating" if touched else "issued"]
    assert [job.target for job in owed()] == ([request.pk] if touched else [])


def test_a_result_with_a_nan_is_not_stored_but_the_word_is(office, monkeypatch):
    request = office.draft()
    decision = evaluating.decide(inputs_for(request))
    monkeypatch.setattr(Decision, "as_stored", lambda _: {"name": "NaN", "bridges": []})
    assert build_evaluation(request, decision, None, {}).result_json == '{"name":"NaN","bridges":[]}'
    for number in ("nan", "inf", "-inf"):
        monkeypatch.setattr(Decision, "as_stored", lambda _, number=number: {"ratio": float(number), "bridges": []})
        with pytest.raises(ValueError, match="Out of range"):
            build_evaluation(request, decision, None, {})


def test_a_request_read_just_before_its_job_ended_is_still_worth_asking_after(office):
    read = office.submitted(REFERRED)
    reviewed = settled(read)
    assert (selectors.progress_of(read), selectors.progress_of(reviewed)) == ({"done": 0, "total": 0}, None)
    office.rule()
    correspondence.evaluate_again(by=office.analyst, request=reviewed)
    assert settled(reviewed).status == "issued"
    assert selectors.progress_of(reviewed) == {"done": 0, "total": 0}
