"""Doing the jobs that are due."""

import logging
import math
import time

from django.conf import settings
from django.utils import translation

from jobs import queue
from jobs.kinds import handlers
from jobs.models import Job
from jobs.turns import Turns

logger = logging.getLogger(__name__)
_turns = Turns()


def run(job: Job) -> None:
    """Do a job that has been claimed, or give it up after too many attempts. One that fails is tried again later."""
    handler = handlers()[job.kind]
    action = handler.run
    if handler.give_up and job.attempts > handler.attempts:
        action = handler.give_up
    try:
        with queue.lease_kept(job), translation.override(settings.LANGUAGE_CODE):
            action(job)
    except Exception as error:
        logger.exception("Job %s (%s) failed on attempt %s.", job.pk, job, job.attempts)
        queue.postpone(job, error)
    else:
        queue.finish(job)


def run_due(seconds: float = math.inf) -> bool:
    """Run jobs until none is due (True) or the time is up (False)."""
    deadline = time.monotonic() + seconds
    while job := queue.claim(_turns.order()):
        started = time.monotonic()
        run(job)
        _turns.count(handlers()[job.kind].urgency, time.monotonic() - started)
        if time.monotonic() > deadline:
            return False
    _turns.start_afresh()
    return True
