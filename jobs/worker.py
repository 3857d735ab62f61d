"""What a Celery worker runs: one task that does the jobs that are due, and a sweep that needs no message."""

import logging
import math
import threading
import time
from datetime import timedelta
from typing import Any

from celery import shared_task, signals
from django.db import Error, close_old_connections
from django.dispatch import Signal
from django.utils import timezone

from jobs import pulse, queue, waking
from jobs.running import run_due

logger = logging.getLogger(__name__)
SWEEP_S = 2
# Short turns let a worker stop promptly.
TURN_S = 1
CUT_OFF_S = 5

# Sent at each sweep, for work that is owed to the passing of time.
sweeping = Signal()
_heard_at = time.monotonic()


@shared_task(name=waking.TASK)
def work() -> None:
    all_done = run_due(TURN_S)
    if not all_done:
        waking.wake()


@signals.worker_ready.connect
def start_sweeping(**_: Any) -> None:
    logger.info("The worker is ready.")
    threading.Thread(target=_sweep_for_ever, daemon=True).start()


@signals.task_received.connect
@signals.task_postrun.connect
def _note_message(**_: Any) -> None:
    global _heard_at
    _heard_at = time.monotonic()


@signals.task_prerun.connect
def _note_busy(**_: Any) -> None:
    global _heard_at
    _heard_at = math.inf


def work_unasked() -> None:
    """Where work has waited and no message has come, the broker has failed somehow, so do without it."""
    is_cut_off = time.monotonic() - _heard_at > CUT_OFF_S
    overdue = queue.due().filter(due_at__lt=timezone.now() - timedelta(seconds=CUT_OFF_S))
    if is_cut_off and overdue.exists():
        run_due(SWEEP_S)


def _sweep_for_ever() -> None:
    """Make up for lost messages and dead workers."""
    while True:
        next_at = time.monotonic() + SWEEP_S
        try:
            close_old_connections()
            pulse.beat()
            sweeping.send(sender=None)
            if queue.due().exists():
                waking.wake()
            work_unasked()
        except Error as error:
            logger.warning("The sweep cannot use the database: %s", error)
        except Exception:
            logger.exception("The sweep failed, and will run again.")
        time.sleep(max(next_at - time.monotonic(), 0))
