"""The roads as a whole. Each part is worked out when first needed, and kept until the roads change.

benchmarks.caches: keeping them saves 4 s a route on 130,000 km.
"""

from functools import cached_property

from inventory.models import Connection, RoadSegment, Town
from inventory.network import kept
from inventory.network.graph import Graph
from inventory.network.junctions import Junctions, Turn
from inventory.network.shares import Share, find_shares
from inventory.network.stretches import COLUMNS, RoadSet
from inventory.network.towns import Gazetteer

# A smaller network is built about as fast as it is read.
LEAST_KEPT_STRETCHES = 500


class Network:
    def __init__(self, revision: int = 0) -> None:
        """With the roads' `revision`, a copy on disk is read, or is written once the graph is built."""
        self._revision = revision
        self.roads: RoadSet
        if revision and (parts := kept.read(revision)):
            vars(self).update(parts)
        else:
            self.roads = RoadSet(RoadSegment.objects.values(*COLUMNS).iterator())

    @cached_property
    def shares(self) -> dict[str, list[Share]]:
        return find_shares(self.roads)

    @cached_property
    def junctions(self) -> Junctions:
        turns: dict[str, list[Turn]] = {kind: [] for kind in Connection.Kind.values}
        for row in Connection.objects.all():
            turns[row.kind].append(Turn(row.from_road, row.from_km, row.to_road, row.to_km))
            if row.both_ways:
                turns[row.kind].append(Turn(row.to_road, row.to_km, row.from_road, row.from_km))
        for road, own in RoadSegment.objects.exclude(forbidden_turns=[]).values_list("road", "forbidden_turns"):
            turns[Connection.Kind.FORBIDDEN] += [Turn(road, *turn) for turn in own]
        return Junctions(self.roads, self.shares, turns[Connection.Kind.ADDED], turns[Connection.Kind.FORBIDDEN])

    @cached_property
    def graph(self) -> Graph:
        graph = Graph(self.roads, self.shares, self.junctions)
        if self._revision and len(self.roads.stretches) >= LEAST_KEPT_STRETCHES:
            parts = {name: getattr(self, name) for name in ("roads", "shares", "junctions", "towns")}
            kept.write(self._revision, parts | {"graph": graph})
        return graph

    @cached_property
    def towns(self) -> Gazetteer:
        return Gazetteer(self.roads, Town.objects.values_list("name", "state", "longitude", "latitude"))
