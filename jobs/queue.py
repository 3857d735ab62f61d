"""Adding jobs, leasing them to workers, and ending them."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from jobs.kinds import Urgency, handlers
from jobs.models import Job
from jobs.waking import Waker

LONGEST_RETRY_WAIT_S = 3600
# How long a message waits for the work that was queued before it.
LONGEST_WAIT_FOR_NEWS_S = 60
_waker = Waker()


def enqueue(kind: str, *targets: int, **data: Any) -> None:
    """Add one job for each target. Call it in the transaction that makes the work necessary."""
    if targets:
        Job.objects.bulk_create(Job(kind=kind, target=target, data=data) for target in targets)
        transaction.on_commit(_waker.wake_soon)


def enqueue_missing(kind: str, targets: Sequence[int]) -> None:
    """Add a job for each target that has none of this kind waiting. One that a worker has begun does not count."""
    if targets:
        among = _unbegun(kind).filter(target__range=(min(targets), max(targets)))
        waiting = set(among.values_list("target", flat=True))
        enqueue(kind, *(target for target in targets if target not in waiting))


def cancel(kind: str) -> None:
    """Drop the jobs of this kind that no worker has begun."""
    _unbegun(kind).delete()


def _unbegun(kind: str) -> QuerySet[Job]:
    return Job.objects.filter(kind=kind, attempts=0).order_by()


def enqueue_later(kind: str, target: int, *, after_s: float) -> None:
    """Add a job that no worker may take yet. It is found as a retry is."""
    Job.objects.create(kind=kind, target=target, due_at=_from_now(after_s))


def due() -> QuerySet[Job]:
    """The jobs that no worker holds, and that are not waiting for a retry."""
    return Job.objects.filter(due_at__lte=timezone.now())


def claim(order: Iterable[Urgency] = Urgency) -> Job | None:
    """Lease the oldest job of the first urgency in `order` that has one due.

    If this worker dies, the lease runs out and another takes the job.
    """
    for urgency in order:
        kinds = [kind for kind, handler in handlers().items() if handler.urgency == urgency]
        while job := due().filter(kind__in=kinds).first():
            if urgency == Urgency.LOW and _more_news_may_come(job):
                break
            if _lease(job):
                return job
    return None


def _more_news_may_come(message: Job) -> bool:
    """A closure suspends a fleet's permits one job at a time, and their holder should get one e-mail about them all."""
    if message.due_at < _from_now(-LONGEST_WAIT_FOR_NEWS_S):
        return False
    kinds = [kind for kind, handler in handlers().items() if handler.urgency not in (Urgency.LOW, Urgency.LAST)]
    return due().filter(kind__in=kinds, pk__lt=message.pk).exists()


def _lease(job: Job) -> bool:
    """False if another worker came first."""
    unclaimed = _still_ours(job) & due()
    if not unclaimed.update(attempts=job.attempts + 1, due_at=_from_now(settings.JOB_LEASE_S)):
        return False
    job.attempts += 1
    if handlers()[job.kind].merges:
        # This run starts after them, so it will see whatever they were queued for.
        _unbegun(job.kind).filter(target=job.target).delete()
    return True


@contextmanager
def lease_kept(job: Job) -> Iterator[None]:
    """Renew the job's lease from another thread for as long as the block runs."""
    ended = threading.Event()

    def renew() -> None:
        while not ended.wait(settings.JOB_LEASE_S / 3):
            with suppress(Error):
                _still_ours(job).update(due_at=_from_now(settings.JOB_LEASE_S))
            connection.close()

    renewer = threading.Thread(target=renew, daemon=True)
    # Inside a transaction no other worker can take the job, and a second connection would only wait.
    if not connection.in_atomic_block:
        renewer.start()
    try:
        yield
    finally:
        ended.set()
        if renewer.is_alive():
            renewer.join()


def report_progress(job: Job, done: int, total: int) -> None:
    _still_ours(job).update(done=done, total=total)


def finish(job: Job) -> None:
    Job.objects.filter(pk=job.pk).delete()


def postpone(job: Job, error: Exception) -> None:
    """Keep the error, and try again after a wait that doubles with each attempt."""
    wait_s = min(2**job.attempts, LONGEST_RETRY_WAIT_S)
    _still_ours(job).update(due_at=_from_now(wait_s), error=ascii(error)[:1000])


def _still_ours(job: Job) -> QuerySet[Job]:
    """The job's row, unless another worker has taken it over."""
    return Job.objects.filter(pk=job.pk, attempts=job.attempts)


def _from_now(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)
