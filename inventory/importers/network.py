"""Importing what the network adds to an agency's files: an OpenStreetMap extract, and a list of towns."""

import unicodedata
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import shapely
from django.utils.translation import gettext

from analysis import InputError
from inventory.history import Author, difference, editing
from inventory.importers import values
from inventory.importers.bridges import import_documents
from inventory.importers.cells import Options
from inventory.importers.columns import header_key
from inventory.importers.coordinates import coordinate
from inventory.importers.files.table import Table, is_total
from inventory.importers.osm import read_osm
from inventory.importers.report import ImportReport
from inventory.importers.roads import import_segments
from inventory.models import RoadSegment, Town
from inventory.placing import check_position
from inventory.revision import writers_turn
from inventory.services.rows import delete_row
from inventory.services.surveys import add_surveys, undeclared
from inventory.signals import Event, Notice
from inventory.text import quoted

# IBGE numbers the states by region.
_REGIONS = {
    11: "RO AC AM RR PA AP TO",
    21: "MA PI CE RN PB PE AL SE BA",
    31: "MG ES RJ",
    35: "SP",
    41: "PR SC RS",
    50: "MS MT GO DF",
}
_IBGE = {str(code): state for first, states in _REGIONS.items() for code, state in enumerate(states.split(), first)}
_HEADERS = {
    "name": (
        "name",
        "nome",
        "town",
        "municipio",
        "nomemunicipio",
        "nmmun",
        "nmmunicip",
        "cidade",
        "city",
        "localidade",
    ),
    "state": ("state", "uf", "siglauf", "sigla", "codigouf", "cduf", "coduf", "estado"),
    "latitude": ("latitude", "lat", "y"),
    "longitude": ("longitude", "lon", "long", "lng", "x"),
}


def import_osm(
    path: Path, *, author: Author, surveyed: bool = False, dry_run: bool = False
) -> tuple[ImportReport, ImportReport]:
    """The reports of the roads and of their structures, which are written together or not at all."""
    author.require_staff()
    extract = read_osm(path)
    stretches = [(segment["road"], 0.0, segment["km_end"]) for segment in extract.segments]
    with nullcontext() if dry_run else writers_turn():
        ends_km = {road: km_end for road, _, km_end in stretches}
        stored = RoadSegment.objects.filter(noded=True).values_list("pk", "road", "km_end")
        outdated = [pk for pk, road, km in stored if road in extract.closed or ends_km.get(road, km) < km]
        if outdated and not dry_run:
            _remove(outdated, author)
        roads = import_segments(extract.segments, author=author, dry_run=dry_run)
        structures = import_documents(extract.structures, Options(dry_run=dry_run), author=author)
        if surveyed:
            roads.surveyed_km = round(sum(ends_km.values()), 3)
            if not dry_run and (new := undeclared(stretches)):
                with editing(author):
                    add_surveys(new, author)
        if structures.rejected:
            # A road without its bridge would be a silent pass.
            raise InputError(
                "A bridge of the OpenStreetMap file cannot be recorded, so nothing was imported: {cause}",
                cause=next(problem.message for problem in structures.problems if problem.rejected),
            )
    roads.rejected += extract.report.rejected
    roads.problems += extract.report.problems + ([] if dry_run else structures.problems)
    return roads, structures


def _remove(ids: list[int], author: Author) -> None:
    with editing(author, network=True) as notices:
        for segment in RoadSegment.objects.in_bulk(ids).values():
            notices.append(Notice(frozenset({Event.ROAD_CHANGED}), road=segment.road))
            delete_row(segment, author)


def import_towns(table: Table, *, author: Author, dry_run: bool = False) -> ImportReport:
    """A town is known by its name and state."""
    author.require_staff()
    keys = [header_key(header) for header in table.headers]
    columns = {field: next((keys.index(n) for n in names if n in keys), None) for field, names in _HEADERS.items()}
    if columns["name"] is None or (None in (columns["latitude"], columns["longitude"]) and not table.geometries):
        raise InputError("A list of towns needs the columns name, latitude and longitude.")
    report = ImportReport(dry_run=dry_run)
    for number, _ in table.ragged:
        report.note(number, None, gettext("The row has too few or too many fields."), rejected=True)
    towns: dict[tuple[str, str], tuple[int, dict[str, Any]]] = {}
    for number, cells in table.rows:
        row = {field: cells[index] for field, index in columns.items() if index is not None and index < len(cells)}
        if is_total(cells):
            report.note(number, None, gettext("The row is a total."), rejected=True)
            continue
        try:
            town = _town(row, (table.geometries or {}).get(number))
        except InputError as error:
            report.note(number, None, error, rejected=True)
            continue
        first_row, first = towns.setdefault((town["name"], town["state"]), (number, town))
        if first != town:
            cause = gettext("Row {row} has another town of this name. Give each its state.")
            report.note(number, None, cause.format(row=first_row), rejected=True)
        report.duplicates += first == town and first_row != number
    with nullcontext() if dry_run else writers_turn():
        stored = {(row["name"], row["state"]): dict(row) for row in Town.objects.values(*_HEADERS)}
        for key, (number, town) in towns.items():
            report.count(number, town["name"], difference(stored.get(key, {}), town), new=key not in stored)
        changed = [Town(**town) for key, (_, town) in towns.items() if stored.get(key) != town]
        if changed and not dry_run:
            with editing(author, network=True):
                Town.objects.bulk_create(
                    changed,
                    500,
                    update_conflicts=True,
                    unique_fields=["name", "state"],
                    update_fields=["latitude", "longitude"],
                )
    return report


def _town(row: dict[str, Any], geometry: Any) -> dict[str, Any]:
    texts = ("" if values.is_blank(row.get(key)) else values.text(row[key]) for key in ("name", "state"))
    name, state = (" ".join(unicodedata.normalize("NFKC", text).split()) for text in texts)
    if not 0 < len(name) <= 120 or not name.isprintable() or ";" in name:
        raise InputError("{value} is not the name of a town.", value=quoted(name))
    state = _IBGE.get(state, state.upper())
    if state and not (len(state) == 2 and state.isascii() and state.isalpha()):
        raise InputError("{value} is not a state. Give its two letters or its IBGE number.", value=quoted(state))
    if not any(values.is_blank(row.get(axis)) for axis in ("longitude", "latitude")):
        longitude, latitude = (coordinate(row[axis], axis) for axis in ("longitude", "latitude"))
    elif geometry is not None:
        longitude, latitude = shapely.get_coordinates(shapely.point_on_surface(geometry))[0].tolist()
    else:
        raise InputError("{name} has no coordinates.", name=quoted(name))
    check_position((longitude, latitude), None)
    return {"name": name, "state": state, "latitude": round(latitude, 7), "longitude": round(longitude, 7)}
