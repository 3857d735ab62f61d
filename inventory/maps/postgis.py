"""Vector tiles made by PostGIS."""

from typing import Any

from django.db import connection
from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL

from inventory.maps.grid import BUFFER, DETAIL_ZOOM, EXTENT, Tile

_IN_TILE = f"ST_AsMVTGeom(ST_Transform({{}}, 3857), ST_TileEnvelope(%s, %s, %s), {EXTENT}, {BUFFER})"


def _encoded(layer: str, features: str, params: tuple[Any, ...]) -> bytes:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT ST_AsMVT(tile, '{layer}', {EXTENT}, 'geom') FROM ({features}) tile", params)
        return bytes(cursor.fetchone()[0] or b"")


def _source(rows: QuerySet[Any], box: tuple[float, ...], *columns: str) -> tuple[str, tuple[Any, ...]]:
    # Bounding boxes are enough, since the tile clips what is left, and take a quarter of ST_Intersects's time.
    near = RawSQL("geometry && ST_MakeEnvelope(%s, %s, %s, %s, 4326)", box, BooleanField())
    return rows.filter(near).order_by().values("geometry", *columns).query.sql_with_params()


def bridges(rows: QuerySet[Any], tile: Tile) -> bytes:
    if tile.z >= DETAIL_ZOOM:
        source, params = _source(rows, tile.box(), "id", "value", "label")
        features = f"SELECT {_IN_TILE.format('geometry')} geom, id, value, label, 1 count FROM ({source}) source"
        return _encoded("bridges", features, (*tile, *params))
    source, params = _source(rows, tile.box(), "id", "value")
    features = f"""
        SELECT {_IN_TILE.format("ST_SetSRID(ST_MakePoint(avg(x), avg(y)), 4326)")} geom, min(id) id, value, count(*)
        FROM (SELECT ST_X(geometry) x, ST_Y(geometry) y, id, value FROM ({source}) source) points
        GROUP BY floor(x / %s), floor(y / %s), value"""
    return _encoded("bridges", features, (*tile, *params, tile.cell_deg, tile.cell_deg))


def roads(rows: QuerySet[Any], tile: Tile, properties: tuple[str, ...]) -> bytes:
    source, params = _source(rows, tile.box(BUFFER), *properties)
    names = ", ".join(properties)
    # Joined into long lines, a road has room for its label.
    joined = "ST_Simplify(ST_LineMerge(ST_Collect(part)), %s)"
    features = f"""
        SELECT {_IN_TILE.format(joined)} geom, {names}
        FROM (SELECT (ST_Dump(ST_Simplify(geometry, %s, true))).geom part, {names} FROM ({source}) source) parts
        GROUP BY {names}"""
    return _encoded("roads", features, (tile.pixel_deg / 2, *tile, tile.pixel_deg / 4, *params))


def extent(rows: QuerySet[Any]) -> tuple[float, ...] | None:
    source, params = rows.order_by().values("geometry").query.sql_with_params()
    sides = "ST_XMin(box), ST_YMin(box), ST_XMax(box), ST_YMax(box)"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {sides} FROM (SELECT ST_Extent(geometry) box FROM ({source}) source) whole", params)
        box = cursor.fetchone()
    return None if box[0] is None else tuple(box)
