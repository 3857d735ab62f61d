"""Decisions that staff take: on a waiting request, or on a permit that was issued."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.models import STAFF_ROLES, Event, User
from analysis import InputError
from jobs.queue import enqueue
from permits.engine import Inputs, decide
from permits.models import DecisionRecord, Evaluation, JobKind, Permit, PermitRequest, Resolution, Status
from permits.office.selectors.consents import standing_overrides
from permits.office.selectors.staff_terms import StaffTerm, distinct, inherited_terms, on_route, terms_of
from permits.office.selectors.succession import followers_of
from permits.office.selectors.trips import inputs_for
from permits.office.services.consents import Consents
from permits.office.services.escorts import escort_condition, escort_objections
from permits.office.services.evaluations import build_evaluation, save_evaluation
from permits.office.services.following import pass_on, revoke_all
from permits.office.services.issuing import conclude, reissue
from permits.office.services.locking import Conflict, locked, required_text
from permits.office.services.objections import Objection, objections_to
from permits.office.services.staff_terms import Conditions, Settlement, settle
from permits.office.services.states import lock_live
from permits.office.services.waivers import sign_waivers
from permits.validity.grounds import Override
from permits.validity.route import inputs_for_permit, route_digest


def issue(
    *,
    by: User,
    request: PermitRequest,
    evaluation: int,
    overrides: Mapping[str, str] | None = None,
    conditions: Conditions = (),
    reason: str = "",
    valid_until: date | None = None,
    escort: Mapping[str, Any] | None = None,
    waivers: Mapping[str, str] | None = None,
    lift: Collection[str] = (),
) -> DecisionRecord | None:
    """`evaluation` is the one the reviewer read. `overrides` gives a reason for each of its objections, by key.

    `escort` answers an objection that no escort is set. `waivers` gives a reason for each missing document, by name.
    The terms of a permit that the request amends or renews carry over, but for those whose keys are in `lift`.
    Each other owner on the route must have consented. Gives None if the request now awaits its fee.
    """
    require(by, *STAFF_ROLES)
    with locked(request, by, *PermitRequest.QUEUED) as current:
        reviewed = _still_latest(current.evaluation, evaluation)
        if inputs_for(current).fingerprint == reviewed.fingerprint:
            escorted = escort_condition(objections_to(reviewed), escort)
            signed = _sign_overrides(by, Consents.of(current, reviewed), overrides or {}, escorted)
            signed += sign_waivers(by, current, reviewed, waivers or {})
            needs_permit = reviewed.outcome != "not_required"
            settlement = settle(
                by,
                reviewed,
                terms_to_review(current, None, reviewed),
                period=(current.starts_on, current.ends_on),
                lift=lift,
                reason=reason,
                conditions=conditions,
                escort=escorted,
                valid_until=valid_until,
            )
            outcome = Resolution.ISSUED if needs_permit else Resolution.NOT_REQUIRED
            return conclude(
                current, outcome, reviewed, by=by, reason=reason.strip(), overrides=signed, settlement=settlement
            )
        enqueue(JobKind.EVALUATE, current.pk)
    # Raised outside the transaction, so that the new evaluation stays queued.
    raise _stale()


def deny(*, by: User, request: PermitRequest, reason: str) -> DecisionRecord | None:
    require(by, *STAFF_ROLES)
    with locked(request, by, *PermitRequest.QUEUED, Status.AWAITING_PAYMENT) as current:
        return conclude(current, Resolution.DENIED, current.evaluation, by=by, reason=required_text(reason, "reason"))


def amend(
    *,
    by: User,
    permit: Permit,
    evaluation: int,
    reason: str,
    overrides: Mapping[str, str] | None = None,
    conditions: Conditions = (),
    valid_until: date | None = None,
    escort: Mapping[str, Any] | None = None,
    waivers: Mapping[str, str] | None = None,
    lift: Collection[str] = (),
) -> DecisionRecord:
    """Replace a permit by one with other conditions or fewer days, or end a suspension by overriding its cause.

    The new permit has a new number, so a copy of the old one shows as replaced. Earlier terms carry over,
    but for those whose keys are in `lift`.
    """
    require(by, *STAFF_ROLES)
    if _check_is_of_older_records(permit):
        # Assessments are cached, so this keeps the slow part outside the lock.
        decide(inputs_for_permit(permit))
    with locked(permit.request, by) as request:
        permit = lock_live(permit)
        reviewed = _still_latest(permit.last_check, evaluation)
        earlier = permit.decision
        inputs = inputs_for_permit(permit)
        if (route_digest(inputs), inputs.engine) == (permit.route_digest, permit.engine):
            # An escort that is changed must still answer the findings that the first one answered.
            escorted = escort_condition(open_objections(reviewed, None if escort else permit), escort)
            earlier_terms = terms_to_review(request, permit, reviewed)
            consents = Consents.of(request, reviewed)
            signed = _sign_overrides(by, consents, overrides or {}, escorted, standing_overrides(earlier))
            settlement = settle(
                by,
                reviewed,
                earlier_terms,
                period=(permit.valid_from, permit.valid_until),
                lift=lift,
                reason=reason,
                conditions=conditions,
                escort=escorted,
                valid_until=valid_until,
            )
            request.round += 1
            issued_on = _check_to_issue_on(permit, inputs)
            decision = reissue(
                request,
                permit,
                issued_on,
                by=by,
                reason=required_text(reason, "reason"),
                overrides=signed + sign_waivers(by, request, reviewed, waivers or {}),
                settlement=Settlement(on_route(settlement.terms, issued_on), settlement.lifted),
            )
            added = [term for term in settlement.terms if term not in earlier_terms]
            pass_on(added, decision.permit, by, decision.reason)
            return decision
        enqueue(JobKind.RECHECK, permit.pk)
    raise _stale()


def _check_is_of_older_records(permit: Permit) -> bool:
    """A recheck that leaves the result as it was stores no evaluation."""
    stored = Inputs.from_dict(permit.last_check.inputs)
    return (route_digest(stored), stored.engine) != (permit.route_digest, permit.engine)


def _check_to_issue_on(permit: Permit, inputs: Inputs) -> Evaluation:
    """A new permit rests on the records of its own day. `inputs` are those, and it has been checked against them."""
    stored = permit.last_check
    if not _check_is_of_older_records(permit):
        return stored
    evaluation = build_evaluation(permit.request, decide(inputs), stored.policy_version, stored.remedies)
    save_evaluation(Event.PERMIT_RECHECKED, permit.request, evaluation, inputs, number=permit.number)
    return evaluation


def revoke(*, by: User, permit: Permit, reason: str) -> Permit:
    """End the permit for good, and with it those already issued to follow it."""
    require(by, *STAFF_ROLES)
    with locked(permit.request, by):
        permit = lock_live(permit)
        revoke_all([permit, *followers_of(permit)], by, required_text(reason, "reason"))
    return permit


def terms_to_review(request: PermitRequest, permit: Permit | None, evaluation: Evaluation) -> list[StaffTerm]:
    """The terms that would carry over: those of the live `permit`, or else those that the request inherits.

    The conditions of the owners that have consented come first.
    """
    if permit is None and evaluation.outcome == "not_required":
        return []
    earlier = terms_of(permit) if permit else inherited_terms(request)
    return on_route(distinct([*Consents.of(request, evaluation).terms, *earlier]), evaluation)


def open_objections(evaluation: Evaluation, permit: Permit | None) -> list[Objection]:
    """The evaluation's objections, without those that were overridden when the permit was issued."""
    overrides = standing_overrides(permit.decision) if permit else ()
    return [objection for objection in objections_to(evaluation) if not objection.met_by(overrides)]


