"""The one place where a decision meets the database."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from inventory.network.legs import Leg
from inventory.network.records import RouteProblem
from inventory.network.scan import scan
from inventory.network.snapshot import Snapshot, current
from permits.engine.decision import Decision, decide
from permits.engine.inputs import Inputs
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip
from permits.selectors import rulings_with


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


def check_trip(
    trip: Trip, legs: Sequence[Leg], extra_problems: Iterable[RouteProblem] = (), records: Records | None = None
) -> Decision:
    return decide(gather(trip, legs, extra_problems, records))
