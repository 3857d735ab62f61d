"""Reads of the cadastre, each in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import shapely
from django.db.models import ExpressionWrapper, F, QuerySet, TextField

from inventory.addresses import without_state
from inventory.bridge_file import (
    CROSSING_FIELDS,
    OWN_FIELDS,
    UNIT_FIELDS,
    Document,
    assembled,
    record_of,
)
from inventory.models import Approval, Bridge, Crossing, Presumption, Restriction, StructuralUnit, Survey
from inventory.records import (
    ApprovalRecord,
    BridgeRecord,
    Envelope,
    Presumed,
    PresumptionRecord,
    RestrictionRecord,
)
from inventory.recurrence import RESTRICTION_FIELDS, restriction_record

Bridges = Iterable[int] | QuerySet[Bridge] | None


def _of(rows: QuerySet[Any], key: str, bridges: Bridges) -> QuerySet[Any]:
    if bridges is None:
        return rows
    if isinstance(bridges, range) and bridges.step == 1:
        return rows.filter(**{f"{key}__gte": bridges.start, f"{key}__lt": bridges.stop})
    return rows.filter(**{f"{key}__in": bridges.values("pk") if isinstance(bridges, QuerySet) else bridges})


def _by_bridge(rows: QuerySet[Any], names: Iterable[str], bridges: Bridges) -> dict[int, list[Document]]:
    grouped = defaultdict(list)
    names = tuple(names)
    for bridge_id, *values in _of(rows, "bridge_id", bridges).values_list("bridge_id", *names):
        grouped[bridge_id].append({n: v for n, v in zip(names, values, strict=True) if v is not None and v != ""})
    return grouped


def _read(bridges: Bridges, *columns: str, **extra: Any) -> dict[int, Document]:
    # A bridge added between these queries reads as one of which nothing is known, and that never passes.
    crossings = _by_bridge(Crossing.objects.all(), CROSSING_FIELDS, bridges)
    units = _by_bridge(StructuralUnit.objects.all(), ("name", *UNIT_FIELDS), bridges)
    documents = {}
    for own in _of(Bridge.objects.order_by(), "pk", bridges).values("id", *OWN_FIELDS, *columns, **extra):
        pk = own.pop("id")
        own["inspected_on"] = own["inspected_on"] and own["inspected_on"].isoformat()
        documents[pk] = assembled(own, crossings.get(pk, [{}]), units.get(pk, [{}]))
    return documents


def _fixed(bridges: Bridges) -> Bridges:
    return bridges if bridges is None or isinstance(bridges, QuerySet | range) else list(bridges)


def bridge_documents(bridges: Bridges = None) -> dict[int, Document]:
    """Bridges in the form of a bridge file, by id. Takes ids, a queryset, or None for all. Three queries."""
    return _read(_fixed(bridges))


def tracked_documents(bridges: Bridges = None) -> dict[int, Document]:
    """The same, with the ids of their units and crossings, as edits and history take them: see `inventory.parts`."""
    return _read(_fixed(bridges), "part_ids")


def bridge_document(bridge: Bridge) -> Document:
    return bridge_documents([bridge.pk])[bridge.pk]


def bridge_records(bridges: Bridges = None, *, draft: Presumption | None = None) -> dict[int, BridgeRecord]:
    """What the checks take, by id, with the signed presumptions applied. Five queries.

    A `draft` is applied as if it had just been signed.
    """
    bridges = _fixed(bridges)
    # As text, to be parsed in one call.
    documents = _read(bridges, point=ExpressionWrapper(F("geometry"), TextField()))
    placed = [document for document in documents.values() if "point" in document]
    points = shapely.from_wkb([document["point"] for document in placed])
    for document, position in zip(placed, shapely.get_coordinates(points).tolist(), strict=True):
        document["longitude"], document["latitude"] = position
    restrictions = _by_bridge(Restriction.objects.filter(bridge__isnull=False), RESTRICTION_FIELDS, bridges)
    presumptions = presumption_records(draft)
    records = {}
    for pk, document in documents.items():
        record = record_of(document, pk, [restriction_record(row) for row in restrictions.get(pk, ())])
        for presumption in presumptions:
            if any(presumption.covers(record.crossings, unit.structure.year_built) for unit in record.units):
                record = presumption.applied_to(record)
        records[pk] = record
    return records


def presumption_records(draft: Presumption | None = None) -> list[PresumptionRecord]:
    """Those in force, in the order that they apply: the most specific first, and then the newest."""
    signed = Presumption.objects.filter(revoked_on=None).order_by("-id")
    records = [_presumption_record(row) for row in (draft, *signed) if row]
    return sorted(records, key=lambda record: record.specificity, reverse=True)


def _presumption_record(row: Presumption) -> PresumptionRecord:
    values = {field: getattr(row, field) for field in ("design_class", "system", "scheme", "roadway_width_m")}
    values["span_range_m"] = row.max_span_m and (row.min_span_m, row.max_span_m)
    presumed = [Presumed(field, v, row.signer_name, row.signed_on, row.reason) for field, v in values.items() if v]
    stretches = defaultdict(list)
    for road, low_km, high_km in row.stretches:
        stretches[without_state(road)].append((road, low_km, high_km))
    return PresumptionRecord(
        tuple(presumed),
        row.road or None,
        row.km_from,
        row.km_to,
        row.year_from,
        row.year_to,
        dict(stretches),
        by_region=bool(row.municipalities),
    )


def approval_record(row: Approval) -> ApprovalRecord:
    envelope = Envelope(**{field.name: getattr(row, field.name) for field in fields(Envelope)})
    signer = row.owner_engineer or row.signer_name
    return ApprovalRecord(row.pk, envelope, signer, row.signed_on, row.starts_on, row.ends_on, row.conditions)


def road_restrictions(roads: Iterable[str] | None = None) -> list[RestrictionRecord]:
    """Closures and limits on km ranges, of any date. Those on bridges are in each bridge's record."""
    rows = Restriction.objects.filter(bridge=None)
    rows = rows if roads is None else rows.filter(road__in=list(roads))
    return [restriction_record(row) for row in rows.values(*RESTRICTION_FIELDS)]


def surveyed_ranges(roads: Iterable[str] | None = None) -> dict[str, list[tuple[float, float]]]:
    """For each road, the surveyed km ranges, joined and in order."""
    rows = Survey.objects.all() if roads is None else Survey.objects.filter(road__in=list(roads))
    return joined_ranges(rows.values_list("road", "km_from", "km_to"))


def joined_ranges(rows: Iterable[tuple[str, float, float]]) -> dict[str, list[tuple[float, float]]]:
    joined: dict[str, list[tuple[float, float]]] = {}
    for road, km_from, km_to in sorted(rows):
        ranges = joined.setdefault(road, [])
        if ranges and km_from <= ranges[-1][1]:
            ranges[-1] = (ranges[-1][0], max(ranges[-1][1], km_to))
        else:
            ranges.append((km_from, km_to))
    return joined
