"""Caches of arrays, bounded by their size. Together they hold about TRAVESSIA_CACHE_MB in each process."""

import os
from collections import OrderedDict
from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])
_BUDGET_BYTES = 1e6 * float(os.environ.get("TRAVESSIA_CACHE_MB") or 500)
_ENTRY_BYTES = 5000


def sized_cache(share: float) -> Callable[[_Function], _Function]:
    """Keep the latest results, which have `nbytes`, within this share of the budget."""

    def decorate(function: Any) -> Any:
        results: OrderedDict[tuple[Any, ...], Any] = OrderedDict()
        lock = Lock()
        held_bytes = 0

        # Written out, because cachetools takes longer to find a result than a beam takes to solve.
        @wraps(function)
        def cached(*key: Any) -> Any:
            nonlocal held_bytes
            with lock:
                if (result := results.get(key)) is not None:
                    results.move_to_end(key)
                    return result
            result = function(*key)
            with lock:
                if results.setdefault(key, result) is result:
                    held_bytes += result.nbytes + _ENTRY_BYTES
                while held_bytes > share * _BUDGET_BYTES:
                    held_bytes -= results.popitem(last=False)[1].nbytes + _ENTRY_BYTES
            return result

        return cached

    return decorate
