"""The job that evaluates a request, and decides it where the policy lets it."""

import time

from django.db.models import QuerySet
from django.utils import timezone

from accounts.audit import official_act
from accounts.compiled import compiled
from accounts.models import Event
from analysis import InputError
from inventory.database import prepared_statements
from inventory.errors import explain
from permits.decision import Decision, Inputs, assess_crossing, decide
from permits.models import Evaluation, Job, PermitRequest, Referral, Resolution, Status
from permits.models.issued import agency_today
from permits.office import gathering, jobs
from permits.office.issuing import conclude
from permits.office.notices import announce
from permits.office.objections import objections_to
from permits.office.remedies import remedies_for
from permits.selectors import latest_policy_version, policy_of
from permits.trips import Trip

REPORT_S = 0.4
_AUTOMATIC = {
    "issue": Resolution.ISSUED,
    "issue_with_conditions": Resolution.ISSUED,
    "not_required": Resolution.NOT_REQUIRED,
    "deny": Resolution.DENIED,
}


def _open(pk: int) -> QuerySet[PermitRequest]:
    return PermitRequest.objects.filter(pk=pk, status__in=PermitRequest.OPEN)


_waiting = compiled(_open)


@prepared_statements()
def evaluate(job: Job) -> None:
    if (request := next(iter(_waiting(job.target)), None)) is None:
        return
    version = latest_policy_version()
    try:
        inputs = gathering.inputs_for(request, policy_of(version))
        if _is_evaluated(request, inputs):
            return
        decision = _decide_with_progress(inputs, job)
    except InputError as error:
        # Such as a road that has left the network since the request was sent. Trying again would not help.
        give_up(job, explain(error))
        return
    evaluation = gathering.frozen(request, decision, version, remedies_for(decision))
    needs_engineer = any(objection.needs_engineer for objection in objections_to(evaluation))
    with gathering.keeping(evaluation) as keep:
        request = _open(job.target).select_for_update().first()
        if request is None or _is_evaluated(request, inputs):
            return
        if gathering.inputs_for(request) == inputs:
            keep(Event.REQUEST_EVALUATED)
            request.evaluation, request.needs_engineer = evaluation, needs_engineer
            if referral := _referral(request, evaluation, inputs.trip):
                _refer(request, referral)
            else:
                conclude(request, _AUTOMATIC[evaluation.outcome], evaluation, by=None)
            return
    # What it read has changed meanwhile.
    jobs.enqueue(Job.Kind.EVALUATE, request.pk)


def _is_evaluated(request: PermitRequest, inputs: Inputs) -> bool:
    return request.evaluation is not None and request.evaluation.fingerprint == inputs.fingerprint


def _decide_with_progress(inputs: Inputs, job: Job) -> Decision:
    """Assessments are cached, so `decide` repeats none of this."""
    crossings, reported = inputs.scan.crossings, time.monotonic()
    for done, crossing in enumerate(crossings, 1):
        assess_crossing(inputs.trip, crossing, inputs.rulings)
        if time.monotonic() - reported > REPORT_S:
            jobs.report(job, done, len(crossings))
            reported = time.monotonic()
    return decide(inputs)


def left_to_staff(outcome: str, trip: Trip) -> str:
    """Why the policy does not let this outcome stand by itself, or nothing."""
    limits, resolution = trip.policy.office, _AUTOMATIC.get(outcome)
    if resolution is None:
        return Referral.FINDINGS
    if resolution == Resolution.DENIED and not limits.auto_deny:
        return Referral.POLICY
    if resolution == Resolution.ISSUED and not (limits.auto_issue and trip.gross_t <= limits.auto_max_gross_t):
        return Referral.POLICY
    return ""


def _referral(request: PermitRequest, evaluation: Evaluation, trip: Trip) -> str:
    """Why a person must decide, or nothing."""
    if request.round > 1:
        return Referral.APPEAL
    if request.ends_on < agency_today():
        return Referral.DATES
    if referral := left_to_staff(evaluation.outcome, trip):
        return referral
    if request.replaces and request.replaces.decision.conditions and evaluation.outcome != "deny":
        return Referral.AMENDMENT
    # Whoever asked a question had a doubt that the engine cannot see.
    return Referral.QUESTION if not request.is_new and request.messages.exists() else ""


def _refer(request: PermitRequest, referral: str, cause: str = "") -> None:
    is_new = request.is_new
    request.referral = referral
    if is_new:
        request.status, request.queued_at = Status.IN_REVIEW, timezone.now()
    request.save()
    if is_new:
        announce(Event.REQUEST_REFERRED, request, None, referral=referral, text=cause)


def give_up(job: Job, cause: str = "") -> None:
    """An error is never a pass, and never leaves a request unanswered: it goes to the staff."""
    with official_act():
        if request := _open(job.target).select_for_update().first():
            request.evaluation = None
            _refer(request, Referral.ERROR, cause)
