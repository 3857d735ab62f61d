"""Adding jobs, leasing them to workers, and ending them."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import Case, QuerySet, When
from django.utils import timezone

from jobs.kinds import Handler, Urgency, handlers
from jobs.models import Job
from jobs.waking import Waker

LONGEST_RETRY_WAIT_S = 3600
_waker = Waker()


def enqueue(kind: str, *targets: int, **data: Any) -> None:
    """Add one job for each target. Call it in the transaction that makes the work necessary."""
    if targets:
        Job.objects.bulk_create(Job(kind=kind, target=target, data=data) for target in targets)
        transaction.on_commit(_waker.wake_soon)


def enqueue_later(kind: str, target: int, *, after_s: float) -> None:
    """Add a job that no worker may take yet. It is found as a retry is."""
    Job.objects.create(kind=kind, target=target, due_at=_from_now(after_s))


def due() -> QuerySet[Job]:
    """The jobs that no worker holds, and that are not waiting for a retry."""
    return Job.objects.filter(due_at__lte=timezone.now())


def claim() -> Job | None:
    """Lease the most urgent job, if any is due. If this worker dies, the lease runs out and another takes it."""
    known = handlers()
    urgency = _urgency(known)
    while job := due().filter(kind__in=known).order_by(urgency, "pk").first():
        unclaimed = _still_ours(job) & due()
        if not unclaimed.update(attempts=job.attempts + 1, due_at=_from_now(settings.JOB_LEASE_S)):
            continue
        job.attempts += 1
        if known[job.kind].merges:
            # This run starts after them, so it will see whatever they were queued for.
            Job.objects.filter(kind=job.kind, target=job.target, attempts=0).delete()
        return job
    return None


def _urgency(known: dict[str, Handler]) -> Case:
    """Each job's urgency, as an expression to order by."""
    # A mail server that has gone silent holds a worker for its time-out, and no decision should wait for that.
    failing = Job.objects.exclude(error="").order_by()
    failing_kinds = set(failing.values_list("kind", flat=True).distinct())
    cases = []
    for kind, handler in known.items():
        if handler.patience_s is not None and kind not in failing_kinds:
            overdue_before = _from_now(-handler.patience_s)
            cases.append(When(kind=kind, attempts=0, due_at__lt=overdue_before, then=Urgency.NORMAL.value))
        cases.append(When(kind=kind, then=handler.urgency.value))
    return Case(*cases)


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
