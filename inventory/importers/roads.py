"""Importing roads. A stretch is known by its road and km; one that the file has cut anew is replaced."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any

import shapely
from django.utils.translation import gettext

from inventory.database import insert_numbered, insert_rows, refresh_statistics, update_rows
from inventory.history import Author, action_of, authorship, columns_of, difference, editing, open_change_set
from inventory.importers.cells import Cells, Options, Progress
from inventory.importers.files.table import Table
from inventory.importers.orientation import Segment, orient
from inventory.importers.owners import name_owners
from inventory.importers.repairs import repair
from inventory.importers.report import ImportReport
from inventory.importers.road_rows import road_rows
from inventory.models import Change, RoadSegment
from inventory.revision import writers_turn
from inventory.selectors import joined_ranges
from inventory.services.owners import add_owners
from inventory.services.storage import BATCH, place_again
from inventory.signals import Event, Notice

_COLUMNS = [field.attname for field in RoadSegment._meta.concrete_fields if not field.primary_key]
Pair = tuple[Segment, Segment]  # before and after; an empty one does not exist


def import_roads(
    table: Table, options: Options, *, author: Author, progress: Progress = lambda _: None
) -> ImportReport:
    author.require_staff()
    cells = Cells(table, "roads", options)
    rows = road_rows(cells)
    repair(rows, cells.report)
    progress(0.4)
    with nullcontext() if cells.report.dry_run else writers_turn():
        header = cells.header("operator") or ""
        owners = name_owners([segment for _, segment in rows], cells.report, operator_header=header)
        if owners and not cells.report.dry_run:
            add_owners(owners, author)
        _import(rows, cells.report, author, turn="km_start" in cells.columns)
    return cells.report


def import_segments(segments: Iterable[Segment], *, author: Author, dry_run: bool = False) -> ImportReport:
    """The same, for the fields of RoadSegment, already clean and with lines that run with their km."""
    author.require_staff()
    report = ImportReport(dry_run=dry_run)
    _import(list(enumerate(segments, 1)), report, author, turn=False)
    return report


def _key(segment: Segment) -> tuple[str, float, float]:
    return segment["road"], segment["km_start"], segment["km_end"]


def _import(rows: list[tuple[int, Segment]], report: ImportReport, author: Author, *, turn: bool) -> None:
    with nullcontext() if report.dry_run else writers_turn():
        covered = joined_ranges(_key(segment) for _, segment in rows)
        stored: dict[tuple[str, float, float], list[Segment]] = defaultdict(list)
        neighbours = []
        for old in RoadSegment.objects.order_by("id").values("id", *_COLUMNS):
            # Measured km shift whenever a line is redrawn, so a file replaces such a road whole.
            if (old["measured"] and old["road"] in covered) or any(
                low <= old["km_start"] and old["km_end"] <= high for low, high in covered.get(old["road"], ())
            ):
                stored[_key(old)].append(dict(old))
            else:
                neighbours.append(dict(old))
        if turn:
            orient([*neighbours, *(segment for _, segment in rows)])
        pairs = []
        for row, segment in rows:
            same = stored.get(_key(segment), [])
            same.sort(key=lambda old: old["geometry"] != segment.get("geometry"))
            before = same.pop(0) if same else {}
            after = before | segment
            diff = {} if after == before else _difference(before, after)
            report.count(row, _label(after), diff, new=not before)
            report.unplaced += after.get("geometry") is None
            pairs += [(before, after)] if diff else []
        replaced: list[Pair] = [(old, {}) for same in stored.values() for old in same]
        if replaced:
            cause = gettext("Stretches on record that the file divides differently are replaced: {count}.")
            report.note(None, None, cause.format(count=len(replaced)))
        if not report.dry_run and (pairs or replaced):
            _apply([*pairs, *replaced], author)
            report.change_set = open_change_set(author)


def _label(segment: Segment) -> str:
    return str(RoadSegment(road=segment["road"], km_start=segment["km_start"], km_end=segment["km_end"]))


def _difference(before: Segment, after: Segment) -> dict[str, list[Any]]:
    def known(segment: Segment) -> Segment:
        return {name: value for name, value in segment.items() if name != "id" and value not in (None, "", [])}

    diff = difference(known(before), known(after))
    if "geometry" in diff:
        diff["geometry"] = [line and _outline(line) for line in diff["geometry"]]
    return diff


def _outline(line: Any) -> str:
    points = shapely.get_coordinates(line)
    return f"{points[0, 1]:.5f},{points[0, 0]:.5f} → {points[-1, 1]:.5f},{points[-1, 0]:.5f} ({len(points)})"


def _apply(pairs: list[Pair], author: Author) -> None:
    with editing(author, network=True) as notices:
        common = authorship(author) | {"subject": "roadsegment"}
        for start in range(0, len(pairs), BATCH):
            batch = pairs[start : start + BATCH]
            RoadSegment.objects.filter(pk__in=[before["id"] for before, after in batch if not after]).delete()
            update_rows(RoadSegment, _COLUMNS, (after for before, after in batch if before and after))
            new_ids = iter(insert_numbered(RoadSegment, [after for before, after in batch if not before]))
            insert_rows(
                Change,
                (
                    common
                    | {"subject_id": before["id"] if before else next(new_ids), "label": _label(after or before)}
                    | {"replaced": columns_of(RoadSegment(**before)) if before else None}
                    | {"action": action_of(before, after), "diff": _difference(before, after)}
                    for before, after in batch
                ),
            )
        place_again()
        roads = sorted({(after or before)["road"] for before, after in pairs})
        notices += [Notice(frozenset({Event.ROAD_CHANGED}), road=road) for road in roads]
        if len(pairs) > BATCH:
            refresh_statistics(RoadSegment)
