"""What a Celery worker runs: one task that does the jobs that are due, and a sweep that needs no message."""

import logging
import math
import threading
import time
from datetime import timedelta
from typing import Any

from celery import shared_task, signals
from django.db import Error, close_old_connections
from django.utils import timezone

from inventory.revision import revision
from inventory.transfers.jobs import follow_all
from permits.models.issued import agency_today
from permits.office.services import jobs

logger = logging.getLogger(__name__)
SWEEP_S = 2
# Short turns let a worker stop promptly.
TURN_S = 1
CUT_OFF_S = 5
_heard_at = time.monotonic()


@shared_task(name=jobs.TASK)
def work() -> None:
    from permits.office.services.running import run_due

    if not run_due(TURN_S):
        jobs.wake()


@signals.worker_ready.connect
def start_sweeping(**_: Any) -> None:
    logger.info("The worker is ready.")
    threading.Thread(target=_sweep, daemon=True).start()


@signals.task_received.connect
@signals.task_postrun.connect
def _heard(**_: Any) -> None:
    global _heard_at
    _heard_at = time.monotonic()


@signals.task_prerun.connect
def _busy(**_: Any) -> None:
    global _heard_at
    _heard_at = math.inf


def _is_cut_off() -> bool:
    return time.monotonic() - _heard_at > CUT_OFF_S


def work_unasked() -> None:
    """Where work has waited and no message has come, the broker has failed somehow, so do without it."""
    from permits.office.services.running import run_due

    if _is_cut_off() and jobs.due().filter(due_at__lt=timezone.now() - timedelta(seconds=CUT_OFF_S)).exists():
        run_due(SWEEP_S)
    follow_all(run_here=_is_cut_off())


def _sweep() -> None:
    """Make up for lost messages and dead workers, and notice a new day or any change to the cadastre."""
    surveyed = None
    while True:
        next_at = time.monotonic() + SWEEP_S
        try:
            close_old_connections()
            if (now := (agency_today(), revision())) != surveyed:
                jobs.enqueue_survey()
                surveyed = now
            elif jobs.due().exists():
                jobs.wake()
            work_unasked()
        except Error as error:
            logger.warning("The sweep cannot use the database: %s", error)
        except Exception:
            logger.exception("The sweep failed, and will run again.")
        time.sleep(max(next_at - time.monotonic(), 0))
