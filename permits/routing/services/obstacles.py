"""What stands in one vehicle's way on each piece of road. The checks decide; this only asks them and remembers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain
from typing import Any

import numpy as np

from inventory.network.coverage import leg_problems
from inventory.network.legs import Leg
from inventory.network.messages import describe_problem, local_km
from inventory.network.ranges import HAIR_KM
from inventory.network.records import RestrictedStretch, RouteCrossing, RouteProblem
from inventory.network.scan import crossings, passages, restricted_stretches
from inventory.network.snapshot import Snapshot
from permits.engine import Decision, assess_crossing, assess_stretch, examine_crossing, worst
from permits.engine.checks import legal
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip

_REMEMBERED_VEHICLES = 32
_REMEMBERED_LEGS = 100_000


class Level(IntEnum):
    CLEAR = 0
    REVIEW = 1
    FAIL = 2


_LEVELS = {"review": Level.REVIEW, "fail": Level.FAIL}


@dataclass(frozen=True)
class Obstacle:
    """A structure, a restriction or a doubtful stretch that keeps this trip from a plain permit."""

    trip: Trip
    cause: RouteCrossing | RestrictedStretch | RouteProblem
    level: Level
    rulings: tuple[Ruling, ...] = ()

    @property
    def km(self) -> float:
        return self.cause.km if isinstance(self.cause, RouteCrossing) else self.cause.km_from

    @property
    def identity(self) -> object:
        """The same from whichever side, and on whichever piece of road, it is met."""
        if isinstance(self.cause, RouteCrossing):
            return self.cause.bridge.code
        return self.cause.restriction if isinstance(self.cause, RestrictedStretch) else self.cause

    @property
    def title(self) -> str:
        return f"{self.cause.road} km {local_km(self.km)}"

    @property
    def verdict(self) -> str:
        if isinstance(self.cause, RouteCrossing):
            return str(examine_crossing(self.trip, self.cause, self.rulings).verdict)
        return self.level.name.lower()

    @property
    def message(self) -> str:
        if isinstance(self.cause, RouteCrossing):
            return examine_crossing(self.trip, self.cause, self.rulings).reason.message
        if isinstance(self.cause, RouteProblem):
            return describe_problem(self.cause)
        findings = assess_stretch(self.trip, self.cause)
        return " ".join(finding.message for finding in findings if finding.outcome == worst(findings))

    @property
    def max_gross_t(self) -> float | None:
        """A weight at which it may give way, where weight is what it objects to."""
        if isinstance(self.cause, RouteCrossing):
            return assess_crossing(self.trip, self.cause, self.rulings).max_gross_t
        if isinstance(self.cause, RouteProblem):
            return None
        posted, gross_t = self.cause.restriction, self.trip.gross_t
        by_axle_t = gross_t * (posted.max_axle_t or np.inf) / max(self.trip.loads_t)
        limit_t = float(np.floor(min(posted.max_gross_t or gross_t, by_axle_t) * 10 + 1e-9)) / 10
        passes = limit_t > 0 and worst(assess_stretch(self.trip.with_gross_t(limit_t), self.cause)) != "fail"
        return limit_t if passes else None

    def as_dict(self) -> dict[str, Any]:
        bridge = self.cause.bridge if isinstance(self.cause, RouteCrossing) else None
        return {
            "code": bridge and bridge.code,
            "name": bridge and bridge.name,
            "road": self.cause.road,
            "km": self.km,
            "verdict": self.verdict,
            "message": self.message,
        }


class Judge:
    """One vehicle's view of one state of the cadastre. An arc is judged only when a route wants it."""

    def __init__(self, snapshot: Snapshot, trip: Trip, rulings: tuple[Ruling, ...], ignored: str | None = None) -> None:
        self.ignored = ignored
        self.snapshot, self.trip, self.rulings = snapshot, trip, rulings
        self.graph = snapshot.network.graph
        # Nobody reviews the trip of a vehicle that needs no permit. It is only steered from what it would overload.
        self.ordinary = legal.is_ordinary(trip)
        self.known = np.zeros(len(self.graph.open), dtype=np.int8)  # the worst level seen on each arc
        if not self.ordinary:
            self.known[np.repeat(_doubtful_edges(snapshot), 2)] = Level.REVIEW
        self._levels: dict[Leg, Level] = {}
        self._glimpsed: dict[Leg, Level] = {}  # from their records without spans
        self._passed: set[object] = set()
        self._rulings_on: dict[str, tuple[Ruling, ...]] = defaultdict(tuple)
        for ruling in rulings:
            self._rulings_on[ruling.bridge_code] += (ruling,)

    def level(self, leg: Leg, arc: int | None = None) -> Level:
        if (level := self._levels.get(leg)) is None:
            if len(self._levels) > _REMEMBERED_LEGS:
                self._levels.clear()
            level = self._levels[leg] = max((found.level for found in self.obstacles(leg)), default=Level.CLEAR)
        if arc is not None:
            self.known[arc] = level
        return level

    def bars(self, arcs: Sequence[tuple[Leg, int]], level: Level) -> bool:
        """Whether any of these arcs is at this level or worse. It stops at the first, which `known` then marks.

        It works inwards from both ends, where a trip is soonest cut off. Records without spans come first, since
        they share their analysis and are the likeliest to need a review.
        """
        self.prepare(leg for leg, _ in arcs)
        inwards = list(dict.fromkeys(chain.from_iterable(zip(arcs, reversed(arcs), strict=True))))
        for leg, arc in inwards:
            if (glimpsed := self._glimpse(leg)) >= level:
                self.known[arc] = max(self.known[arc], glimpsed)
                return True
        return any(self.level(leg, arc) >= level for leg, arc in inwards)

    def lets_by(self, part: Leg, level: Level) -> bool:
        return self._glimpse(part) < level and self.level(part) < level

    def _glimpse(self, leg: Leg) -> Level:
        if (level := self._levels.get(leg, self._glimpsed.get(leg))) is None:
            quick = (met for met in self._crossings(leg) if not any(u.structure.spans_m for u in met.bridge.units))
            if len(self._glimpsed) > _REMEMBERED_LEGS:
                self._glimpsed.clear()
            level = self._glimpsed[leg] = max((found.level for found in self._bridges(quick)), default=Level.CLEAR)
        return level

    def prepare(self, legs: Iterable[Leg]) -> None:
        """Read the structures of many legs in one go."""
        new = [leg for leg in legs if leg not in self._levels and leg not in self._glimpsed]
        sites = (site for leg in new for site in self.snapshot.sites_along(leg.road, leg.low_km, leg.high_km))
        self.snapshot.records(site.bridge_id for site in sites)

    def obstacles(self, leg: Leg) -> list[Obstacle]:
        problems = [] if self.ordinary else leg_problems(self.snapshot, leg)
        found = [Obstacle(self.trip, problem, Level.REVIEW) for problem in problems]
        found += self._bridges(self._crossings(leg))
        for stretch in (stretch for part in self._driven(leg) for stretch in restricted_stretches(self.snapshot, part)):
            if level := _LEVELS.get(worst(assess_stretch(self.trip, stretch))):
                found.append(Obstacle(self.trip, stretch, level))
        return sorted(found, key=lambda obstacle: abs(obstacle.km - leg.km_from))

    def _driven(self, leg: Leg) -> list[Leg]:
        return [leg, *self.snapshot.network.junctions.jumps(leg.road, leg.km_to)]

    def _crossings(self, leg: Leg) -> Iterator[RouteCrossing]:
        driven = self._driven(leg)
        return crossings(self.snapshot, driven, [passages(self.snapshot, part) for part in driven])

    def _bridges(self, met: Iterable[RouteCrossing]) -> Iterator[Obstacle]:
        for crossing in met:
            if _way_onto(crossing) in self._passed or crossing.bridge.code == self.ignored:
                continue
            rulings = self._rulings_on.get(crossing.bridge.code, ())
            examination = examine_crossing(self.trip, crossing, rulings)
            advice = Level.REVIEW if examination.verdict == "fail" else None
            if level := _LEVELS.get(examination.effective, advice):
                yield Obstacle(self.trip, crossing, level, rulings)
            else:
                self._passed.add(_way_onto(crossing))

    def learn(self, decision: Decision) -> None:
        """From a decision on the same trip and records, whose bridges need then not be analysed again."""
        for crossing, assessment in zip(decision.inputs.scan.crossings, decision.bridges, strict=True):
            if assessment.verdict not in _LEVELS:
                self._passed.add(_way_onto(crossing))

    def ignoring(self, code: str) -> "Judge":
        return Judge(self.snapshot, self.trip, self.rulings, code)

    def for_trip(self, trip: Trip) -> "Judge":
        return judge_of(self.snapshot, trip, self.rulings)


