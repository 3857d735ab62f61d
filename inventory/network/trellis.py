"""A hidden Markov model of a track on the graph, after Newson and Krumm (2009).

A state is a place on an arc. Costs are negative log likelihoods: of a fix's distance from its place, and of the
difference between the distance driven and the straight line from one fix to the next.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import dist
from typing import NamedTuple

from analysis import InputError
from inventory.network.graph import Graph
from inventory.network.legs import Leg

_TURN_ROUND = 12.0
_BEAM = 40.0  # a reading this much costlier than the best is dropped
_BACKWARDS_M = 60.0  # noise can put a fix behind the one before it
_MOST_BRANCHES = 3000
_MOST_WORK = 1_500_000  # steps of search for one track, which bounds its time and memory


class State(NamedTuple):
    arc: int
    km: float
    cost: float


@dataclass
class Fix:
    xy: tuple[float, float]
    states: list[State]
    # For each state, the least cost of the chain up to it and onward from it.
    forward: list[float] = field(default_factory=list)
    backward: list[float] = field(default_factory=list)


class Move(NamedTuple):
    """From state `i` of one fix to state `j` of the next, leaving along `arc`: the state's own, or its reverse."""

    i: int
    j: int
    arc: int
    length_m: float
    cost: float


class Trellis:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._reach: dict[int, tuple[float, dict[int, tuple[float, int]]]] = {}
        self._work = 0
        self._length_m = (graph.length_km * graph.m_per_km * graph.cost_per_km).tolist()

    def moves(self, before: Fix, after: Fix) -> list[Move]:
        straight_m = dist(before.xy, after.xy)
        found, most_cost = [], min(before.forward) + _BEAM
        for i, start in enumerate(before.states):
            for arc, penalty in ((start.arc, 0.0), (start.arc ^ 1, _TURN_ROUND)):
                if self.graph.open[arc] and before.forward[i] + penalty <= most_cost:
                    for j, length_m in self._lengths(arc, start.km, after.states, 3 * straight_m + 1500):
                        found.append(
                            Move(i, j, arc, length_m, penalty + abs(length_m - straight_m) / slack_m(straight_m))
                        )
        self._spend(len(found))
        return found

    def _spend(self, steps: int) -> None:
        self._work += steps
        if self._work > _MOST_WORK:
            raise InputError("The track is too long or too sparse to match. Split it, or give via points instead.")

    def _lengths(self, arc: int, km: float, ends: list[State], most_m: float) -> Iterator[tuple[int, float]]:
        done_m = self._into_m(arc, km)
        left_m = self._length_m[arc // 2] - done_m
        onward = self._onward(arc, most_m - left_m) if left_m <= most_m else {}
        for j, end in enumerate(ends):
            if end.arc == arc and (ahead_m := self._into_m(arc, end.km) - done_m) >= -_BACKWARDS_M:
                yield j, ahead_m
            elif (
                end.arc in onward
                and (length_m := left_m + onward[end.arc][0] + self._into_m(end.arc, end.km)) <= most_m
            ):
                yield j, length_m

    def _into_m(self, arc: int, km: float) -> float:
        _, low, high = self.graph.edges[arc // 2]
        return (high - km if arc % 2 else km - low) / (high - low) * self._length_m[arc // 2]

    def _onward(self, arc: int, most_m: float) -> dict[int, tuple[float, int]]:
        """From the end of an arc: the distance to the start of each arc in reach, and the arc before it."""
        if self._reach.get(arc, (-1.0,))[0] < most_m:
            most_m *= 1.3
            settled: dict[int, tuple[float, int]] = {}
            queue = [(0.0, after, -1) for after in sorted(self.graph.after(arc))]
            while queue:
                length_m, here, before = heapq.heappop(queue)
                if here not in settled:
                    settled[here] = (length_m, before)
                    if (end_m := length_m + self._length_m[here // 2] + 0.1) <= most_m:
                        for after in self.graph.after(here):
                            heapq.heappush(queue, (end_m, after, here))
            self._spend(len(settled))
            self._reach[arc] = (most_m, settled)
        return self._reach[arc][1]

    def way(self, move: Move, start: State, end: State) -> list[tuple[int, Leg]]:
        """The shortest road for a move."""
        if end.arc == move.arc and self._into_m(end.arc, end.km) - self._into_m(end.arc, start.km) >= -_BACKWARDS_M:
            return self._pieces([move.arc], start, end)
        arcs, onward = [end.arc], self._reach[move.arc][1]
        while (before := onward[arcs[-1]][1]) != -1:
            arcs.append(before)
        return self._pieces([move.arc, *reversed(arcs)], start, end)

    def ways(self, move: Move, start: State, end: State, most_m: float) -> list[list[tuple[int, Leg]]] | None:
        """Every road for a move up to a length, or None if there are too many to tell apart."""
        found = [self.way(move, start, end)]
        most_m -= self._into_m(end.arc, end.km)
        waiting = [([move.arc], self._length_m[move.arc // 2] - self._into_m(move.arc, start.km))]
        for _ in range(_MOST_BRANCHES):
            if not waiting:
                return found
            arcs, length_m = waiting.pop()
            self._spend(1)
            for after in self.graph.after(arcs[-1]) if length_m <= most_m else ():
                if after == end.arc:
                    found.append(self._pieces([*arcs, after], start, end))
                elif after not in arcs and after ^ 1 not in arcs and not self.graph.echo[after // 2]:
                    waiting.append(([*arcs, after], length_m + self._length_m[after // 2]))
        return None

    def _pieces(self, arcs: list[int], start: State, end: State) -> list[tuple[int, Leg]]:
        legs = [self.graph.leg(arc) for arc in arcs]
        legs[0] = replace(legs[0], km_from=start.km)
        legs[-1] = replace(legs[-1], km_to=end.km)
        return list(zip(arcs, legs, strict=True))


def slack_m(straight_m: float) -> float:
    """How much longer than its chord a road usually is, noise included."""
    return 40 + 0.08 * straight_m
