"""Importing bridges: plan what each row changes, then write it all in one transaction."""

from collections import Counter
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from statistics import median

from django.utils.translation import gettext

from analysis import InputError
from inventory.bridge_file import Document
from inventory.collector import without_collector
from inventory.database import refresh_statistics
from inventory.errors import explain
from inventory.history import Author, difference, editing, open_change_set
from inventory.importers.attached import Additions, Attached, store_attached
from inventory.importers.bridge_rows import BridgeRow, bridge_rows
from inventory.importers.cells import Cells, Options, Progress
from inventory.importers.columns import ROAD_LAYOUTS, layout_of
from inventory.importers.coverage import Stretches, declared_stretches, without_doubtful, without_misnamed
from inventory.importers.files.table import Table
from inventory.importers.marks import Marks, take_marks
from inventory.importers.matching import match
from inventory.importers.merging import Merger
from inventory.importers.nbi import from_nbi
from inventory.importers.origins import Origins
from inventory.importers.report import ImportReport
from inventory.importers.snbi import from_snbi
from inventory.importers.typed import who_and_when
from inventory.models import Bridge, Crossing, StructuralUnit
from inventory.parts import untracked
from inventory.placing import RoadLines
from inventory.revision import writers_turn
from inventory.selectors import tracked_documents
from inventory.services.engineer_only import refusal
from inventory.services.grades import Grade, inspected_grades
from inventory.services.storage import BATCH, Edit, refresh_due_dates, store
from inventory.services.surveys import add_surveys, undeclared
from inventory.services.validation import off_the_network

_TRANSLATIONS = {"NBI": from_nbi, "SNBI": from_snbi}


@dataclass
class _Plan:
    edits: list[Edit] = field(default_factory=list)
    attached: dict[str, Attached] = field(default_factory=dict)  # by code
    surveys: Stretches = field(default_factory=list)
    unknown_roads: Counter[str] = field(default_factory=Counter)
    off_the_roads: set[int] = field(default_factory=set)  # rows that name a road, but that no trip on it would find


@without_collector()
def import_bridges(
    table: Table, options: Options, *, author: Author, progress: Progress = lambda _: None
) -> ImportReport:
    author.require_staff()
    layout = layout_of(table.headers)
    cells = (
        Cells(_TRANSLATIONS[layout](table), "bridges", replace(options, mapping={}))
        if layout in _TRANSLATIONS
        else Cells(table, "bridges", options)
    )
    cells.report.layout = layout
    has = cells.columns.keys()
    addressed = "address" in has or ("km" in has and bool({"road", "federal_road"} & has))
    drawn = cells.geometries is not None or bool({"latitude", "northing"} & has)
    cells.require(addressed or drawn or ("code" in has and len(has) > 1), gettext("road and km, or coordinates"))
    stretches = declared_stretches(options.surveyed) if options.surveyed is not None else []
    if stretches and not table.rows:
        raise InputError("A file with no rows cannot declare roads surveyed.")
    lines = RoadLines()
    marks = take_marks(cells)
    rows = bridge_rows(cells, lines, lambda share: progress(0.3 * share))
    _refuse_roads(rows, cells)
    with nullcontext() if options.dry_run else writers_turn():
        plan = _plan(rows, marks, cells, lines, lambda share: progress(0.3 + 0.3 * share))
        _refuse_engineers_work(plan, author)
        if stretches:
            lost = plan.off_the_roads | {p.row for p in cells.report.problems if p.rejected and p.row}
            stretches = without_doubtful(stretches, lost, cells)
            stretches = stretches and without_misnamed(stretches, plan.unknown_roads, cells)
            cells.report.surveyed_km = round(sum(km_to - km_from for _, km_from, km_to in stretches), 3)
            plan.surveys = undeclared(stretches)
        if not options.dry_run and (plan.edits or plan.surveys):
            _apply(plan, lines, author, lambda share: progress(0.6 + 0.4 * share))
            cells.report.change_set = open_change_set(author)
    return cells.report


def import_documents(documents: Iterable[Document], options: Options | None = None, *, author: Author) -> ImportReport:
    """The same, for bridges that are already in the form of bridge files."""
    table = Table.of(list(documents))
    return import_bridges(table, options or Options(), author=author) if table.rows else ImportReport()


def _refuse_roads(rows: list[BridgeRow], cells: Cells) -> None:
    extents_km = [abs(row.values["km_end"] - row.values["km"]) for row in rows if "km_end" in row.values]
    lines = any("Line" in geometry.geom_type for geometry in (cells.geometries or {}).values())
    if cells.report.layout in ROAD_LAYOUTS or (
        lines and median(extents_km or [99 if "km_end" in cells.columns else 0]) > 2
    ):
        raise InputError("This file holds roads, not bridges.")


