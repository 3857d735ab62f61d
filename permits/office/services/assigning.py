"""Who reviews a waiting request."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.audit import official_act
from accounts.models import STAFF_ROLES, Event, User
from jobs.queue import enqueue
from permits.models import JobKind, PermitRequest
from permits.office.services.locking import Conflict, locked
from permits.office.services.notices import announce

_ANYONE: Any = object()


def assign(*, by: User, request: PermitRequest, assignee: User | None, was: int | None = _ANYONE) -> PermitRequest:
    """`was` is the id of the reviewer that the caller saw, or None. If another has the request now, they keep it."""
    require(by, *STAFF_ROLES)
    if assignee and not assignee.is_agency_staff:
        raise ValidationError({"assignee": _("Choose a member of the office's staff.")})
    with locked(request, by, *PermitRequest.QUEUED) as current:
        if current.assignee == assignee:
            return current
        if current.assignee and was not in (_ANYONE, current.assignee_id):
            raise Conflict("{name} has taken this request meanwhile, and keeps it.", name=str(current.assignee))
        _change_reviewer(current, assignee, by)
    return current


def release_requests_of(user: User) -> None:
    """After a change of role or access: what the user can no longer decide goes back to the queue."""
    if user.carrier_id or user.is_engineer:
        return
    held = PermitRequest.objects.filter(assignee=user)
    _release(held.filter(needs_engineer=True) if user.is_agency_staff else held)


def release_abandoned_requests() -> None:
    """Requests whose reviewer has left the staff go back to the queue, however the account was changed."""
    staff = User.objects.filter(Q(role__in=STAFF_ROLES) | Q(is_superuser=True), is_active=True)
    _release(PermitRequest.objects.filter(assignee__isnull=False).exclude(assignee__in=staff))


def _release(requests: QuerySet[PermitRequest]) -> None:
    with official_act():
        for request in requests.filter(status__in=PermitRequest.QUEUED).select_for_update():
            _change_reviewer(request, None, None)


def _change_reviewer(request: PermitRequest, assignee: User | None, by: User | None) -> None:
    former = request.assignee
    request.assignee = assignee
    request.save(update_fields=["assignee"])
    names = {"assignee": str(assignee or ""), "former_assignee": str(former or "")}
    entry = announce(Event.REQUEST_ASSIGNED, request, by, **names)
    if former and former != by and former.is_agency_staff and former.email:
        enqueue(JobKind.MAIL, former.pk, entry=entry.pk, request=request.pk)
