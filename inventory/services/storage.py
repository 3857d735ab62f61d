"""The one path by which bridge documents reach the tables, for one edit as for a whole import."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import shapely
from django.conf import settings
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from analysis.codes import lightest_class
from inventory.bridge_file import OWN_FIELDS, UNIT_FIELDS, Document, crossings_of, units_of
from inventory.choices import Completeness, Placement
from inventory.database import insert_rows, to_ewkb, update_rows
from inventory.history import Author, action_of, authorship, difference
from inventory.models import Bridge, Change, Crossing, Inspection, StructuralUnit
from inventory.parts import IDS
from inventory.placing import RoadLines
from inventory.quality import missing_fields
from inventory.services.engineer_only import require_engineer_for
from inventory.signals import Event, Notice
from inventory.text import fold

BATCH = 2000
_COLUMNS = [field.attname for field in Bridge._meta.concrete_fields if not field.primary_key]
_STORED_AS_GIVEN = (*OWN_FIELDS, IDS, "road", "km", "km_end", "relation")
_PLACE_COLUMNS = ("geometry", "placement", "town", "search_text")


class Edit(NamedTuple):
    pk: int | None  # None for a new bridge
    before: Document
    after: Document


def store(edits: Sequence[Edit], author: Author, lines: RoadLines) -> list[Notice]:
    """Write at most BATCH tracked documents, with their history. Call inside `editing`. A notice for each, in order."""
    for edit in edits:
        require_engineer_for(edit.before, edit.after, author)
    now = timezone.now()
    rows = _with_places([_bridge_row(edit.after) | {"id": edit.pk, "updated_at": now} for edit in edits], lines)
    # A deleted bridge comes back under its old id, so that its history and the links to it hold.
    insert_rows(
        Bridge, [row for row, edit in zip(rows, edits, strict=True) if edit.pk and not edit.before], with_ids=True
    )
    if old := [row for row, edit in zip(rows, edits, strict=True) if edit.before]:
        pks = [row["id"] for row in old]
        _keep_set_due_dates(old)
        update_rows(Bridge, _COLUMNS, old)
        Crossing.objects.filter(bridge_id__in=pks).delete()
        StructuralUnit.objects.filter(bridge_id__in=pks).delete()
    if new := [row for row in rows if not row["id"]]:
        insert_rows(Bridge, new)
        ids = dict(Bridge.objects.filter(code__in=[row["code"] for row in new]).order_by().values_list("code", "id"))
        for row in new:
            row["id"] = ids[row["code"]]
    stored = [edit._replace(pk=row["id"]) for edit, row in zip(edits, rows, strict=True)]
    insert_rows(Crossing, (row for edit in stored for row in _crossing_rows(edit)))
    insert_rows(
        StructuralUnit,
        (unit | {"bridge_id": e.pk, "position": n} for e in stored for n, unit in enumerate(units_of(e.after))),
    )
    log_edits(stored, author)
    return [Notice(events_of(edit.before, edit.after), edit.pk) for edit in stored]


def log_edits(edits: Sequence[Edit], author: Author) -> None:
    if all(edit.before == edit.after for edit in edits):
        return
    common = authorship(author) | {"at": timezone.now(), "subject": "bridge"}
    insert_rows(
        Change,
        (
            common
            | {"subject_id": pk, "bridge_id": pk, "label": (after or before)["code"]}
            | {"action": action_of(before, after), "diff": diff}
            for pk, before, after in edits
            if (diff := difference(before, after))
        ),
    )


def refresh_due_dates(documents: Mapping[int, Document], author: Author, lines: RoadLines) -> None:
    """After the inspections of at most BATCH bridges have changed, since one may set the next one's date."""
    store([Edit(pk, document, document) for pk, document in documents.items()], author, lines)


def place_again() -> None:
    """After the roads have changed. Call inside `editing`."""
    lines, last = RoadLines(), 0
    names = ("id", "code", "name", "municipality", "road", "km", "latitude", "longitude")
    while rows := list(Bridge.objects.filter(pk__gt=last).order_by("pk").values(*names)[:BATCH]):
        update_rows(Bridge, _PLACE_COLUMNS, _with_places(rows, lines))
        last = rows[-1]["id"]


