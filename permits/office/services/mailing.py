"""The job that e-mails one person about one change."""

import logging
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import AuditEntry, Event, User
from jobs.models import Job
from permits.models import Evaluation, Permit, PermitRequest
from permits.office.services.objections import stops_of

logger = logging.getLogger(__name__)
_MOST_REASONS = 10


def send(job: Job) -> None:
    """The job's target is the reader. Its data names the audit entry to tell of, and the request."""
    reader = User.objects.filter(pk=job.target, is_active=True).first()
    if reader is None:
        return
    entry = AuditEntry.objects.get(pk=job.data["entry"])
    request = PermitRequest.objects.get(pk=job.data["request"])
    permit = None
    if "number" in entry.data:
        permit = Permit.objects.filter(number=entry.data["number"]).first()
    with translation.override(reader.language):
        subject = _subject(entry, request, permit)
        body = _body(entry, request, permit)
    headers = {
        # A worker may die just after sending. The same id lets a mail program fold the repeat.
        "Message-ID": f"<{entry.digest[:32]}.{reader.pk}@travessia>",
        "Auto-Submitted": "auto-generated",
    }
    EmailMessage(subject, body, to=[reader.email], headers=headers).send()


def give_up(job: Job) -> None:
    logger.error("An e-mail to user %s about request %s was dropped: %s", job.target, job.data["request"], job.error)


def _subject(entry: AuditEntry, request: PermitRequest, permit: Permit | None) -> str:
    about = f"AET {permit}" if permit else _("Request %(number)s") % {"number": request}
    return f"{about}: {entry.get_event_display()}"


def _body(entry: AuditEntry, request: PermitRequest, permit: Permit | None) -> str:
    context: dict[str, Any] = {"entry": entry, "request": request, "permit": permit, "site_url": settings.SITE_URL}
    if evaluation := _adverse_evaluation(entry, request, permit):
        context["reasons"] = _reasons(evaluation)
        context["remedies"] = evaluation.remedies
    return render_to_string("office/notice.txt", context)


def _adverse_evaluation(entry: AuditEntry, request: PermitRequest, permit: Permit | None) -> Evaluation | None:
    """The evaluation behind a denial or a suspension. None for other news, and where nothing could be checked."""
    if entry.event == Event.REQUEST_DENIED:
        return request.evaluation
    if entry.event == Event.PERMIT_SUSPENDED and permit and permit.was_checked:
        return permit.last_check
    return None


def _reasons(evaluation: Evaluation) -> list[str]:
    """The first few distinct sentences that stop the trip, failures before reviews."""
    reasons: list[str] = []
    failures_first = sorted(stops_of(evaluation), key=lambda stop: stop[1].outcome != "fail")
    for bridge_index, finding in failures_first:
        reason = finding.message
        if bridge_index is not None:
            bridge = evaluation.result["bridges"][bridge_index]
            reason = f"{bridge['code']}: {reason}"
        if reason not in reasons:
            reasons.append(reason)
        if len(reasons) == _MOST_REASONS:
            break
    return reasons
