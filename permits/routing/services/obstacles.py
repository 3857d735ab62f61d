"""What stands in one vehicle's way on each piece of road. The checks decide; this only asks them and remembers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from inventory.network.coverage import leg_problems
from inventory.network.legs import Leg
from inventory.network.messages import describe_problem, local_km
from inventory.network.records import OwnedStretch, RestrictedStretch, RouteCrossing, RouteProblem
from inventory.network.scan import crossings, passages, restricted_stretches
from inventory.network.snapshot import Snapshot
from permits.engine import Decision, assess_crossing, assess_stretch, examine_crossing, worst
from permits.engine.checks import legal
from permits.engine.checks.consent import consent_needed
from permits.engine.findings import Finding
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip
from permits.engine.vouching import awaits_consent, covers, open_problems
from permits.gathering import pause
from permits.routing.services.preference import edge_weights, no_through_edges
from permits.wording.plain import plain_finding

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
    cause: RouteCrossing | RestrictedStretch | RouteProblem | OwnedStretch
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
        if isinstance(self.cause, OwnedStretch):
            return consent_needed(self.cause).message
        findings = assess_stretch(self.trip, self.cause)
        return " ".join(finding.message for finding in findings if finding.outcome == worst(findings))

    @property
    def plain(self) -> str:
        """`message` in a dispatcher's words."""
        if isinstance(self.cause, RouteCrossing):
            return plain_finding(examine_crossing(self.trip, self.cause, self.rulings).reason)
        return self.message

    @property
    def max_gross_t(self) -> float | None:
        """A weight at which it may give way, where weight is what it objects to."""
        if isinstance(self.cause, RouteCrossing):
            return assess_crossing(self.trip, self.cause, self.rulings).max_gross_t
        if isinstance(self.cause, RouteProblem | OwnedStretch):
            return None
        scales = [finding.max_scale or 0.0 for finding in assess_stretch(self.trip, self.cause) if finding.stops]
        limit_t = float(np.floor(self.trip.gross_t * min(scales, default=1.0) * 10 + 1e-9)) / 10
        if limit_t <= 0:
            return None
        findings = assess_stretch(self.trip.with_gross_t(limit_t), self.cause)
        return None if worst(findings) == "fail" else limit_t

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

    def __init__(
        self,
        snapshot: Snapshot,
        trip: Trip,
        rulings: tuple[Ruling, ...],
        ignored_code: str | None = None,
        avoids: Callable[[Finding], bool] | None = None,
    ) -> None:
        """`avoids` picks findings that only set a condition, and that this search must go round all the same."""
        self.avoids = avoids
        self.snapshot = snapshot
        self.trip = trip
        self.rulings = rulings
        self.ignored_code = ignored_code
        self.graph = snapshot.network.graph
        # Nobody reviews the trip of a vehicle that needs no permit. It is only steered from what it would overload.
        self.is_ordinary = legal.is_ordinary(trip)
        self.known_levels = np.zeros(len(self.graph.open), dtype=np.int8)  # the worst level seen on each arc
        if not self.is_ordinary:
            self.known_levels[np.repeat(_doubtful_edges(snapshot, trip), 2)] = Level.REVIEW
        self._levels: dict[Leg, Level] = {}
        self._quick_levels: dict[Leg, Level] = {}
        self._passed: set[object] = set()
        self._rulings_on: dict[str, tuple[Ruling, ...]] = defaultdict(tuple)
        for ruling in rulings:
            self._rulings_on[ruling.bridge_code] += (ruling,)

    @cached_property
    def weights(self) -> np.ndarray:
        return edge_weights(self.snapshot, self.trip)

    @cached_property
    def no_through(self) -> np.ndarray:
        return no_through_edges(self.snapshot, self.trip)

    def level(self, leg: Leg) -> Level:
        """That of the worst obstacle on the leg. Whether a no through road is one depends on the trip's stops."""
        level = self._levels.get(leg)
        if level is None:
            level = _worst_level(self.obstacles(leg, is_local=True))
            _remember(self._levels, leg, level)
        return level

    def bars(self, arcs: Sequence[tuple[Leg, int]], level: Level) -> bool:
        """Whether any of these arcs is at this level or worse. It stops at the first, which `known_levels` then marks.

        It works inwards from both ends, where a trip is soonest cut off. Records without spans come first, since
        they share their analysis and are the likeliest to need a review.
        """
        self.prepare(leg for leg, _ in arcs)
        from_both_ends = chain.from_iterable(zip(arcs, reversed(arcs), strict=True))
        inwards = list(dict.fromkeys(from_both_ends))
        for leg, arc in inwards:
            quick_level = self._quick_level(leg)
            if quick_level >= level:
                self.known_levels[arc] = max(self.known_levels[arc], quick_level)
                return True
        for leg, arc in inwards:
            full_level = self.level(leg)
            self.known_levels[arc] = full_level
            if full_level >= level:
                return True
        return False

    def lets_by(self, part: Leg, level: Level) -> bool:
        """Whether this part of an arc is milder than the level."""
        return self._quick_level(part) < level and self.level(part) < level

    def _quick_level(self, leg: Leg) -> Level:
        """A level that the leg has at least, from its records without spans alone."""
        level = self._levels.get(leg, self._quick_levels.get(leg))
        if level is None:
            without_spans = (crossing for crossing in self._crossings(leg) if not _has_spans(crossing))
            level = _worst_level(self._bridges(without_spans))
            _remember(self._quick_levels, leg, level)
        return level

    def prepare(self, legs: Iterable[Leg]) -> None:
        """Read the structures of many legs in one go."""
        bridge_ids = []
        for leg in legs:
            if leg not in self._levels and leg not in self._quick_levels:
                bridge_ids += [site.bridge_id for site in self.snapshot.sites_along(leg.road, leg.low_km, leg.high_km)]
        self.snapshot.records(bridge_ids)

    def obstacles(self, leg: Leg, *, is_local: bool = False) -> list[Obstacle]:
        """In travel order. A local trip may use a no through road."""
        problems = [] if self.is_ordinary else _doubts(self.snapshot, self.trip, leg)
        found = [Obstacle(self.trip, problem, Level.REVIEW) for problem in problems]
        found += self._bridges(self._crossings(leg))
        for part in self._driven(leg):
            for stretch in restricted_stretches(self.snapshot, part):
                findings = [f for f in assess_stretch(self.trip, stretch) if not (is_local and f.code == "no_through")]
                outcome = "fail" if self._is_avoided(findings) else worst(findings)
                if outcome in _LEVELS:
                    found.append(Obstacle(self.trip, stretch, _LEVELS[outcome]))
        return sorted(found, key=lambda obstacle: abs(obstacle.km - leg.km_from))

    def _driven(self, leg: Leg) -> list[Leg]:
        """The leg, and the gap that a junction at its end may jump."""
        return [leg, *self.snapshot.network.junctions.jumps(leg.road, leg.km_to)]

    def _crossings(self, leg: Leg) -> Iterator[RouteCrossing]:
        driven = self._driven(leg)
        return crossings(self.snapshot, driven, [passages(self.snapshot, part) for part in driven])

    def _bridges(self, met: Iterable[RouteCrossing]) -> Iterator[Obstacle]:
        for crossing in met:
            if _way_onto(crossing) in self._passed or crossing.bridge.code == self.ignored_code:
                continue
            pause()
            rulings = self._rulings_on.get(crossing.bridge.code, ())
            examination = examine_crossing(self.trip, crossing, rulings)
            # A failure that does not bind this vehicle is still worth going round.
            advice = Level.REVIEW if examination.verdict == "fail" else None
            outcome = "fail" if self._is_avoided(examination.findings) else examination.effective
            if level := _LEVELS.get(outcome, advice):
                yield Obstacle(self.trip, crossing, level, rulings)
            else:
                self._passed.add(_way_onto(crossing))

    def _is_avoided(self, findings: Iterable[Finding]) -> bool:
        return self.avoids is not None and any(map(self.avoids, findings))

    def learn(self, decision: Decision) -> None:
        """From a decision on the same trip and records, whose bridges need then not be analysed again."""
        for crossing, assessment in decision.first_passages:
            if assessment.verdict not in _LEVELS:
                self._passed.add(_way_onto(crossing))

    def ignoring(self, code: str) -> "Judge":
        """This vehicle's view of the network if one bridge let it pass."""
        return Judge(self.snapshot, self.trip, self.rulings, code)

    def for_trip(self, trip: Trip) -> "Judge":
        return judge_of(self.snapshot, trip, self.rulings)


