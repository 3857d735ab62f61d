"""Reading a file as a table. Its content decides how, not its name."""

import shutil
import stat
import zipfile
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from analysis import InputError
from inventory.importers.files.archives import opened_zip, unpack
from inventory.importers.files.counting import check_lines, check_marks
from inventory.importers.files.delimited import decoded, read_delimited
from inventory.importers.files.features import read_json, read_kml
from inventory.importers.files.layers import (
    SHAPEFILE_MARK,
    SHAPEFILE_PARTS,
    SQLITE_MARK,
    read_geopackage,
    read_shapefile,
)
from inventory.importers.files.projections import named_crs
from inventory.importers.files.table import Table, check_size, choose_layer
from inventory.importers.files.workbooks import check_sheets, read_workbook
from inventory.text import quoted

ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".geojson", ".json", ".gpkg", ".shp", ".zip", ".kml", ".kmz")
_XLS_MARK = b"\xd0\xcf\x11\xe0"


def read_table(path: Path, *, layer: str | None = None, crs: str | None = None) -> Table:
    """`layer` picks a sheet, layer or archived file. `crs` serves where the file states no coordinate system."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError("{path} is not a file.", path=repr(str(path)))
        check_size(status.st_size)
        with TemporaryDirectory(prefix="travessia-") as scratch:
            return _read(path, Path(scratch), layer, named_crs(crs) if crs else None)
    except OSError as error:
        raise InputError("{path} cannot be read: {cause}.", path=repr(str(path)), cause=error.strerror) from None


def _read(path: Path, scratch: Path, layer: str | None, crs: str | None, *, archived: bool = False) -> Table:
    with path.open("rb") as stream:
        start = stream.read(1024)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with opened_zip(path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                check_sheets(archive)
                return read_workbook(path, layer)
            if archived:
                raise InputError("The archive holds another archive. Unpack it first.")
            return _read_archive(archive, scratch, layer, crs)
    if start.startswith(_XLS_MARK):
        return read_workbook(path, layer)
    if start.startswith(SQLITE_MARK):
        return read_geopackage(shutil.copyfile(path, scratch / "layer.gpkg"), layer, crs)
    if start.startswith(SHAPEFILE_MARK):
        for part in path.parent.iterdir() if path.suffix.lower() == ".shp" else ():
            if part.stem == path.stem and part.suffix.lower() in SHAPEFILE_PARTS:
                shutil.copyfile(part, scratch / f"layer{part.suffix.lower()}")
        return read_shapefile(scratch / "layer.shp", crs)
    first = start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1]
    if first == b"<":
        check_marks(path, b"</Placemark>")
        return read_kml(path)
    check_size(path.stat().st_size)
    if first in (b"{", b"["):
        check_marks(path, b'"Feature"')
        return read_json(decoded(path.read_bytes()), crs)
    check_lines(path)
    return read_delimited(decoded(path.read_bytes()))


def _read_archive(archive: zipfile.ZipFile, scratch: Path, layer: str | None, crs: str | None) -> Table:
    members = {name: PurePosixPath(name) for name in archive.namelist() if "__MACOSX" not in name}
    data = [name for name, path in members.items() if path.suffix.lower() in ENDINGS and path.name[0] != "."]
    # Text files beside real data are read-me files.
    data = [name for name in data if members[name].suffix.lower() != ".txt"] or data
    if layer and layer not in data and len(data) > 1:
        raise InputError("Choose one of the file's sheets or layers: {names}.", names=", ".join(map(quoted, data[:30])))
    chosen = members[name := choose_layer(data, layer if layer in data else None)]
    if chosen.suffix.lower() != ".shp":
        return _read(
            unpack(archive, name, scratch / "member"), scratch, None if layer == name else layer, crs, archived=True
        )
    for name, path in members.items():
        if path.suffix.lower() in SHAPEFILE_PARTS and path.with_suffix("") == chosen.with_suffix(""):
            unpack(archive, name, scratch / f"layer{path.suffix.lower()}")
    return read_shapefile(scratch / "layer.shp", crs)
