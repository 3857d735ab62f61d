"""A row's structural values, for a bridge that has several units."""

from typing import Any

from analysis import InputError
from inventory.bridge_file import ONE_UNIT_FIELDS, Document, units_of
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.cells import Cells
from inventory.importers.marks import KEEP
from inventory.parts import by_id, edited, ids_of


def take_values_of_one_unit(changes: Document, document: Document) -> dict[str, Any]:
    """Remove those that units do not share. Spans as many as the units have between them are dealt out in order."""
    taken = {name: changes.pop(name) for name in ONE_UNIT_FIELDS if changes.get(name) is not None}
    counts = [len(unit.get("spans_m", ())) for unit in units_of(document)]
    for_each: dict[str, Any] = dict.fromkeys(taken, ())
    if all(counts) and sum(counts) == len(taken.get("spans_m", ())):
        spans_m = iter(taken["spans_m"])
        for_each["spans_m"] = [[next(spans_m) for _ in range(count)] for count in counts]
    return for_each


def with_unit_values(row: BridgeRow, document: Document, for_each: dict[str, list[Any]], cells: Cells) -> Document:
    """Reports a field that has not one value for each unit."""
    count = len(units_of(document))
    for name in [name for name, values in for_each.items() if len(values) != count]:
        error = InputError(
            "The bridge's structural units number {count}. Give a value for each, in order, with | between them.",
            count=count,
        )
        cells.report.ignore(row.number, cells.header(name), error)
    fitting = {name: values for name, values in for_each.items() if len(values) == count}
    if not fitting:
        return document
    units = [
        unit | {"id": key} | {name: values[index] for name, values in fitting.items() if values[index] is not KEEP}
        for index, (key, unit) in enumerate(by_id(document, "units").items())
    ]
    try:
        return edited(document, {"units": units})
    except InputError as error:
        for name in fitting:
            cells.report.ignore(row.number, cells.header(name), error)
        return document


def with_details_kept(before: Document, after: Document, given: list[Document]) -> Document:
    """A unit that a file lists without second-level data keeps its own, as with any value that a file lacks."""
    old = by_id(before, "units")
    units = []
    for key, unit, as_given in zip(ids_of(after, "units"), units_of(after), given, strict=False):
        details = old.get(key, {}).get("details") if "details" not in as_given else None
        units.append(unit | {"id": key} | ({"details": details} if details else {}))
    is_any_kept = any("details" in unit and "details" not in one for unit, one in zip(units, given, strict=True))
    return edited(after, {"units": units}) if is_any_kept else after
