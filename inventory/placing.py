"""Between road and km, and a point on the map."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate

import numpy as np
import shapely
from numpy.typing import NDArray

from analysis import InputError
from inventory.addresses import STATES, without_state
from inventory.models import RoadSegment

METRES_PER_DEGREE = 111_195.0
END_TOLERANCE_KM = 0.05  # files round their km differently
FAR_M = 20_000.0  # km posts and drawn lines disagree by up to 5 km
Position = tuple[float, float]  # longitude, latitude


def distance_m(one: Position, other: Position) -> float:
    """On a local plane, which is close enough over tens of km."""
    return METRES_PER_DEGREE * math.hypot((other[0] - one[0]) * math.cos(math.radians(one[1])), other[1] - one[1])


def check_position(position: Position, expected: Position | None) -> None:
    """Refuse coordinates that are swapped, unsigned or off the globe. `expected` is where road and km put them."""
    longitude, latitude = position
    if expected and distance_m(expected, position) < FAR_M:
        return
    near = expected and distance_m(expected, (latitude, longitude)) < FAR_M
    # Brazil, swapped, lies in the South Atlantic; North America, beyond any road.
    at_sea = -75 < latitude < -34 and -34 < longitude < 6
    if near or at_sea or (abs(longitude) <= 72 and (latitude < -60 or latitude > 90) and abs(latitude) <= 180):
        raise InputError("Latitude and longitude seem to be swapped.")
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError("The coordinates are not on the globe.")
    if (
        expected
        and distance_m(expected, (math.copysign(longitude, expected[0]), math.copysign(latitude, expected[1]))) < FAR_M
    ):
        raise InputError("The coordinates seem to have lost a minus sign.")


def _scale(latitude: float) -> NDArray[np.float64]:
    return METRES_PER_DEGREE * np.array([np.cos(np.radians(latitude)), 1.0])


class Stretch:
    """A segment whose km are spread evenly along its line. The jumps between its parts count for nothing."""

    def __init__(self, road: str, km_start: float, km_end: float, town: str, line: shapely.Geometry) -> None:
        self.road, self.km_start, self.km_end, self.town, self.line = road, km_start, km_end, town, line

    @cached_property
    def _vertices(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        parts = shapely.get_parts(self.line) if isinstance(self.line, shapely.MultiLineString) else self.line
        points, part = shapely.get_coordinates(parts, return_index=True)
        steps_m = np.hypot(*((points[1:] - points[:-1]) * _scale(points[0, 1])).T) * (part[1:] == part[:-1])
        along_m = np.concatenate([[0.0], np.cumsum(steps_m)])
        return points, self.km_start + (self.km_end - self.km_start) * along_m / (along_m[-1] or 1.0)

    def position(self, km: float) -> Position:
        points, kms = self._vertices
        return float(np.interp(km, kms, points[:, 0])), float(np.interp(km, kms, points[:, 1]))

    def nearest(self, position: Position) -> tuple[float, float]:
        """The distance in m to the line, and the km there."""
        points, kms = self._vertices
        local = (points - position) * _scale(position[1])
        steps = np.diff(local, axis=0) * (np.diff(kms) > 0)[:, None]
        share = np.clip(-(local[:-1] * steps).sum(1) / np.maximum((steps**2).sum(1), 1e-12), 0, 1)
        distances_m = np.hypot(*(local[:-1] + share[:, None] * steps).T)
        best = int(distances_m.argmin())
        return float(distances_m[best]), float(kms[best] + share[best] * (kms[best + 1] - kms[best]))


class RoadLines:
    """The drawn lines of some roads, or of all, read in one query."""

    def __init__(self, roads: Iterable[str] | None = None) -> None:
        segments = RoadSegment.objects.filter(geometry__isnull=False).order_by("km_start", "km_end", "id")
        if roads is not None:
            stems = {without_state(road) for road in roads}
            states = {f"{stem}/{state}" for stem in stems if stem.startswith("BR-") for state in STATES}
            segments = segments.filter(road__in=stems | states)
        self._roads: dict[str, list[Stretch]] = defaultdict(list)
        self._all = [
            Stretch(*row) for row in segments.values_list("road", "km_start", "km_end", "municipality", "geometry")
        ]
        for stretch in self._all:
            for name in {stretch.road, without_state(stretch.road)}:
                self._roads[name].append(stretch)
        self._starts = {road: [s.km_start for s in stretches] for road, stretches in self._roads.items()}
        self._reach = {road: list(accumulate((s.km_end for s in own), max)) for road, own in self._roads.items()}

    def __bool__(self) -> bool:
        return bool(self._all)

    def _known_as(self, road: str) -> str | None:
        if road in self._roads:
            return road
        stem = without_state(road)
        return stem if any(stretch.road == stem for stretch in self._roads.get(stem, ())) else None

    def knows(self, road: str) -> bool:
        return self._known_as(road) is not None

    def at(self, road: str, km: float) -> Stretch | None:
        """The stretch that holds this km. None too where a federal road has that km in several states."""
        if (name := self._known_as(road)) is None:
            return None
        found = []
        index = bisect_right(self._starts[name], km + END_TOLERANCE_KM) - 1
        while index >= 0 and self._reach[name][index] >= km - END_TOLERANCE_KM:
            if (stretch := self._roads[name][index]).km_end >= km - END_TOLERANCE_KM:
                found.append(stretch)
            index -= 1
        if len({stretch.road for stretch in found}) != 1:
            return None
        return min(found, key=lambda stretch: max(stretch.km_start - km, km - stretch.km_end, 0))

    def position(self, road: str, km: float) -> Position | None:
        stretch = self.at(road, km)
        return stretch.position(km) if stretch else None

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([stretch.line for stretch in self._all])

    def near(self, position: Position, within_m: float) -> dict[str, float]:
        """Each road that comes this close to the position, the nearest first, with its km there."""
        reach = within_m / _scale(position[1])
        candidates = [self._all[index] for index in self._tree.query(shapely.box(*position - reach, *position + reach))]
        found: dict[str, float] = {}
        for (gap_m, km), road in sorted((stretch.nearest(position), stretch.road) for stretch in candidates):
            if gap_m <= within_m:
                found.setdefault(road, round(km, 3))
        return found
