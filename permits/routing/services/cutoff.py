"""Why no route exists: what cuts the trip off, and the weight at which a way opens."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from inventory.network.legs import Leg
from inventory.network.search import Stop, arcs_of
from permits.routing.services.obstacles import Judge, Level, Obstacle, distinct
from permits.routing.services.passable import best_route, route_below

_MOST_WEIGHTS = 25

_Piece = tuple[Leg, int]  # an arc, or the part of one next to a stop


@dataclass(frozen=True)
class CutOff:
    """Every route crosses one of `by`. At `opens_at_t`, nothing fails on `legs`."""

    by: tuple[Obstacle, ...]
    opens_at_t: float | None = None
    legs: tuple[Leg, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        return {
            "by": [obstacle.as_dict() | {"max_gross_t": obstacle.max_gross_t} for obstacle in self.by],
            "opens_at_t": self.opens_at_t,
            "route": [leg.as_dict() for leg in self.legs] or None,
        }


def cut_off(judge: Judge, stops: Sequence[Stop]) -> CutOff:
    """No route opens above the best weight across a cut. So try that weight, and if it is cut off too, repeat."""
    cut = _cut(judge, stops)
    found = CutOff(distinct(obstacle for failing in cut for obstacle in failing))
    if judge.trip.indivisible:
        return found
    gross_t = judge.trip.gross_t
    for _ in range(_MOST_WEIGHTS):
        limit_t = max(map(_passing_weight_t, cut), default=0)
        if not 0 < limit_t < gross_t:
            break
        gross_t = limit_t
        lighter = judge.for_trip(judge.trip.with_gross_t(gross_t))
        if legs := best_route(lighter, stops):
            return replace(found, opens_at_t=gross_t, legs=legs)
        cut = _cut(lighter, stops)
    return found


def _passing_weight_t(failing: list[Obstacle]) -> float:
    """At which all of one way out may give way. 0 if one of them does not object to weight."""
    return min(obstacle.max_gross_t or 0 for obstacle in failing)


def _cut(judge: Judge, stops: Sequence[Stop]) -> list[list[Obstacle]]:
    """The failures on each way out of the smaller side, for the first pair of stops that cannot be joined."""
    for start, end in pairwise(stops):
        if route_below(judge, [start, end], Level.FAIL) is None:
            side = _smaller_side(judge, start, end)
            return [_failures(judge, leg) for leg in side.ways_out()]
    return []


def _failures(judge: Judge, leg: Leg) -> list[Obstacle]:
    return [obstacle for obstacle in judge.obstacles(leg) if obstacle.level == Level.FAIL]


def _smaller_side(judge: Judge, start: Stop, end: Stop) -> "_Side":
    """Grow whichever side is smaller until it can grow no more, so that the larger is never judged whole."""
    sides = [_Side(judge, start, end, outward=True), _Side(judge, end, start, outward=False)]
    while True:
        smaller = min(sides, key=lambda side: len(side.inside))
        if not smaller.waiting:
            return smaller
        smaller.grow()


class _Side:
    """What a vehicle can reach from a stop, or from where it can reach one."""

    def __init__(self, judge: Judge, own: Stop, other: Stop, *, outward: bool) -> None:
        self.judge = judge
        self.graph = judge.graph
        self.outward = outward
        self.goal_km = {arc: spot.km for spot in other for arc in arcs_of(self.graph, spot)}
        self.inside: set[int] = set()
        self.blocked: list[_Piece] = []
        self.waiting = [self._piece(arc, spot.km) for spot in own for arc in arcs_of(self.graph, spot)]
        self._seen: set[int] = set()

    def _piece(self, arc: int, near_km: float | None = None) -> _Piece:
        """The arc from this side's end of it, as far as the other stop if that is on it."""
        whole = self.graph.leg(arc) if self.outward else self.graph.leg(arc).reversed()
        leg = whole if near_km is None else replace(whole, km_from=near_km)
        if arc in self.goal_km and leg.low_km <= self.goal_km[arc] <= leg.high_km:
            leg = replace(leg, km_to=self.goal_km[arc])
        return (leg if self.outward else leg.reversed()), arc

    def grow(self) -> None:
        """Take in each waiting piece that does not fail, and queue the arcs beyond it."""
        front = self.waiting
        self.waiting = []
        self.judge.prepare(leg for leg, _ in front)
        for leg, arc in front:
            if leg.length_km and self.judge.level(leg) == Level.FAIL:
                self.blocked.append((leg, arc))
                continue
            self.inside.add(arc)
            for onward in set(self._next(arc)) - self._seen:
                self._seen.add(onward)
                self.waiting.append(self._piece(onward))

    def _next(self, arc: int) -> list[int]:
        return self.graph.after(arc) if self.outward else self.graph.before(arc)

    def ways_out(self) -> Iterator[Leg]:
        """The blocked pieces from which the other stop can be reached without coming back inside."""
        turns = self.graph.turns_into if self.outward else self.graph.turns
        closed = np.isin(turns.indices, list(self.inside))
        outside = csr_array((np.where(closed, np.inf, 1.0), turns.indices, turns.indptr), shape=turns.shape)
        leads_there = np.isfinite(dijkstra(outside, indices=list(self.goal_km), min_only=True))
        for leg, arc in sorted(self.blocked, key=lambda piece: piece[1]):
            arrives = self.goal_km.get(arc) == (leg.km_to if self.outward else leg.km_from)
            if arrives or leads_there[self._next(arc)].any():
                yield leg
