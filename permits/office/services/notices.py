"""Each change is written to the audit trail and e-mailed, in the transaction that makes it."""

from typing import Any

from accounts import audit
from accounts.models import AuditEntry, Event, User
from inventory.models import Owner
from jobs.queue import enqueue
from permits.models import Batch, JobKind, PermitRequest

_NOT_MAILED = {
    Event.REQUEST_APPROVED,
    Event.REQUEST_EVALUATED,
    Event.PERMIT_RECHECKED,
    Event.ATTACHMENT_ADDED,
    Event.SPARE_ADDED,
}
_NOT_FOR_THE_CARRIER = {
    Event.REQUEST_ASSIGNED,
    Event.OWNER_ASKED,
    Event.OWNER_REMINDED,
    Event.CONSENT_CARRIED,
    Event.CONSULTATION_CLOSED,
}
_FOR_THE_REVIEWER = {
    Event.REQUEST_ASSIGNED,
    Event.REQUEST_ANSWERED,
    Event.REQUEST_WITHDRAWN,
    Event.OWNER_OVERDUE,
    Event.OWNER_CONSENTED,
    Event.OWNER_PROPOSED,
    Event.OWNER_REFUSED,
}
# A batch's one summary tells these, until it has been sent.
_IN_THE_SUMMARY = {
    Event.REQUEST_SUBMITTED,
    Event.REQUEST_REFERRED,
    Event.REQUEST_DENIED,
    Event.REQUEST_NOT_REQUIRED,
    Event.FEE_CHARGED,
    Event.PERMIT_ISSUED,
}
# An owner hears of its own consultation, and of nothing else about the request.
_FOR_THE_OWNER = {Event.OWNER_ASKED, Event.OWNER_REMINDED, Event.OWNER_OVERDUE, Event.CONSULTATION_CLOSED}


def announce(event: Event, request: PermitRequest, actor: User | None, /, **data: Any) -> AuditEntry:
    """Append the event to the request's trail, and queue an e-mail to each person whom it concerns."""
    entry = audit.record(event, request, actor, **data)
    if event not in _NOT_MAILED:
        enqueue(
            JobKind.MAIL, *_reader_ids(event, request, actor, data.get("owner")), entry=entry.pk, request=request.pk
        )
    return entry


def _reader_ids(event: Event, request: PermitRequest, actor: User | None, owner: str | None) -> list[int]:
    readers = User.objects.none()
    if event in _FOR_THE_OWNER:
        readers |= User.objects.filter(owner__in=Owner.objects.filter(name=owner))
    if event not in _NOT_FOR_THE_CARRIER and not _is_left_to_the_summary(event, request):
        readers |= User.objects.filter(carrier=request.carrier_id)
    reviewer_acted = actor is not None and actor.pk == request.assignee_id
    if event in _FOR_THE_REVIEWER and request.assignee_id and not reviewer_acted:
        readers |= User.objects.filter(pk=request.assignee_id)
    reachable = readers.filter(is_active=True).exclude(email="")
    return list(reachable.values_list("pk", flat=True))


def _is_left_to_the_summary(event: Event, request: PermitRequest) -> bool:
    if request.batch_id is None or event not in _IN_THE_SUMMARY:
        return False
    return Batch.objects.filter(pk=request.batch_id, finished_at=None).exists()
