"""Asking for a survey: the job that looks for permits and requests whose route has changed."""

from jobs.queue import enqueue
from permits.models import JobKind


def enqueue_survey() -> None:
    # A survey concerns every record, so all share one target and those that wait are merged.
    enqueue(JobKind.SURVEY, 0)
