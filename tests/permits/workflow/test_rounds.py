"""Evaluations that share a worker's round."""

from io import StringIO

import pytest
from django.core.management import call_command

from permits import selectors
from permits.engine import Decision
from permits.models import DecisionRecord, Evaluation, Job, Permit, PermitRequest
from permits.office.services import correspondence, evaluating, gathering, jobs, policy_versions, rulings, running
from tests.permits.office import CLEAR, DENIED, REFERRED, close, settled
from tests.permits.workflow.test_jobs import broken, run_with_retries


@pytest.fixture(autouse=True)
def _patient(monkeypatch):
    monkeypatch.setattr(evaluating, "ROUND_S", 600)


def owed():
    return list(Job.objects.filter(kind="evaluate").order_by("pk"))


def statuses():
    return list(PermitRequest.objects.order_by("pk").values_list("status", flat=True))


def test_a_round_answers_as_its_requests_would_be_answered_alone(office):
    for route in (CLEAR, DENIED, CLEAR, REFERRED):
        office.submitted(route)
    taken = owed()
    assert evaluating.evaluate([*taken, taken[0]]) == [*taken, taken[0]]
    assert statuses() == ["issued", "denied", "issued", "in_review"]
    assert sorted(Permit.objects.values_list("serial", flat=True)) == [1, 2]
    assert (Evaluation.objects.count(), DecisionRecord.objects.count()) == (4, 3)
    call_command("verify_audit", stdout=StringIO())
    call_command("replay", all=True, stdout=StringIO())


def test_a_worker_leaves_half_the_queue_and_hands_back_what_it_had_no_time_for(office, monkeypatch):
    for _ in range(7):
        office.submitted()
    running.run(jobs.claim(mail_is_working=False))
    assert statuses() == ["issued"] * 4 + ["evaluating"] * 3
    monkeypatch.setattr(evaluating, "ROUND_S", 0)
    running.run(jobs.claim(mail_is_working=False))
    assert [job.attempts for job in owed()] == [0, 0]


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
    ("change", "left"),
    [("closure", [True, False]), ("ruling", [False, True]), ("policy", [True, True])],
)
def test_a_change_in_mid_round_leaves_undecided_what_it_touches(office, monkeypatch, change, left):
    ruling, record = office.rule(), evaluating._record
    requests = office.submitted(CLEAR), office.submitted(REFERRED)
    changes = {
        "closure": lambda: close("GOOD"),
        "ruling": lambda: rulings.withdraw(by=office.engineer, ruling=ruling, reason="Mistaken"),
        "policy": lambda: policy_versions.publish(by=office.administrator, source="weight_tolerance = 0", note="New"),
    }
    monkeypatch.setattr(evaluating, "_record", lambda *found: (changes[change](), record(*found)))
    taken = owed()
    jobs.finish(*evaluating.evaluate(taken))
    assert statuses() == ["evaluating" if is_left else "issued" for is_left in left]
    assert [request.pk in {job.target for job in owed()} for request in requests] == left


def test_a_result_with_a_nan_is_not_stored_but_the_word_is(office, monkeypatch):
    request = office.draft()
    decision = evaluating.decide(gathering.inputs_for(request))
    monkeypatch.setattr(Decision, "as_stored", lambda _: {"name": "NaN"})
    assert gathering.frozen(request, decision, None, {}).result_json == '{"name":"NaN"}'
    for number in ("nan", "inf", "-inf"):
        monkeypatch.setattr(Decision, "as_stored", lambda _, number=number: {"ratio": float(number)})
        with pytest.raises(ValueError, match="Out of range"):
            gathering.frozen(request, decision, None, {})


def test_a_request_read_just_before_its_job_ended_is_still_worth_asking_after(office):
    read = office.submitted(REFERRED)
    reviewed = settled(read)
    assert (selectors.progress_of(read), selectors.progress_of(reviewed)) == ({"done": 0, "total": 0}, None)
    office.rule()
    correspondence.evaluate_again(by=office.analyst, request=reviewed)
    assert settled(reviewed).status == "issued"
    assert selectors.progress_of(reviewed) == {"done": 0, "total": 0}
