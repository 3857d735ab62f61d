"""What a Celery worker runs: one task that does the jobs that are due, and a sweep that needs no message."""

import logging
import threading
import time
from typing import Any

from celery import shared_task, signals
from django.db import Error, close_old_connections

from inventory.revision import revision
from inventory.transfers.jobs import follow_all
from permits.models.issued import agency_today
from permits.office import jobs

logger = logging.getLogger(__name__)
SWEEP_S = 2
# Short turns let a worker stop promptly.
TURN_S = 1


@shared_task(name=jobs.TASK)
def work() -> None:
    from permits.office.running import run_due

    if not run_due(TURN_S):
        jobs.wake()


@signals.worker_ready.connect
def start_sweeping(**_: Any) -> None:
    logger.info("The worker is ready.")
    threading.Thread(target=_sweep, daemon=True).start()


def _sweep() -> None:
    """Make up for lost messages and dead workers, and notice a new day or any change to the cadastre."""
    surveyed = None
    while True:
        try:
            close_old_connections()
            if (now := (agency_today(), revision())) != surveyed:
                jobs.enqueue_survey()
                surveyed = now
            elif jobs.due().exists():
                jobs.wake()
            follow_all()
        except Error as error:
            logger.warning("The sweep cannot use the database: %s", error)
        time.sleep(SWEEP_S)
