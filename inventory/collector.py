"""Less work for Python's cycle collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_rarely() -> None:
    """For a server: by default the collector scans the objects of each decision many times before they die."""
    gc.set_threshold(100_000, 10, 10)


@contextmanager
def without_collector() -> Iterator[None]:
    """For work that keeps millions of small objects and makes few cycles: scanning them takes a fifth of its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
