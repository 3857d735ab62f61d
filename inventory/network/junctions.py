"""Where a vehicle can get from one stretch to another, and on what evidence.

Lines that merely cross are not joined. The evidence is: consecutive km of one road; a segment that ends on another
line; a loose end that points at a line across a small gap; the ends of a shared pavement; a common OpenStreetMap node;
an access named after its road; or staff's word.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, permutations
from math import dist
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from inventory.network.legs import Leg
from inventory.network.ranges import HAIR_KM, clipped
from inventory.network.shares import Share, aliases
from inventory.network.stretches import RoadSet, Stretch

TOUCH_M = 5.0
GAP_M = 100.0
ACCESS_GAP_M = 500.0
# A loose end is joined only to what lies within 60° of its own line, and so never to a road beside it.
_LEAST_COSINE = 0.5
_HEADING_M = 50.0
SAME_KM = 0.1
FORBIDDEN_WITHIN_KM = 0.5


class Station(NamedTuple):
    stretch: Stretch
    km: float


Link = tuple[Station, Station]


@dataclass(frozen=True)
class Turn:
    """From a km of one road to a km of another."""

    from_road: str
    from_km: float
    to_road: str
    to_km: float


class Junctions:
    """`links` are directed. A vehicle takes at most one between two pieces of road."""

    def __init__(
        self, roads: RoadSet, shares: dict[str, list[Share]], added: Sequence[Turn], forbidden: Sequence[Turn]
    ) -> None:
        self._roads = roads
        self._forbidden: dict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
        for turn in forbidden:
            for from_road, from_km in aliases(shares, turn.from_road, turn.from_km):
                for to_road, to_km in aliases(shares, turn.to_road, turn.to_km):
                    if from_road != to_road or turn.from_road == turn.to_road:
                        self._forbidden[from_road, to_road].append((from_km, to_km))
        continuing = list(consecutive(roads))
        # Where a road is drawn with a jump, what touches one side of it does not touch the other.
        close = [link for link in continuing if not drawn_apart_m(*link) > GAP_M]
        ties = [*close, *_ends_on_lines(roads, close), *_common_nodes(roads), *_merges(shares)]
        found = [*continuing, *((b, a) for a, b in continuing), *_closed([*ties, *_accesses(roads, ties)])]
        found += [link for turn in added for link in self._stations(turn)]
        turns = {(a, b): Turn(a.stretch.road, a.km, b.stretch.road, b.km) for a, b in found}
        self.links = [link for link, turn in turns.items() if not self.forbids(turn) and not self.skips_road(turn)]
        self._between: dict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
        for a, b in self.links:
            self._between[a.stretch.road, b.stretch.road].append((a.km, b.km))

    def between(self, from_road: str, to_road: str) -> list[tuple[float, float]]:
        """The km on each road of every junction of the two."""
        return self._between.get((from_road, to_road), [])

    def jumps(self, road: str, km: float) -> list[Leg]:
        """Where the km of one road skip from here. A structure recorded in between is crossed by going on."""
        if any(stretch.noded for stretch in self._roads.by_road.get(road, ())):
            return []
        return [Leg(road, km, to_km) for from_km, to_km in self.between(road, road) if from_km == km != to_km]

    def forbids(self, turn: Turn) -> bool:
        within_km = SAME_KM if turn.from_road == turn.to_road else FORBIDDEN_WITHIN_KM
        return any(
            abs(from_km - turn.from_km) <= within_km and abs(to_km - turn.to_km) <= within_km
            for from_km, to_km in self._forbidden.get((turn.from_road, turn.to_road), ())
        )

    def skips_road(self, turn: Turn) -> bool:
        """A road drawn touching itself must not become a short cut past the bridges in between."""
        low, high = sorted((turn.from_km, turn.to_km))
        if turn.from_road != turn.to_road or high - low <= SAME_KM:
            return False
        between = [s for s in self._roads.along(turn.from_road, low, high) if s.drivable and not s.noded]
        return bool(clipped([(s.km_start, s.km_end) for s in between], low, high))

    def _stations(self, turn: Turn) -> Iterator[Link]:
        for a in self._roads.along(turn.from_road, turn.from_km, turn.from_km):
            for b in self._roads.along(turn.to_road, turn.to_km, turn.to_km):
                if a.drivable and b.drivable:
                    yield _station(a, turn.from_km), _station(b, turn.to_km)


def _station(stretch: Stretch, km: float) -> Station:
    return Station(stretch, min(max(km, stretch.km_start), stretch.km_end))


def consecutive(roads: RoadSet) -> Iterator[Link]:
    for stretches in roads.by_road.values():
        starting = defaultdict(list)
        for stretch in stretches:
            if stretch.drivable:
                starting[round(stretch.km_start / (2 * HAIR_KM))].append(stretch)
        for stretch in stretches:
            for after in starting.get(round(stretch.km_end / (2 * HAIR_KM)), ()) if stretch.drivable else ():
                yield Station(stretch, stretch.km_end), Station(after, after.km_start)


def drawn_apart_m(end: Station, start: Station) -> float:
    """Between the end of one stretch and the start of the next; zero if either is not drawn."""
    if end.stretch.line is None or start.stretch.line is None:
        return 0.0
    return dist(shapely.get_coordinates(end.stretch.line)[-1], shapely.get_coordinates(start.stretch.line)[0])


def _accesses(roads: RoadSet, ties: list[Link]) -> Iterator[Link]:
    """São Paulo names an access after the road that it leaves: SPA-423/310 starts on SP-310, near km 423."""
    joined = {(a.stretch.road, b.stretch.road) for tie in ties for a, b in permutations(tie)}
    for road, stretches in roads.by_road.items():
        named, first = re.fullmatch(r"SPA-\d+/(\d+)", road), stretches[0]
        if named and first.drivable and first.line is not None and (road, parent := f"SP-{named[1]}") not in joined:
            start = first.point_at(first.km_start)
            if other := next((s for _, s in roads.near(start, ACCESS_GAP_M) if s.road == parent), None):
                yield Station(first, first.km_start), Station(other, other.km_of(start, snap_m=2 * TOUCH_M))


def _ends_on_lines(roads: RoadSet, continuing: list[Link]) -> Iterator[Link]:
    drawn = [s for s in roads.stretches if s.drivable and s.line is not None and not s.noded]
    if not drawn:
        return
    ends = [Station(stretch, km) for stretch in drawn for km in (stretch.km_start, stretch.km_end)]
    lines = np.repeat(np.array([stretch.line for stretch in drawn]), 2)
    points = shapely.line_interpolate_point(lines, np.tile([0.0, 1.0], len(drawn)), normalized=True)
    which, onto = roads.tree.query(points, "dwithin", GAP_M)
    targets = roads.tree.geometries[onto]
    gaps_m = shapely.distance(points[which], targets).tolist()
    along_m = shapely.line_locate_point(targets, points[which]).tolist()
    nearby: dict[int, list[tuple[float, Station]]] = defaultdict(list)
    for end, index, gap_m, metres in zip(which.tolist(), onto.tolist(), gaps_m, along_m, strict=True):
        own, other = ends[end].stretch, roads.stretches[index]
        km = other.km_at(metres, snap_m=2 * TOUCH_M)
        if other is not own and (other.layer == own.layer or km in (other.km_start, other.km_end)):
            nearby[end].append((gap_m, Station(other, km)))
    continued = {station for link in continuing for station in link}
    for end, found in nearby.items():
        reached = [station for gap_m, station in found if gap_m <= TOUCH_M]
        if not reached and ends[end] not in continued:
            ahead = [(gap_m, station) for gap_m, station in found if _points_at(ends[end], station)]
            nearest_m = min((gap_m for gap_m, _ in ahead), default=0.0)
            reached = [station for gap_m, station in ahead if gap_m <= nearest_m + TOUCH_M]
        yield from ((ends[end], station) for station in reached)


def _points_at(end: Station, target: Station) -> bool:
    """Short of the line or past it, but not beside it."""
    stretch = end.stretch
    back_m = min(_HEADING_M, stretch.length_m)
    behind = stretch.line.interpolate(back_m if end.km == stretch.km_start else stretch.length_m - back_m)
    tip, tail, aim = shapely.get_coordinates([stretch.point_at(end.km), behind, target.stretch.point_at(target.km)])
    heading, gap = tip - tail, aim - tip
    return bool(abs(heading @ gap) >= _LEAST_COSINE * np.hypot(*heading) * np.hypot(*gap))


def _merges(shares: dict[str, list[Share]]) -> Iterator[Link]:
    for share in chain.from_iterable(shares.values()):
        yield Station(share.own, share.low_km), Station(share.other, share.other_from)
        yield Station(share.own, share.high_km), Station(share.other, share.other_to)


def _common_nodes(roads: RoadSet) -> Iterator[Link]:
    ways = [s for s in roads.stretches if s.noded and s.drivable and s.line is not None]
    if not ways:
        return
    xy, way = shapely.get_coordinates([stretch.line for stretch in ways], return_index=True)
    travelled_m = np.concatenate([[0.0], np.hypot(*np.diff(xy, axis=0).T).cumsum()])
    along_m = travelled_m - travelled_m[np.searchsorted(way, way)]
    _, node, uses = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True, return_counts=True)
    at_node = defaultdict(list)
    for vertex in np.flatnonzero(uses[node] > 1).tolist():
        stretch = ways[way[vertex]]
        at_node[node[vertex]].append(Station(stretch, stretch.km_at(along_m[vertex], snap_m=0.01)))
    for stations in at_node.values():
        for a, b in permutations(stations, 2):
            # A bridge meets the ground only at its ends.
            if a.stretch.layer == b.stretch.layer or any(
                s.km in (s.stretch.km_start, s.stretch.km_end) for s in (a, b)
            ):
                yield a, b


def _closed(links: list[Link]) -> Iterator[Link]:
    """Every ordered pair of the stations that the links tie together."""
    number: dict[Station, int] = {}
    pairs = np.array([[number.setdefault(station, len(number)) for station in link] for link in links])
    if not links:
        return
    ties = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(number), len(number)))
    groups = defaultdict(list)
    for station, group in zip(number, connected_components(ties, directed=False)[1].tolist(), strict=True):
        groups[group].append(station)
    for stations in groups.values():
        yield from permutations(stations, 2)
