"""What an import did, or would do."""

from dataclasses import asdict, dataclass, field
from typing import Any

from django.utils.translation import gettext

from analysis import InputError
from inventory.errors import explain

MAX_SAMPLES = 200


@dataclass(frozen=True, slots=True)
class Problem:
    row: int | None  # as a spreadsheet numbers it, or the feature's number; None for the file as a whole
    column: str | None
    message: str
    rejected: bool = False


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

    def note(self, row: int | None, column: str | None, cause: str | InputError, *, rejected: bool = False) -> None:
        self.problems.append(Problem(row, column, cause if isinstance(cause, str) else explain(cause), rejected))
        self.rejected += rejected

    def ignore(self, row: int, column: str | None, error: InputError) -> None:
        self.note(row, column, gettext("{cause} The value was left out.").format(cause=explain(error)))

    def count(self, row: int, label: str, diff: dict[str, list[Any]], *, new: bool) -> None:
        action = "created" if new else "updated" if diff else "unchanged"
        setattr(self, action, getattr(self, action) + 1)
        if diff and getattr(self, action) <= MAX_SAMPLES:
            self.changes.append({"row": row, "action": action, "label": label, "diff": diff})

    def as_dict(self) -> dict[str, Any]:
        problems = sorted(self.problems, key=lambda problem: problem.row or 0)
        changes = sorted(self.changes, key=lambda change: change["row"])
        return vars(self) | {"problems": [asdict(problem) for problem in problems], "changes": changes}
