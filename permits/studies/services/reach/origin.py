"""What can be reached from one place: the mildest level at which each road and town can, and how far it is."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from analysis import InputError
from inventory.network.graph import Graph
from inventory.network.legs import Leg
from inventory.network.places import Place, find_place
from inventory.network.search import Stop, arcs_of
from inventory.network.snapshot import Snapshot
from permits.studies.presentation.layout import Row
from permits.studies.services.reach.roads import FAIL, STATES

LegLevel = Callable[[Leg], int]
# A place may mean spots off its own island of road. Those bear a greater handicap than this.
_LAST_RESORT_KM = 1e4


def towns_of(snapshot: Snapshot) -> list[Place]:
    if towns_of not in snapshot.memo:
        places = []
        for label in snapshot.network.towns.starting("", 100_000):
            try:
                places.append(find_place(snapshot, label))
            except InputError:
                continue  # two towns of one label cannot be asked for either
        snapshot.memo[towns_of] = [place for place in places if place.stop]
    return snapshot.memo[towns_of]


def _meant(graph: Graph, stop: Stop, islands: set[int]) -> Stop:
    """As the router does, a place is moved only if its own road is on another island, never to avoid a bridge."""
    joined = {spot: km for spot, km in stop.items() if graph.component[spot.edge] in islands}
    return {spot: km for spot, km in joined.items() if km < _LAST_RESORT_KM} or joined


class Spread:
    def __init__(self, graph: Graph, origin: Place, levels: np.ndarray, leg_level: LegLevel) -> None:
        self.graph, self.levels, self.leg_level = graph, levels, leg_level
        islands = {int(graph.component[spot.edge]) for spot in origin.stop}
        self.islands = {min(islands)}
        spots = _meant(graph, origin.stop, self.islands)
        self.starts = [(arc, spot.km) for spot in spots for arc in arcs_of(graph, spot)]
        # For each level that is not a failure: the km to the end of every arc.
        self.km = np.array([self._within(level) for level in range(FAIL)])

    def _within(self, level: int) -> np.ndarray:
        graph, first = self.graph, dict[int, float]()
        for arc, km in self.starts:
            if self.leg_level(leg := replace(graph.leg(arc), km_from=km)) <= level:
                first[arc] = min(first.get(arc, np.inf), leg.length_km)
        turns, source = graph.turns, len(graph.open)
        cost_km = np.where(self.levels > level, np.inf, np.repeat(graph.length_km, 2))
        # One more row makes a source. Its entries gain 1, since a sparse matrix may drop a zero.
        entries = np.append(cost_km[turns.indices], [km + 1 for km in first.values()])
        ends = np.append(turns.indices, list(first)).astype(np.int32)
        rows = np.append(turns.indptr, turns.nnz + len(first)).astype(np.int32)
        return dijkstra(csr_array((entries, ends, rows), shape=(source + 1,) * 2), indices=source)[:-1] - 1

    def arcs(self) -> np.ndarray:
        """The mildest level at which each arc can be driven whole."""
        mildest = np.isinf(self.km).sum(axis=0)
        return np.where(self.levels < 0, FAIL, np.maximum(mildest, self.levels))

    def town(self, place: Place) -> Row:
        graph, best = self.graph, (FAIL, np.inf)
        for spot in _meant(graph, place.stop, self.islands):
            for arc in arcs_of(graph, spot):
                last = replace(graph.leg(arc), km_to=spot.km)
                ways = [(self.km[:, graph.before(arc)].min(axis=1, initial=np.inf), last)]
                for start, km in self.starts:
                    if start == arc and (km >= spot.km if arc % 2 else km <= spot.km):
                        ways.append((np.zeros(FAIL), replace(last, km_from=km)))
                for before_km, leg in ways:
                    if (level := int(np.isinf(before_km).sum())) < FAIL:
                        level = max(level, self.leg_level(leg))
                    if level < FAIL:
                        best = min(best, (level, float(before_km[level]) + leg.length_km))
        return {"town": place.label, "reached": STATES[best[0]], "km": round(best[1], 1) if best[0] < FAIL else None}
