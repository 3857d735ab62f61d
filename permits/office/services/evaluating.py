"""The job that evaluates a request, and decides it where the policy lets it."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db.models import QuerySet, prefetch_related_objects
from django.utils import timezone

from accounts.audit import official_act
from accounts.models import Event
from accounts.together import saved_together
from analysis import InputError
from inventory.database import prepared_statements
from inventory.errors import explain
from permits.engine import Decision, Inputs, assess_crossing, decide
from permits.engine.policies import Policy
from permits.engine.trips import Trip
from permits.gathering import Records
from permits.models import Evaluation, Job, PermitRequest, PolicyVersion, Referral, Resolution, Status
from permits.models.issued import agency_today
from permits.office.services import gathering, jobs
from permits.office.services.issuing import conclude
from permits.office.services.notices import announce
from permits.office.services.objections import needs_engineer
from permits.office.services.remedies import remedies_for
from permits.selectors import latest_policy_version, policy_of

REPORT_S = 0.4
# After this long a round records what it has, and leaves the rest.
ROUND_S = 0.8
_AUTOMATIC = {
    "issue": Resolution.ISSUED,
    "issue_with_conditions": Resolution.ISSUED,
    "not_required": Resolution.NOT_REQUIRED,
    "deny": Resolution.DENIED,
}


@dataclass(frozen=True)
class _Grounds:
    """All that an evaluation reads besides its request, which is fixed once submitted."""

    records: Records
    version: PolicyVersion | None
    today: date

    @classmethod
    def now(cls) -> "_Grounds":
        return cls(Records.now(), latest_policy_version(), agency_today())

    @cached_property
    def policy(self) -> Policy:
        return policy_of(self.version)

    def inputs_for(self, request: PermitRequest) -> Inputs:
        return gathering.inputs_for(request, self.policy, self.records)


def _open(*pks: int) -> QuerySet[PermitRequest]:
    return PermitRequest.objects.filter(pk__in=pks, status__in=PermitRequest.OPEN)


@prepared_statements()
def evaluate(taken: Sequence[Job]) -> list[Job]:
    """Returns the jobs done, which are the first ones. They share their reads, their lock and their commit."""
    waiting = {request.pk: request for request in _open(*(job.target for job in taken))}
    if not waiting:
        return list(taken)
    grounds, deadline = _Grounds.now(), time.monotonic() + ROUND_S
    done: list[Job] = []
    found: list[tuple[Inputs, Evaluation]] = []
    for job in taken:
        try:
            if request := waiting.pop(job.target, None):
                found += _evaluated(request, grounds, job)
        except Exception:
            # It will be first in a later round, where its failure holds back nobody.
            if done:
                break
            raise
        done.append(job)
        if time.monotonic() > deadline:
            break
    if found:
        _record(found, grounds)
    return done


def _evaluated(request: PermitRequest, grounds: _Grounds, job: Job) -> list[tuple[Inputs, Evaluation]]:
    try:
        inputs = grounds.inputs_for(request)
        if _is_evaluated(request, inputs):
            return []
        decision = _decide_with_progress(inputs, job)
    except InputError as error:
        # Such as a road that has left the network since the request was sent. Trying again would not help.
        give_up(job, explain(error))
        return []
    remedies = remedies_for(decision, grounds.records)
    return [(inputs, gathering.frozen(request, decision, grounds.version, remedies))]


def _record(found: Sequence[tuple[Inputs, Evaluation]], read: _Grounds) -> None:
    with official_act(), saved_together():
        locked = _open(*(evaluation.request_id for _, evaluation in found)).select_for_update()
        requests, now, kept = {request.pk: request for request in locked}, _Grounds.now(), []
        for inputs, evaluation in found:
            request = requests.get(evaluation.request_id)
            if request is None or _is_evaluated(request, inputs):
                continue
            if now == read or now.inputs_for(request) == inputs:
                kept.append((request, evaluation, inputs.trip))
            else:
                jobs.enqueue(Job.Kind.EVALUATE, request.pk)
        prefetch_related_objects([request for request, _, _ in kept], "carrier")
        for request, evaluation, trip in kept:
            gathering.keep(Event.REQUEST_EVALUATED, request, evaluation)
            request.evaluation, request.needs_engineer = evaluation, needs_engineer(evaluation)
            if referral := _referral(request, evaluation, trip):
                _refer(request, referral)
            else:
                conclude(request, _AUTOMATIC[evaluation.outcome], evaluation, by=None)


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
    request.save_standing()
    if is_new:
        announce(Event.REQUEST_REFERRED, request, None, referral=referral, text=cause)


def give_up(job: Job, cause: str = "") -> None:
    """An error is never a pass, and never leaves a request unanswered: it goes to the staff."""
    with official_act():
        if request := _open(job.target).select_for_update().first():
            request.evaluation = None
            _refer(request, Referral.ERROR, cause)
