"""The shortest way through a list of stops."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from inventory.network.graph import Graph, Spot
from inventory.network.legs import Leg

# A long vehicle turns round at a via point only if driving on is much further.
_TURN_ROUND_KM = 2.0
_NEARBY_KM = 300.0

Stop = dict[Spot, float]  # the spots that it may mean, each with a handicap in km
Allowed = Callable[[Leg], bool]
Key = TypeVar("Key")


class Path(NamedTuple):
    """`pieces` is the road driven, each with its arc if it is the whole of one, and `spots` has one for each stop."""

    cost_km: float
    pieces: tuple[tuple[Leg, int | None], ...]
    spots: tuple[Spot, ...]


_Reached = dict[tuple[int, float], Path]  # by arc and km


def shortest(
    graph: Graph,
    stops: Sequence[Stop],
    banned: np.ndarray | None = None,
    allowed: Allowed = lambda _: True,
    within_km: float = math.inf,
) -> Path | None:
    """`banned` marks arcs that cannot be driven whole, and `allowed` judges the parts of arcs next to a stop."""
    cost_km = graph.arc_cost_km if banned is None else np.where(banned, np.inf, graph.arc_cost_km)
    weights = graph.turns.data + cost_km.take(graph.turn_ends)
    # A search costs as much as the area that it covers, so a short trip should not pay for the whole network.
    for limit_km in dict.fromkeys((min(_NEARBY_KM, within_km), within_km)):
        reached = {(a, spot.km): Path(km, (), (spot,)) for spot, km in stops[0].items() for a in arcs_of(graph, spot)}
        for stop in stops[1:]:
            reached = _hop(graph, weights, _with_turns_round(graph, reached), stop, allowed, limit_km)
        best = min(reached.values(), key=lambda path: path.cost_km, default=None)
        if best and best.cost_km <= limit_km:
            return best
    return None


def arcs_of(graph: Graph, spot: Spot) -> list[int]:
    return [arc for arc in (2 * spot.edge, 2 * spot.edge + 1) if graph.open[arc]]


def _with_turns_round(graph: Graph, reached: _Reached) -> _Reached:
    either = dict(reached)
    for (arc, km), path in reached.items():
        if graph.open[arc ^ 1]:
            _keep(either, (arc ^ 1, km), path._replace(cost_km=path.cost_km + _TURN_ROUND_KM))
    return either


def _keep(best: dict[Key, Path], key: Key, path: Path) -> None:
    if key not in best or path.cost_km < best[key].cost_km:
        best[key] = path


def _hop(
    graph: Graph, weights: np.ndarray, starts: _Reached, stop: Stop, allowed: Allowed, limit_km: float
) -> _Reached:
    def extended(path: Path, arc: int, part: Leg) -> Path | None:
        if part.length_km and not allowed(part):
            return None
        cost_km = path.cost_km + part.length_km * graph.cost_per_km[arc // 2]
        return Path(cost_km, (*path.pieces, (part, None)), path.spots)

    first: dict[int, Path] = {}
    for (arc, km), path in starts.items():
        if onward := extended(path, arc, replace(graph.leg(arc), km_from=km)):
            _keep(first, arc, onward)
    way_to = _spread(graph, weights, first, limit_km)
    reached: _Reached = {}
    for spot, handicap_km in stop.items():
        for arc in arcs_of(graph, spot):
            last = replace(graph.leg(arc), km_to=spot.km)
            ways = [(way, last) for before in graph.before(arc) if (way := way_to(before))]
            for (start, km), path in starts.items():
                if start == arc and (km >= spot.km if arc % 2 else km <= spot.km):
                    ways.append((path, replace(last, km_from=km)))
            for way, part in ways:
                if done := extended(way, arc, part):
                    _keep(reached, (arc, spot.km), Path(done.cost_km + handicap_km, done.pieces, (*done.spots, spot)))
    return reached


def _spread(graph: Graph, weights: np.ndarray, first: dict[int, Path], limit_km: float) -> Callable[[int], Path | None]:
    """The best way to the end of any arc, from ways that reach the ends of the first ones."""
    turns, source = graph.turns, len(graph.open)
    # One more row makes a source that leads to each of them at its own cost.
    matrix = csr_array(
        (
            np.append(weights, [path.cost_km + 1 for path in first.values()]),
            np.append(turns.indices, np.array(list(first), dtype=turns.indices.dtype)),
            np.append(turns.indptr, turns.indptr.dtype.type(turns.nnz + len(first))),
        ),
        shape=(source + 1, source + 1),
    )
    costs_km, previous = dijkstra(matrix, indices=source, return_predecessors=True, limit=limit_km + 1.001)
    pieces: dict[int, tuple[Leg, int]] = {}

    def way_to(end: int) -> Path | None:
        if np.isinf(costs_km[end]):
            return None
        driven, arc = [], end
        while (before := int(previous[arc])) != source:
            driven.append(pieces.get(arc) or pieces.setdefault(arc, (graph.leg(arc), arc)))
            arc = before
        return Path(float(costs_km[end]) - 1, (*first[arc].pieces, *reversed(driven)), first[arc].spots)

    return way_to
