"""What an import did, or would do."""

import hashlib
from collections.abc import Collection
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from django.utils.translation import gettext

from analysis import InputError
from inventory.importers.wording import in_words

MAX_SAMPLES = 200


@dataclass(frozen=True, slots=True)
class Problem:
    row: int | None  # as a spreadsheet numbers it, or the feature's number; None for the file as a whole
    column: str | None
    message: str
    rejected: bool = False
    new: bool = True  # or else it was there before this import


@dataclass
class ImportReport:
    """The five counts add up to the file's data rows."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0
    duplicates: int = 0
    rejected: int = 0
    problems: list[Problem] = field(default_factory=list)
    unplaced: int = 0
    surveyed_km: float = 0.0
    dry_run: bool = False
    layout: str | None = None
    columns: dict[str, str | None] = field(default_factory=dict)
    changes: list[dict[str, Any]] = field(default_factory=list)  # the first of each action
    unchanged_rows: set[int] = field(default_factory=set)
    lossy_rows: set[int] = field(default_factory=set)
    digest: str = ""  # of every change, by which an import knows that it does what its preview showed
    change_set: int | None = None  # by which it is undone

    def note(self, row: int | None, column: str | None, cause: str | InputError, *, rejected: bool = False) -> None:
        self.problems.append(Problem(row, column, cause if isinstance(cause, str) else in_words(cause), rejected))
        self.rejected += rejected

    def ignore(self, row: int, column: str | None, error: InputError) -> None:
        self.note_loss(row, column, gettext("{cause} The value was left out.").format(cause=in_words(error)))

    def note_loss(self, row: int, column: str | None, cause: str) -> None:
        """Something that the row says was not done."""
        self.lossy_rows.add(row)
        self.note(row, column, cause)

    def count(self, row: int, label: str, diff: dict[str, list[Any]], *, new: bool) -> None:
        action = "created" if new else "updated" if diff else "unchanged"
        setattr(self, action, getattr(self, action) + 1)
        if action == "unchanged":
            self.unchanged_rows.add(row)
        if diff:
            self.digest = hashlib.sha256(f"{self.digest}{row}{label!r}{diff!r}".encode()).hexdigest()
        if diff and getattr(self, action) <= MAX_SAMPLES:
            self.changes.append({"row": row, "action": action, "label": label, "diff": diff})

    def by_urgency(self, seen: Collection[tuple[str | None, str]] = ()) -> list[Problem]:
        """Rejected rows, then other new problems, then old ones. `seen` are the last import's columns and causes."""
        standing_rows = self.unchanged_rows - self.lossy_rows
        problems = []
        for problem in self.problems:
            was_seen = problem.row in self.unchanged_rows and (problem.column, problem.message) in seen
            is_old = not problem.rejected and (problem.row in standing_rows or was_seen)
            problems.append(replace(problem, new=False) if is_old else problem)
        return sorted(problems, key=lambda problem: (not problem.new, not problem.rejected, problem.row or 0))

    def as_dict(self) -> dict[str, Any]:
        problems = sorted(self.by_urgency(), key=lambda problem: problem.row or 0)
        changes = sorted(self.changes, key=lambda change: change["row"])
        public = {name: value for name, value in vars(self).items() if not isinstance(value, set)}
        return public | {"problems": [asdict(problem) for problem in problems], "changes": changes}
