"""The road segments in memory, drawn on a plane in metres."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from pyproj import Proj

from inventory.addresses import same_road, without_state
from inventory.choices import Direction
from inventory.network.legs import Leg
from inventory.network.ranges import HAIR_KM, Range, merged

_BATCH = 2000
COLUMNS = (
    *("road", "km_start", "km_end", "geometry", "planned", "host_road", "shared_with"),
    *("direction", "layer", "noded", "name", "municipality", "max_weight_t", "max_height_m", "divided"),
    *("owner", "jurisdiction", "limits", "importance", "ferry", "measured"),
)


@dataclass(eq=False, slots=True)
class Stretch:
    """One segment. Its line, if it has one, runs with the km, which are spread evenly along it."""

    index: int
    road: str
    km_start: float
    km_end: float
    line: Any = field(default=None, repr=False)
    length_m: float = 0.0
    drivable: bool = True
    host: str = ""
    hosts: frozenset[str] = frozenset()  # every road that its file says it shares a pavement with
    direction: str = Direction.BOTH.value
    layer: int = 0
    noded: bool = False  # its source marks each junction with a common vertex
    name: str = ""
    municipality: str = ""
    max_weight_t: float | None = None
    max_height_m: float | None = None
    divided: bool = False
    owner: str = ""
    jurisdiction: str = ""
    limits: tuple[dict[str, Any], ...] = ()
    importance: str = ""
    ferry: bool = False
    measured: bool = False  # its file has no km, so they are lengths along its line

    def allows(self, increasing: bool) -> bool:
        return runs(self.direction, increasing)

    def km_at(self, along_m: float, *, snap_m: float = 0.0) -> float:
        """Within `snap_m` of an end, that end's own km."""
        if min(along_m, self.length_m - along_m) <= snap_m:
            return self.km_start if along_m <= self.length_m / 2 else self.km_end
        km = round(float(self.km_start + along_m / self.length_m * (self.km_end - self.km_start)), 3)
        return min(max(km, self.km_start), self.km_end)

    def km_of(self, point: shapely.Point, *, snap_m: float = 0.0) -> float:
        return self.km_at(shapely.line_locate_point(self.line, point), snap_m=snap_m)

    def along_m(self, km: float) -> float:
        return min(max((km - self.km_start) / (self.km_end - self.km_start), 0.0), 1.0) * self.length_m

    def point_at(self, km: float) -> shapely.Point:
        return shapely.line_interpolate_point(self.line, self.along_m(km))

    def vertices(self) -> tuple[np.ndarray, np.ndarray]:
        """Each vertex, and its distance along the line. The jump between two parts adds none."""
        if isinstance(self.line, shapely.LineString):
            xy, same_part = shapely.get_coordinates(self.line), 1
        else:
            xy, part = shapely.get_coordinates(shapely.get_parts(self.line), return_index=True)
            same_part = part[1:] == part[:-1]
        steps = xy[1:] - xy[:-1]
        return xy, np.concatenate([[0.0], (np.hypot(steps[:, 0], steps[:, 1]) * same_part).cumsum()])

    def between(self, low_km: float, high_km: float) -> np.ndarray:
        """The vertices of a part of the line."""
        if low_km <= self.km_start and high_km >= self.km_end:
            return shapely.get_coordinates(self.line)
        xy, along_m = self.vertices()
        low_m, high_m = self.along_m(low_km), self.along_m(high_km)
        ends = np.column_stack([np.interp([low_m, high_m], along_m, axis) for axis in xy.T])
        return np.concatenate([ends[:1], xy[(along_m > low_m) & (along_m < high_m)], ends[1:]])


def runs(direction: str, increasing: bool | None) -> bool:
    """Whether something on the given carriageway concerns this direction of travel. An unknown one meets both."""
    return direction == Direction.BOTH or increasing is None or increasing == (direction == Direction.INCREASING)


