"""The daily job that chases owners. Silence is not consent: past the deadline, the request is left to staff."""

from accounts.audit import official_act
from accounts.models import Event
from jobs.models import Job
from jobs.queue import enqueue
from permits.models import Consultation, JobKind, PermitRequest, Referral, Stage
from permits.models.issued import agency_today
from permits.office.services.consulting import close_consultations, tell
from permits.selectors import current_policy, permit_of


def enqueue_reminders() -> None:
    if Consultation.objects.filter(stage=Stage.WAITING).exists():
        enqueue(JobKind.REMIND, 0)


def remind(job: Job) -> None:
    every_days = current_policy().office.consent_reminder_days
    waiting = Consultation.objects.filter(stage=Stage.WAITING)
    for pk in list(waiting.values_list("pk", flat=True)):
        with official_act():
            if consultation := waiting.filter(pk=pk).select_for_update().first():
                _chase(consultation, every_days)


def _chase(consultation: Consultation, every_days: int) -> None:
    """Every few days, on the day of the deadline, and once when it has passed."""
    today = agency_today()
    request = consultation.request
    permit = permit_of(request)
    if consultation.ends_on < today or (permit and not permit.is_live):
        close_consultations(request)
        return
    if consultation.told_on >= today or consultation.told_on > consultation.due_on:
        return

    if consultation.is_overdue:
        awaiting = PermitRequest.objects.filter(pk=request.pk, referral__in=(Referral.CONSENT, Referral.LETTER))
        awaiting.update(referral=Referral.UNANSWERED)
        tell(Event.OWNER_OVERDUE, consultation, None, due_on=consultation.due_on)
    elif not consultation.has_account:
        return
    elif today == consultation.due_on or (today - consultation.told_on).days >= every_days:
        tell(Event.OWNER_REMINDED, consultation, None, due_on=consultation.due_on)
    else:
        return
    consultation.told_on = today
    consultation.save()
