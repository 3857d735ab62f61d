"""Decisions that staff take: on a waiting request, or on a permit that was issued."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.models import STAFF_ROLES, Event, User
from analysis import InputError
from jobs.queue import enqueue
from permits.models import DecisionRecord, Evaluation, JobKind, Permit, PermitRequest, PermitStatus, Resolution
from permits.models.issued import agency_today
from permits.office.services import gathering
from permits.office.services.issuing import conclude, set_state
from permits.office.services.locking import Conflict, locked, written
from permits.office.services.notices import announce
from permits.office.services.objections import Override, objections_to

Conditions = Sequence[Mapping[str, str]]


def issue(
    *,
    by: User,
    request: PermitRequest,
    evaluation: int,
    overrides: Mapping[str, str] | None = None,
    conditions: Conditions = (),
    reason: str = "",
    valid_until: date | None = None,
) -> DecisionRecord:
    """`evaluation` is the one the reviewer read. `overrides` gives a reason for each of its objections, by key."""
    require(by, *STAFF_ROLES)
    with locked(request, by, *PermitRequest.QUEUED) as current:
        read = _still_latest(current.evaluation, evaluation)
        if gathering.inputs_for(current).fingerprint == read.fingerprint:
            return conclude(
                current,
                Resolution.NOT_REQUIRED if read.outcome == "not_required" else Resolution.ISSUED,
                read,
                by=by,
                reason=reason.strip(),
                overrides=_overrides(by, read, overrides or {}),
                conditions=_conditions(read, conditions),
                valid_until=_last_day(valid_until, current.starts_on, current.ends_on),
            )
        enqueue(JobKind.EVALUATE, current.pk)
    raise _stale()


def deny(*, by: User, request: PermitRequest, reason: str) -> DecisionRecord:
    require(by, *STAFF_ROLES)
    with locked(request, by, *PermitRequest.QUEUED) as current:
        return conclude(current, Resolution.DENIED, current.evaluation, by=by, reason=written(reason, "reason"))


def amend(
    *,
    by: User,
    permit: Permit,
    evaluation: int,
    reason: str,
    overrides: Mapping[str, str] | None = None,
    conditions: Conditions = (),
    valid_until: date | None = None,
) -> DecisionRecord:
    """Replace a permit by one with more conditions or fewer days, or lift a suspension by overriding its cause.

    The new permit has a new number, so a copy of the old one shows as replaced. Earlier conditions carry over.
    """
    require(by, *STAFF_ROLES)
    with locked(permit.request, by) as request:
        permit = _live(permit)
        read, before = _still_latest(permit.last_check, evaluation), permit.decision
        if gathering.basis_of(gathering.inputs_for_permit(permit).as_dict()) == permit.basis:
            added = [condition for condition in _conditions(read, conditions) if condition not in before.conditions]
            request.round += 1
            return conclude(
                request,
                Resolution.ISSUED,
                read,
                by=by,
                reason=written(reason, "reason"),
                overrides=_overrides(by, read, overrides or {}, before.overrides),
                conditions=before.conditions + added,
                valid_until=_last_day(valid_until, permit.valid_from, permit.valid_until),
                amending=permit,
            )
        enqueue(JobKind.RECHECK, permit.pk)
    raise _stale()


def revoke(*, by: User, permit: Permit, reason: str) -> Permit:
    require(by, *STAFF_ROLES)
    with locked(permit.request, by) as request:
        permit = _live(permit)
        set_state(permit, PermitStatus.REVOKED, written(reason, "reason"))
        announce(Event.PERMIT_REVOKED, request, by, number=permit.number, text=permit.state_reason)
    return permit


def _stale() -> Conflict:
    return Conflict("The route's records, the policy or the date have changed. Read the new evaluation, then decide.")


def _still_latest(latest: Evaluation | None, read: int) -> Evaluation:
    if latest is None:
        raise Conflict("This request could not be evaluated, so it cannot be issued.")
    if latest.pk != read:
        raise _stale()
    return latest


def _live(permit: Permit) -> Permit:
    current = Permit.objects.select_for_update().get(pk=permit.pk)
    if not current.is_live:
        raise Conflict("This cannot be done now. The permit's status is: {status}.", status=current.status.label)
    return current


def _last_day(chosen: date | None, first: date, last: date) -> date:
    if last < agency_today():
        raise InputError("The last day has passed, so no permit can be issued.")
    if chosen and not max(first, agency_today()) <= chosen <= last:
        raise ValidationError({"valid_until": _("Choose a day within the period that is left.")})
    return chosen or last


def _conditions(evaluation: Evaluation, conditions: Conditions) -> list[dict[str, str]]:
    cleaned = [{"bridge": c.get("bridge") or "", "text": written(c["text"], "conditions")} for c in conditions]
    if not {c["bridge"] for c in cleaned} <= {"", *(bridge["code"] for bridge in evaluation.result["bridges"])}:
        raise ValidationError({"conditions": _("A condition names a bridge that is not on the route.")})
    return cleaned


def _overrides(
    by: User, evaluation: Evaluation, reasons: Mapping[str, str], earlier: Sequence[Override] = ()
) -> list[Override]:
    """Every objection needs an override, by someone entitled to give it."""
    objections = objections_to(evaluation)
    fresh = [objection for objection in objections if not objection.met_by(earlier)]
    if final := next((objection for objection in fresh if objection.final), None):
        raise InputError("This cannot be overridden: {finding}", finding=final.finding.message)
    if not by.is_engineer and any(objection.needs_engineer for objection in fresh):
        raise PermissionDenied(_("Only a bridge engineer can override these findings."))
    if unanswered := sum(not reasons.get(objection.key, "").strip() for objection in fresh):
        raise InputError("Each open finding needs a written reason. Still without one: {count}.", count=unanswered)
    return [each.met_by(earlier) or each.overridden(by, reasons[each.key].strip()) for each in objections]
