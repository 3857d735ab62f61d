"""Earlier states of a record, rebuilt from its history.

A version is the id of the last change that somebody saw. Writers take turns, so ids follow the order of commits.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple

from django.db.models import Max, QuerySet
from django.utils.translation import gettext_noop as N_

from analysis import InputError
from inventory.bridge_file import Document
from inventory.merge import Conflict
from inventory.models import Change

_IDS_IN_A_QUERY = 2000


class Entry(NamedTuple):
    """A Change, as light as a hundred thousand of them need to be."""

    id: int
    subject_id: Any  # None only where 0.1.0 imported a row
    bridge_id: int | None
    action: str
    diff: dict[str, list[Any]]
    source: str
    author: str
    at: datetime
    change_set_id: int | None


class StaleEditError(InputError):
    """An edit of something that has changed since its author saw it. Nothing was saved."""

    def __init__(self, entries: Sequence[Entry], conflicts: Iterable[tuple[str, Conflict]] = ()) -> None:
        """Takes the changes made meanwhile, and each conflict with the label of its record."""
        names = ", ".join(dict.fromkeys(entry.author for entry in entries))
        super().__init__(N_("Someone else changed this record after you opened it: {names}."), names=names)
        self.conflicts = list(conflicts)
        # Sent back, it overrules these very conflicts, and no other.
        self.token = hashlib.sha256("".join(sorted(map(repr, self.conflicts))).encode()).hexdigest()[:16]


def latest_version() -> int:
    return Change.objects.aggregate(latest=Max("id"))["latest"] or 0


def version_of(subject: str, pk: int) -> int:
    """That of one record's last change."""
    return Change.objects.filter(subject=subject, subject_id=pk).aggregate(latest=Max("id"))["latest"] or 0


def entries_of(changes: QuerySet[Change]) -> list[Entry]:
    """The newest first."""
    return [Entry(*values) for values in changes.order_by("-id").values_list(*Entry._fields)]


def histories(
    subject: str, pks: Iterable[int | None], *, since: int = 0, by: str = "subject_id"
) -> dict[int, list[Entry]]:
    """The changes to each record after a version, the newest first. By `bridge_id`, those to each bridge's records."""
    found = defaultdict(list)
    remaining = iter(pks)
    while batch := list(islice(remaining, _IDS_IN_A_QUERY)):
        for entry in entries_of(Change.objects.filter(subject=subject, id__gt=since, **{f"{by}__in": batch})):
            found[getattr(entry, by)].append(entry)
    return dict(found)


def before(state: Document, entry: Entry) -> Document:
    """A record as it was before a change, given its state after. One that does not exist is empty."""
    if entry.action == Change.Action.CREATED:
        return {}
    earlier = state | {field: was for field, (was, _) in entry.diff.items()}
    return {field: value for field, value in earlier.items() if value is not None}


def rewound(state: Document, entries: Iterable[Entry]) -> Document:
    """Before all of these changes, which come the newest first."""
    for entry in entries:
        state = before(state, entry)
    return state


def steps_back(state: Document, entries: Iterable[Entry]) -> Iterator[tuple[Entry, Document, Document]]:
    """Each change, the newest first, with the record before it and after it."""
    for entry in entries:
        earlier = before(state, entry)
        yield entry, earlier, state
        state = earlier


def net_change(entries: Sequence[Entry]) -> dict[str, list[Any]]:
    """What these changes, the newest first, add up to. It is empty if one took back another."""
    net: dict[str, list[Any]] = {}
    for entry in entries:
        for field, (was, now) in entry.diff.items():
            net.setdefault(field, [was, now])[0] = was
    return {field: values for field, values in net.items() if values[0] != values[1]}
