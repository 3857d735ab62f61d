"""Keeping live permits and waiting requests true to the cadastre and the calendar."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils import timezone

from accounts.audit import official_act
from accounts.models import Event
from analysis import InputError
from inventory.errors import explain
from jobs.models import Job
from jobs.queue import enqueue
from permits.engine import Inputs, decide, engine_version
from permits.models import Evaluation, IdempotencyKey, JobKind, Permit, PermitRequest, PermitStatus
from permits.models.issued import agency_today
from permits.office.selectors.trips import current_route_digest, inputs_for_permit, route_digest
from permits.office.services import rulings
from permits.office.services.assigning import release_abandoned_requests
from permits.office.services.evaluations import build_evaluation, save_evaluation
from permits.office.services.notices import announce
from permits.office.services.remedies import remedies_for
from permits.office.services.replacing import hand_over_due_permits
from permits.office.services.states import move_permit
from permits.office.services.upgrades import shortfall_from_upgrade, shortfall_of


def survey(job: Job) -> None:
    """Scan every route in use, rather than trust a list of who crosses what: a bridge may be new, or have moved."""
    with official_act():
        # Any permit issued on older records has now been committed, and any later one reads the new records.
        rulings.mark_lapsed()
    for permit_ids in _outdated_permits_by_route():
        enqueue(JobKind.RECHECK, *permit_ids)
    waiting = PermitRequest.objects.filter(status__in=PermitRequest.QUEUED)
    enqueue(JobKind.EVALUATE, *waiting.values_list("pk", flat=True))
    release_abandoned_requests()
    hand_over_due_permits()
    _expire_permits()
    IdempotencyKey.objects.filter(created_at__lt=timezone.now() - IdempotencyKey.KEPT).delete()


def recheck(job: Job) -> None:
    """Check the job's permit against today's records, and suspend or reinstate it by the result."""
    permit = _live_permits().filter(pk=job.target).first()
    if permit is None:
        return
    try:
        inputs = inputs_for_permit(permit)
        if _is_checked(permit, inputs):
            return
        decision = decide(inputs)
    except InputError as error:
        give_up(job, explain(error))
        return
    remedies = remedies_for(decision)
    evaluation = build_evaluation(permit.request, decision, permit.last_check.policy_version, remedies)
    shortfall = shortfall_of(permit, evaluation)
    from_changes = shortfall.beyond(shortfall_from_upgrade(permit)) if shortfall else shortfall
    _record(permit.pk, evaluation, inputs, holds=not from_changes, in_doubt=shortfall != from_changes)


def give_up(job: Job, cause: str = "") -> None:
    """A permit whose route changed and cannot be checked is suspended until it can."""
    with official_act():
        permit = _live_permits().filter(pk=job.target).select_for_update().first()
        if permit:
            permit.route_digest = ""
            permit.save()
            _suspend(permit, cause)


def _live_permits() -> QuerySet[Permit]:
    return Permit.objects.filter(state__in=Permit.LIVE, valid_until__gte=agency_today())


def _outdated_permits_by_route() -> Iterator[list[int]]:
    """For each route in use, the ids of the permits on it that need a recheck."""
    permits_on = defaultdict(list)
    for row in _live_permits().values("request__route", "pk", "route_digest", "engine", "state"):
        permits_on[row["request__route"]].append(row)
    for rows in permits_on.values():
        any_permit = Permit.objects.get(pk=rows[0]["pk"])
        try:
            digest = current_route_digest(any_permit)
        except InputError:
            digest = None
        # A suspension may end with nothing but the passing of a closure's last day.
        up_to_date = (digest, engine_version(), PermitStatus.VALID)
        yield [row["pk"] for row in rows if (row["route_digest"], row["engine"], row["state"]) != up_to_date]


def _expire_permits() -> None:
    overdue = Permit.objects.filter(state__in=Permit.LIVE, valid_until__lt=agency_today())
    for pk in list(overdue.values_list("pk", flat=True)):
        with official_act():
            permit = overdue.filter(pk=pk).select_for_update().first()
            if permit:
                move_permit(permit, Event.PERMIT_EXPIRED)
                announce(Event.PERMIT_EXPIRED, permit.request, None, number=permit.number)


def _is_checked(permit: Permit, inputs: Inputs) -> bool:
    return permit.was_checked and permit.last_check.fingerprint == inputs.fingerprint


def _record(permit_id: int, evaluation: Evaluation, inputs: Inputs, *, holds: bool, in_doubt: bool) -> None:
    """Save the evaluation that was made from `inputs`, and make the permit valid if it `holds`, else suspended."""
    digest = route_digest(evaluation.inputs)
    with official_act():
        permit = _live_permits().filter(pk=permit_id).select_for_update().first()
        if permit is None or _is_checked(permit, inputs):
            return
        if inputs_for_permit(permit) != inputs:
            # The records or the date changed while the bridges were being checked.
            enqueue(JobKind.RECHECK, permit.pk)
            return
        save_evaluation(Event.PERMIT_RECHECKED, permit.request, evaluation, number=permit.number)
        permit.last_check = evaluation
        permit.route_digest = digest
        permit.engine = inputs.engine
        permit.in_doubt = in_doubt
        permit.save()
        if holds:
            _reinstate(permit)
        else:
            _suspend(permit)


def _suspend(permit: Permit, cause: str = "") -> None:
    if permit.state != PermitStatus.SUSPENDED:
        move_permit(permit, Event.PERMIT_SUSPENDED, cause)
        announce(Event.PERMIT_SUSPENDED, permit.request, None, number=permit.number, text=cause)


def _reinstate(permit: Permit) -> None:
    if permit.state != PermitStatus.VALID:
        move_permit(permit, Event.PERMIT_REINSTATED)
        announce(Event.PERMIT_REINSTATED, permit.request, None, number=permit.number, text="")
