"""New rows that are saved in one statement for each table, where one transaction makes many."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from django.db.models import Model

from accounts.compiled import insert

_AT_ONCE = 32
_Row = TypeVar("_Row", bound=Model)
_waiting: ContextVar[dict[Any, list[Any]] | None] = ContextVar("waiting", default=None)


@contextmanager
def saved_together() -> Iterator[None]:
    """Rows given to `add` wait for the end. So nothing inside may query them, or roll back a savepoint and go on."""
    waiting: dict[Any, list[Any]] = defaultdict(list)
    outside = _waiting.set(waiting)
    try:
        yield
    finally:
        _waiting.reset(outside)
    for rows in waiting.values():
        add(*rows)


def add(*rows: Model) -> None:
    """Rows of one table. Outside `saved_together` they are saved at once."""
    if rows and (waiting := _waiting.get()) is not None:
        waiting[type(rows[0])] += rows
    else:
        for start in range(0, len(rows), _AT_ONCE):
            insert(*rows[start : start + _AT_ONCE])


def last_waiting(model: type[_Row]) -> list[_Row]:
    return (_waiting.get() or {}).get(model, [])[-1:]
