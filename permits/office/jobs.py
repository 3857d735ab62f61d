"""The queue of owed work. It lives in the database; the broker only wakes a worker."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import Case, QuerySet, When
from django.utils import timezone
from django.utils.module_loading import import_string

from permits.models import Job

logger = logging.getLogger(__name__)
TASK = "permits.work"
LONGEST_WAIT_S = 3600
# A truck that may be heading for a closed bridge comes before a new request.
_URGENCY = (Job.Kind.SURVEY, Job.Kind.RECHECK, Job.Kind.EVALUATE, Job.Kind.MAIL, Job.Kind.STUDY)


def enqueue(kind: Job.Kind, *targets: int, **data: Any) -> None:
    """Call it in the transaction that makes the work necessary."""
    if targets:
        Job.objects.bulk_create(Job(kind=kind, target=target, data=data) for target in targets)
        transaction.on_commit(wake)


def enqueue_survey() -> None:
    enqueue(Job.Kind.SURVEY, 0)


def wake() -> None:
    try:
        import_string(settings.CELERY_APPLICATION).send_task(TASK, ignore_result=True)
    except Exception as error:
        logger.warning("The broker cannot be reached, so the job waits for a worker's sweep: %s", error)


def due() -> QuerySet[Job]:
    return Job.objects.filter(due_at__lte=timezone.now())


def _after(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)


def _own(job: Job) -> QuerySet[Job]:
    """Empty once another worker has taken the job over."""
    return Job.objects.filter(pk=job.pk, attempts=job.attempts)


def claim() -> Job | None:
    """Lease the most urgent job. If this worker dies, the lease runs out and another takes it."""
    urgency = Case(*(When(kind=kind, then=rank) for rank, kind in enumerate(_URGENCY)))
    while job := due().order_by(urgency, "pk").first():
        if (_own(job) & due()).update(attempts=job.attempts + 1, due_at=_after(settings.JOB_LEASE_S)):
            job.attempts += 1
            if job.kind != Job.Kind.MAIL:
                # This run starts after them, so it will see whatever they were queued for.
                Job.objects.filter(kind=job.kind, target=job.target, attempts=0).delete()
            return job
    return None


@contextmanager
def lease_kept(job: Job) -> Iterator[None]:
    ended = threading.Event()

    def renew() -> None:
        while not ended.wait(settings.JOB_LEASE_S / 3):
            with suppress(Error):
                _own(job).update(due_at=_after(settings.JOB_LEASE_S))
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


def report(job: Job, done: int, total: int) -> None:
    _own(job).update(done=done, total=total)


def finish(job: Job) -> None:
    Job.objects.filter(pk=job.pk).delete()


def postpone(job: Job, error: Exception) -> None:
    wait_s = min(2 ** min(job.attempts, 16), LONGEST_WAIT_S)
    _own(job).update(due_at=_after(wait_s), error=ascii(error)[:1000])
