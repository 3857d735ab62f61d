"""The job that evaluates a request, and decides it where the policy lets it."""

import time

from django.db.models import QuerySet
from django.utils import timezone

from accounts.audit import official_act
from accounts.models import Event
from analysis import InputError
from inventory.errors import explain
from jobs.models import Job
from jobs.queue import enqueue, report_progress
from permits.engine import Decision, Inputs, decide
from permits.engine.trips import Trip
from permits.gathering import Records, pause
from permits.models import Evaluation, JobKind, PermitRequest, Referral, Resolution, Status
from permits.models.issued import agency_today
from permits.office.selectors.documents import missing_documents
from permits.office.selectors.staff_terms import (
    StaffTerm,
    TermKind,
    distinct,
    inherited_terms,
    last_day_allowed,
    on_route,
)
from permits.office.selectors.succession import latest_of
from permits.office.selectors.trips import inputs_for
from permits.office.services import footprints
from permits.office.services.consents import Consents
from permits.office.services.consulting import ask_owners
from permits.office.services.evaluations import build_evaluation, save_evaluation
from permits.office.services.held_decisions import issue_as_held
from permits.office.services.issuing import conclude
from permits.office.services.notices import announce
from permits.office.services.remedies import remedies_for
from permits.office.services.sharing import in_its_turn
from permits.office.services.staff_terms import Settlement
from permits.office.services.states import move_request
from permits.selectors import latest_policy_version, policy_of

PROGRESS_EVERY_S = 0.4
_TRIP_FIELDS = ("spec", "route", "area", "kind", "escorted", "cargo")
# The engine's outcomes that can stand without a person.
_RESOLUTIONS = {
    "issue": Resolution.ISSUED,
    "issue_with_conditions": Resolution.ISSUED,
    "not_required": Resolution.NOT_REQUIRED,
    "deny": Resolution.DENIED,
}


def evaluate(job: Job) -> None:
    """Check the job's request with no lock held, then record the answer if nothing that it read has changed."""
    request = _if_undecided(job.target).first()
    if request is not None:
        in_its_turn(job, request.carrier_id, lambda: _evaluate(job, request))


def _evaluate(job: Job, request: PermitRequest) -> None:
    policy_version = latest_policy_version()
    records = Records.now()
    try:
        inputs = inputs_for(request, policy_of(policy_version), records)
        if _is_evaluated(request, inputs):
            return
        decision = _decide_with_progress(inputs, job)
    except InputError as error:
        # Such as a road that has left the network since the request was sent. Trying again would not help.
        give_up(job, explain(error))
        return
    remedies = remedies_for(decision, records, request)
    evaluation = build_evaluation(request, decision, policy_version, remedies)
    _record(evaluation, inputs)


def give_up(job: Job, cause: str = "") -> None:
    """An error is never a pass, and never leaves a request unanswered: it goes to the staff."""
    with official_act():
        request = _if_undecided(job.target).select_for_update().first()
        if request:
            request.evaluation = None
            _refer(request, Referral.ERROR, cause)


def left_to_staff(outcome: str, trip: Trip) -> str:
    """The `Referral` by which the trip's policy keeps this outcome from standing by itself, or else ""."""
    limits = trip.policy.office
    resolution = _RESOLUTIONS.get(outcome)
    if resolution is None:
        return Referral.FINDINGS
    if resolution == Resolution.DENIED and not limits.auto_deny:
        return Referral.POLICY
    may_issue = limits.auto_issue and trip.gross_t <= limits.auto_max_gross_t
    if resolution == Resolution.ISSUED and not may_issue:
        return Referral.POLICY
    return ""


def _if_undecided(request_id: int) -> QuerySet[PermitRequest]:
    return PermitRequest.objects.filter(pk=request_id, status__in=PermitRequest.UNDECIDED)


def _is_evaluated(request: PermitRequest, inputs: Inputs) -> bool:
    """Whether nothing has changed that could change the answer. An owner's answer, or the last document, would."""
    # One that is evaluating and has an evaluation has just been paid for, and is always checked again.
    if request.referral == Referral.ANSWERED or request.status == Status.EVALUATING:
        return False
    if request.evaluation is None or request.evaluation.fingerprint != inputs.fingerprint:
        return False
    return request.referral != Referral.DOCUMENTS or bool(missing_documents(request))