def lacks_authority(user: User, objections: Sequence[Objection]) -> bool:
    """Whether any of the objections needs an engineer, and the user is none."""
    return not user.is_engineer and any(objection.needs_engineer for objection in objections)


def _stale() -> Conflict:
    return Conflict("The route's records, the policy or the date have changed. Read the new evaluation, then decide.")


def _still_latest(latest: Evaluation | None, reviewed_id: int) -> Evaluation:
    """The latest evaluation, if it is the one that the reviewer saw."""
    if latest is None:
        raise Conflict("This request could not be evaluated, so it cannot be issued.")
    if latest.pk != reviewed_id:
        raise _stale()
    return latest


def _sign_overrides(
    by: User,
    consents: Consents,
    reasons: Mapping[str, str],
    escorted: Mapping[str, Any] | None,
    earlier: Sequence[Override] = (),
) -> list[Override]:
    """One override for each objection: an `earlier` one that covers it, or a new one with its reason in `reasons`.

    The owners' consents meet those that are theirs to meet.
    """
    consents.require_all()
    by_owners = consents.overrides
    objections = [objection for objection in consents.objections if not objection.met_by(by_owners)]
    if escorted:
        reasons = {**reasons, **{objection.key: escorted["text"] for objection in escort_objections(objections)}}
    unmet = [objection for objection in objections if not objection.met_by(earlier)]
    for objection in unmet:
        if objection.final:
            raise InputError("This cannot be overridden: {finding}", finding=objection.finding.message)
    if lacks_authority(by, unmet):
        raise PermissionDenied(_("Only a bridge engineer can override these findings."))
    unanswered = [objection for objection in unmet if not reasons.get(objection.key, "").strip()]
    if unanswered:
        raise InputError("Each open finding needs a written reason. Still without one: {count}.", count=len(unanswered))
    overrides = list(by_owners)
    for objection in objections:
        override = objection.met_by(earlier) or objection.overridden(by, reasons[objection.key].strip())
        overrides.append(override)
    return overrides
