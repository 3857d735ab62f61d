"""What staff decide about a permit also reaches those already issued to follow it. The caller holds the lock."""

from collections.abc import Iterable, Sequence

from accounts.models import Event, User
from jobs.queue import enqueue
from permits.models import JobKind, Permit, PermitStatus
from permits.office.selectors.staff_terms import StaffTerm, distinct, last_day_allowed, on_route, terms_of
from permits.office.selectors.succession import followers_of
from permits.office.services.issuing import LastCheck, reissue
from permits.office.services.notices import announce
from permits.office.services.staff_terms import Settlement
from permits.office.services.states import lock_live, move_permit


def revoke_all(permits: Iterable[Permit], by: User, reason: str) -> None:
    for permit in permits:
        move_permit(permit, Event.PERMIT_REVOKED, reason)
        announce(Event.PERMIT_REVOKED, permit.request, by, number=permit.number, text=reason)


def pass_on(added: Sequence[StaffTerm], permit: Permit, by: User, reason: str) -> None:
    """Amend each follower of `permit` with the terms just `added` to it. One that they leave no day is revoked."""
    if not added:
        return
    for follower in followers_of(permit):
        follower = lock_live(follower)
        if last_day_allowed(added) < follower.valid_from:
            revoke_all([follower], by, reason)
        else:
            _amend(follower, added, by, reason)


def _amend(old: Permit, added: Sequence[StaffTerm], by: User, reason: str) -> None:
    issued_on = old.decision.evaluation or old.last_check
    terms = distinct(on_route([*terms_of(old), *added], issued_on))
    was_suspended, why = old.state == PermitStatus.SUSPENDED, old.state_reason
    request = old.request
    request.round += 1
    decision = reissue(
        request,
        old,
        issued_on,
        by=by,
        reason=reason,
        overrides=old.decision.overrides,
        settlement=Settlement(terms),
        checked=LastCheck.of(old),  # a change of terms alters none of it
    )
    new = decision.permit
    # A recheck that was queued for the old one will find it replaced.
    enqueue(JobKind.RECHECK, new.pk)
    if was_suspended:
        move_permit(new, Event.PERMIT_SUSPENDED, why)
        announce(Event.PERMIT_SUSPENDED, request, None, number=new.number, text=why, causes=new.causes)
