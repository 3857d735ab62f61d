"""Moving a request or a permit along the table of transitions. The caller holds the lock, and announces the event."""

from django.utils import timezone

from accounts.models import Event
from permits.models import Permit, PermitRequest, PermitStatus
from permits.models.transitions import PERMIT_TRANSITIONS, REQUEST_TRANSITIONS
from permits.office.services.locking import Conflict, request_conflict


def move_request(request: PermitRequest, event: Event) -> None:
    """Give the request the status that follows `event`, and save all of it. A move with no row is a `Conflict`."""
    transition = REQUEST_TRANSITIONS[event]
    if request.status not in transition.sources:
        raise request_conflict(request)
    request.status = transition.target
    request.save()


def move_permit(permit: Permit, event: Event, reason: str = "") -> None:
    """Give the permit the state that follows `event`, and save that alone. A move with no row is a `Conflict`."""
    transition = PERMIT_TRANSITIONS[event]
    if permit.state not in transition.sources:
        raise _permit_conflict(permit.status)
    permit.state = transition.target
    permit.state_reason = reason
    permit.state_changed_at = timezone.now()
    permit.save(update_fields=["state", "state_reason", "state_changed_at"])


def lock_live(permit: Permit) -> Permit:
    """The permit as it is now, locked, if it is still valid or suspended."""
    current = Permit.objects.select_for_update().get(pk=permit.pk)
    if not current.is_live:
        raise _permit_conflict(current.status)
    return current


def _permit_conflict(status: PermitStatus) -> Conflict:
    return Conflict("This cannot be done now. The permit's status is: {status}.", status=status.label)