def _bridge_row(document: Document) -> dict[str, Any]:
    row = {field: document[field] for field in _STORED_AS_GIVEN if field in document}
    units = units_of(document)
    for field in ("design_class", "system", "year_built"):
        if len(values := {unit.get(field) for unit in units}) == 1 and None not in values:
            row[field] = values.pop()
        elif field == "design_class" and None not in values:
            row[field] = lightest_class(map(str, values))
    missing = missing_fields(document)
    level = Completeness.NO_CLASS if "design_class" in missing else Completeness.PARTIAL
    row["completeness"] = (level if missing else Completeness.COMPLETE).value
    if "inspected_on" in document:
        interval = timedelta(days=settings.INSPECTION_INTERVAL_DAYS)
        row["inspection_due_on"] = (date.fromisoformat(document["inspected_on"]) + interval).isoformat()
    return row


def _keep_set_due_dates(rows: list[dict[str, Any]]) -> None:
    latest = Inspection.objects.filter(bridge=OuterRef("bridge")).values("pk")[:1]
    inspections = Inspection.objects.filter(bridge_id__in=[row["id"] for row in rows], pk=Subquery(latest))
    found = {pk: dates for pk, *dates in inspections.values_list("bridge", "inspected_on", "next_due_on")}
    for row in rows:
        day, due_on = found.get(row["id"], (None, None))
        # A grade that was typed without a date does not put off the next inspection.
        if day and row.get("inspected_on") in (None, day.isoformat()):
            row["inspection_due_on"] = (due_on or day + timedelta(days=settings.INSPECTION_INTERVAL_DAYS)).isoformat()


def _with_places(rows: list[Any], lines: RoadLines) -> list[dict[str, Any]]:
    placed, positions = [], []
    for row in rows:
        stretch = lines.at(row["road"], row["km"]) if row.get("road") else None
        row["town"] = row.get("municipality") or (stretch.town if stretch else "")
        row["search_text"] = fold(" ".join(row.get(field, "") for field in ("code", "name", "town", "road")))
        row["placement"] = Placement.UNPLACED.value
        if row.get("latitude") is not None:
            row["placement"] = Placement.COORDINATES.value
            positions.append((row["longitude"], row["latitude"]))
        elif stretch:
            row["placement"] = Placement.KM.value
            positions.append(stretch.position(row["km"]))
        else:
            continue
        placed.append(row)
    for row, point in zip(placed, to_ewkb(shapely.points(positions)) if positions else (), strict=True):
        row["geometry"] = point
    return rows


def _crossing_rows(edit: Edit) -> list[dict[str, Any]]:
    rows: list[Document] = [
        crossing | {"bridge_id": edit.pk, "position": n} for n, crossing in enumerate(crossings_of(edit.after))
    ]
    for row in rows:
        if "km" in row:
            along_km = 0 if row.get("relation") == "over" else edit.after.get("length_m", 0) / 1000
            row["km_min"], row["km_max"] = sorted((row["km"], row.get("km_end", round(row["km"] + along_km, 6))))
    return rows


def events_of(before: Document, after: Document) -> frozenset[Event]:
    if not before:
        return frozenset({Event.ADDED})

    def addresses(document: Document) -> list[Document]:
        return [crossing | {"clearance_m": None} for crossing in crossings_of(document)]

    def structure(document: Document) -> list[Any]:
        units = [[unit.get(field) for field in UNIT_FIELDS] for unit in units_of(document)]
        return [document.get("ratings"), document.get("kind"), document.get("length_m"), *units]

    def lowered(field: str, old: Document, new: Document) -> bool:
        return bool(new.get(field, math.inf) < old.get(field, math.inf))

    pairs = list(zip(crossings_of(before), crossings_of(after), strict=False))
    # A clearance that is no longer known may be lower than the one relied on.
    clearance = any(lowered("clearance_m", a, b) or "clearance_m" in a.keys() - b.keys() for a, b in pairs)
    happened = {
        Event.MOVED: addresses(before) != addresses(after),
        Event.POSTED: clearance or lowered("posted_limit_t", before, after),
        Event.DOWNGRADED: lowered("condition", before, after),
        Event.CONDITION_CHANGED: any(before.get(name) != after.get(name) for name in ("condition", "inspected_on")),
        Event.STRUCTURE_CHANGED: structure(before) != structure(after),
    }
    return frozenset(event for event, did in happened.items() if did)
