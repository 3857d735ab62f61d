"""Checking one live permit again, against the cadastre and the calendar as they stand."""

from datetime import timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import QuerySet
from django.utils import translation

from accounts.audit import official_act, plain
from accounts.models import Event
from analysis import InputError
from inventory.errors import explain
from jobs.models import Job
from jobs.queue import enqueue
from permits.engine import Decision, Inputs, engine_version
from permits.engine.findings import Note
from permits.gathering import decide_with_pauses, pause
from permits.models import Consultation, Evaluation, JobKind, Permit, PermitStatus
from permits.models.issued import agency_today
from permits.office.selectors.consents import withdrawn_consents
from permits.office.services import footprints
from permits.office.services.evaluations import build_evaluation, save_evaluation
from permits.office.services.excluding import mark_closed_days, printed_limits, suspending
from permits.office.services.notices import announce
from permits.office.services.remedies import remedies_for, way_round
from permits.office.services.shortfalls import causes_of, shortfall_of, without_needless_rulings
from permits.office.services.states import move_permit
from permits.office.services.upgrades import shortfall_from_upgrade
from permits.validity.causes import Cause, messages_of
from permits.validity.exclusions import Exclusion, exclusions_of
from permits.validity.grounds import overrides_of
from permits.validity.network import changes_between
from permits.validity.route import inputs_for_permit, route_digest
from permits.validity.sameness import says_nothing_new

_MOST_CHANGES_TOLD = 20


def recheck(job: Job) -> None:
    """Check the job's permit against today's records. Suspend or reinstate it, and tell of times that it has lost."""
    permit = live_permits().filter(pk=job.target).first()
    if permit is None:
        return
    try:
        inputs = inputs_for_permit(permit)
        pause()
        if _needs_nothing(permit, route_digest(inputs)):
            return
        decision = decide_with_pauses(inputs)
    except InputError as error:
        give_up(job, explain(error))
        return
    found = _judged(permit, decision)
    pause()
    _record(permit.pk, found, inputs)


def give_up(job: Job, cause: str = "") -> None:
    """A permit whose route changed and cannot be checked is suspended until it can."""
    with official_act():
        permit = live_permits().filter(pk=job.target).select_for_update().first()
        if permit is None:
            return
        permit.route_digest = ""
        permit.save()
        if permit.state != PermitStatus.SUSPENDED:
            move_permit(permit, Event.PERMIT_SUSPENDED, cause)
            _tell(Event.PERMIT_SUSPENDED, permit, [Cause(Note("not_checked", {"cause": cause}))])


def live_permits() -> QuerySet[Permit]:
    return Permit.objects.filter(state__in=Permit.LIVE, valid_until__gte=agency_today())


def is_checked(permit: Permit, digest: str | None) -> bool:
    """Whether nothing has changed that its last check could have seen. `digest` is that of its route now."""
    return (permit.route_digest, permit.engine) == (digest, engine_version()) and not permit.recheck_is_due


def _needs_nothing(permit: Permit, digest: str) -> bool:
    return is_checked(permit, digest) and footprints.is_indexed(permit.request_id)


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
    digest = route_digest(inputs)
    with official_act():
        permit = live_permits().filter(pk=permit_id).select_for_update().first()
        if permit is None or _needs_nothing(permit, digest):
            return
        if inputs_for_permit(permit) != inputs or withdrawn_consents(permit.decision) != found.withdrawn:
            # The records, a consent or the date changed while the bridges were being checked.
            enqueue(JobKind.RECHECK, permit.pk)
            return

        must_suspend = bool(found.causes or found.endless)
        state_changes = must_suspend != (permit.state == PermitStatus.SUSPENDED)
        checked_before = permit.last_check
        printed_before = printed_limits(permit, checked_before, inputs.trip)
        printed_now = printed_limits(permit, found.evaluation, inputs.trip)
        causes = plain([cause.as_dict() for cause in found.causes])
        is_news = state_changes or (permit.causes, checked_before.remedies) != (causes, found.evaluation.remedies)
        # On the same records, two checks differ only in the days that are left.
        if not is_news and (permit.route_digest, permit.engine) != (digest, inputs.engine):
            is_news = printed_before != printed_now or not says_nothing_new(found.evaluation, checked_before)
        if is_news:
            save_evaluation(Event.PERMIT_RECHECKED, permit.request, found.evaluation, inputs, number=permit.number)
            permit.last_check = found.evaluation
        footprints.index(permit.request, inputs)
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
            _tell(Event.PERMIT_REINSTATED, permit, printed_now)
        elif not must_suspend and inputs.area:
            _tell_of_new_map(permit, checked_before)
        elif not must_suspend:
            _tell_of_new_limits(permit, printed_before, printed_now)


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
