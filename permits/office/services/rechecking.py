"""Keeping live permits and waiting requests true to the cadastre and the calendar."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from accounts.audit import digest_of, official_act
from accounts.models import Event
from analysis import InputError
from inventory.errors import explain
from jobs.models import Job
from jobs.queue import enqueue
from permits.engine import decide
from permits.models import Evaluation, IdempotencyKey, JobKind, Permit, PermitRequest, PermitStatus
from permits.models.issued import agency_today
from permits.office.services import gathering, rulings
from permits.office.services.issuing import set_state
from permits.office.services.notices import announce
from permits.office.services.objections import objections_to
from permits.office.services.remedies import remedies_for


def _live() -> QuerySet[Permit]:
    return Permit.objects.filter(state__in=Permit.LIVE, valid_until__gte=agency_today())


def survey(job: Job) -> None:
    """Scan every route in use, rather than trust a list of who crosses what: a bridge may be new, or have moved."""
    with official_act():
        # Any permit issued on older records has now been committed, and any later one reads the new records.
        rulings.mark_lapsed()
    for permit_ids in _outdated():
        enqueue(JobKind.RECHECK, *permit_ids)
    waiting = PermitRequest.objects.filter(status__in=PermitRequest.QUEUED)
    enqueue(JobKind.EVALUATE, *waiting.values_list("pk", flat=True))
    _expire()
    IdempotencyKey.objects.filter(created_at__lt=timezone.now() - IdempotencyKey.KEPT).delete()


def _outdated() -> Iterator[list[int]]:
    by_route = defaultdict(list)
    for route, pk, known, state in _live().values_list("request__route", "pk", "basis", "state"):
        by_route[route].append((pk, known, state))
    for permits in by_route.values():
        try:
            basis = gathering.basis_of(gathering.inputs_for_permit(Permit.objects.get(pk=permits[0][0])).as_dict())
        except InputError:
            basis = None
        # A suspension may end with nothing but the passing of a closure's last day.
        yield [pk for pk, known, state in permits if known != basis or state == PermitStatus.SUSPENDED]


def _expire() -> None:
    overdue = Permit.objects.filter(state__in=Permit.LIVE, valid_until__lt=agency_today())
    for pk in list(overdue.values_list("pk", flat=True)):
        with official_act():
            if permit := overdue.filter(pk=pk).select_for_update().first():
                set_state(permit, PermitStatus.EXPIRED)
                announce(Event.PERMIT_EXPIRED, permit.request, None, number=permit.number)


def recheck(job: Job) -> None:
    live = _live().filter(pk=job.target)
    if (permit := live.first()) is None:
        return
    try:
        inputs = gathering.inputs_for_permit(permit)
        if permit.basis and inputs.fingerprint == permit.last_check.fingerprint:
            return
        decision = decide(inputs)
    except InputError as error:
        give_up(job, explain(error))
        return
    remedies = remedies_for(decision)
    evaluation = gathering.frozen(permit.request, decision, permit.last_check.policy_version, remedies)
    holds, basis = _holds(permit, evaluation), gathering.basis_of(evaluation.inputs)
    with official_act():
        permit = live.select_for_update().first()
        if permit is None or (permit.basis and inputs.fingerprint == permit.last_check.fingerprint):
            return
        if gathering.inputs_for_permit(permit) == inputs:
            gathering.keep(Event.PERMIT_RECHECKED, permit.request, evaluation, number=permit.number)
            permit.last_check, permit.basis = evaluation, basis
            permit.save()
            _set_standing(permit, holds)
            return
    # What it read has changed meanwhile.
    enqueue(JobKind.RECHECK, permit.pk)


def _holds(permit: Permit, now: Evaluation) -> bool:
    """Nothing objects that was not overridden, and nothing is required that the permit does not print."""
    decision = permit.decision
    printed = _conditions(decision.evaluation.result) if decision.evaluation else set()
    overridden = all(objection.met_by(decision.overrides) for objection in objections_to(now))
    return overridden and _conditions(now.result) <= printed


def _conditions(result: dict[str, Any]) -> set[tuple[str, str]]:
    return {(bridge["code"], digest_of(note)) for bridge in result["bridges"] for note in bridge["notes"]["conditions"]}


def _set_standing(permit: Permit, holds: bool, cause: str = "") -> None:
    state = PermitStatus.VALID if holds else PermitStatus.SUSPENDED
    if permit.state != state:
        set_state(permit, state, cause)
        event = Event.PERMIT_REINSTATED if holds else Event.PERMIT_SUSPENDED
        announce(event, permit.request, None, number=permit.number, text=cause)


def give_up(job: Job, cause: str = "") -> None:
    """A permit whose route changed and cannot be checked is suspended until it can."""
    with official_act():
        if permit := _live().filter(pk=job.target).select_for_update().first():
            permit.basis = ""
            permit.save()
            _set_standing(permit, False, cause)
