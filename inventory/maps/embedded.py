"""The same vector tiles as PostGIS makes, for SQLite, from a spatial index held in memory."""

from collections import defaultdict
from typing import Any

import mapbox_vector_tile
import numpy as np
import shapely
from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from inventory.maps.grid import BUFFER, DETAIL_ZOOM, EXTENT, Tile


class Layer:
    """The rows of a query, found by tile."""

    def __init__(self, rows: QuerySet[Any], properties: tuple[str, ...]) -> None:
        placed = rows.filter(geometry__isnull=False).order_by("pk")
        table = list(placed.values_list(Cast("geometry", TextField()), *properties))
        self.properties = properties
        self.values = [row[1:] for row in table]
        self.tree = shapely.STRtree(shapely.from_wkb([row[0] for row in table]))

    def within(self, box: tuple[float, float, float, float]) -> tuple[list[tuple[Any, ...]], np.ndarray]:
        found = np.sort(self.tree.query(shapely.box(*box)))
        return [self.values[index] for index in found], self.tree.geometries[found]


def _in_tile(degrees: np.ndarray, tile: Tile) -> np.ndarray:
    longitude, latitude = np.radians(degrees).T
    world = np.column_stack([np.pi + longitude, np.pi - np.arcsinh(np.tan(latitude))]) / (2 * np.pi)
    return (world * 2**tile.z - (tile.x, tile.y)) * EXTENT


def _encoded(name: str, geometries: Any, properties: list[dict[str, Any]]) -> bytes:
    pairs = zip(geometries, properties, strict=True)
    features = [{"geometry": shape, "properties": values} for shape, values in pairs if not shape.is_empty]
    options = {"extents": EXTENT, "y_coord_down": True}
    return mapbox_vector_tile.encode({"name": name, "features": features}, default_options=options) if features else b""


def bridges(layer: Layer, tile: Tile) -> bytes:
    rows, points = layer.within(tile.box())
    degrees = shapely.get_coordinates(points)
    if tile.z >= DETAIL_ZOOM or not rows:
        properties = [{"id": pk, "value": value, "label": label, "count": 1} for pk, value, label in rows]
    else:
        symbols = np.unique([value for _, value, _ in rows], return_inverse=True)[1]
        cells = np.floor(degrees / tile.cell_deg).astype(np.int64) + 2**16
        keys = (cells[:, 0] * 2**17 + cells[:, 1]) * 2**10 + symbols
        _, firsts, groups, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        degrees = np.column_stack([np.bincount(groups, axis) / counts for axis in degrees.T])
        properties = [
            {"id": rows[i][0], "value": rows[i][1], "count": int(n)} for i, n in zip(firsts, counts, strict=True)
        ]
    return _encoded("bridges", shapely.points(_in_tile(degrees, tile)), properties)


def roads(layer: Layer, tile: Tile) -> bytes:
    box = tile.box(BUFFER)
    rows, lines = layer.within(box)
    clipped = shapely.clip_by_rect(shapely.simplify(lines, tile.pixel_deg / 4, preserve_topology=False), *box)
    parts, owners = shapely.get_parts(clipped, return_index=True)
    grouped = defaultdict(list)
    for part, owner, drawn in zip(parts, owners, shapely.length(parts) > 0, strict=True):
        if drawn:
            grouped[rows[owner]].append(part)
    # Joined into long lines, a road has room for its label.
    joined = shapely.line_merge(np.array([shapely.multilinestrings(group) for group in grouped.values()], dtype=object))
    simple = shapely.simplify(joined, tile.pixel_deg / 2, preserve_topology=False)
    properties = [dict(zip(layer.properties, values, strict=True)) for values in grouped]
    return _encoded("roads", shapely.transform(simple, lambda degrees: _in_tile(degrees, tile)), properties)


def extent(rows: QuerySet[Any]) -> tuple[float, ...] | None:
    shapes = Layer(rows, ()).tree.geometries
    return tuple(shapely.total_bounds(shapes).tolist()) if len(shapes) else None
