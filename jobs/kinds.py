"""The kinds of job, as their apps register them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cache

from django.utils.module_loading import autodiscover_modules

from jobs.models import Job


class Urgency(IntEnum):
    """Workers take the lowest first, and the oldest among equals, but each only for its turn (`jobs.turns`)."""

    FIRST = 0  # finding what a change has touched
    HIGH = 1  # what may stop a vehicle
    NORMAL = 2  # what somebody has asked the office for
    LOW = 3  # messages
    ROUTINE = 4  # keeping records up to date, where no vehicle must stop
    LAST = 5  # long calculations


@dataclass(frozen=True, kw_only=True)
class Handler:
    """How one kind of job is done."""

    # It may run twice, or twice at once, and must have the effect of running once.
    run: Callable[[Job], None]
    urgency: Urgency
    # Makes things safe when a job has failed, or killed its worker, `attempts` times. Without it, tries never end.
    give_up: Callable[[Job], None] | None = None
    attempts: int = 5
    # Whether one run serves every job of this kind that is waiting for the same target.
    merges: bool = True


_HANDLERS: dict[str, Handler] = {}


def register(kind: str, handler: Handler) -> None:
    if kind in _HANDLERS:
        raise ValueError(f"The kind of job {kind!r} is registered twice.")
    _HANDLERS[str(kind)] = handler


@cache
def handlers() -> dict[str, Handler]:
    """Every app's handlers, by kind. They are loaded here, so a command that only queues work never pays for them."""
    autodiscover_modules("tasks")
    return _HANDLERS
