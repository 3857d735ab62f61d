"""The job that e-mails one person about one change, or about many in a digest."""

import logging
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import AuditEntry, Event, User
from jobs.models import Job
from permits.models import Consultation, Permit, PermitRequest, PermitStatus
from permits.office.selectors.answers import permit_answer, request_answer, submitted_answer
from permits.office.selectors.requests import offered_remedies
from permits.office.services import digests
from permits.office.services.excluding import printed_limits
from permits.office.services.objections import objections_to
from permits.selectors import permit_of
from permits.validity.causes import Cause, messages_of
from permits.validity.route import remaining_trip
from permits.validity.standing import Answer
from permits.wording.answers import PlainAnswer

logger = logging.getLogger(__name__)
_MOST_REASONS = 10


def send(job: Job) -> None:
    """The job's target is the reader. Its data names the audit entry to tell of, and the request."""
    reader = User.objects.filter(pk=job.target, is_active=True).first()
    if reader is None:
        return
    notices = [_records_of(notice) for notice in digests.notices_of(job)]
    entry, request, permit = notices[0]
    with translation.override(reader.language):
        if len(notices) > 1:
            subject, body = digests.digest_of(_news(*notice, reader) for notice in notices)
        elif reader.owner_id:
            subject, body = _for_an_owner(entry, request)
        else:
            subject = _subject(entry, request, permit)
            body = _body(entry, request, permit, reader)
    deliver(reader, subject, body, key=entry.digest[:32], notices=len(notices))


def deliver(reader: User, subject: str, body: str, *, key: str, notices: int = 1) -> None:
    """A worker may die just after sending. The same `key` lets a mail program fold the repeat."""
    headers = {
        "Message-ID": f"<{key}.{reader.pk}@travessia>",
        "Auto-Submitted": "auto-generated",
        "X-Travessia-Notices": str(notices),
    }
    EmailMessage(subject, body, to=[reader.email], headers=headers).send()


def _records_of(notice: dict[str, int]) -> tuple[AuditEntry, PermitRequest, Permit | None]:
    entry = AuditEntry.objects.get(pk=notice["entry"])
    permit = Permit.objects.filter(number=entry.data["number"]).first() if "number" in entry.data else None
    return entry, PermitRequest.objects.get(pk=notice["request"]), permit


def _news(entry: AuditEntry, request: PermitRequest, permit: Permit | None, reader: User) -> digests.News:
    """A notice as a digest lists it. An owner hears only of its consultation."""
    if reader.owner_id:
        consultation = Consultation.objects.get(pk=entry.data["consultation"])
        about = f"{_('Consultation')} {consultation}"
        return digests.News(entry.event, about, settings.SITE_URL + consultation.get_absolute_url())
    reasons, _remedies = _reasons_and_remedies(entry, request, permit)
    # Beside its causes, an entry's text only repeats them in the agency's language.
    text = "" if "causes" in entry.data else entry.data.get("text")
    said = tuple(filter(None, (text, *reasons[:_MOST_REASONS])))
    about = f"AET {permit}" if permit else _("Request %(number)s") % {"number": request}
    url = settings.SITE_URL + request.get_absolute_url()
    return digests.News(entry.event, f"{about} ({request.plates[0]})", url, said)


def give_up(job: Job) -> None:
    logger.error("An e-mail to user %s about request %s was dropped: %s", job.target, job.data["request"], job.error)


def _for_an_owner(entry: AuditEntry, request: PermitRequest) -> tuple[str, str]:
    consultation = Consultation.objects.get(pk=entry.data["consultation"])
    context = {"entry": entry, "request": request, "consultation": consultation, "site_url": settings.SITE_URL}
    subject = f"{_('Consultation')} {consultation}: {entry.get_event_display()}"
    return subject, render_to_string("consultations/notice.txt", context)


def _subject(entry: AuditEntry, request: PermitRequest, permit: Permit | None) -> str:
    about = f"AET {permit}" if permit else _("Request %(number)s") % {"number": request}
    return f"{about}: {entry.get_event_display()}"


def _body(entry: AuditEntry, request: PermitRequest, permit: Permit | None, reader: User) -> str:
    reasons, remedies = _reasons_and_remedies(entry, request, permit)
    answer = _answer(entry, request, permit or permit_of(request), reasons)
    context = {
        # The next step is the carrier's.
        "answer": answer if reader.is_carrier else replace(answer, next_step=""),
        "entry": entry,
        "request": request,
        "permit": permit,
        "site_url": settings.SITE_URL,
        # Beside its causes, an entry's text only repeats them in the agency's language.
        "text": "" if "causes" in entry.data else entry.data.get("text"),
        "reasons": reasons[:_MOST_REASONS],
        "more_reasons": max(len(reasons) - _MOST_REASONS, 0),
        "no_longer": messages_of(map(Cause.from_dict, entry.data.get("no_longer", ()))),
        "remedies": remedies,
    }
    return render_to_string("office/notice.txt", context)


def _answer(entry: AuditEntry, request: PermitRequest, permit: Permit | None, reasons: list[str]) -> PlainAnswer:
    """As things stand when the e-mail is sent, which may be after later news."""
    if entry.event == Event.REQUEST_SUBMITTED:
        return submitted_answer()
    if permit is None:
        result = request.evaluation.result if request.evaluation else None
        return request_answer(request, result, offered_remedies(request))
    state = Answer.CLOSED_TODAY if permit.is_closed_today else Answer(permit.state_today)
    return permit_answer(permit, state, reasons, has_limits=bool(reasons))


def _reasons_and_remedies(
    entry: AuditEntry, request: PermitRequest, permit: Permit | None
) -> tuple[list[str], dict[str, Any]]:
    """The sentences that explain the news, and the ways out that are on offer."""
    if entry.event == Event.REQUEST_DENIED and request.evaluation:
        causes = [
            Cause(objection.finding, objection.place)
            for objection in objections_to(request.evaluation)
            if not objection.owner
        ]
        return messages_of(causes), request.evaluation.remedies
    if permit is None:
        return [], offered_remedies(request) if entry.event == Event.REQUEST_NOT_REQUIRED else {}
    # A later check's remedies may answer other causes.
    is_latest = entry.data.get("check", permit.last_check_id) == permit.last_check_id
    remedies = offered_remedies(request) if is_latest else {}
    if "causes" in entry.data:
        return messages_of(map(Cause.from_dict, entry.data["causes"])), remedies
    if entry.event in (Event.PERMIT_ISSUED, Event.PERMIT_AMENDED) and permit.state == PermitStatus.VALID:
        return messages_of(printed_limits(permit, permit.last_check, remaining_trip(permit))), remedies
    return [], {}
