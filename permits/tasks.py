"""The kinds of job that the permit office and the studies put on the queue."""

from datetime import date
from typing import Any

from celery import shared_task
from django.dispatch import receiver

from jobs import worker
from jobs.kinds import Handler, Urgency, register
from permits.consultations.services import reminding
from permits.fleets.presentation import mail as fleet_mail
from permits.fleets.services import batches, reminders
from permits.models import JobKind
from permits.models.issued import agency_today
from permits.office.services import evaluating, mailing, rechecking, surveying
from permits.office.services.surveys import enqueue_survey
from permits.studies.services import runs

# A truck that may be heading for a closed bridge comes before a new request.
register(
    JobKind.CHANGE,
    Handler(
        run=surveying.follow_change, give_up=surveying.give_up_change, urgency=Urgency.FIRST, attempts=2, merges=False
    ),
)
register(JobKind.SURVEY, Handler(run=surveying.survey, urgency=Urgency.FIRST))
register(JobKind.RECHECK, Handler(run=rechecking.recheck, give_up=rechecking.give_up, urgency=Urgency.HIGH))
register(JobKind.REFRESH, Handler(run=rechecking.recheck, give_up=rechecking.give_up, urgency=Urgency.ROUTINE))
register(JobKind.SWEEP, Handler(run=surveying.sweep, urgency=Urgency.ROUTINE))
register(JobKind.REEVALUATE, Handler(run=evaluating.evaluate, give_up=evaluating.give_up, urgency=Urgency.ROUTINE))
register(JobKind.EVALUATE, Handler(run=evaluating.evaluate, give_up=evaluating.give_up, urgency=Urgency.NORMAL))
register(
    JobKind.MAIL, Handler(run=mailing.send, give_up=mailing.give_up, urgency=Urgency.LOW, attempts=80, merges=False)
)
register(JobKind.REMIND, Handler(run=reminding.remind, urgency=Urgency.LOW))
register(JobKind.BATCH, Handler(run=batches.run, give_up=batches.give_up, urgency=Urgency.NORMAL))
register(JobKind.EXPIRY, Handler(run=reminders.remind, urgency=Urgency.LOW))
register(
    JobKind.FLEET_MAIL,
    Handler(run=fleet_mail.send, give_up=fleet_mail.give_up, urgency=Urgency.LOW, attempts=80, merges=False),
)
register(JobKind.STUDY, Handler(run=runs.run_part, give_up=runs.give_up, urgency=Urgency.LAST, attempts=2))

_last_surveyed: date | None = None


@receiver(worker.sweeping)
def survey_if_outdated(**_: Any) -> None:
    """Queue a survey and reminders when the worker starts, and on each new day."""
    global _last_surveyed
    today = agency_today()
    if today != _last_surveyed:
        enqueue_survey()
        reminding.enqueue_reminders()
        reminders.enqueue_reminders()
        _last_surveyed = today


@shared_task(name="permits.work")
def work() -> None:
    """The name under which release 0.1.0 woke a worker."""
    worker.work()
