"""Doing the jobs that are due."""

import logging
import math
import time
from contextvars import ContextVar

from django.conf import settings
from django.utils import translation

from jobs import queue
from jobs.kinds import Urgency, handlers
from jobs.models import Job
from jobs.turns import Turns

logger = logging.getLogger(__name__)
_turns = Turns()
GIVE_WAY_EVERY_S = 0.5
# Set while a long calculation runs in this thread: when it should next give way.
_give_way_at: ContextVar[float] = ContextVar("give_way_at", default=math.inf)


def run(job: Job) -> None:
    """Do a job that has been claimed, or give it up after too many attempts. One that fails is tried again later."""
    handler = handlers()[job.kind]
    action = handler.run
    if handler.give_up and job.attempts > handler.attempts:
        action = handler.give_up
    is_long = handler.urgency == Urgency.LAST
    outer = _give_way_at.set(time.monotonic() + GIVE_WAY_EVERY_S if is_long else math.inf)
    try:
        with queue.lease_kept(job), translation.override(settings.LANGUAGE_CODE):
            action(job)
    except Exception as error:
        logger.exception("Job %s (%s) failed on attempt %s.", job.pk, job, job.attempts)
        queue.postpone(job, error)
    else:
        queue.finish(job)
    finally:
        _give_way_at.reset(outer)


def give_way() -> None:
    """A long calculation calls this often, outside any transaction, so that no permit waits for it to end.

    Its worker then spends a moment on the jobs that may stop or issue one. Anywhere else it does nothing.
    """
    if time.monotonic() > _give_way_at.get():
        run_due(GIVE_WAY_EVERY_S, down_to=Urgency.NORMAL)
        _give_way_at.set(time.monotonic() + GIVE_WAY_EVERY_S)


def run_due(seconds: float = math.inf, down_to: Urgency = Urgency.LAST) -> bool:
    """Run jobs until none is due (True) or the time is up (False)."""
    deadline = time.monotonic() + seconds
    while job := queue.claim(urgency for urgency in _turns.order() if urgency <= down_to):
        started = time.monotonic()
        run(job)
        _turns.count(handlers()[job.kind].urgency, time.monotonic() - started)
        if time.monotonic() > deadline:
            return False
    _turns.start_afresh()
    return True
