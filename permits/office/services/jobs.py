"""The queue of owed work. It lives in the database; the broker only wakes a worker."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from functools import reduce
from operator import or_
from typing import Any

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import Case, F, Q, QuerySet, When
from django.utils import timezone
from django.utils.module_loading import import_string

from accounts import together
from inventory.database import prepared_statements
from permits.models import Job

logger = logging.getLogger(__name__)
TASK = "permits.work"
LONGEST_WAIT_S = 3600
WAKE_GAP_S = 0.25
# Mail gives way to evaluations for this long, and then takes its turn among them.
MAIL_WAIT_S = 2
# A truck that may be heading for a closed bridge comes before a new request.
_URGENCY = (Job.Kind.SURVEY, Job.Kind.RECHECK, Job.Kind.EVALUATE, Job.Kind.MAIL, Job.Kind.STUDY)


def enqueue(kind: Job.Kind, *targets: int, **data: Any) -> None:
    """Call it in the transaction that makes the work necessary."""
    if targets:
        together.add(*(Job(kind=kind, target=target, data=data) for target in targets))
        transaction.on_commit(_wake_soon)


def enqueue_survey() -> None:
    enqueue(Job.Kind.SURVEY, 0)


class _Waker:
    """A busy worker takes a message a second, so calls that come close together share one."""

    def __init__(self) -> None:
        self._lock, self._sent_at, self._waiting = threading.Lock(), -math.inf, False

    def __call__(self) -> None:
        with self._lock:
            if self._waiting:
                return
            wait_s = self._sent_at + WAKE_GAP_S - time.monotonic()
            self._waiting = True
        if wait_s <= 0:
            self._send()
        else:
            later = threading.Timer(wait_s, self._send)
            later.daemon = True
            later.start()

    def _send(self) -> None:
        with self._lock:
            self._sent_at, self._waiting = time.monotonic(), False
        wake()


def wake() -> None:
    try:
        import_string(settings.CELERY_APPLICATION).send_task(TASK, ignore_result=True)
    except Exception as error:
        logger.warning("The broker cannot be reached, so the job waits for a worker's sweep: %s", error)


_wake_soon = _Waker()


def due() -> QuerySet[Job]:
    return Job.objects.filter(due_at__lte=timezone.now())


def _after(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)


def _own(*jobs: Job) -> QuerySet[Job]:
    """Without those that another worker has taken over."""
    return Job.objects.filter(reduce(or_, (Q(pk=job.pk, attempts=job.attempts) for job in jobs)))


@prepared_statements()
def claim(*, mail_is_working: bool = True) -> Job | None:
    """Lease the most urgent job. If this worker dies, the lease runs out and another takes it."""
    ranks = [When(kind=kind, then=rank) for rank, kind in enumerate(_URGENCY)]
    if mail_is_working:
        waited = Q(kind=Job.Kind.MAIL, attempts=0, due_at__lt=_after(-MAIL_WAIT_S))
        ranks.insert(0, When(waited, then=_URGENCY.index(Job.Kind.EVALUATE)))
    while job := due().order_by(Case(*ranks), "pk").first():
        if (_own(job) & due()).update(attempts=job.attempts + 1, due_at=_after(settings.JOB_LEASE_S)):
            job.attempts += 1
            if job.kind != Job.Kind.MAIL:
                # This run starts after them, so it will see whatever they were queued for.
                Job.objects.filter(kind=job.kind, target=job.target, attempts=0).delete()
            return job
    return None


def claim_more(kind: str, most: int) -> list[Job]:
    """Jobs not tried yet, to go with one that has been claimed. Half the evaluations are left for other workers."""
    parts = 2 if kind == Job.Kind.EVALUATE else 1
    with transaction.atomic():
        found = list(due().filter(kind=kind, attempts=0).select_for_update(skip_locked=True)[: most * parts])
        found = found[: len(found) // parts]
        Job.objects.filter(pk__in=[job.pk for job in found]).update(attempts=1, due_at=_after(settings.JOB_LEASE_S))
    for job in found:
        job.attempts = 1
    return found


def hand_back(*jobs: Job) -> None:
    """As they were before they were claimed."""
    if jobs:
        _own(*jobs).update(attempts=F("attempts") - 1, due_at=timezone.now())


@contextmanager
def lease_kept(*jobs: Job) -> Iterator[None]:
    ended = threading.Event()

    def renew() -> None:
        while not ended.wait(settings.JOB_LEASE_S / 3):
            with suppress(Error):
                _own(*jobs).update(due_at=_after(settings.JOB_LEASE_S))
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


@prepared_statements()
def finish(*jobs: Job) -> None:
    Job.objects.filter(pk__in=[job.pk for job in jobs]).delete()


def postpone(job: Job, error: Exception) -> None:
    wait_s = min(2 ** min(job.attempts, 16), LONGEST_WAIT_S)
    _own(job).update(due_at=_after(wait_s), error=ascii(error)[:1000])
