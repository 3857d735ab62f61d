"""The one place where a decision meets the database."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from accounts.budget import stop_if_too_long
from accounts.digests import canonical
from inventory.network.area_scan import scan_area
from inventory.network.chosen_area import ranges_of
from inventory.network.legs import Leg, parse_route
from inventory.network.records import RouteProblem
from inventory.network.scan import scan
from inventory.network.snapshot import Snapshot, current
from jobs.running import give_way
from permits.engine.area import Area
from permits.engine.decision import Decision, decide
from permits.engine.inputs import NO_ROUTE, Inputs
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip
from permits.models import PermitRequest
from permits.selectors import rulings_with

_AREAS_KEPT = 8


@dataclass(frozen=True)
class Records:
    """The cadastre and the rulings, read once for any number of trips. Equal ones give equal inputs."""

    snapshot: Snapshot
    rulings: tuple[Ruling, ...]

    @classmethod
    def now(cls) -> "Records":
        snapshot = current()
        return cls(snapshot, rulings_with(snapshot))


def gather(
    trip: Trip, legs: Sequence[Leg], extra_problems: Iterable[RouteProblem] = (), records: Records | None = None
) -> Inputs:
    """The route is scanned afresh, whatever proposed it. `extra_problems` are those of how it was given."""
    records = records or Records.now()
    found = scan(legs, records.snapshot)
    codes = {crossing.bridge.code for crossing in found.crossings}
    rulings = tuple(ruling for ruling in records.rulings if ruling.bridge_code in codes)
    return Inputs(trip, replace(found, problems=(*extra_problems, *found.problems)), rulings)


def gather_for(request: PermitRequest, trip: Trip, records: Records | None = None) -> Inputs:
    """All that lies on the request's route, or in its area."""
    if not request.area:
        return gather(trip, parse_route(request.route), records=records)
    records = records or Records.now()
    snapshot = records.snapshot
    # benchmarks.network_permits: a state is scanned once for all its permits.
    scanned = snapshot.memo.setdefault(Area, lru_cache(_AREAS_KEPT)(partial(_scanned_area, snapshot)))
    return Inputs(trip, NO_ROUTE, area=scanned(canonical(request.area), records.rulings))


def _scanned_area(snapshot: Snapshot, area_json: str, rulings: tuple[Ruling, ...]) -> Area:
    legs = scan_area(snapshot, ranges_of(snapshot.network.roads, json.loads(area_json)))
    codes = {crossing.bridge.code for leg in legs for crossing in leg.scan.crossings}
    return Area.of(legs, tuple(ruling for ruling in rulings if ruling.bridge_code in codes))


def check_trip(
    trip: Trip, legs: Sequence[Leg], extra_problems: Iterable[RouteProblem] = (), records: Records | None = None
) -> Decision:
    return decide_with_pauses(gather(trip, legs, extra_problems, records))


def decide_with_pauses(inputs: Inputs) -> Decision:
    return decide(inputs, lambda done, total: pause())


def pause() -> None:
    """Between two structures: a worker lets urgent jobs by, and a public call that has run too long is stopped."""
    give_way()
    stop_if_too_long()
