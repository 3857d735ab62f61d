"""Shared pavements: where two road numbers are one road on the ground, and how their km correspond."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from inventory.network.stretches import RoadSet, Stretch

# A file that names the host is believed across a sloppy drawing. Without a name the lines must coincide.
NAMED_WITHIN_M = 15.0
UNNAMED_WITHIN_M = 2.0
# Anything shorter is two roads meeting at a shallow angle.
NAMED_LEAST_M = 40.0
UNNAMED_LEAST_M = 60.0


@dataclass(frozen=True)
class Share:
    """Km `low_km` to `high_km` of a stretch are also km `other_from` to `other_to` of `other`."""

    own: Stretch
    low_km: float
    high_km: float
    other: Stretch
    other_from: float
    other_to: float

    def other_km(self, km: float) -> float:
        if km in (self.low_km, self.high_km):
            return self.other_from if km == self.low_km else self.other_to
        part = (km - self.low_km) / (self.high_km - self.low_km)
        return round(self.other_from + part * (self.other_to - self.other_from), 3)

    def mirrored(self) -> "Share":
        if self.other_from < self.other_to:
            return Share(self.other, self.other_from, self.other_to, self.own, self.low_km, self.high_km)
        return Share(self.other, self.other_to, self.other_from, self.own, self.high_km, self.low_km)


def find_shares(roads: RoadSet) -> dict[str, list[Share]]:
    """Every road's shared pavements, seen from both sides."""
    found: dict[str, list[Share]] = defaultdict(list)
    for first, second in roads.neighbours(NAMED_WITHIN_M):
        if first.road == second.road or first.layer != second.layer:
            continue
        for share in _overlaps(first, second):
            found[first.road].append(share)
            found[second.road].append(share.mirrored())
    return dict(found)


def aliases(shares: dict[str, list[Share]], road: str, km: float) -> list[tuple[str, float]]:
    """Every address of one place, its own first."""
    others = [(s.other.road, s.other_km(km)) for s in shares.get(road, ()) if s.low_km <= km <= s.high_km]
    return list(dict.fromkeys([(road, km), *others]))


def _overlaps(first: Stretch, second: Stretch) -> Iterator[Share]:
    named = second.road in first.hosts or first.road in second.hosts
    within_m, least_m = (NAMED_WITHIN_M, NAMED_LEAST_M) if named else (UNNAMED_WITHIN_M, UNNAMED_LEAST_M)
    # Two lines can only come together or part at a vertex of one of them.
    close = np.concatenate([_vertices_near(first, second, within_m), _vertices_near(second, first, within_m)])
    if len(close) < 2 or np.hypot(*np.ptp(close, axis=0)) < least_m:
        return
    along_m = np.unique(shapely.line_locate_point(first.line, shapely.points(close)))
    middles = shapely.line_interpolate_point(first.line, (along_m[:-1] + along_m[1:]) / 2)
    together = shapely.dwithin(second.line, middles, within_m)
    for start, end in np.flatnonzero(np.diff(together, prepend=False, append=False)).reshape(-1, 2):
        if along_m[end] - along_m[start] < least_m:
            continue
        ends = shapely.line_interpolate_point(first.line, along_m[[start, end]])
        low_km, high_km = (first.km_at(metres, snap_m=within_m) for metres in along_m[[start, end]])
        other_from, other_to = (second.km_of(point, snap_m=within_m) for point in ends)
        if low_km < high_km and other_from != other_to:
            yield Share(first, low_km, high_km, second, other_from, other_to)


def _vertices_near(stretch: Stretch, other: Stretch, within_m: float) -> np.ndarray:
    vertices = shapely.get_coordinates(stretch.line)
    box = shapely.bounds(other.line)
    vertices = vertices[((vertices >= box[:2] - within_m) & (vertices <= box[2:] + within_m)).all(axis=1)]
    return vertices[shapely.dwithin(other.line, shapely.points(vertices), within_m)]
