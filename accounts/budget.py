"""What callers from outside the agency may spend on costly calls, in each process.

A costly call holds one of a few places while it runs, so that threads remain for every other call. Its time comes out
of its caller's budget, which fills again slowly. `COSTLY_CALLS` has the figures, and `COSTLY_ROUTES` the routes.
"""

import math
import time
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from threading import Condition, get_ident

from django.conf import settings
from django.core.cache import cache
from django.utils.translation import gettext as _
from rest_framework.exceptions import Throttled

# So much of each call is not charged: quick calls are bounded by their number alone.
FREE_S = 0.5
# A call waits for a place while one of those in its way is younger than this.
PATIENCE_S = 2.0
# A few calls get a seat, and wait this long behind slow ones too, as those of a process that has just started are.
SEATED_S = 20.0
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
    is_visitor: bool
    taken_at: float = field(default_factory=time.monotonic)
    cpu_before_s: float = field(default_factory=time.thread_time)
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
_SEATED: set[int] = set()  # threads
_CHANGED = Condition()
# The place of the call that this thread is answering, if that is a costly one from outside the agency.
this_call: ContextVar[Place | None] = ContextVar("this_call", default=None)


def take_place(caller: str, *, is_visitor: bool = False) -> Place:
    """Raises BusyError if the caller's budget is spent, or if slow calls hold every place that it could have."""
    arrived_at = time.monotonic()
    this_thread = get_ident()
    with _CHANGED:
        try:
            while True:
                _refuse_if_spent(caller)
                in_the_way, message = _in_the_way(caller, is_visitor)
                if not in_the_way:
                    place = Place(caller, is_visitor)
                    _PLACES.add(place)
                    return place
                if len(_SEATED) < settings.COSTLY_CALLS["seats"]:
                    _SEATED.add(this_thread)
                until = max(place.taken_at for place in in_the_way) + PATIENCE_S
                if this_thread in _SEATED:
                    until = max(until, arrived_at + SEATED_S)
                if until <= time.monotonic():
                    raise BusyError(message)
                _CHANGED.wait(min(until - time.monotonic(), _STREAM_STARTS_WITHIN_S))
        finally:
            _SEATED.discard(this_thread)


def take_spare_place(caller: str) -> Place:
    """One that is charged for, but that neither waits nor is in anyone's way. Raises BusyError on a spent budget."""
    _refuse_if_spent(caller)
    return Place(caller, is_visitor=False)


def _in_the_way(caller: str, is_visitor: bool) -> tuple[list[Place], str]:
    """The calls of which one must end before the caller may start another, and the words for that."""
    _PLACES.difference_update([place for place in _PLACES if place.lapses_at < time.monotonic()])
    own = [place for place in _PLACES if place.caller == caller]
    if len(own) >= settings.COSTLY_CALLS["at_once_for_a_caller"]:
        return own, _("Several long calculations of yours are still running. Try again when one has ended.")
    busy = _("The server is busy with long calculations. Try again in a few seconds.")
    of_visitors = [place for place in _PLACES if place.is_visitor]
    if is_visitor and len(of_visitors) >= settings.COSTLY_CALLS["at_once_for_visitors"]:
        return of_visitors, busy
    return list(_PLACES) if len(_PLACES) >= settings.COSTLY_CALLS["at_once"] else [], busy


def stop_if_too_long() -> None:
    """A calculation whose length its caller chooses calls this often. Raises BusyError."""
    place = this_call.get()
    longest_s = settings.COSTLY_CALLS["longest_s"]
    if place and time.thread_time() - place.cpu_before_s > longest_s:
        message = _("This calculation takes more than the limit of {seconds} s. Ask for a part of the trip at a time.")
        raise BusyError(message.format(seconds=longest_s), longest_s)


def charge_this_call(seconds: float) -> None:
    """For work that a call leaves to the workers, and does not wait for."""
    if place := this_call.get():
        charge(place.caller, seconds)


def charge(caller: str, seconds: float) -> None:
    if seconds > 0:
        with _CHANGED:
            refill_s = _refill_s(caller) + seconds / settings.COSTLY_CALLS["refill_s_per_s"]
            cache.set(_key(caller), time.monotonic() + refill_s, math.ceil(refill_s))


def spent_for_s(caller: str) -> float:
    """How long until the caller has some budget again. 0 if it has now."""
    limits = settings.COSTLY_CALLS
    return max(_refill_s(caller) - limits["budget_s"] / limits["refill_s_per_s"], 0.0)


def _refuse_if_spent(caller: str) -> None:
    if wait_s := spent_for_s(caller):
        message = _("You have used your share of the server's time for now. Try again in {seconds} s.")
        raise BusyError(message.format(seconds=math.ceil(wait_s)), wait_s)


def _refill_s(caller: str) -> float:
    """How long until the caller's budget is whole again."""
    return max(cache.get(_key(caller), -math.inf) - time.monotonic(), 0.0)


def _key(caller: str) -> str:
    return f"budget:{caller}"
