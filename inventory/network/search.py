"""The shortest way through a list of stops."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from inventory.network.graph import Graph, Spot
from inventory.network.legs import Leg
from inventory.network.spreading import FIRST, spread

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
    weights: np.ndarray | None = None,
) -> Path | None:
    """`banned` marks arcs that cannot be driven whole, and `allowed` judges the parts of arcs next to a stop.

    `weights` says how many km each km of an edge counts for.
    """
    cost_per_km = graph.cost_per_km if weights is None else graph.cost_per_km * weights
    banned = np.zeros(len(graph.open), dtype=bool) if banned is None else banned
    # A search costs as much as the area that it covers, so a short trip should not pay for the whole network.
    for limit_km in dict.fromkeys((min(_NEARBY_KM, within_km), within_km)):
        reached = {(a, spot.km): Path(km, (), (spot,)) for spot, km in stops[0].items() for a in arcs_of(graph, spot)}
        for stop in stops[1:]:
            reached = _hop(graph, cost_per_km, banned, _with_turns_round(graph, reached), stop, allowed, limit_km)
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
    graph: Graph,
    cost_per_km: np.ndarray,
    banned: np.ndarray,
    starts: _Reached,
    stop: Stop,
    allowed: Allowed,
    limit_km: float,
) -> _Reached:
    def extended(path: Path, arc: int, part: Leg) -> Path | None:
        if part.length_km and not allowed(part):
            return None
        cost_km = path.cost_km + part.length_km * cost_per_km[arc // 2]
        return Path(cost_km, (*path.pieces, (part, None)), path.spots)

    first: dict[int, Path] = {}
    for (arc, km), path in starts.items():
        if onward := extended(path, arc, replace(graph.leg(arc), km_from=km)):
            _keep(first, arc, onward)
    entries = {arc: graph.before(arc) for spot in stop for arc in arcs_of(graph, spot)}
    goals = [before for arcs in entries.values() for before in arcs]
    way_to = _spread(graph, np.repeat(graph.length_km * cost_per_km, 2), banned, first, goals, limit_km)
    reached: _Reached = {}
    for spot, handicap_km in stop.items():
        for arc in arcs_of(graph, spot):
            last = replace(graph.leg(arc), km_to=spot.km)
            ways = [(way, last)] if (way := way_to(entries[arc])) else []
            for (start, km), path in starts.items():
                if start == arc and (km >= spot.km if arc % 2 else km <= spot.km):
                    ways.append((path, replace(last, km_from=km)))
            for way, part in ways:
                if done := extended(way, arc, part):
                    _keep(reached, (arc, spot.km), Path(done.cost_km + handicap_km, done.pieces, (*done.spots, spot)))
    return reached


def _spread(
    graph: Graph, arc_cost_km: np.ndarray, banned: np.ndarray, first: dict[int, Path], goals: list[int], limit_km: float
) -> Callable[[list[int]], Path | None]:
    """The best way to the end of any of some goals, from ways that reach the ends of the first arcs."""
    starts = np.array(list(first), dtype=np.int64), np.array([path.cost_km for path in first.values()], dtype=float)
    turns, wanted = (graph.turns.indptr, graph.turns.indices, graph.turns.data), np.array(goals, dtype=np.int64)
    costs_km, previous = spread(turns, arc_cost_km, banned, starts, wanted, limit_km + 0.001)

    def way_to(ends: list[int]) -> Path | None:
        cost_km, arc = min(((costs_km.item(end), end) for end in ends), default=(math.inf, 0))
        if cost_km == math.inf:
            return None
        driven = []
        while (before := previous.item(arc)) != FIRST:
            driven.append((graph.leg(arc), arc))
            arc = before
        return Path(cost_km, (*first[arc].pieces, *reversed(driven)), first[arc].spots)

    return way_to