def _decide_with_progress(inputs: Inputs, job: Job) -> Decision:
    reported_at = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal reported_at
        pause()
        if time.monotonic() - reported_at > PROGRESS_EVERY_S:
            report_progress(job, done, total)
            reported_at = time.monotonic()

    return decide(inputs, report)


def _record(evaluation: Evaluation, inputs: Inputs) -> None:
    """Save the evaluation that was made from `inputs`, and decide or refer its request."""
    with official_act():
        request = _if_undecided(evaluation.request_id).select_for_update().first()
        if request is None or _is_evaluated(request, inputs):
            return
        if inputs_for(request) != inputs:
            # The cadastre, a ruling, the policy or the date changed while the bridges were being checked.
            enqueue(JobKind.EVALUATE, request.pk)
            return
        save_evaluation(Event.REQUEST_EVALUATED, request, evaluation, inputs)
        footprints.index(request, inputs)
        request.evaluation = evaluation
        # No owner is troubled with a trip that fails anyway, or whose days have gone by.
        could_travel = evaluation.outcome != "deny" and request.ends_on >= agency_today()
        consents = ask_owners(request, evaluation) if could_travel else Consents.of(request, evaluation)
        request.needs_engineer = any(objection.needs_engineer for objection in consents.left_to_the_agency)
        inherited = on_route(inherited_terms(request), evaluation) if consents.outcome != "deny" else []
        if request.held:
            if not issue_as_held(request, request.held, consents):
                _refer(request, Referral.CHANGED)
        elif referral := _referral(request, consents, inputs.trip, inherited):
            _refer(request, referral, "; ".join(consents.awaited) if could_travel else "")
        else:
            _conclude(request, consents, inherited)


def _conclude(request: PermitRequest, consents: Consents, inherited: list[StaffTerm]) -> None:
    resolution = _RESOLUTIONS[consents.outcome]
    is_issued = resolution == Resolution.ISSUED
    conclude(
        request,
        resolution,
        consents.evaluation,
        by=None,
        reason="\n".join(f"{refusal.owner}: {refusal.reason}" for refusal in consents.refusals),
        settlement=Settlement(distinct([*consents.terms, *inherited]) if is_issued else inherited),
        overrides=consents.overrides if is_issued else (),
    )


def _referral(request: PermitRequest, consents: Consents, trip: Trip, inherited: list[StaffTerm]) -> str:
    """The `Referral` that says why it must wait, or else ""."""
    if request.round > 1:
        return Referral.APPEAL
    if request.ends_on < agency_today():
        return Referral.DATES
    if consents.outcome != "deny" and missing_documents(request, consents.evaluation):
        return Referral.DOCUMENTS
    if referral := consents.referral or left_to_staff(consents.outcome, trip):
        return referral
    if not _carry_over_unread(inherited, request):
        return Referral.AMENDMENT
    # Whoever asked a question had a doubt that the engine cannot see.
    if request.messages.exists():
        return Referral.QUESTION
    return ""


def _carry_over_unread(inherited: list[StaffTerm], request: PermitRequest) -> bool:
    """Whether the request can take these terms with no reviewer. Conditions were written for one trip alone."""
    # An owner's conditions are for that owner to read again, when it is asked.
    kinds = {term.kind for term in inherited} - {TermKind.OWNER_CONDITION}
    if TermKind.REVOCATION in kinds or request.ends_on > last_day_allowed(inherited):
        return False
    if kinds <= {TermKind.LAST_DAY}:
        return True
    if imported := request.renews_imported:
        return request.route == imported.route
    if request.renews is None:
        return False
    renewed = latest_of(request.renews).request
    return all(getattr(request, field) == getattr(renewed, field) for field in _TRIP_FIELDS)


def _refer(request: PermitRequest, referral: str, cause: str = "") -> None:
    """Put the request in the staff's queue. One that is already there keeps its place, and nobody is told again."""
    request.referral = referral
    if request.is_queued:
        request.save()
        return
    request.queued_at = timezone.now()
    move_request(request, Event.REQUEST_REFERRED)
    announce(Event.REQUEST_REFERRED, request, None, referral=referral, text=cause)
