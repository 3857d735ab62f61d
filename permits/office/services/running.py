"""Doing the queued jobs. Each may run twice, or twice at once, with the effect of running once."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from django.conf import settings
from django.utils import translation

from permits.models import Job
from permits.office.services import evaluating, jobs, mailing, rechecking
from permits.studies.services import runs

logger = logging.getLogger(__name__)
_MAIL_DISTRUST_S = 300
_mail_failed_at = -math.inf

Round = Callable[[Sequence[Job]], Iterable[Job]]


@dataclass(frozen=True)
class Handler:
    run: Round  # gives back, in order, the jobs that it has done; an error is that of the next
    # What makes things safe when a job keeps failing, or keeps killing its worker. Without it, tries never end.
    give_up: Callable[[Job], None] | None = None
    attempts: int = 5
    most: int = 1  # new jobs in one round; a job that is tried again goes alone


def _singly(action: Callable[[Job], None]) -> Round:
    def run(taken: Sequence[Job]) -> Sequence[Job]:
        action(taken[0])
        return taken[:1]

    return run


def _drop_mail(job: Job) -> None:
    logger.error("An e-mail to user %s about request %s was dropped: %s", job.target, job.data["request"], job.error)


HANDLERS: dict[str, Handler] = {
    Job.Kind.EVALUATE: Handler(evaluating.evaluate, evaluating.give_up, most=12),
    Job.Kind.SURVEY: Handler(_singly(rechecking.survey)),
    Job.Kind.RECHECK: Handler(_singly(rechecking.recheck), rechecking.give_up),
    Job.Kind.MAIL: Handler(mailing.send, _drop_mail, attempts=80, most=100),
    Job.Kind.STUDY: Handler(_singly(runs.run_part), runs.give_up, attempts=2),
}


def run(first: Job) -> None:
    """With the new jobs of its kind that can share a round. A failure ends the round."""
    global _mail_failed_at
    handler = HANDLERS[first.kind]
    action = _singly(handler.give_up) if handler.give_up and first.attempts > handler.attempts else handler.run
    more = jobs.claim_more(first.kind, handler.most - 1) if handler.most > 1 and first.attempts == 1 else []
    taken, done = [first, *more], 0
    try:
        with jobs.lease_kept(*taken), translation.override(settings.LANGUAGE_CODE):
            for _ in action(taken):
                done += 1
    except Exception as error:
        if first.kind == Job.Kind.MAIL:
            _mail_failed_at = time.monotonic()
        if done < len(taken):
            failed = taken.pop(done)
            logger.error("Job %s (%s) failed on attempt %s.", failed.pk, failed, failed.attempts, exc_info=error)
            jobs.postpone(failed, error)
    jobs.finish(*taken[:done])
    jobs.hand_back(*taken[done:])


def run_due(seconds: float = float("inf")) -> bool:
    """Run jobs until none is due (True) or the time is up (False)."""
    deadline = time.monotonic() + seconds
    # A mail server that has gone silent holds a worker for its time-out, and no decision should wait for that.
    while job := jobs.claim(mail_is_working=time.monotonic() - _mail_failed_at > _MAIL_DISTRUST_S):
        run(job)
        if time.monotonic() > deadline:
            return False
    return True
