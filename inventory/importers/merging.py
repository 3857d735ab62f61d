"""A row's values over what the cadastre already holds. Nothing that the row lacks is wiped."""

from contextlib import suppress
from dataclasses import dataclass

from django.utils.translation import gettext

from analysis import InputError
from inventory.bridge_file import UNIT_FIELDS, Document, cleaned
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.cells import Cells
from inventory.importers.marks import Marks
from inventory.importers.origins import Origin, Origins
from inventory.importers.ratings import merged_ratings
from inventory.importers.typed import drop_replaced, keep_only_typed, who_and_when
from inventory.importers.units import take_values_of_one_unit, with_details_kept, with_unit_values
from inventory.importers.wording import in_words
from inventory.labels import conflict_values
from inventory.merge import merge
from inventory.parts import edited
from inventory.placing import RoadLines
from inventory.services.bridges import require_location
from inventory.services.grades import Grade, regraded
from inventory.services.moving import moved
from inventory.services.validation import size_faults

_NO_MARKS = Marks()
_ALONE = ("stiffness", "details", "units", "other_crossings")
# Fields that can each be possible and yet contradict one another.
_TOGETHER = (
    ("deck_width_m", "roadway_width_m", "footway_width_m"),
    ("girders", "girder_spacing_m"),
    ("hinges_m", "spans_m", "cantilevers_m"),
)


@dataclass
class Merger:
    cells: Cells
    lines: RoadLines
    origins: Origins
    marks: dict[int, Marks]  # by row
    inspected: dict[int, list[Grade]]  # by bridge
    codes: set[str]  # that bridges and rows have

    def merged(self, row: BridgeRow, pk: int | None, current: Document, added: list[Grade]) -> Document:
        """The bridge's new document, given the inspections that the row adds. What cannot stand is reported."""
        marks = self.marks.get(row.number, _NO_MARKS)
        if pk is None:
            after = _applied(row, {}, marks, self.cells)
        else:
            after = self._over(row, current, self.origins.of(row, pk), marks)
            # Of two inspections on one day, the last added counts.
            inspected = sorted((*reversed(added), *self.inspected.get(pk, ())), key=_day, reverse=True)
            try:
                after = regraded(current, after, inspected)
            except InputError as error:
                self.cells.report.ignore(row.number, self.cells.header("condition"), error)
                after = Grade.of_bridge(current).on(after)
        for fault in size_faults(after) if after != current else ():
            self.cells.report.note(row.number, self.cells.header(fault.field, "length_m"), fault.error)
        return after

    def _over(self, row: BridgeRow, current: Document, origin: Origin, marks: Marks) -> Document:
        cells = self.cells
        del row.values["code"]
        if origin.version is not None:
            keep_only_typed(row, origin, marks, cells)
        if origin.since:
            drop_replaced(row, current, self.origins.replaced_values(origin, current), cells)
        if origin.version is None and cells.is_export:
            keep_only_typed(row, origin, marks, cells)
        if origin.code:
            self._recode(row, origin.code, current)

        try:
            after, conflicts = merge(origin.seen, _applied(row, origin.seen, marks, cells), current)
            require_location(after)
        except InputError as error:
            cause = gettext("The row's changes do not fit the record as it now is, and were left out.")
            cells.report.note_loss(row.number, None, f"{cause} {in_words(error)}")
            return current
        for conflict in conflicts:
            label, theirs, mine = conflict_values(conflict)
            changed = (entry for entry in origin.since if conflict.part or conflict.field in entry.diff)
            cause = gettext(
                "{label}: {name} changed it on {date}. The record keeps {theirs}, and the file has {mine}. "
                "To replace it, export again or use the bridge's page."
            )
            by = who_and_when(next(changed, origin.since[0]))
            column = cells.header(conflict.field or "units", "units")
            cells.report.note_loss(row.number, column, cause.format(label=label, theirs=theirs, mine=mine, **by))
        return moved(current, after, self.lines, row.values)

    def _recode(self, row: BridgeRow, code: str, current: Document) -> None:
        if code in self.codes and code != current["code"]:
            error = InputError("Another bridge already has the code {code}.", code=repr(code))
            self.cells.report.ignore(row.number, self.cells.header("code"), error)
        else:
            self.codes.add(code)
            row.values["code"] = code


