"""Each change is written to the audit trail and e-mailed, in the transaction that makes it."""

from typing import Any

from accounts import audit
from accounts.models import Event, User
from permits.models import Job, PermitRequest
from permits.office import jobs

_UNANNOUNCED = {Event.REQUEST_EVALUATED, Event.PERMIT_RECHECKED, Event.ATTACHMENT_ADDED}
_FOR_THE_REVIEWER = {Event.REQUEST_ASSIGNED, Event.REQUEST_ANSWERED, Event.REQUEST_WITHDRAWN}


def announce(event: Event, request: PermitRequest, actor: User | None, /, **data: Any) -> None:
    entry = audit.record(event, request, actor, **data)
    if event in _UNANNOUNCED:
        return
    readers = (
        User.objects.none() if event == Event.REQUEST_ASSIGNED else User.objects.filter(carrier=request.carrier_id)
    )
    if event in _FOR_THE_REVIEWER and request.assignee_id and request.assignee != actor:
        readers |= User.objects.filter(pk=request.assignee_id)
    user_ids = readers.filter(is_active=True).exclude(email="").values_list("pk", flat=True)
    jobs.enqueue(Job.Kind.MAIL, *user_ids, entry=entry.pk, request=request.pk)
