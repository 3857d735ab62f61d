"""The whole cadastre as one zip of open files: for an archive, an audit or another system."""

import csv
import io
import json
import re
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from django.db.models import Model
from django.utils.translation import gettext

from inventory.exporters.bridges import export_bridges
from inventory.history import columns_of
from inventory.models import (
    Approval,
    Assignment,
    Attachment,
    Bridge,
    Change,
    ChangeSet,
    Connection,
    Inspection,
    Owner,
    Presumption,
    Restriction,
    RoadSegment,
    Survey,
    Town,
)
from inventory.text import defused

ENDING = "zip"
CONTENT_TYPE = "application/zip"
TABLES: dict[str, type[Model]] = {
    "inspections": Inspection,
    "restrictions": Restriction,
    "surveys": Survey,
    "presumptions": Presumption,
    "approvals": Approval,
    "owners": Owner,
    "assignments": Assignment,
    "connections": Connection,
    "towns": Town,
    "attachments": Attachment,
    "history": Change,
    "change_sets": ChangeSet,
}
_INTERNAL = {"replaced"}


def export_everything(stream: IO[bytes]) -> None:
    """For staff: it holds notes, drawings and authors."""
    codes = dict(Bridge.objects.values_list("pk", "code"))
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open("bridges.csv", "w", force_zip64=True) as member:
            export_bridges(member, "csv", Bridge.objects.all(), for_staff=True)
        with archive.open("roads.geojson", "w", force_zip64=True) as member:
            _write_roads(member)
        for name, model in TABLES.items():
            with archive.open(f"{name}.csv", "w", force_zip64=True) as member:
                _write_table(member, _rows(model, codes))
        missing = [_path_of(row) for row in Attachment.objects.order_by("pk") if not _add_file(archive, row)]
        archive.writestr("README.txt", "\n".join([_read_me(), *_missing(missing), ""]))


def _read_me() -> str:
    return gettext(
        "bridges.csv imports again. The other files hold the rest of the cadastre, one record a row, "
        "and name a bridge by its code. attachments.csv gives the path of each photo and drawing. "
        "To move a whole installation, use a backup."
    )


def _missing(paths: list[str]) -> list[str]:
    return ["", gettext("These files were not found on the disk:"), *paths] if paths else []


def _rows(model: type[Model], codes: dict[int, str]) -> Iterator[list[Any]]:
    names = [field.attname for field in model._meta.concrete_fields if field.attname not in _INTERNAL]
    has_bridge = "bridge_id" in names
    yield [*names, "bridge"] if has_bridge else names
    for row in model._default_manager.order_by("pk").iterator():
        columns = columns_of(row)
        if isinstance(row, Attachment):
            columns["file"] = _path_of(row)
        yield [columns[name] for name in names] + ([codes.get(columns["bridge_id"])] if has_bridge else [])


def _write_table(stream: IO[bytes], rows: Iterable[list[Any]]) -> None:
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    text.detach()


def _cell(value: Any) -> Any:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return defused(value) if isinstance(value, str) else value


def _write_roads(stream: IO[bytes]) -> None:
    stream.write(b'{"type": "FeatureCollection", "features": [')
    for index, row in enumerate(RoadSegment.objects.order_by("pk").values().iterator()):
        properties: dict[str, Any] = dict(row)
        line = properties.pop("geometry")
        feature = {"type": "Feature", "properties": properties, "geometry": line and line.__geo_interface__}
        stream.write(f"{',' if index else ''}\n{json.dumps(feature, ensure_ascii=False)}".encode())
    stream.write(b"\n]}\n")


def _path_of(attachment: Attachment) -> str:
    name = re.sub(r"[^\w.-]+", "_", attachment.filename)[-100:]
    return f"attachments/{attachment.pk}-{name}"


def _add_file(archive: zipfile.ZipFile, attachment: Attachment) -> bool:
    try:
        source = attachment.file.open("rb")
    except FileNotFoundError:
        return False
    with source, archive.open(_path_of(attachment), "w", force_zip64=True) as member:
        shutil.copyfileobj(source, member)
    return True