def _way_onto(crossing: RouteCrossing) -> object:
    """All that a verdict depends on besides the trip. For nearly every bridge, that is its id."""
    bridge = crossing.bridge
    if not bridge.restrictions and bridge.crossings == (crossing.address,):
        return bridge.id
    return bridge.id, crossing.address, crossing.increasing


def judge_of(snapshot: Snapshot, trip: Trip, rulings: tuple[Ruling, ...]) -> Judge:
    """Kept with the snapshot, so that any edit of the cadastre discards it."""
    judges = snapshot.memo.setdefault(Judge, {})
    if (judge := judges.get((trip, rulings))) is None:
        for old in list(judges)[:-_REMEMBERED_VEHICLES]:
            judges.pop(old, None)
        judge = judges[trip, rulings] = Judge(snapshot, trip, rulings)
    return judge


def _doubtful_edges(snapshot: Snapshot) -> np.ndarray:
    """Those that need a review whatever the vehicle. Marking them at once saves finding them one search at a time."""
    if _doubtful_edges not in snapshot.memo:
        graph, roads = snapshot.network.graph, snapshot.network.roads
        doubtful = np.zeros(len(graph.edges), dtype=bool)
        for road, stretches in roads.by_road.items():
            for problem in leg_problems(snapshot, Leg(road, stretches[0].km_start, max(s.km_end for s in stretches))):
                if problem.kind in ("unsurveyed", "shared_unknown"):
                    low, high = problem.km_from + 2 * HAIR_KM, problem.km_to - 2 * HAIR_KM
                    for stretch in roads.along(road, low, high):
                        if stretch.drivable:
                            doubtful[graph.edges_along(stretch, low, high)] = True
        snapshot.memo[_doubtful_edges] = doubtful
    return snapshot.memo[_doubtful_edges]


def distinct(obstacles: Iterable[Obstacle]) -> tuple[Obstacle, ...]:
    found: dict[object, Obstacle] = {}
    for obstacle in obstacles:
        found.setdefault(obstacle.identity, obstacle)
    return tuple(found.values())