def _worst_level(obstacles: Iterable[Obstacle]) -> Level:
    return max((obstacle.level for obstacle in obstacles), default=Level.CLEAR)


def _remember(levels: dict[Leg, Level], leg: Leg, level: Level) -> None:
    if len(levels) > _REMEMBERED_LEGS:
        levels.clear()
    levels[leg] = level


def _has_spans(crossing: RouteCrossing) -> bool:
    return any(unit.structure.spans_m for unit in crossing.bridge.units)


def _way_onto(crossing: RouteCrossing) -> object:
    """All that a verdict depends on besides the trip. For nearly every bridge, that is its id."""
    bridge = crossing.bridge
    if not bridge.restrictions and bridge.crossings == (crossing.address,):
        return bridge.id
    return bridge.id, crossing.address, crossing.increasing


def judge_of(snapshot: Snapshot, trip: Trip, rulings: tuple[Ruling, ...]) -> Judge:
    """Kept with the snapshot, so that any edit of the cadastre discards it."""
    # benchmarks.routes.caches: halves the time of a trip on roads that this vehicle has been judged on.
    judges = snapshot.memo.setdefault(Judge, {})
    if (judge := judges.get((trip, rulings))) is None:
        for old in list(judges)[:-_REMEMBERED_VEHICLES]:
            judges.pop(old, None)
        judge = judges[trip, rulings] = Judge(snapshot, trip, rulings)
    return judge


