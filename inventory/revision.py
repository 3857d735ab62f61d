"""Numbers that grow with every write, by which any process knows that its caches are stale."""

import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import transaction
from django.db.models import BigIntegerField, F, Value
from django.db.models.functions import Greatest

from inventory.models import Revision

# The ids of the change sets that the writer has opened in this transaction, by author.
open_change_sets: ContextVar[dict[Hashable, int]] = ContextVar("open_change_sets")


def revisions() -> tuple[int, int]:
    """That of the whole cadastre and that of the road network alone, in one query."""
    return Revision.objects.filter(pk=1).values_list("cadastre", "network").first() or (0, 0)


def revision() -> int:
    return revisions()[0]


def network_revision() -> int:
    return revisions()[1]


@contextmanager
def one_change_set() -> Iterator[None]:
    """A transaction whose changes belong together. One inside another is part of it."""
    outer = open_change_sets.get(None)
    opened = dict(outer or {})
    token = open_change_sets.set(opened)
    try:
        with transaction.atomic():
            yield
    finally:
        open_change_sets.reset(token)
    # Not reached after a failure, which took any new set with it.
    if outer is not None:
        outer.update(opened)


@contextmanager
def writers_turn() -> Iterator[None]:
    """A transaction during which nobody else writes, for a writer that may find nothing to change."""
    with one_change_set():
        Revision.objects.select_for_update().get_or_create(pk=1)
        yield


def bump_revision(*, network: bool = False) -> None:
    """Call inside the transaction that writes. Its row lock also makes writers take turns."""
    # Following the clock, a number that a rollback or a restore gave up is never used again.
    number = Greatest(F("cadastre") + 1, Value(time.time_ns() // 1000, BigIntegerField()))
    values = {"cadastre": number, "network": number} if network else {"cadastre": number}
    if not Revision.objects.filter(pk=1).update(**values):
        Revision.objects.get_or_create(pk=1)
        Revision.objects.filter(pk=1).update(**values)
