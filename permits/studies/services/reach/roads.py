"""How open each piece of road is to one vehicle. A level is the rank of a verdict: 0 passes and 3 fails."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from analysis import Outcome
from inventory.network.coverage import leg_problems
from inventory.network.legs import Leg
from inventory.network.records import RestrictedStretch
from inventory.network.scan import passages, restricted_stretches
from inventory.network.snapshot import Snapshot
from permits.engine import assess_stretch
from permits.engine.checks import legal, route
from permits.engine.findings import RANK, worst
from permits.engine.trips import Trip
from permits.studies.presentation.layout import Row
from permits.studies.services.sweep import addresses_of, passage_key

STATES = ("open", "conditional", "review", "closed")  # by level
REVIEW, FAIL = RANK[Outcome.REVIEW], RANK[Outcome.FAIL]
_REMEMBERED_LEGS = 20_000

Met = tuple[int, int, bool | None]  # a bridge's id, the number of its address, and the direction on it
Levels = Mapping[int, Any]  # by bridge: one level, or one for each of its passages


@dataclass(frozen=True, slots=True)
class Way:
    """What any vehicle meets on a leg."""

    flaw: int  # the level of its gaps and missing surveys
    met: tuple[Met, ...]
    restricted: tuple[RestrictedStretch, ...]

    @classmethod
    def along(cls, snapshot: Snapshot, leg: Leg) -> "Way":
        addresses = addresses_of(snapshot)
        # As the router does, it takes in the gap that a junction at its end may jump.
        driven = [leg, *snapshot.network.junctions.jumps(leg.road, leg.km_to)]
        met = tuple(
            (one.site.bridge_id, addresses[one.site.bridge_id].index(one.site.address), one.increasing)
            for part in driven
            for one in passages(snapshot, part)
        )
        problems = leg_problems(snapshot, leg)
        flaw = RANK[worst(route.check(problems).findings)] if problems else 0
        return cls(flaw, met, tuple(stretch for part in driven for stretch in restricted_stretches(snapshot, part)))

    def road_level(self, trip: Trip, ordinary: bool) -> int:
        """Without its structures. Only a failure stops a vehicle that needs no permit."""
        level = self.flaw
        for stretch in self.restricted:
            level = max(level, RANK[worst(assess_stretch(trip, stretch))])
        return 0 if ordinary and level < FAIL else level


def arcs_for(snapshot: Snapshot, trip: Trip) -> dict[str, Any]:
    """Each arc's own level (-1 if it cannot be driven that way) and structures, and each edge's place."""
    graph, ordinary = snapshot.network.graph, legal.is_ordinary(trip)
    if arcs_for not in snapshot.memo:
        ways = [Way.along(snapshot, graph.leg(arc)) if is_open else None for arc, is_open in enumerate(graph.open)]
        met = [(arc, *passage) for arc, way in enumerate(ways) if way for passage in way.met]
        echoes = graph.echo.tolist()
        edges = [(s.road, low, high, echo) for (s, low, high), echo in zip(graph.edges, echoes, strict=True)]
        snapshot.memo[arcs_for] = ways, met, edges
    ways, met, edges = snapshot.memo[arcs_for]
    levels = [way.road_level(trip, ordinary) if way else -1 for way in ways]
    return {"levels": levels, "met": met, "edges": edges, "network": str(snapshot.revision[1])}


def bridge_level(levels: Levels, bridge_id: int, number: int, increasing: bool | None) -> int:
    """A structure that was recorded while the study ran has no verdict, and so needs a review."""
    level = levels.get(bridge_id, REVIEW)
    if not isinstance(level, dict):
        return level
    return level.get(passage_key(number, increasing), level.get(passage_key(number, None), max(level.values())))


def arc_levels(arcs: Mapping[str, Any], levels: Levels) -> np.ndarray:
    found = list(arcs["levels"])
    for arc, bridge_id, number, increasing in arcs["met"]:
        if level := bridge_level(levels, bridge_id, number, increasing):
            found[arc] = max(found[arc], level)
    return np.array(found, dtype=np.int8)


def leg_level(snapshot: Snapshot, trip: Trip, levels: Levels, leg: Leg) -> int:
    """For the part of an arc next to a town."""
    if not leg.length_km:
        return 0
    ways = snapshot.memo.setdefault(leg_level, {})
    if (way := ways.get(leg)) is None:
        if len(ways) > _REMEMBERED_LEGS:
            ways.clear()
        way = ways[leg] = Way.along(snapshot, leg)
    on_bridges = (bridge_level(levels, *passage) for passage in way.met)
    return max((way.road_level(trip, legal.is_ordinary(trip)), *on_bridges))


def stretch_rows(edges: Sequence[Any], levels: np.ndarray, reached: np.ndarray | None) -> Iterator[Row]:
    """Runs of road in one state, the worse of its two directions. A shared pavement is listed under its host."""
    states = levels.reshape(-1, 2).max(axis=1).tolist()
    best = [None] * len(states) if reached is None else reached.reshape(-1, 2).min(axis=1).tolist()
    pieces = sorted((edge[0], edge[1], edge[2], states[i], best[i]) for i, edge in enumerate(edges) if not edge[3])
    for (road, state, way), alike in groupby(pieces, lambda piece: (piece[0], piece[3], piece[4])):
        runs: list[list[float]] = []
        for _, low_km, high_km, _, _ in alike:
            if runs and runs[-1][1] == low_km:
                runs[-1][1] = high_km
            else:
                runs.append([low_km, high_km])
        extra = {} if way is None else {"reached": STATES[way]}
        yield from ({"road": road, "km_from": a, "km_to": b, "state": STATES[state], **extra} for a, b in runs)
