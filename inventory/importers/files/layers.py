"""Shapefiles and GeoPackages, the only files that GDAL sees: as private copies, after their kind is proven.

GDAL picks its driver by content, and some formats (VRT, SQLite views and virtual tables) point at other files and URLs.
"""

import re
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

from analysis import InputError
from inventory.importers.files.delimited import utf8_or
from inventory.importers.files.projections import check_definition, in_degrees
from inventory.importers.files.table import Table, check_shape, choose_layer

SHAPEFILE_MARK = b"\0\0\x27\x0a"
SQLITE_MARK = b"SQLite format 3\0"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE "?rtree_[^"()]+"? USING rtree\([\w, ]+\)', re.IGNORECASE)


def read_shapefile(path: Path, crs: str | None) -> Table:
    if missing := [ending for ending in (".shx", ".dbf") if not path.with_suffix(ending).exists()]:
        raise InputError("The shapefile lacks its {ending} file. Zip all of its files together.", ending=missing[0])
    with path.open("rb") as stream:
        if stream.read(4) != SHAPEFILE_MARK:
            raise InputError("The file is damaged, or is not of a kind that can be imported.")
    projection, code_page = (_text(path.with_suffix(ending)) for ending in (".prj", ".cpg"))
    check_definition(projection)
    if code_page and "UTF" not in code_page.upper():
        return _read(path, None, crs)
    # The encoding is unstated, or stated by a program's habit. Take the bytes, and decide for each value.
    table = _read(path, None, crs, encoding="ISO-8859-1")
    table.headers = [_decoded(header) for header in table.headers]
    table.rows = [(number, [_decoded(cell) for cell in cells]) for number, cells in table.rows]
    return table


def _text(path: Path) -> str:
    return path.read_text("latin-1").removeprefix("ï»¿").strip() if path.exists() else ""


def _decoded(cell: Any) -> Any:
    if not isinstance(cell, str) or cell.isascii():
        return cell
    data = cell.encode("latin-1", "replace")
    # A field's width may cut a letter in two.
    return utf8_or(data[:-1] if data.endswith(b"\xc3") and b"\xc3" in data[:-1] else data)


def read_geopackage(path: Path, layer: str | None, crs: str | None) -> Table:
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            for kind, sql in database.execute("SELECT type, sql FROM sqlite_master WHERE sql IS NOT NULL").fetchall():
                stored = re.match(r"CREATE (TABLE|(UNIQUE )?INDEX|TRIGGER) ", str(sql), re.IGNORECASE)
                if not stored and not (kind == "table" and _SPATIAL_INDEX.fullmatch(str(sql))):
                    raise InputError("The GeoPackage holds views or virtual tables. Save the layer alone in a new one.")
            systems = database.execute("SELECT * FROM gpkg_spatial_ref_sys")
            definitions = [n for n, column in enumerate(systems.description) if "definition" in column[0].lower()]
            for system in systems:
                for index in definitions:
                    check_definition(str(system[index] or ""))
            names = [str(name) for (name,) in database.execute("SELECT table_name FROM gpkg_contents LIMIT 1000")]
    except sqlite3.Error:
        raise InputError("The file is damaged, or is not of a kind that can be imported.") from None
    return _read(path, choose_layer([name for name in names if name != "layer_styles"], layer), crs)


def _read(path: Path, layer: str | None, crs: str | None, **options: str) -> Table:
    import geopandas  # slow to import, and most commands never need it
    import pyogrio

    try:
        with warnings.catch_warnings(action="ignore"):
            info = pyogrio.read_info(path, layer=layer, force_feature_count=True, **options)
            check_shape(info["features"], len(info["fields"]))
            frame = geopandas.read_file(path, layer=layer, engine="pyogrio", on_invalid="ignore", **options)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError):
        raise InputError("The file is damaged, or is not of a kind that can be imported.") from None
    geometries = None
    if isinstance(frame, geopandas.GeoDataFrame):
        stated = frame.crs.to_wkt() if frame.crs and not frame.crs.is_engineering else None
        geometries = in_degrees(frame.geometry.to_numpy(), stated or crs)
        frame = frame.drop(columns=frame.geometry.name)
    for name in frame.select_dtypes("float32"):
        frame[name] = frame[name].astype(str).astype(float)  # 12.45, not 12.449999809
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Table([str(name) for name in frame.columns], list(enumerate(cells, 1)), geometries=geometries)
