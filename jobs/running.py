"""Doing the jobs that are due."""

import logging
import math
import time
from collections.abc import Container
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
PROMPT_ANSWER_S = 3


@dataclass
class _Running:
    urgency: Urgency
    started_at: float = field(default_factory=time.monotonic)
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
    if let_by := _let_by(running):
        run_due(GIVE_WAY_EVERY_S, only=let_by)
    running[-1].resumed_at = time.monotonic()


def _let_by(running: tuple[_Running, ...]) -> set[Urgency]:
    """The urgencies that the last of these jobs gives way to."""
    job = running[-1]
    stopping = {Urgency.FIRST, Urgency.HIGH}
    # The pile has an end.
    if len(running) > 2 or job.urgency == Urgency.FIRST:
        return set()
    if job.urgency == Urgency.HIGH:
        return {Urgency.NORMAL}
    if job.urgency > Urgency.NORMAL:
        return {*stopping, Urgency.NORMAL}
    # The recheck of a network takes seconds, so only a request that is late anyway waits for one.
    is_late = time.monotonic() - job.started_at > PROMPT_ANSWER_S
    others = {Urgency.NORMAL} if len(running) == 1 else set()
    return others | stopping if is_late else others


def run_due(seconds: float = math.inf, only: Container[Urgency] = frozenset(Urgency)) -> bool:
    """Run jobs until none is due (True) or the time is up (False)."""
    deadline = time.monotonic() + seconds
    while job := queue.claim(urgency for urgency in _turns.order() if urgency in only):
        started = time.monotonic()
        run(job)
        _turns.count(handlers()[job.kind].urgency, time.monotonic() - started)
        if time.monotonic() > deadline:
            return False
    if not _running.get():
        _turns.start_afresh()
    return True
