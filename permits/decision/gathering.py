"""The one place where a decision meets the database."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from inventory.network.legs import Leg
from inventory.network.records import RouteProblem
from inventory.network.scan import scan
from permits.decision.deciding import Decision, decide
from permits.decision.inputs import Inputs
from permits.selectors import rulings_for
from permits.trips import Trip


def gather(trip: Trip, legs: Sequence[Leg], extra_problems: Iterable[RouteProblem] = ()) -> Inputs:
    """The route is scanned afresh, whatever proposed it. `extra_problems` are those of how it was given."""
    found = scan(legs)
    rulings = rulings_for(crossing.bridge.code for crossing in found.crossings)
    return Inputs(trip, replace(found, problems=(*extra_problems, *found.problems)), rulings)


def check_trip(trip: Trip, legs: Sequence[Leg], extra_problems: Iterable[RouteProblem] = ()) -> Decision:
    return decide(gather(trip, legs, extra_problems))
