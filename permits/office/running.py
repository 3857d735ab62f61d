"""Doing the queued jobs. Each may run twice, or twice at once, with the effect of running once."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings
from django.utils import translation

from permits.models import Job
from permits.office import evaluating, jobs, mailing, rechecking
from permits.studies.frame import runs

logger = logging.getLogger(__name__)
MAIL_ATTEMPTS, MAIL_ROUND = 80, 50
_MAIL_DISTRUST_S = 300
_mail_failed_at = -math.inf


@dataclass(frozen=True)
class Handler:
    run: Callable[[Job], None]
    # What makes things safe when a job keeps failing, or keeps killing its worker. Without it, tries never end.
    give_up: Callable[[Job], None] | None = None
    attempts: int = 5


HANDLERS: dict[str, Handler] = {
    Job.Kind.EVALUATE: Handler(evaluating.evaluate, evaluating.give_up),
    Job.Kind.SURVEY: Handler(rechecking.survey),
    Job.Kind.RECHECK: Handler(rechecking.recheck, rechecking.give_up),
    Job.Kind.STUDY: Handler(runs.run_part, runs.give_up, attempts=2),
}


def run(job: Job) -> None:
    if job.kind == Job.Kind.MAIL:
        _post(job)
        return
    handler = HANDLERS[job.kind]
    action = handler.give_up if handler.give_up and job.attempts > handler.attempts else handler.run
    try:
        with jobs.lease_kept(job), translation.override(settings.LANGUAGE_CODE):
            action(job)
    except Exception as error:
        _postpone(job, error)
    else:
        jobs.finish(job)


def _post(first: Job) -> None:
    """With whatever new mail is waiting, over one connection. A failure ends the round."""
    global _mail_failed_at
    if first.attempts > MAIL_ATTEMPTS:
        logger.error(
            "An e-mail to user %s about request %s was dropped: %s", first.target, first.data["request"], first.error
        )
        jobs.finish(first)
        return
    taken, sent = [first, *jobs.claim_new_mail(MAIL_ROUND - 1)], 0
    try:
        with jobs.lease_kept(*taken):
            for _ in mailing.send(taken):
                sent += 1
    except Exception as error:
        _mail_failed_at = time.monotonic()
        for failed in taken[sent : sent + 1]:
            _postpone(failed, error)
        jobs.hand_back(*taken[sent + 1 :])
    jobs.finish(*taken[:sent])


def _postpone(job: Job, error: Exception) -> None:
    logger.error("Job %s (%s) failed on attempt %s.", job.pk, job, job.attempts, exc_info=error)
    jobs.postpone(job, error)


def run_due(seconds: float = float("inf")) -> bool:
    """Run jobs until none is due (True) or the time is up (False)."""
    deadline = time.monotonic() + seconds
    # A mail server that has gone silent holds a worker for its time-out, and no decision should wait for that.
    while job := jobs.claim(mail_is_working=time.monotonic() - _mail_failed_at > _MAIL_DISTRUST_S):
        run(job)
        if time.monotonic() > deadline:
            return False
    return True
