"""Where things are, for the map: the cadastre's extent, its towns, and the lines of km ranges."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from django.db.models import QuerySet

from inventory.database import is_postgis
from inventory.maps import embedded, postgis
from inventory.models import Bridge, RoadSegment, Town
from inventory.network.legs import Leg
from inventory.network.snapshot import current
from inventory.text import fold

BRAZIL = (-74.0, -33.8, -34.8, 5.3)
SHORTEST_KM = 0.02  # a restriction at one km is drawn this long
DIVIDED_WEIGHT = 5  # divided roads mark the larger towns
SAME_TOWN_DEG = 1.0  # a listed town this close to the roads of that name is their town


class MapTown(NamedTuple):
    name: str
    folded: str
    longitude: float
    latitude: float
    weight: float  # the length of its roads, which stands for its size
    listed: bool  # from a list of towns; otherwise the position is only the middle of its roads


def extent(rows: QuerySet[Any]) -> tuple[float, ...] | None:
    """West, south, east and north."""
    return (postgis if is_postgis() else embedded).extent(rows)


# benchmarks.caches: saves 0.7 s for each map on 130,000 km.
@lru_cache(maxsize=1)
def _road_extent(_network_revision: int) -> tuple[float, ...] | None:
    return extent(RoadSegment.objects.all())


def whole_extent(network_revision: int) -> tuple[float, ...]:
    """That of the roads where there are any, so that one misplaced bridge does not shrink the map."""
    return _road_extent(network_revision) or extent(Bridge.objects.all()) or BRAZIL


# benchmarks.caches: saves 1 s for each map or search on 130,000 km.
@lru_cache(maxsize=1)
def towns(_network_revision: int) -> list[MapTown]:
    """The municipalities that the roads cross, and the listed towns around them. The largest come first."""
    centres = defaultdict(list)
    weights: dict[str, float] = defaultdict(float)
    named = RoadSegment.objects.exclude(municipality="").filter(geometry__isnull=False).order_by()
    for name, line, divided in named.values_list("municipality", "geometry", "divided").iterator():
        centres[name].append(shapely.get_coordinates(line).mean(axis=0))
        weights[name] += shapely.length(line) * (DIVIDED_WEIGHT if divided else 1)
    seats = defaultdict(list)
    for name, longitude, latitude in Town.objects.values_list("name", "longitude", "latitude"):
        seats[fold(name)].append(MapTown(name, fold(name), longitude, latitude, 0, True))
    found = []
    for name, points in centres.items():
        longitude, latitude = np.median(points, axis=0).tolist()
        namesakes = seats[fold(name)]
        gaps_deg = [np.hypot(seat.longitude - longitude, seat.latitude - latitude) for seat in namesakes]
        if gaps_deg and min(gaps_deg) < SAME_TOWN_DEG:
            found.append(namesakes.pop(int(np.argmin(gaps_deg)))._replace(weight=weights[name]))
        else:
            found.append(MapTown(name, fold(name), longitude, latitude, weights[name], False))
    west, south, east, north = _road_extent(_network_revision) or (-180, -90, 180, 90)
    for namesakes in seats.values():
        found += [seat for seat in namesakes if west <= seat.longitude <= east and south <= seat.latitude <= north]
    return sorted(found, key=lambda town: (-town.weight, town.folded))


def range_lines(rows: Sequence[Any]) -> list[shapely.MultiLineString | None]:
    """The drawn line of each row's `road` from `km_from` to `km_to`, if it has one."""
    if not rows:
        return []
    roads = current().network.roads
    lines = []
    for row in rows:
        km_to = max(row.km_to, row.km_from + SHORTEST_KM)
        parts = [roads.line_of(Leg(name, row.km_from, km_to)) for name in roads.labels(row.road)]
        lines.append(shapely.MultiLineString([part for part in parts if len(part) > 1]) or None)
    return lines
