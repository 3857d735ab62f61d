"""The e-mails that tell of each change."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import Prefetch, prefetch_related_objects
from django.template.loader import render_to_string
from django.utils import translation

from accounts.models import AuditEntry, Event, User
from permits.models import Evaluation, Job, Permit, PermitRequest
from permits.office.services.objections import stops_of

_MOST_REASONS = 10


def send(jobs: Sequence[Job]) -> Iterator[Job]:
    """Yields each job once its message has gone, in order."""
    users = User.objects.filter(is_active=True).in_bulk([job.target for job in jobs])
    entries = AuditEntry.objects.in_bulk([job.data["entry"] for job in jobs])
    requests = PermitRequest.objects.in_bulk([job.data["request"] for job in jobs])
    denied = [requests[j.data["request"]] for j in jobs if entries[j.data["entry"]].event == Event.REQUEST_DENIED]
    prefetch_related_objects(denied, Prefetch("evaluation", Evaluation.objects.defer("inputs_json")))
    numbers = [entry.data["number"] for entry in entries.values() if "number" in entry.data]
    permits = Permit.objects.in_bulk(numbers, field_name="number")
    with get_connection() as server:
        for job in jobs:
            if user := users.get(job.target):
                entry = entries[job.data["entry"]]
                message = _message(user, entry, requests[job.data["request"]], permits.get(entry.data.get("number")))
                message.connection = server
                message.send()
            yield job


def _message(user: User, entry: AuditEntry, request: PermitRequest, permit: Permit | None) -> EmailMessage:
    context = {"entry": entry, "request": request, "permit": permit, "site_url": settings.SITE_URL}
    with translation.override(user.language):
        about = f"AET {permit}" if permit else translation.gettext("Request %(number)s") % {"number": request}
        subject = f"{about}: {entry.get_event_display()}"
        body = render_to_string("office/notice.txt", context | _grounds(entry, request, permit))
    # A worker may die just after sending. The same id lets a mail program fold the repeat.
    headers = {"Message-ID": f"<{entry.digest[:32]}.{user.pk}@travessia>", "Auto-Submitted": "auto-generated"}
    return EmailMessage(subject, body, to=[user.email], headers=headers)


def _grounds(entry: AuditEntry, request: PermitRequest, permit: Permit | None) -> dict[str, Any]:
    """Why it was denied or suspended, and what the carrier can do about it."""
    evaluation = request.evaluation if entry.event == Event.REQUEST_DENIED else None
    if entry.event == Event.PERMIT_SUSPENDED and permit and permit.basis:
        evaluation = permit.last_check
    if evaluation is None:
        return {}
    reasons: dict[str, None] = {}
    for place, finding in sorted(stops_of(evaluation), key=lambda stop: stop[1].outcome != "fail"):
        bridge = "" if place is None else f"{evaluation.result['bridges'][place]['code']}: "
        reasons[bridge + finding.message] = None
        if len(reasons) == _MOST_REASONS:
            break
    return {"reasons": list(reasons), "remedies": evaluation.remedies}
