"""The routable graph.

An edge is the road between two neighbouring junctions, and an arc is an edge driven one way: arc 2e runs with the km
of edge e, and arc 2e + 1 against them. The arcs are the graph's nodes and the turns its entries, so a single turn can
be forbidden and no route doubles back in the middle of a road.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from inventory.network.junctions import Junctions, Station
from inventory.network.legs import Leg
from inventory.network.ranges import HAIR_KM, uncovered
from inventory.network.shares import Share
from inventory.network.stretches import RoadSet, Stretch

# Between routes of one length, the one with fewer changes of road.
_TURN_KM = 0.01
_STRAIGHT_ON_KM = 1e-6
# A shared pavement is driven under its host's number. The guest's stays usable where the host's cannot be reached.
_ECHO_FACTOR = 4.0


class Spot(NamedTuple):
    edge: int
    km: float


class Graph:
    def __init__(self, roads: RoadSet, shares: dict[str, list[Share]], junctions: Junctions) -> None:
        self.roads = roads
        cuts = {stretch: {stretch.km_start, stretch.km_end} for stretch in roads.stretches if stretch.drivable}
        for link in junctions.links:
            for stretch, km in link:
                cuts[stretch].add(km)
        self._cuts = {stretch: sorted(kms) for stretch, kms in cuts.items()}
        self._first_edge: dict[Stretch, int] = {}
        self.edges: list[tuple[Stretch, float, float]] = []
        for stretch, kms in self._cuts.items():
            self._first_edge[stretch] = len(self.edges)
            self.edges += [(stretch, low, high) for low, high in pairwise(kms)]
        self.length_km = np.array([high - low for _, low, high in self.edges])
        self.echo = np.array([_is_echo(shares, *edge) for edge in self.edges], dtype=bool)
        self.m_per_km = np.array([s.length_m / (s.km_end - s.km_start) or 1000.0 for s, _, _ in self.edges])
        self.cost_per_km = np.where(self.echo, _ECHO_FACTOR * np.maximum(self.m_per_km / 1000, 1), 1.0)
        self.open = np.array([s.allows(way) for s, _, _ in self.edges for way in (True, False)], dtype=bool)
        turns = dict(self._turns(junctions))
        ends = np.array(list(turns), dtype=np.int32).reshape(-1, 2).T
        self.turns = csr_array((np.array(list(turns.values())), tuple(ends)), shape=(len(self.open),) * 2)
        self.turns_into = self.turns.T.tocsr()

    def _turns(self, junctions: Junctions) -> Iterator[tuple[tuple[int, int], float]]:
        through = [(Station(s, km), Station(s, km)) for s, kms in self._cuts.items() for km in kms[1:-1]]
        for a, b in [*through, *junctions.links]:
            cost_km = _STRAIGHT_ON_KM if a.stretch.road == b.stretch.road else _TURN_KM
            leaving = self._leaving(b)
            for before in (arc ^ 1 for arc in self._leaving(a)):
                for after in leaving:
                    if after != before ^ 1 and self.open[before] and self.open[after]:
                        yield (before, after), cost_km

    def _leaving(self, station: Station) -> list[int]:
        kms = self._cuts[station.stretch]
        place = bisect_left(kms, station.km)
        edge = self._first_edge[station.stretch] + place
        return [arc for arc, exists in ((2 * edge, place < len(kms) - 1), (2 * edge - 1, place > 0)) if exists]

    def leg(self, arc: int) -> Leg:
        stretch, low, high = self.edges[arc // 2]
        return Leg(stretch.road, high, low) if arc % 2 else Leg(stretch.road, low, high)

    def after(self, arc: int) -> list[int]:
        return self.turns.indices[self.turns.indptr[arc] : self.turns.indptr[arc + 1]].tolist()

    def before(self, arc: int) -> list[int]:
        return self.turns_into.indices[self.turns_into.indptr[arc] : self.turns_into.indptr[arc + 1]].tolist()

    def edges_along(self, stretch: Stretch, low_km: float, high_km: float) -> range:
        """Those of a drivable stretch that overlap or touch the range."""
        kms, first = self._cuts[stretch], self._first_edge[stretch]
        return range(
            first + max(bisect_left(kms, low_km) - 1, 0), first + min(bisect_right(kms, high_km), len(kms) - 1)
        )

    def edges_within(self, road: str, low_km: float, high_km: float) -> list[int]:
        """Those that overlap the range by more than a hair."""
        low_km, high_km = sorted((low_km + 2 * HAIR_KM, high_km - 2 * HAIR_KM))
        stretches = [stretch for stretch in self.roads.along(road, low_km, high_km) if stretch.drivable]
        return [edge for stretch in stretches for edge in self.edges_along(stretch, low_km, high_km)]

    def spots(self, road: str, km: float) -> list[Spot]:
        """A km on every edge that holds it: two at a junction, or on a road with separate carriageways."""
        found = []
        for stretch in self.roads.along(road, km, km):
            if stretch.drivable:
                within = min(max(km, stretch.km_start), stretch.km_end)
                found += [Spot(edge, within) for edge in self.edges_along(stretch, within, within)]
        return found

    def address(self, spot: Spot) -> tuple[str, float]:
        return self.edges[spot.edge][0].road, spot.km

    @cached_property
    def component(self) -> np.ndarray:
        """Each edge's island, numbered from the longest."""
        if not self.edges:
            return np.empty(0, dtype=int)
        before, after = self.turns.nonzero()
        joins = csr_array((np.ones(len(before)), (before // 2, after // 2)), shape=(len(self.edges),) * 2)
        labels = connected_components(joins, directed=False)[1]
        return np.argsort(np.argsort(-np.bincount(labels, self.length_km), kind="stable"))[labels]

    @cached_property
    def island_of(self) -> dict[Stretch, int]:
        return {stretch: island for (stretch, _, _), island in zip(self.edges, self.component.tolist(), strict=True)}

    @cached_property
    def islands(self) -> list[list[Stretch]]:
        """The stretches of each."""
        members: list[list[Stretch]] = [[] for _ in range(self.component.max(initial=-1) + 1)]
        for stretch, island in self.island_of.items():
            members[island].append(stretch)
        return members


def _is_echo(shares: dict[str, list[Share]], stretch: Stretch, low_km: float, high_km: float) -> bool:
    rank = (bool(stretch.host), stretch.road)
    senior = [
        (share.low_km, share.high_km)
        for share in shares.get(stretch.road, ())
        if share.own is stretch and (bool(share.other.host), share.other.road) < rank
    ]
    return bool(senior) and not uncovered(low_km, high_km, senior)