def _refuse_engineers_work(plan: _Plan, author: Author) -> None:
    """The whole file, and in its preview too: a bridge imported without its low rating would pass by its class."""
    for edit in plan.edits:
        if cause := refusal(edit.before, edit.after, author):
            raise InputError("{cause} Ask one to import this file.", cause=cause)


def _without_deleted(rows: list[BridgeRow], origins: Origins, cells: Cells) -> list[BridgeRow]:
    """An export does not bring back a bridge that was deleted after it was made."""
    gone = set()
    for row, deletion in origins.identify(rows):
        cause = gettext("{name} deleted this bridge on {date}. To bring it back, undo that in the history.")
        cells.report.note(row.number, cells.header("code"), cause.format(**who_and_when(deletion)))
        cells.report.unchanged += 1
        gone.add(row.number)
    return [row for row in rows if row.number not in gone]


def _plan(rows: list[BridgeRow], marks: dict[int, Marks], cells: Cells, lines: RoadLines, progress: Progress) -> _Plan:
    plan, report, existing = _Plan(), cells.report, tracked_documents()
    origins = Origins(cells, existing)
    additions = Additions(cells, origins)
    matched = list(match(_without_deleted(rows, origins, cells), existing, report))
    codes = {document["code"] for document in existing.values()} | {row.values.get("code", "") for row, _ in matched}
    merger = Merger(cells, lines, origins, marks, inspected_grades(), codes)
    for done, (row, pk) in enumerate(matched, 1):
        before = existing[pk] if pk else {}
        if done % BATCH == 0:
            progress(done / len(rows))
        # A stamped row is located by its stamp.
        is_stamped = pk is not None and origins.version_of(row, pk) is not None
        if not is_stamped and (cause := _unlocated(row, before, cells)):
            report.note(row.number, *cause, rejected=True)
            continue
        attached = additions.take(row, pk)
        added = [Grade.of_inspection(item) for item in attached.get("inspections", ())]
        after = merger.merged(row, pk, before, added)
        diff = difference(untracked(before), untracked(after)) | {
            name: [None, items] for name, items in attached.items()
        }
        report.count(row.number, after["code"], diff, new=not pk)
        if diff:
            plan.edits.append(Edit(pk, before, after))
        if attached:
            plan.attached[after["code"]] = attached
        if row.road_without_km and "road" not in after:
            plan.off_the_roads.add(row.number)
        if "road" in after and not lines.knows(after["road"]):
            plan.unknown_roads[after["road"]] += 1
        _report_place(row, after, cells, lines)
    if report.unplaced and not lines:
        report.note(
            None, None, gettext("There are no roads yet. Structures will appear on the map once theirs are imported.")
        )
    return plan


def _unlocated(row: BridgeRow, before: Document, cells: Cells) -> tuple[str | None, str] | None:
    values = row.values
    moved = "road" in values and values["road"] != before.get("road")
    if ("km" in values and "road" in values) or "latitude" in values or (before and ("km" in values or not moved)):
        return None
    cause = gettext("The row cannot be located: it needs a road and km, or coordinates.")
    if row.bad_address:
        return row.bad_address[0], f"{row.bad_address[1]} {cause}"
    return cells.header(*(("km",) if "road" in values else ("road", "federal_road", "address", "latitude"))), cause


def _report_place(row: BridgeRow, after: Document, cells: Cells, lines: RoadLines) -> None:
    fault = off_the_network(after["road"], after["km"], lines) if "road" in after else None
    if "road" in after and fault is None:
        return
    cells.report.unplaced += "latitude" not in after
    if fault is None:
        cause = gettext("The structure is on no road of the network, so no trip will check it. Give it a road and km.")
    elif lines:
        cause = f"{explain(fault.error)} {gettext('The structure was kept, and is found by its road and km.')}"
    else:
        return
    names = ("km",) if fault and fault.field == "km" else ("road", "federal_road")
    cells.report.note(row.number, cells.header(*names, "address"), cause)


def _apply(plan: _Plan, lines: RoadLines, author: Author, progress: Progress) -> None:
    with editing(author) as notices:
        for start in range(0, len(plan.edits), BATCH):
            edits = plan.edits[start : start + BATCH]
            stored = store(edits, author, lines)
            notices += [notice for notice in stored if notice.events]
            owners = [
                (notice.bridge_id or 0, edit.after)
                for notice, edit in zip(stored, edits, strict=True)
                if edit.after["code"] in plan.attached
            ]
            if owners:
                notices += store_attached([(pk, doc["code"], plan.attached[doc["code"]]) for pk, doc in owners], author)
                refresh_due_dates(dict(owners), author, lines)
            progress((start + len(edits)) / len(plan.edits))
        add_surveys(plan.surveys, author)
        if len(plan.edits) > BATCH:
            refresh_statistics(Bridge, Crossing, StructuralUnit)
