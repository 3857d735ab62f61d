"""What an undo will do, and what it will leave."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import Model

from analysis import InputError
from inventory.merge import Conflict
from inventory.models import ChangeSet
from inventory.services.storage import Edit
from inventory.versions import Entry


class RowStep(NamedTuple):
    """To a record that is not a bridge."""

    model: type[Model]
    pk: int
    bridge_id: int | None
    label: str
    action: str  # what the undo does
    diff: dict[str, list[Any]]
    columns: dict[str, Any]  # to write, as `history.columns_of` gives them


class Left(NamedTuple):
    """A record that stays as it is: whole, or in the fields of its conflicts."""

    subject: str
    label: str
    cause: InputError
    conflicts: Sequence[Conflict] = ()


class Since(NamedTuple):
    """One record's history from a change set on. Both lists have the newest first."""

    own: list[Entry]
    later: list[Entry]


@dataclass
class UndoPlan:
    change_set: ChangeSet
    edits: list[Edit] = field(default_factory=list)  # with no `after` for a bridge to delete
    rows: list[RowStep] = field(default_factory=list)
    left: list[Left] = field(default_factory=list)
    later_ids: list[int] = field(default_factory=list)  # of the changes made since to the same records
    refusal: str | None = None  # why this author may not

    @property
    def is_empty(self) -> bool:
        return not self.edits and not self.rows

    @property
    def digest(self) -> str:
        """It differs once the plan could: history only grows, and these are all the steps."""
        steps = [edit.pk for edit in self.edits], [(row.pk, row.action) for row in self.rows]
        return hashlib.sha256(repr((self.change_set.pk, steps, sorted(self.later_ids))).encode()).hexdigest()[:32]


def changed_since() -> InputError:
    return InputError("It has been changed since.")
