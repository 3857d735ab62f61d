"""What can be reached from one place: the mildest level at which each road and town can, and how far it is."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from inventory.network.graph import Graph
from inventory.network.legs import Leg
from inventory.network.places import Place
from inventory.network.search import Stop, arcs_of
from permits.studies.services.calculation import Row
from permits.studies.services.reach.roads import FAIL, REACHED, UNCONNECTED

# A place may mean spots off its own island of road. Those bear a greater handicap than this.
_LAST_RESORT_KM = 1e4


class Distances:
    """The km from an origin to the end of every arc, at each level that is not a failure.

    `arc_levels` holds the level of each whole arc, and `leg_level` gives that of a part of one.
    """

    def __init__(self, graph: Graph, origin: Place, arc_levels: np.ndarray, leg_level: Callable[[Leg], int]) -> None:
        self.graph = graph
        self.arc_levels = arc_levels
        self.leg_level = leg_level
        self.island = min(int(graph.component[spot.edge]) for spot in origin.stop)
        self.starts = self._arcs_at(origin.stop)
        self.km = np.array([self._search(level) for level in range(FAIL)])

    def arc_levels_reached(self) -> np.ndarray:
        """The mildest level at which each arc can be driven whole."""
        mildest = np.isinf(self.km).sum(axis=0)
        one_way_against = self.arc_levels < 0
        levels = np.where(one_way_against, FAIL, np.maximum(mildest, self.arc_levels))
        return np.where(np.repeat(self.graph.component, 2) == self.island, levels, UNCONNECTED)

    def town_row(self, town: Place) -> Row:
        """The mildest level at which the town is reached, and the shortest distance at that level."""
        best = (FAIL if self._arcs_at(town.stop) else UNCONNECTED, np.inf)
        for km_before, last_leg in self._approaches(town.stop):
            level = int(np.isinf(km_before).sum())
            if level < FAIL:
                level = max(level, self.leg_level(last_leg))
            if level < FAIL:
                best = min(best, (level, float(km_before[level]) + last_leg.length_km))
        level, distance_km = best
        return {"town": town.label, "reached": REACHED[level], "km": round(distance_km, 1) if level < FAIL else None}

    def _arcs_at(self, stop: Stop) -> list[tuple[int, float]]:
        """The arcs on which a stop lies, each with the stop's km.

        As the router does, a place is moved only if its own road is on another island, never to avoid a bridge.
        """
        on_island = [spot for spot in stop if self.graph.component[spot.edge] == self.island]
        near = [spot for spot in on_island if stop[spot] < _LAST_RESORT_KM]
        return [(arc, spot.km) for spot in near or on_island for arc in arcs_of(self.graph, spot)]

    def _approaches(self, stop: Stop) -> Iterator[tuple[np.ndarray, Leg]]:
        """Each last leg to a stop, with the km to that leg's start at each level."""
        for arc, stop_km in self._arcs_at(stop):
            last_leg = replace(self.graph.leg(arc), km_to=stop_km)
            yield self.km[:, self.graph.before(arc)].min(axis=1, initial=np.inf), last_leg
            # The origin may lie on this same arc, before the stop. Odd arcs run against the km.
            for start_arc, start_km in self.starts:
                lies_before = start_km >= stop_km if arc % 2 else start_km <= stop_km
                if start_arc == arc and lies_before:
                    yield np.zeros(FAIL), replace(last_leg, km_from=start_km)

    def _search(self, level: int) -> np.ndarray:
        """The km to the end of every arc, over arcs no worse than this level. Infinite where there is no way."""
        graph = self.graph
        first_km: dict[int, float] = {}
        for arc, start_km in self.starts:
            first_leg = replace(graph.leg(arc), km_from=start_km)
            if self.leg_level(first_leg) <= level:
                first_km[arc] = min(first_km.get(arc, np.inf), first_leg.length_km)

        turns = graph.turns
        cost_km = np.where(self.arc_levels > level, np.inf, np.repeat(graph.length_km, 2))
        # One more row makes a source. Its entries gain 1, since a sparse matrix may drop a zero.
        source = len(graph.open)
        entries = np.append(cost_km[turns.indices], [km + 1 for km in first_km.values()])
        columns = np.append(turns.indices, list(first_km)).astype(np.int32)
        row_starts = np.append(turns.indptr, turns.nnz + len(first_km)).astype(np.int32)
        matrix = csr_array((entries, columns, row_starts), shape=(source + 1, source + 1))
        return dijkstra(matrix, indices=source)[:-1] - 1
