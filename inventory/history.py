"""Who changed what. Every write to the cadastre runs inside `editing` and leaves a Change, in a ChangeSet."""

import getpass
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils.translation import gettext

from accounts.models import User
from inventory.choices import OwnerKind, Source
from inventory.models import Bridge, Change, ChangeSet, Owner
from inventory.revision import bump_revision, one_change_set, open_change_sets
from inventory.signals import Notice, cadastre_changed

EXAMPLE_NOTE = "Synthetic example data"
ALL_CONFIRMED = "all"


@dataclass(frozen=True)
class Author:
    """A member of staff; or, from the command line or a task, whoever runs the server."""

    user: User | None
    source: str = Source.PAGE.value
    note: str = ""
    # The version that the edit was made against. With none, it is made against the record as it stands.
    seen: int | None = field(default=None, compare=False)
    # The conflicts in which the author has chosen their own values: the token of a StaleEditError.
    overrules: str | None = field(default=None, compare=False)
    # The doubts that a person has confirmed: see inventory.services.validation. None for code, which is not asked.
    confirmed: str | None = field(default=None, compare=False)

    @classmethod
    def command(cls, note: str = "") -> "Author":
        return cls(None, Source.COMMAND.value, note)

    @property
    def name(self) -> str:
        if self.user:
            return self.user.get_full_name() or self.user.get_username()
        try:
            return getpass.getuser()
        except (KeyError, OSError):
            return "travessia"

    @property
    def is_operator(self) -> bool:
        """Whoever runs the server holds the database itself, so no role limits them."""
        return self.user is None and self.source not in {Source.PAGE, Source.API}

    def is_engineer_of(self, owner: Owner | None) -> bool:
        """Whether they may sign for this other owner. One that has become part of the agency signs nothing."""
        if self.user is None or owner is None:
            return False
        return self.user.is_owner_engineer and self.user.owner_id == owner.pk and owner.kind != OwnerKind.AGENCY

    def require_staff(self) -> None:
        if self.is_operator:
            return
        if not (getattr(self.user, "is_agency_staff", False) and self.user and self.user.is_active):
            raise PermissionDenied(gettext("Only agency staff may change the cadastre."))

    def columns(self) -> dict[str, Any]:
        """Its part of a Change."""
        return {
            "user_id": self.user and self.user.pk,
            "author": self.name,
            "source": self.source,
            "note": self.note[:200],
        }


@contextmanager
def editing(author: Author, *, network: bool = False, approving: Owner | None = None) -> Iterator[list[Notice]]:
    """One transaction, with the writer's turn and a new revision. `cadastre_changed` is sent at its end.

    Only staff edit, but for the engineer of the owner whose approval is being signed or revoked (`approving`).
    """
    if not author.is_engineer_of(approving):
        author.require_staff()
    notices: list[Notice] = []
    with one_change_set():
        bump_revision(network=network)
        first_id = _next_change_id()
        yield notices
        # Again, because this process may have filled a cache from half of the edit.
        bump_revision(network=network)
        cadastre_changed.send(Bridge, change_ids=range(first_id, _next_change_id()), notices=notices, author=author)


def _next_change_id() -> int:
    """Writers take turns, so every change from this id on is this writer's."""
    return (Change.objects.values_list("id", flat=True).first() or 0) + 1


def open_change_set(author: Author, undoes: ChangeSet | None = None) -> int:
    """The id of the set that this author's changes now join. Call inside `editing`."""
    opened = open_change_sets.get()
    if undoes or author not in opened:
        opened[author] = ChangeSet.objects.create(**author.columns(), undoes=undoes).pk
    return opened[author]


def authorship(author: Author) -> dict[str, Any]:
    """The columns that all the changes of one set share. Call inside `editing`, and only with a change to log."""
    return author.columns() | {"change_set_id": open_change_set(author)}


def is_example() -> bool:
    """Whether this database began as the demo."""
    return Change.objects.order_by("id").values_list("source", "note").first() == (Source.COMMAND, EXAMPLE_NOTE)


def difference(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, list[Any]]:
    if not before:
        return {name: [None, value] for name, value in after.items() if value is not None}
    names = dict.fromkeys((*after, *before))
    return {name: [before.get(name), after.get(name)] for name in names if before.get(name) != after.get(name)}


def action_of(before: object, after: object) -> str:
    return (
        Change.Action.UPDATED if before and after else Change.Action.CREATED if after else Change.Action.DELETED
    ).value


def snapshot(row: models.Model) -> dict[str, Any]:
    """The row's own known values, as JSON."""
    values = {
        f.name: getattr(row, f.name) for f in row._meta.concrete_fields if not f.is_relation and not f.primary_key
    }
    return {
        name: value.isoformat() if isinstance(value, date | time) else value
        for name, value in values.items()
        if isinstance(value, date | time | str | int | float) and value != ""
    }


def columns_of(row: models.Model) -> dict[str, Any]:
    """Every column of the row, as JSON that each field's `to_python` reads."""
    values = {}
    for column in row._meta.concrete_fields:
        value = column.value_from_object(row)
        is_json = value is None or isinstance(value, str | int | float | list | dict)
        values[column.attname] = value if is_json else column.value_to_string(row)
    return values


def log_change(
    author: Author,
    row: models.Model,
    before: Mapping[str, Any],
    after: Mapping[str, Any],
    replaced: Mapping[str, Any] | None = None,
) -> None:
    """`before` is empty for a new row, and `after` for one about to be deleted. `replaced` is its earlier columns."""
    if diff := difference(before, after):
        Change.objects.create(
            **authorship(author),
            replaced=replaced,
            action=action_of(before, after),
            subject=str(row._meta.model_name),
            subject_id=row.pk,
            label=str(row)[:200],
            bridge_id=getattr(row, "bridge_id", None),
            diff=diff,
        )
