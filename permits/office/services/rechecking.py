"""Keeping live permits and waiting requests true to the cadastre and the calendar."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import F, QuerySet
from django.utils import timezone, translation

from accounts.audit import official_act, plain
from accounts.digests import canonical
from accounts.models import Event
from analysis import InputError
from inventory.errors import explain
from jobs.models import Job
from jobs.queue import enqueue
from permits.engine import Decision, Inputs, decide, engine_version
from permits.engine.findings import Note
from permits.models import Consultation, Evaluation, IdempotencyKey, JobKind, Permit, PermitRequest, PermitStatus
from permits.models.issued import agency_today
from permits.office.selectors.consents import withdrawn_consents
from permits.office.services import rulings
from permits.office.services.assigning import release_abandoned_requests
from permits.office.services.evaluations import build_evaluation, save_evaluation
from permits.office.services.excluding import mark_closed_days, printed_limits, suspending
from permits.office.services.notices import announce
from permits.office.services.remedies import remedies_for, way_round
from permits.office.services.replacing import hand_over_due_permits
from permits.office.services.settling import lapse_unpaid_charges
from permits.office.services.shortfalls import causes_of, shortfall_of, without_needless_rulings
from permits.office.services.states import move_permit
from permits.office.services.upgrades import shortfall_from_upgrade
from permits.validity.causes import Cause, messages_of
from permits.validity.exclusions import Exclusion, exclusions_of
from permits.validity.grounds import overrides_of
from permits.validity.network import changes_between
from permits.validity.route import current_route_digest, inputs_for_permit, route_digest

_MOST_CHANGES_TOLD = 20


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
    lapse_unpaid_charges()
    IdempotencyKey.objects.filter(created_at__lt=timezone.now() - IdempotencyKey.KEPT).delete()


def recheck(job: Job) -> None:
    """Check the job's permit against today's records. Suspend or reinstate it, and tell of times that it has lost."""
    permit = _live_permits().filter(pk=job.target).first()
    if permit is None:
        return
    try:
        inputs = inputs_for_permit(permit)
        if _is_checked(permit, route_digest(inputs.as_dict())):
            return
        decision = decide(inputs)
    except InputError as error:
        give_up(job, explain(error))
        return
    _record(permit.pk, _judged(permit, decision), inputs)


def give_up(job: Job, cause: str = "") -> None:
    """A permit whose route changed and cannot be checked is suspended until it can."""
    with official_act():
        permit = _live_permits().filter(pk=job.target).select_for_update().first()
        if permit is None:
            return
        permit.route_digest = ""
        permit.save()
        if permit.state != PermitStatus.SUSPENDED:
            move_permit(permit, Event.PERMIT_SUSPENDED, cause)
            _tell(Event.PERMIT_SUSPENDED, permit, [Cause(Note("not_checked", {"cause": cause}))])


def _live_permits() -> QuerySet[Permit]:
    return Permit.objects.filter(state__in=Permit.LIVE, valid_until__gte=agency_today())


def _outdated_permits_by_route() -> Iterator[list[int]]:
    """For each route or area in use, the ids of the permits on it that need a recheck."""
    permits_on = defaultdict(list)
    rows = (
        _live_permits()
        .only("route_digest", "engine", "recheck_on")
        .annotate(route=F("request__route"), area=F("request__area"))
    )
    for permit in rows:
        permits_on[permit.route, canonical(permit.area)].append(permit)
    for permits in permits_on.values():
        try:
            digest = current_route_digest(Permit.objects.get(pk=permits[0].pk))
        except InputError:
            digest = None
        yield [permit.pk for permit in permits if not _is_checked(permit, digest)]


def _expire_permits() -> None:
    overdue = Permit.objects.filter(state__in=Permit.LIVE, valid_until__lt=agency_today())
    for pk in list(overdue.values_list("pk", flat=True)):
        with official_act():
            permit = overdue.filter(pk=pk).select_for_update().first()
            if permit:
                move_permit(permit, Event.PERMIT_EXPIRED)
                announce(Event.PERMIT_EXPIRED, permit.request, None, number=permit.number)


def _is_checked(permit: Permit, digest: str | None) -> bool:
    """Whether nothing has changed that its last check could have seen. `digest` is that of its route now."""
    is_due = permit.recheck_on is not None and permit.recheck_on <= agency_today()
    return (permit.route_digest, permit.engine) == (digest, engine_version()) and not is_due


class _Recheck(NamedTuple):
    evaluation: Evaluation
    causes: list[Cause]  # of a suspension, apart from restrictions
    endless: list[Exclusion]  # the restrictions that suspend it
    in_doubt: bool
    withdrawn: list[Consultation]  # the consents that it knew to be withdrawn


def _judged(permit: Permit, decision: Decision) -> _Recheck:
    """The slow part of a recheck, which holds no lock."""
    inputs = decision.inputs
    withdrawn = withdrawn_consents(permit.decision)
    evaluation = build_evaluation(permit.request, decision, permit.last_check.policy_version, {})
    shortfall = without_needless_rulings(permit, inputs, shortfall_of(permit, evaluation))
    from_changes = shortfall.beyond(shortfall_from_upgrade(permit)) if shortfall else shortfall
    exclusions = exclusions_of(inputs, overrides_of(permit.decision))
    endless = suspending(exclusions, inputs)
    if from_changes or endless:
        evaluation.remedies = plain(remedies_for(decision, request=permit.request))
    elif exclusions:
        evaluation.remedies = plain(way_round(decision, request=permit.request))
    return _Recheck(evaluation, causes_of(permit, from_changes), endless, shortfall != from_changes, withdrawn)


def _record(permit_id: int, found: _Recheck, inputs: Inputs) -> None:
    """Write down what was found from `inputs`, and tell the holder of whatever it changes."""
    digest = route_digest(found.evaluation.inputs)
    with official_act():
        permit = _live_permits().filter(pk=permit_id).select_for_update().first()
        if permit is None or _is_checked(permit, digest):
            return
        if inputs_for_permit(permit) != inputs or withdrawn_consents(permit.decision) != found.withdrawn:
            # The records, a consent or the date changed while the bridges were being checked.
            enqueue(JobKind.RECHECK, permit.pk)
            return

        must_suspend = bool(found.causes or found.endless)
        state_changes = must_suspend != (permit.state == PermitStatus.SUSPENDED)
        checked_before = permit.last_check
        printed_before = printed_limits(permit, inputs.trip)
        causes = plain([cause.as_dict() for cause in found.causes])
        before = (permit.route_digest, permit.engine, permit.causes, permit.last_check.remedies)
        if state_changes or before != (digest, inputs.engine, causes, found.evaluation.remedies):
            save_evaluation(Event.PERMIT_RECHECKED, permit.request, found.evaluation, number=permit.number)
            permit.last_check = found.evaluation
        permit.route_digest = digest
        permit.engine = inputs.engine
        permit.in_doubt = found.in_doubt
        permit.causes = causes
        mark_closed_days(permit, inputs)
        if must_suspend:
            # A cause may pass with the calendar, and a detour may open.
            permit.recheck_on = agency_today() + timedelta(days=1)
        permit.save()

        if must_suspend and state_changes:
            move_permit(permit, Event.PERMIT_SUSPENDED)
            restrictions = [cause for exclusion in found.endless for cause in exclusion.causes]
            _tell(Event.PERMIT_SUSPENDED, permit, restrictions + found.causes)
        elif state_changes:
            move_permit(permit, Event.PERMIT_REINSTATED)
            _tell(Event.PERMIT_REINSTATED, permit, printed_limits(permit, inputs.trip))
        elif not must_suspend and inputs.area:
            _tell_of_new_map(permit, checked_before)
        elif not must_suspend:
            _tell_of_new_limits(permit, printed_before, printed_limits(permit, inputs.trip))


def _tell_of_new_map(permit: Permit, checked_before: Evaluation) -> None:
    """One import may change thousands of stretches. The map has them all, and the news only the first."""
    added, lifted = changes_between(*(one.result["network"]["map"] for one in (checked_before, permit.last_check)))
    if added or lifted:
        no_longer = [cause.as_dict() for cause in lifted[:_MOST_CHANGES_TOLD]]
        _tell(Event.PERMIT_RESTRICTED, permit, added[:_MOST_CHANGES_TOLD], no_longer=no_longer)


def _tell_of_new_limits(permit: Permit, before: list[Cause], now: list[Cause]) -> None:
    """Nobody is told if only their wording differs."""
    said_before = [cause.substance for cause in before]
    said_now = [cause.substance for cause in now]
    lifted = [cause.as_dict() for cause in before if cause.substance not in said_now]
    if lifted or any(substance not in said_before for substance in said_now):
        _tell(Event.PERMIT_RESTRICTED, permit, now, no_longer=lifted)


def _tell(event: Event, permit: Permit, causes: list[Cause], **more: Any) -> None:
    """The trail keeps the causes as codes, for each reader's e-mail, and as text in the agency's language."""
    with translation.override(settings.LANGUAGE_CODE):
        text = "\n".join(messages_of(causes))
    stored = [cause.as_dict() for cause in causes]
    data = {"number": permit.number, "text": text, "causes": stored, "check": permit.last_check_id, **more}
    announce(event, permit.request, None, **data)
