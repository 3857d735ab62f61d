"""Caches of arrays. They share about TRAVESSIA_CACHE_MB in each process, and what was used longest ago goes first."""

import os
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ENTRY_BYTES = 5000


class SizedStore:
    """Written out, because cachetools takes longer to find a result than a beam takes to solve."""

    def __init__(self, budget_bytes: float) -> None:
        self.budget_bytes = budget_bytes
        self.held_bytes = 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = Lock()

    def result_of(self, function: Callable[..., Any], arguments: tuple[Hashable, ...]) -> Any:
        """The function must give None, or something with `nbytes`."""
        key = (function, arguments)
        with self._lock:
            if (entry := self._entries.get(key)) is not None:
                self._entries.move_to_end(key)
                return entry[0]

        result = function(*arguments)
        size_bytes = _ENTRY_BYTES + (0 if result is None else result.nbytes)
        with self._lock:
            if key not in self._entries:
                self._entries[key] = (result, size_bytes)
                self.held_bytes += size_bytes
            while self.held_bytes > self.budget_bytes:
                _, (_, freed_bytes) = self._entries.popitem(last=False)
                self.held_bytes -= freed_bytes
        return result

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.held_bytes = 0


_STORE = SizedStore(1e6 * float(os.environ.get("TRAVESSIA_CACHE_MB") or 100))


def forget_arrays() -> None:
    """Empty every `sized_cache`, to make room for other work."""
    _STORE.clear()


def sized_cache(function: _Function) -> _Function:
    """Keep the function's latest results. It takes its arguments by position."""

    @wraps(function)
    def cached(*arguments: Hashable) -> Any:
        return _STORE.result_of(function, arguments)

    return cast(_Function, cached)
