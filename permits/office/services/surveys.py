"""Asking for the jobs of `surveying`, in the transaction that makes them necessary."""

from jobs.queue import enqueue, enqueue_missing
from permits.models import JobKind, PermitRequest


def enqueue_survey() -> None:
    """Look at everything, and do what the calendar calls for."""
    # A survey concerns every record, so all share one target and those that wait are merged.
    enqueue(JobKind.SURVEY, 0)


def enqueue_cadastre_change(change_ids: range) -> None:
    enqueue(JobKind.CHANGE, 0, changes=[change_ids.start, change_ids.stop])


def enqueue_ruling_change(bridge_id: int, *, may_stop: bool) -> None:
    enqueue(JobKind.CHANGE, 0, bridge=bridge_id, may_stop=may_stop)


def enqueue_waiting_requests() -> None:
    waiting = PermitRequest.objects.filter(status__in=PermitRequest.QUEUED).order_by("pk")
    enqueue_missing(JobKind.REEVALUATE, list(waiting.values_list("pk", flat=True)))