def _day(grade: Grade) -> str:
    return grade.day or ""


def _applied(row: BridgeRow, before: Document, marks: Marks, cells: Cells) -> Document:
    """The row's values and marks on the bridge as its author saw it."""
    implied = {name: value for name, value in row.implied.items() if name not in before}
    if "road" in before:
        implied.pop("other_crossings", None)
    if "units" in before or "units" in row.values:
        implied.pop("system", None)
    changes = implied | row.values
    if "ratings" in changes:
        changes["ratings"] = merged_ratings(row, before, cells)
    if marks is _NO_MARKS and all(before.get(name) == value for name, value in changes.items()):
        return before
    _keep_newer_grade(row, before, changes, cells)

    after = before
    if "units" in changes and (before or cells.is_export):
        # An export leaves a structural column empty where there are several units, so a value there was typed.
        of_every_unit = {name for name in UNIT_FIELDS if name != "length_m" and cells.is_export}
        first = {name: changes.pop(name) for name in list(changes) if name not in of_every_unit}
        after = _with_units(row, before, first, cells)
    for_each = take_values_of_one_unit(changes, after) if "units" in after else {}
    if changes:
        after = _what_stands(row, after, changes, cells)
    if for_each or marks.for_each_unit:
        after = with_unit_values(row, after, for_each | marks.for_each_unit, cells)
    return _cleared(row, after, marks.cleared, cells) if marks.cleared else after


def _with_units(row: BridgeRow, before: Document, changes: Document, cells: Cells) -> Document:
    after = _what_stands(row, before, changes, cells)
    given = changes["units"]
    if not before or not isinstance(given, list) or len(given) != len(after.get("units", [after])):
        return after
    try:
        return with_details_kept(before, after, [unit if isinstance(unit, dict) else {} for unit in given])
    except InputError as error:
        cells.report.ignore(row.number, cells.header("units"), error)
        return _what_stands(row, before, {name: value for name, value in changes.items() if name != "units"}, cells)


def _cleared(row: BridgeRow, document: Document, names: list[str], cells: Cells) -> Document:
    # Half a position is none, and a date without its grade says nothing.
    along = {"latitude": ["longitude"], "longitude": ["latitude"], "condition": ["inspected_on"], "road": ["km"]}
    for name in names:
        try:
            emptied = edited(document, dict.fromkeys((name, *along.get(name, ()))))
            require_location(emptied)
            document = emptied
        except InputError as error:
            cells.report.ignore(row.number, cells.header(name), error)
    return document


def _keep_newer_grade(row: BridgeRow, before: Document, changes: Document, cells: Cells) -> None:
    """Importing last year's file again must not undo this year's inspection."""
    if "inspected_on" not in before:
        return
    older = changes.get("inspected_on", "9999") < before["inspected_on"]
    raised = "inspected_on" not in changes and changes.get("condition", 0) > before.get("condition", 5)
    if older or raised:
        changes.pop("inspected_on", None)
        if changes.pop("condition", None) not in (None, before.get("condition")):
            error = InputError("The inspection of {date} gave another grade.", date=before["inspected_on"])
            cells.report.ignore(row.number, cells.header("condition"), error)


def _what_stands(row: BridgeRow, before: Document, changes: Document, cells: Cells) -> Document:
    with suppress(InputError):
        return edited(before, changes)
    groups = (*_TOGETHER, *((name,) for name in _ALONE))
    doubtful = {name for group in groups for name in group}
    kept = {name: value for name, value in changes.items() if name not in doubtful}
    try:
        document = edited(before, kept)
    except InputError as error:
        cells.report.ignore(row.number, None, error)
        document = before or cleaned({name: kept.get(name) for name in ("code", "road", "km", "latitude", "longitude")})
    for group in groups:
        if values := {name: changes[name] for name in group if name in changes}:
            try:
                document = edited(document, values)
            except InputError as error:
                for name in values:
                    cells.report.ignore(row.number, cells.header(name), error)
    return document