def _doubts(snapshot: Snapshot, trip: Trip, leg: Leg) -> list[RouteProblem | OwnedStretch]:
    """The problems of the road itself, and the stretches that need their owner's consent."""
    owners = snapshot.ownership.along(leg)
    awaited = [owned for owned in owners if awaits_consent(trip, owned.tenure)]
    return [*open_problems(trip, leg_problems(snapshot, leg), owners), *awaited]


def _doubtful_edges(snapshot: Snapshot, trip: Trip) -> np.ndarray:
    """Those that lack a survey or a consent. Marking them at once saves finding them one search at a time."""
    # benchmarks.routes.caches: saves 24 ms for each new vehicle on São Paulo's roads.
    approvals = tuple(approval.number for approval in snapshot.ownership.approvals if covers(approval, trip))
    key = (_doubtful_edges, trip.terms.presumed_consent, approvals)
    if (doubtful := snapshot.memo.get(key)) is None:
        doubtful = np.zeros(len(snapshot.network.graph.edges), dtype=bool)
        for road in snapshot.network.roads.whole_roads():
            for problem in _doubts(snapshot, trip, road):
                if isinstance(problem, OwnedStretch) or problem.kind in ("unsurveyed", "shared_unknown"):
                    doubtful[snapshot.network.graph.edges_within(road.road, problem.km_from, problem.km_to)] = True
        snapshot.memo[key] = doubtful
    return doubtful


def distinct(obstacles: Iterable[Obstacle]) -> tuple[Obstacle, ...]:
    found: dict[object, Obstacle] = {}
    for obstacle in obstacles:
        found.setdefault(obstacle.identity, obstacle)
    return tuple(found.values())
