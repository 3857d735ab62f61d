"""Bridges as CSV, XLSX, GeoJSON or GeoPackage."""

import csv
import io
import json
import re
import shutil
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from django.db.models import QuerySet
from django.utils.translation import gettext

from analysis import InputError
from inventory.bridge_file import FIELDS, Document
from inventory.exporters.guide import explanations, instructions
from inventory.importers.attached import KINDS, attached_to
from inventory.importers.origins import STAMP, stamp
from inventory.models import Bridge
from inventory.parts import untracked
from inventory.selectors import tracked_documents
from inventory.services.storage import BATCH
from inventory.text import defused
from inventory.versions import histories, latest_version, rewound

COLUMNS = tuple(dict.fromkeys(("code", "name", "road", "km", "km_end", *FIELDS, *KINDS, "placement", STAMP)))
MAX_XLSX_CELL = 32_767
_FOR_STAFF = ("details", "notes", "inspector")  # of a unit, and of an inspection
Rows = Iterable[tuple[Document, Any]]  # each bridge, and its point


def export_bridges(stream: IO[bytes], ending: str, bridges: QuerySet[Bridge], *, for_staff: bool) -> None:
    FORMATS[checked_ending(ending)][1](stream, _rows(bridges, for_staff))


def checked_ending(ending: str) -> str:
    if (name := ending.lower().lstrip(".")) not in FORMATS:
        raise InputError("The file's name must end in one of {endings}.", endings=", ".join(f".{e}" for e in FORMATS))
    return name


def _rows(bridges: QuerySet[Bridge], for_staff: bool) -> Iterator[tuple[Document, Any]]:
    version = latest_version()
    listed = list(bridges.values_list("pk", "placement", "geometry"))
    for start in range(0, len(listed), BATCH):
        batch = Bridge.objects.filter(pk__in=[pk for pk, _, _ in listed[start : start + BATCH]])
        documents, attached = tracked_documents(batch), attached_to(batch)
        # Others may be editing meanwhile, and each row must be what its stamp says.
        unseen = histories("bridge", documents, since=version)
        for pk, placement, point in listed[start : start + BATCH]:
            if record := untracked(rewound(documents.get(pk, {}), unseen.get(pk, ()))):
                document = record | attached.get(pk, {}) | {"placement": placement, STAMP: stamp(pk, version, record)}
                yield (document if for_staff else _public(document)), point


def _public(document: Document) -> Document:
    document.pop("details", None)
    for part in (*document.get("units", ()), *document.get("inspections", ())):
        for field in _FOR_STAFF:
            part.pop(field, None)
    return document


def _flat(value: Any) -> Any:
    if isinstance(value, list) and len(value) > 1 and all(isinstance(item, float) for item in value):
        return "+".join(repr(item).removesuffix(".0") for item in value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def _cells(document: Document) -> list[Any]:
    return [_flat(document.get(column)) for column in COLUMNS]


def _write_csv(stream: IO[bytes], rows: Rows) -> None:
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows([defused(cell) if isinstance(cell, str) else cell for cell in _cells(row)] for row, _ in rows)
    text.detach()


def _write_xlsx(stream: IO[bytes], rows: Rows) -> None:
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.comments import Comment
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("bridges")
    sheet.freeze_panes = "B2"
    explained = explanations(COLUMNS)
    headers = [WriteOnlyCell(sheet, name) for name in COLUMNS]
    for number, header in enumerate(headers, 1):
        header.font = Font(bold=True)
        header.comment = Comment(explained[header.value], "Travessia", height=140, width=360)
        sheet.column_dimensions[get_column_letter(number)].width = 32 if header.value == "name" else 18
    sheet.append(headers)
    for document, _ in rows:
        cells = _cells(document)
        for index, value in enumerate(cells):
            if not isinstance(value, str):
                continue
            if len(value) > MAX_XLSX_CELL:
                sheet.close()
                raise InputError(
                    "{code} has more data than a spreadsheet's cell holds. Export to another format.",
                    code=document["code"],
                )
            # The format's own escape, for the control characters that XML cannot hold.
            escaped = re.sub(
                r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)", lambda match: f"_x{ord(match[0]):04X}_", value
            )
            cells[index] = WriteOnlyCell(sheet, escaped)
            cells[index].data_type = "s"  # or a name that starts with = would become a formula
        sheet.append(cells)
    _add_guide(workbook, explained)
    workbook.save(stream)


def _add_guide(workbook: Any, explained: dict[str, str]) -> None:
    from openpyxl.utils import get_column_letter  # slow to import

    sheet = workbook.create_sheet(gettext("How to edit"))
    sheet.column_dimensions["A"].width = 26
    for sentence in instructions():
        sheet.append([sentence])
    sheet.append([])
    for number, (name, explanation) in enumerate(explained.items(), 1):
        # With its letter, no explanation reads as a header, and this sheet is not taken for a table of bridges.
        sheet.append([name, f"({get_column_letter(number)}) {explanation}"])


def _write_geojson(stream: IO[bytes], rows: Rows) -> None:
    stream.write(b'{"type": "FeatureCollection", "features": [')
    for index, (document, point) in enumerate(rows):
        feature = {"type": "Feature", "properties": document, "geometry": point and point.__geo_interface__}
        stream.write(f"{',' if index else ''}\n{json.dumps(feature, ensure_ascii=False)}".encode())
    stream.write(b"\n]}\n")


def _write_geopackage(stream: IO[bytes], rows: Rows) -> None:
    import geopandas  # slow to import

    frame = geopandas.GeoDataFrame([[*_cells(row), point] for row, point in rows], columns=[*COLUMNS, "geometry"])
    with TemporaryDirectory(prefix="travessia-") as scratch, warnings.catch_warnings(action="ignore"):
        path = Path(scratch, "bridges.gpkg")
        frame.set_geometry("geometry", crs=4326).to_file(path, layer="bridges", engine="pyogrio", geometry_type="Point")
        with path.open("rb") as written:
            shutil.copyfileobj(written, stream)


# Ending: content type and writer.
FORMATS: dict[str, tuple[str, Callable[[IO[bytes], Rows], None]]] = {
    "csv": ("text/csv; charset=utf-8", _write_csv),
    "xlsx": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _write_xlsx),
    "geojson": ("application/geo+json", _write_geojson),
    "gpkg": ("application/geopackage+sqlite3", _write_geopackage),
}
