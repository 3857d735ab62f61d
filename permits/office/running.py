"""Doing the queued jobs. Each may run twice, or twice at once, with the effect of running once."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings
from django.utils import translation

from permits.models import Job
from permits.office import evaluating, jobs, notices, rechecking
from permits.studies.frame import runs

logger = logging.getLogger(__name__)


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
    Job.Kind.MAIL: Handler(notices.send, notices.give_up, attempts=80),
    Job.Kind.STUDY: Handler(runs.run_part, runs.give_up, attempts=2),
}


def run(job: Job) -> None:
    handler = HANDLERS[job.kind]
    action = handler.give_up if handler.give_up and job.attempts > handler.attempts else handler.run
    try:
        with jobs.lease_kept(job), translation.override(settings.LANGUAGE_CODE):
            action(job)
    except Exception as error:
        logger.exception("Job %s (%s) failed on attempt %s.", job.pk, job, job.attempts)
        jobs.postpone(job, error)
    else:
        jobs.finish(job)


def run_due(seconds: float = float("inf")) -> bool:
    """Run jobs until none is due (True) or the time is up (False)."""
    deadline = time.monotonic() + seconds
    while job := jobs.claim():
        run(job)
        if time.monotonic() > deadline:
            return False
    return True
