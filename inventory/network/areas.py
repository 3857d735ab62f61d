"""The km of each road that lie within an area drawn on the map."""

import numpy as np
import shapely

from analysis import InputError
from inventory.network.ranges import Range, merged
from inventory.network.stretches import RoadSet


def ranges_within(roads: RoadSet, corners: str) -> dict[str, list[Range]]:
    """`corners` is "LAT,LON; LAT,LON; LAT,LON", in order round the area."""
    return ranges_in_shape(roads, _polygon(roads, corners))


def ranges_in_shape(roads: RoadSet, area: shapely.Polygon) -> dict[str, list[Range]]:
    """`area` is on the roads' plane."""
    found: dict[str, list[Range]] = {}
    for index in roads.tree.query(area, "intersects"):
        stretch = roads.stretches[index]
        for part in shapely.get_parts(shapely.intersection(stretch.line, area)):
            if part.length:
                ends = (shapely.get_point(part, 0), shapely.get_point(part, -1))
                low_km, high_km = sorted(stretch.km_of(end, snap_m=1.0) for end in ends)
                found.setdefault(stretch.road, []).append((low_km, high_km))
    return {road: merged(ranges) for road, ranges in found.items()}


def _polygon(roads: RoadSet, corners: str) -> shapely.Polygon:
    try:
        pairs = [corner.split(",") for corner in corners.split(";") if corner.strip()]
        degrees = np.array([(float(longitude), float(latitude)) for latitude, longitude in pairs])
    except ValueError:
        degrees = np.empty((0, 2))
    if len(degrees) < 3 or not (np.abs(degrees) < (180, 90)).all():
        raise InputError("An area needs three corners or more, as LAT,LON; LAT,LON; LAT,LON.")
    polygon = shapely.Polygon(roads.to_plane(degrees))
    if not polygon.is_valid:
        raise InputError("The area's outline crosses itself. Give its corners in order.")
    return polygon
