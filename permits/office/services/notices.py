"""Each change is written to the audit trail and e-mailed, in the transaction that makes it."""

from typing import Any

from django.db.models import Q, QuerySet

from accounts import audit
from accounts.compiled import compiled
from accounts.models import Event, User
from permits.models import Job, PermitRequest
from permits.office.services import jobs

_UNANNOUNCED = {Event.REQUEST_EVALUATED, Event.PERMIT_RECHECKED, Event.ATTACHMENT_ADDED}
_FOR_THE_REVIEWER = {Event.REQUEST_ASSIGNED, Event.REQUEST_ANSWERED, Event.REQUEST_WITHDRAWN}


@compiled
def _readers(carrier_id: int | None, reviewer_id: int | None) -> QuerySet[User]:
    """None matches nobody."""
    return User.objects.filter(Q(carrier=carrier_id) | Q(pk=reviewer_id), is_active=True).exclude(email="").only("pk")


def announce(event: Event, request: PermitRequest, actor: User | None, /, **data: Any) -> None:
    entry = audit.record(event, request, actor, **data)
    if event in _UNANNOUNCED:
        return
    carrier_id = None if event == Event.REQUEST_ASSIGNED else request.carrier_id
    for_reviewer = event in _FOR_THE_REVIEWER and request.assignee_id != (actor and actor.pk)
    user_ids = [user.pk for user in _readers(carrier_id, request.assignee_id if for_reviewer else None)]
    jobs.enqueue(Job.Kind.MAIL, *user_ids, entry=entry.pk, request=request.pk)
