"""Whether any worker is alive, and whether they keep up."""

import math

from django.db.models import Min
from django.utils import timezone

from jobs import queue
from jobs.models import Heartbeat

BEAT_S = 20


def beat() -> None:
    """All workers share one row, and any of them renews it."""
    if silence_s() > BEAT_S:
        Heartbeat.objects.update_or_create(pk=1, defaults={"seen_at": timezone.now()})


def silence_s() -> float:
    """Since a worker was last seen. Infinite if none ever was."""
    seen_at = Heartbeat.objects.values_list("seen_at", flat=True).first()
    return (timezone.now() - seen_at).total_seconds() if seen_at else math.inf


def longest_wait_s() -> float:
    """Of the jobs that a worker could take now."""
    due_at = queue.due().aggregate(first=Min("due_at"))["first"]
    return (timezone.now() - due_at).total_seconds() if due_at else 0.0
