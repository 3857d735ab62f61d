"""Doing the jobs that are due."""

import logging
import math
import time
from contextvars import ContextVar
from dataclasses import dataclass, field

from django.conf import settings
from django.db import connection
from django.utils import translation

from jobs import queue
from jobs.kinds import Urgency, handlers
from jobs.models import Job
from jobs.turns import Turns

logger = logging.getLogger(__name__)
_turns = Turns()
GIVE_WAY_EVERY_S = 0.5


@dataclass
class _Running:
    urgency: Urgency
    resumed_at: float = field(default_factory=time.monotonic)


# This thread's jobs. Each but the last has given way to the next.
_running: ContextVar[tuple[_Running, ...]] = ContextVar("running", default=())


def run(job: Job) -> None:
    """Do a job that has been claimed, or give it up after too many attempts. One that fails is tried again later."""
    handler = handlers()[job.kind]
    action = handler.run
    if handler.give_up and job.attempts > handler.attempts:
        action = handler.give_up
    outer = _running.get()
    _running.set((*outer, _Running(handler.urgency)))
    try:
        with queue.lease_kept(job), translation.override(settings.LANGUAGE_CODE):
            action(job)
    except Exception as error:
        logger.exception("Job %s (%s) failed on attempt %s.", job.pk, job, job.attempts)
        queue.postpone(job, error)
    else:
        queue.finish(job)
    finally:
        _running.set(outer)


def give_way() -> None:
    """A long calculation calls this often, so that no permit waits for it to end.

    Its worker then spends a moment on the jobs that may stop or issue one. Anywhere else it does nothing.
    """
    running = _running.get()
    if not running or time.monotonic() - running[-1].resumed_at < GIVE_WAY_EVERY_S or connection.in_atomic_block:
        return
    urgency = running[-1].urgency
    if urgency >= Urgency.NORMAL:
        # One long request lets others by, but those let by only what is more urgent, so that the pile has an end.
        run_due(GIVE_WAY_EVERY_S, down_to=Urgency.NORMAL if len(running) == 1 else Urgency.HIGH)
    running[-1].resumed_at = time.monotonic()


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
