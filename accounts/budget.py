"""What callers from outside the agency may spend on costly calls, in each web process.

A costly call holds one of a few places while it runs, so that threads remain for every other call. Its time comes out
of its caller's budget, which fills again slowly. `COSTLY_CALLS` has the figures, and `COSTLY_ROUTES` the routes.
"""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from threading import Condition

from django.conf import settings
from django.core.cache import cache
from django.utils.translation import gettext as _
from rest_framework.exceptions import Throttled

# So much of each call is not charged: quick calls are bounded by their number alone.
FREE_S = 0.5
# A call waits for a place only while one of those in its way is younger than this.
PATIENCE_S = 2.0
RETRY_S = 5
_STREAM_STARTS_WITHIN_S = 1.0


class BusyError(Throttled):
    """Answered with 429, this message and Retry-After."""

    def __init__(self, message: str, wait_s: float = RETRY_S) -> None:
        super().__init__(detail=message)
        self.wait = math.ceil(wait_s)


@dataclass(eq=False)
class Place:
    """One running call."""

    caller: str
    taken_at: float = field(default_factory=time.monotonic)
    lapses_at: float = math.inf

    def give_back(self) -> None:
        with _CHANGED:
            _PLACES.discard(self)
            charge(self.caller, time.monotonic() - self.taken_at - FREE_S)
            _CHANGED.notify_all()

    def kept_while_sending(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """For an answer that is made as it is sent. If nobody ever reads it, the place lapses."""

        def sending() -> Iterator[bytes]:
            self.lapses_at = math.inf
            try:
                yield from chunks
            finally:
                self.give_back()

        self.lapses_at = time.monotonic() + _STREAM_STARTS_WITHIN_S
        return sending()


_PLACES: set[Place] = set()
_CHANGED = Condition()


def take_place(caller: str) -> Place:
    """Raises BusyError if the caller's budget is spent, or if slow calls hold every place that it could have."""
    with _CHANGED:
        while True:
            _refuse_if_spent(caller)
            in_the_way, message = _in_the_way(caller)
            if not in_the_way:
                place = Place(caller)
                _PLACES.add(place)
                return place
            wait_s = max(place.taken_at for place in in_the_way) + PATIENCE_S - time.monotonic()
            if wait_s <= 0:
                raise BusyError(message)
            _CHANGED.wait(min(wait_s, _STREAM_STARTS_WITHIN_S))


def _in_the_way(caller: str) -> tuple[list[Place], str]:
    """The calls of which one must end before the caller may start another, and the words for that."""
    _PLACES.difference_update([place for place in _PLACES if place.lapses_at < time.monotonic()])
    own = [place for place in _PLACES if place.caller == caller]
    if len(own) >= settings.COSTLY_CALLS["at_once_for_a_caller"]:
        return own, _("Several long calculations of yours are still running. Try again when one has ended.")
    if len(_PLACES) >= settings.COSTLY_CALLS["at_once"]:
        return list(_PLACES), _("The server is busy with long calculations. Try again in a few seconds.")
    return [], ""


def charge(caller: str, seconds: float) -> None:
    """Also for work that a call leaves to the workers, and does not wait for."""
    if seconds > 0:
        with _CHANGED:
            refill_s = _refill_s(caller) + seconds / settings.COSTLY_CALLS["refill_s_per_s"]
            cache.set(_key(caller), time.monotonic() + refill_s, math.ceil(refill_s))


def _refuse_if_spent(caller: str) -> None:
    limits = settings.COSTLY_CALLS
    wait_s = _refill_s(caller) - limits["budget_s"] / limits["refill_s_per_s"]
    if wait_s > 0:
        message = _("You have used your share of the server's time for now. Try again in {seconds} s.")
        raise BusyError(message.format(seconds=math.ceil(wait_s)), wait_s)


def _refill_s(caller: str) -> float:
    """How long until the caller's budget is whole again."""
    return max(cache.get(_key(caller), -math.inf) - time.monotonic(), 0.0)


def _key(caller: str) -> str:
    return f"budget:{caller}"
