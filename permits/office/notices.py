"""Each change is written to the audit trail and e-mailed, in the transaction that makes it."""

import logging
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils import translation

from accounts import audit
from accounts.models import AuditEntry, Event, User
from permits.models import Job, Permit, PermitRequest
from permits.office import jobs
from permits.office.objections import objections_to

logger = logging.getLogger(__name__)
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


def send(job: Job) -> None:
    user = User.objects.filter(pk=job.target, is_active=True).first()
    if user is None:
        return
    entry = AuditEntry.objects.get(pk=job.data["entry"])
    request = PermitRequest.objects.get(pk=job.data["request"])
    permit = Permit.objects.filter(number=entry.data.get("number", "")).first()
    context = {"entry": entry, "request": request, "permit": permit, "site_url": settings.SITE_URL}
    with translation.override(user.language):
        about = f"AET {permit}" if permit else translation.gettext("Request %(number)s") % {"number": request}
        subject = f"{about}: {entry.get_event_display()}"
        body = render_to_string("office/notice.txt", context | _grounds(entry, request, permit))
    # A worker may die just after sending. The same id lets a mail program fold the repeat.
    headers = {"Message-ID": f"<{entry.digest[:32]}.{user.pk}@travessia>", "Auto-Submitted": "auto-generated"}
    EmailMessage(subject, body, to=[user.email], headers=headers).send()


def _grounds(entry: AuditEntry, request: PermitRequest, permit: Permit | None) -> dict[str, Any]:
    """Why it was denied or suspended, and what the carrier can do about it."""
    evaluation = request.evaluation if entry.event == Event.REQUEST_DENIED else None
    if entry.event == Event.PERMIT_SUSPENDED and permit and permit.basis:
        evaluation = permit.last_check
    if evaluation is None:
        return {}
    reasons = [": ".join(filter(None, (o.bridge, o.finding.message))) for o in objections_to(evaluation)[:10]]
    return {"reasons": reasons, "remedies": evaluation.remedies}


def give_up(job: Job) -> None:
    logger.error("An e-mail to user %s about request %s was dropped: %s", job.target, job.data["request"], job.error)
