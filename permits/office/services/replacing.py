"""One permit taking the place of another. The old one stands until the new one's first day."""

from accounts.audit import official_act
from accounts.models import Event, User
from permits.models import Permit
from permits.models.issued import agency_today
from permits.office.services.notices import announce
from permits.office.services.states import move_permit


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
