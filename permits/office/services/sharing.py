"""A carrier's share of a worker's time."""

import time
from collections.abc import Callable

from accounts import budget
from jobs.models import Job
from jobs.queue import enqueue_later


def in_its_turn(job: Job, carrier_id: int, work: Callable[[], None]) -> None:
    """Do the job's work and charge the carrier for it. While its budget is spent, the job waits and others go first."""
    caller = f"carrier-{carrier_id}"
    if wait_s := budget.spent_for_s(caller):
        enqueue_later(job.kind, job.target, after_s=wait_s)
        return
    before_s = time.thread_time()
    try:
        work()
    finally:
        budget.charge(caller, time.thread_time() - before_s - budget.FREE_S)
