"""What a row asks to change: its values, less those that it only carries along from an earlier day."""

import math
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext

from analysis import InputError
from inventory.bridge_file import FIELDS, Document
from inventory.errors import explain
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.cells import Cells
from inventory.importers.marks import Marks
from inventory.importers.origins import Origin, same_value, values_of
from inventory.importers.values import is_blank
from inventory.labels import labelled, plain
from inventory.merge import TOGETHER
from inventory.versions import Entry

Replaced = dict[str, list[tuple[Any, Entry]]]
_LOWER_IS_STRICTER = ("posted_limit_t", "clearance_m", "condition")


def taken_for_safety(error: InputError) -> str:
    return gettext("{cause} The file is the stricter, so it was followed.").format(cause=explain(error))


def who_and_when(entry: Entry) -> dict[str, str]:
    return {"name": entry.author, "date": plain(timezone.localdate(entry.at))}


def keep_only_typed(row: BridgeRow, origin: Origin, marks: Marks, cells: Cells) -> None:
    """For an export: take out of the row the values that were exported in it."""
    seen, values = origin.seen, row.values
    if origin.version is not None:
        _report_emptied(row, origin, marks, cells)
    for name in list(values):
        is_as_exported = same_value(values[name], seen.get(name))
        if is_as_exported or (name == "units" and values[name] == _public_units(seen)):
            del values[name]
    if "condition" in values and "inspected_on" in seen:
        values.setdefault("inspected_on", seen["inspected_on"])


def _public_units(document: Document) -> list[Document]:
    return [{name: value for name, value in unit.items() if name != "details"} for unit in document.get("units", ())]


def _report_emptied(row: BridgeRow, origin: Origin, marks: Marks, cells: Cells) -> None:
    # The public's exports have no second-level data.
    absent = origin.seen.keys() - row.values.keys() - {*marks.cleared, *marks.for_each_unit, "details", "code"}
    for name in (name for name in FIELDS if name in absent and name in cells.columns):
        if is_blank(origin.cells[cells.columns[name]]):
            cause = gettext("An empty cell changes nothing. To empty this field, type (clear).")
            cells.report.note_loss(row.number, cells.header(name), cause)


def drop_replaced(row: BridgeRow, current: Document, replaced: Replaced, cells: Cells) -> None:
    """Take out of the row, and report, each value that somebody has since put right."""
    values = row.values
    for name in list(values):
        if name not in values or name in ("code", "inspected_on") or not replaced.get(name):
            continue
        if all(same_value(values[name], value) for value in values_of(current, name) or [None]):
            continue
        entry = next((entry for value, entry in replaced[name] if same_value(values[name], value)), None)
        if entry is None or (name == "condition" and _is_a_new_inspection(values, current, replaced)):
            continue
        error = InputError(
            "The record had this value, {value}, until {name} changed it on {date}.",
            value=labelled(name, values[name])[1][:60],
            **who_and_when(entry),
        )
        # An agency's own file may be the newer word, and a lower limit must never be dropped on a guess.
        if not cells.is_export and name in _LOWER_IS_STRICTER and values[name] < current.get(name, math.inf):
            cells.report.note(row.number, cells.header(name), taken_for_safety(error))
            continue
        cells.report.ignore(row.number, cells.header(name), error)
        group = next((group for group in TOGETHER if name in group and name != "km_end"), (name,))
        for member in group:
            values.pop(member, None)


def _is_a_new_inspection(values: Document, current: Document, replaced: Replaced) -> bool:
    known = [current.get("inspected_on", ""), *(day for day, _ in replaced.get("inspected_on", ()))]
    return bool(values.get("inspected_on", "") > max(known))
