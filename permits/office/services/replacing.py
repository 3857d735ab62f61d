"""One permit taking the place of another. The old one stands until the new one's first day."""

from accounts.audit import official_act
from accounts.models import Event, User
from permits.models import Permit, PermitRequest, Status
from permits.models.issued import agency_today
from permits.office.selectors.succession import renewals_of
from permits.office.services.locking import Conflict
from permits.office.services.notices import announce
from permits.office.services.states import move_permit


def hand_over(old: Permit, new: Permit, by: User | None) -> None:
    """End `old` on the eve of the first day of the carrier's amendment `new`: at once, if that leaves it no day."""
    if old.superseded_by and old.last_day < new.valid_from:
        # It already ends sooner, in favour of an earlier amendment.
        return
    old.superseded_by = new
    if new.valid_from <= max(old.valid_from, agency_today()):
        move_permit(old, Event.PERMIT_SUPERSEDED)
        _announce_replaced(old, by)
    elif new.valid_from <= old.valid_until:
        old.replaced_from = new.valid_from
    old.save(update_fields=["superseded_by", "replaced_from"])


def stand_in(old: Permit, new: Permit, by: User | None) -> None:
    """Put the staff's amendment `new` in the place of `old`, before any amendment that was to follow `old`."""
    new.superseded_by = old.superseded_by
    if old.replaced_from and old.replaced_from <= new.valid_until:
        new.replaced_from = old.replaced_from
    new.save(update_fields=["superseded_by", "replaced_from"])
    old.superseded_by = new
    old.save(update_fields=["superseded_by"])
    _announce_replaced(old, by)


def check_only_renewal(request: PermitRequest) -> None:
    """A permit is renewed once. Refuse to open a request beside another that renews the same permit."""
    renewed = request.renews or request.renews_imported
    if renewed is None:
        return
    if other := renewals_of(renewed).exclude(pk=request.pk).exclude(status=Status.DRAFT).first():
        raise Conflict("Request {request} already renews this permit.", request=str(other))


def hand_over_due_permits() -> None:
    """Record as replaced each permit whose amendment has begun. Its `status` has said so since midnight."""
    due = Permit.objects.filter(state__in=Permit.LIVE, replaced_from__lte=agency_today())
    for pk in list(due.values_list("pk", flat=True)):
        with official_act():
            if permit := due.filter(pk=pk).select_for_update().first():
                move_permit(permit, Event.PERMIT_SUPERSEDED)
                _announce_replaced(permit, None)


def _announce_replaced(permit: Permit, by: User | None) -> None:
    announce(Event.PERMIT_SUPERSEDED, permit.request, by, number=permit.number, by_number=str(permit.superseded_by))
