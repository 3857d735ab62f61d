"""Two things that a cell can say besides a value: that its field is to be emptied, or a value for each unit."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from analysis import InputError
from inventory.bridge_file import FIELDS, STRUCTURE_FIELDS
from inventory.importers import values
from inventory.importers.bridge_fields import bridge_parsers
from inventory.importers.cells import Cells

CLEAR_WORDS = {"(clear)", "(apagar)", "(limpar)"}
BETWEEN_UNITS = "|"


@dataclass
class Marks:
    cleared: list[str] = field(default_factory=list)
    for_each_unit: dict[str, list[Any]] = field(default_factory=dict)  # with KEEP for a unit that is left as it is


KEEP = object()


def take_marks(cells: Cells) -> dict[int, Marks]:
    """By row number. The marked cells are emptied, so that nothing else reads them as values."""
    found: dict[int, dict[str, str]] = defaultdict(dict)
    for name, index in cells.columns.items():
        splits = name in STRUCTURE_FIELDS
        for number, row in cells.table.rows:
            cell = row[index]
            if isinstance(cell, str) and (("(" in cell and _clears(cell)) or (splits and BETWEEN_UNITS in cell)):
                found[number][name] = cell
    if not found:
        return {}

    def emptied(number: int, row: Any) -> Any:
        marked = {cells.columns[name] for name in found.get(number, ())}
        return [None if index in marked else cell for index, cell in enumerate(row)] if marked else row

    cells.table = replace(cells.table, rows=[(number, emptied(number, row)) for number, row in cells.table.rows])
    parsers = bridge_parsers(cells)
    marks: dict[int, Marks] = defaultdict(Marks)
    for number, texts in found.items():
        for name, text in texts.items():
            try:
                if not _clears(text):
                    pieces = text.split(BETWEEN_UNITS)
                    marks[number].for_each_unit[name] = [_value(piece, parsers[name]) for piece in pieces]
                elif name in FIELDS and name not in ("code", "units"):
                    marks[number].cleared.append(name)
                else:
                    raise InputError("A file cannot empty this column. Use the bridge's page.")
            except InputError as error:
                cells.report.ignore(number, cells.header(name), error)
    return dict(marks)


def _clears(text: str) -> bool:
    return text.strip().lower() in CLEAR_WORDS


def _value(piece: str, parser: Any) -> Any:
    if _clears(piece):
        return None
    value = None if values.is_blank(piece) else parser(piece.strip())
    return KEEP if value is None else value
