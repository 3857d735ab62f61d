"""Caches of arrays, bounded by their size. Together they hold about TRAVESSIA_CACHE_MB in each process."""

import os
from collections.abc import Callable
from threading import Lock
from typing import Any, TypeVar, cast

from cachetools import LRUCache, cached

_Function = TypeVar("_Function", bound=Callable[..., Any])
_BUDGET_BYTES = 1e6 * float(os.environ.get("TRAVESSIA_CACHE_MB") or 500)
_ENTRY_BYTES = 5000


def sized_cache(share: float) -> Callable[[_Function], _Function]:
    """Keep the latest results, which have `nbytes`, within this share of the budget."""
    cache: LRUCache = LRUCache(share * _BUDGET_BYTES, getsizeof=lambda result: result.nbytes + _ENTRY_BYTES)
    return cast(Callable[[_Function], _Function], cached(cache, lock=Lock()))
