"""How open each piece of road is to one vehicle. A level is the rank of a verdict: 0 passes and 3 fails."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from analysis import Outcome
from inventory.network.coverage import leg_problems
from inventory.network.legs import Leg
from inventory.network.records import OwnedStretch, RestrictedStretch, RouteProblem
from inventory.network.scan import passages, restricted_stretches
from inventory.network.snapshot import Snapshot
from permits.engine import assess_stretch
from permits.engine.checks import legal, route
from permits.engine.findings import RANK, worst
from permits.engine.trips import Trip
from permits.engine.vouching import approval_for, awaits_consent, open_problems
from permits.studies.selectors import addresses_of
from permits.studies.services.calculation import Json, Row
from permits.studies.services.sweep import approach_key

STATES = ("open", "conditional", "review", "closed")  # by level
# How a place is reached from an origin. The last is for one that no road on record joins to it, whatever the vehicle.
REACHED = (*STATES, "unconnected")
UNCONNECTED = len(STATES)
REVIEW = RANK[Outcome.REVIEW]
FAIL = RANK[Outcome.FAIL]
NOT_DRIVABLE = -1

Approach = tuple[int, int, bool | None]  # a bridge's id, the number of its address, and the direction on it
BridgeLevels = Mapping[int, Any]  # by bridge: one level, or one for each `approach_key`


@dataclass(frozen=True, slots=True)
class LegContents:
    """What any vehicle meets on a leg."""

    problems: tuple[RouteProblem, ...]  # its gaps and missing surveys
    owners: tuple[OwnedStretch, ...]
    bridges: tuple[Approach, ...]
    restrictions: tuple[RestrictedStretch, ...]

    @classmethod
    def of(cls, snapshot: Snapshot, leg: Leg) -> "LegContents":
        addresses = addresses_of(snapshot)
        bridges = []
        restrictions: list[RestrictedStretch] = []
        # As the router does, it takes in the gap that a junction at its end may jump.
        for driven in (leg, *snapshot.network.junctions.jumps(leg.road, leg.km_to)):
            for met in passages(snapshot, driven):
                address_number = addresses[met.site.bridge_id].index(met.site.address)
                bridges.append((met.site.bridge_id, address_number, met.increasing))
            restrictions += restricted_stretches(snapshot, driven)
        problems = tuple(leg_problems(snapshot, leg))
        return cls(problems, tuple(snapshot.ownership.along(leg)), tuple(bridges), tuple(restrictions))

    def road_level(self, trip: Trip, is_ordinary: bool) -> int:
        """Without its structures. Only a failure stops a vehicle that needs no permit."""
        problems = open_problems(trip, self.problems, self.owners)
        level = max((RANK[route.outcome_of(problem)] for problem in problems), default=0)
        if any(awaits_consent(trip, owned.tenure) for owned in self.owners):
            level = max(level, REVIEW)
        if any(_comes_with_conditions(trip, owned) for owned in self.owners):
            level = max(level, RANK[Outcome.CONDITIONAL])
        for stretch in self.restrictions:
            level = max(level, RANK[worst(assess_stretch(trip, stretch))])
        return 0 if is_ordinary and level < FAIL else level


def _comes_with_conditions(trip: Trip, owned: OwnedStretch) -> bool:
    approval = None if owned.tenure.is_own else approval_for(trip, owned.tenure)
    return owned.tenure.outside or bool(approval and approval.conditions)


def arcs_for(snapshot: Snapshot, trip: Trip) -> Json:
    """The roads' part of reach: each arc's own level, the bridges met on each arc, and each edge's place."""
    contents, met, edges = _network_contents(snapshot)
    is_ordinary = legal.is_ordinary(trip)
    levels = [on_arc.road_level(trip, is_ordinary) if on_arc else NOT_DRIVABLE for on_arc in contents]
    return {"levels": levels, "met": met, "edges": edges, "network": str(snapshot.revision[1])}


def _network_contents(snapshot: Snapshot) -> tuple[list[LegContents | None], list[Any], list[Any]]:
    """What `arcs_for` needs that is the same for every vehicle."""
    # benchmarks.routes.caches: saves 0.3 s for each question on São Paulo's roads.
    if known := snapshot.memo.get(_network_contents):
        return known
    graph = snapshot.network.graph
    contents = []
    met: list[Any] = []
    for arc, is_open in enumerate(graph.open):
        on_arc = LegContents.of(snapshot, graph.leg(arc)) if is_open else None
        contents.append(on_arc)
        if on_arc:
            met += [(arc, *approach) for approach in on_arc.bridges]
    edges = [
        (stretch.road, low_km, high_km, is_echo)
        for (stretch, low_km, high_km), is_echo in zip(graph.edges, graph.echo.tolist(), strict=True)
    ]
    # A country's would hold 45 MB, to save seconds of a study that takes minutes.
    if not snapshot.is_large:
        snapshot.memo[_network_contents] = contents, met, edges
    return contents, met, edges


def bridge_level(levels: BridgeLevels, bridge_id: int, address_number: int, increasing: bool | None) -> int:
    """A structure that was recorded while the study ran has no verdict, and so needs a review."""
    level = levels.get(bridge_id, REVIEW)
    if not isinstance(level, dict):
        return level
    for key in (approach_key(address_number, increasing), approach_key(address_number, None)):
        if key in level:
            return level[key]
    return max(level.values())


def arc_levels(arcs: Json, bridge_levels: BridgeLevels) -> np.ndarray:
    """The level of each arc with its structures."""
    levels = list(arcs["levels"])
    for arc, bridge_id, address_number, increasing in arcs["met"]:
        if level := bridge_level(bridge_levels, bridge_id, address_number, increasing):
            levels[arc] = max(levels[arc], level)
    return np.array(levels, dtype=np.int8)


def leg_level(snapshot: Snapshot, trip: Trip, bridge_levels: BridgeLevels, leg: Leg) -> int:
    """For the part of an arc next to a town."""
    if not leg.length_km:
        return 0
    contents = LegContents.of(snapshot, leg)
    level = contents.road_level(trip, legal.is_ordinary(trip))
    for approach in contents.bridges:
        level = max(level, bridge_level(bridge_levels, *approach))
    return level


class _Edge(NamedTuple):
    road: str
    low_km: float
    high_km: float
    level: int
    reached: int | None


def stretch_rows(edges: Sequence[Any], levels: np.ndarray, reached: np.ndarray | None) -> Iterator[Row]:
    """Runs of road in one state, the worse of its two directions, and reached by the better of them.

    Where two road numbers share a pavement, it is listed under the road that owns it.
    """
    edge_levels = levels.reshape(-1, 2).max(axis=1).tolist()
    edges_reached = [None] * len(edges) if reached is None else reached.reshape(-1, 2).min(axis=1).tolist()
    listed = sorted(
        _Edge(road, low_km, high_km, edge_levels[number], edges_reached[number])
        for number, (road, low_km, high_km, is_echo) in enumerate(edges)
        if not is_echo
    )
    for (road, level, reached_level), alike in groupby(listed, lambda edge: (edge.road, edge.level, edge.reached)):
        for from_km, to_km in _unbroken_runs(alike):
            row = {"road": road, "km_from": from_km, "km_to": to_km, "state": STATES[level]}
            if reached_level is not None:
                row["reached"] = REACHED[reached_level]
            yield row


def _unbroken_runs(edges: Iterable[_Edge]) -> list[list[float]]:
    runs: list[list[float]] = []
    for edge in edges:
        if runs and runs[-1][1] == edge.low_km:
            runs[-1][1] = edge.high_km
        else:
            runs.append([edge.low_km, edge.high_km])
    return runs