class RoadSet:
    """All the stretches, by road and by place."""

    def __init__(self, rows: Iterable[dict[str, Any]]) -> None:
        rows = [row for row in rows if row["km_end"] > row["km_start"]]
        lines = np.array([row.pop("geometry") for row in rows], dtype=object)
        lines[~(shapely.length(lines) > 0)] = None
        west, south, east, north = np.nan_to_num(shapely.total_bounds(lines)) if rows else (0, 0, 0, 0)
        self.bounds = (west, south, east, north)
        # Conformal, so that a tolerance is the same in every direction; its scale is within 4 % across Brazil.
        self._plane = Proj(proj="stere", lon_0=(west + east) / 2, lat_0=(south + north) / 2, ellps="WGS84")
        for start in range(0, len(lines), _BATCH):  # in place, so that two copies never exist at once
            lines[start : start + _BATCH] = shapely.transform(lines[start : start + _BATCH], self.to_plane)
        lengths_m = np.nan_to_num(shapely.length(lines)).tolist()
        self.stretches = [_stretch(i, row, lines[i], lengths_m[i]) for i, row in enumerate(rows)]
        self.by_road: dict[str, list[Stretch]] = {}
        for stretch in sorted(self.stretches, key=lambda stretch: stretch.km_start):
            self.by_road.setdefault(stretch.road, []).append(stretch)
        self._by_number: dict[str, list[str]] = defaultdict(list)
        for road in sorted(self.by_road):
            self._by_number[without_state(road)].append(road)
        for stretch, row in zip(self.stretches, rows, strict=True):
            if named := [road for road in (stretch.host, *row["shared_with"]) if road]:
                stretch.hosts = frozenset(label for road in named for label in self.labels(road))
        lines[[not stretch.drivable for stretch in self.stretches]] = None
        self.tree = shapely.STRtree(lines)  # of the drivable ones

    def to_plane(self, lon_lat: np.ndarray) -> np.ndarray:
        return np.column_stack(self._plane(*_axes(lon_lat)))

    def to_degrees(self, xy: np.ndarray) -> np.ndarray:
        x, y = _axes(xy)
        return np.column_stack(self._plane(x, y, inverse=True)).round(6)

    def labels(self, road: str) -> list[str]:
        """The roads that an address may be on: with no state, that number in every state."""
        return [label for label in self._by_number.get(without_state(road), ()) if same_road(label, road)]

    def along(self, road: str, low_km: float, high_km: float) -> list[Stretch]:
        """Those that overlap or touch the range."""
        stretches = self.by_road.get(road, [])
        return [s for s in stretches if s.km_start <= high_km + HAIR_KM and s.km_end >= low_km - HAIR_KM]

    def extent(self, road: str) -> list[Range]:
        return merged((stretch.km_start, stretch.km_end) for stretch in self.by_road.get(road, []))

    def whole_roads(self) -> list[Leg]:
        """Each from its first km to its last."""
        return [Leg(road, own[0].km_start, max(s.km_end for s in own)) for road, own in self.by_road.items()]

    def point_at(self, road: str, km: float) -> shapely.Point | None:
        drawn = [stretch for stretch in self.along(road, km, km) if stretch.line is not None]
        return max(drawn, key=lambda stretch: stretch.drivable).point_at(km) if drawn else None

    def position(self, road: str, km: float) -> tuple[float, float] | None:
        """Longitude and latitude."""
        point = self.point_at(road, km)
        return None if point is None else tuple(self.to_degrees(shapely.get_coordinates(point))[0].tolist())

    def near(self, point: shapely.Point, within_m: float) -> list[tuple[float, Stretch]]:
        """Drivable stretches with their distances, the nearest first."""
        found = self.tree.query(point, "dwithin", within_m)
        distances_m = shapely.distance(self.tree.geometries[found], point)
        return [(float(distances_m[i]), self.stretches[found[i]]) for i in np.argsort(distances_m, kind="stable")]

    def neighbours(self, within_m: float) -> Iterator[tuple[Stretch, Stretch]]:
        """Each pair of drivable stretches that come this close, unless both are noded."""
        loose = [s for s in self.stretches if s.drivable and s.line is not None and not s.noded]
        if loose:
            for i, j in self.tree.query([s.line for s in loose], "dwithin", within_m).T.tolist():
                if loose[i].index < j or self.stretches[j].noded:
                    yield loose[i], self.stretches[j]

    def line_of(self, leg: Leg) -> np.ndarray:
        """Longitudes and latitudes in travel order. Empty where the road is not drawn."""
        low, high = leg.low_km, leg.high_km
        drawn = [s for s in self.along(leg.road, low + 2 * HAIR_KM, high - 2 * HAIR_KM) if s.line is not None]
        parts = [s.between(low, high) for s in [s for s in drawn if s.allows(leg.increasing)] or drawn]
        return self.to_degrees(np.concatenate(parts)[:: 1 if leg.increasing else -1]) if parts else np.empty((0, 2))


def _axes(points: np.ndarray) -> Any:
    # pyproj mistakes an array of one for a number.
    return points.T.tolist() if len(points) == 1 else points.T


def _stretch(index: int, row: dict[str, Any], line: Any, length_m: float) -> Stretch:
    # The database gives every row its own copy of the same few words.
    row = {name: sys.intern(value) if isinstance(value, str) else value for name, value in row.items()}
    return Stretch(
        index,
        row["road"],
        row["km_start"],
        row["km_end"],
        line,
        length_m,
        drivable=not row["planned"] or bool(row["host_road"]),
        host=row["host_road"],
        divided=row["divided"],
        owner=row["owner"],
        jurisdiction=row["jurisdiction"],
        noded=row["noded"],
        limits=tuple(row["limits"]),
        importance=row["importance"],
        ferry=row["ferry"],
        measured=row["measured"],
        **{name: row[name] for name in ("direction", "layer", "name", "municipality", "max_weight_t", "max_height_m")},
    )
