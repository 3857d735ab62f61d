"""What a part of a bridge that has no rating of its own is compared with: the bridge's rating, or else its class."""

from typing import NamedTuple

from analysis import Rules, Structure, Traffic, Vehicle
from analysis.codes import DesignLoad
from analysis.comparison.ratings import as_rated, rated_load
from inventory.records import BridgeRecord
from permits.engine.checks.allowances import allowances
from permits.engine.trips import Trip

# A bridge rated lower carries nothing, which the rating's own check says.
_LEAST_FACTOR = 0.01


class Reference(NamedTuple):
    """The arguments of one comparison."""

    name: str
    structure: Structure
    vehicle: Vehicle
    rules: Rules
    traffic: Traffic
    load: DesignLoad | None  # None for the structure's own design load
    failing_load: DesignLoad | None = None  # of a rating: only an excess over this is a failure


def references(trip: Trip, bridge: BridgeRecord, structure: Structure, traffic: Traffic) -> list[Reference]:
    """The vehicle must pass against each. A doubtful rating does not take the class's place."""
    rules = trip.policy.rules
    allowed = allowances(trip, bridge)
    found = []
    for allowance in allowed:
        load = rated_load(allowance.rating.vehicle, max(allowance.passes_up_to, _LEAST_FACTOR))
        name = f"{load.name} × {allowance.passes_up_to:g}"
        failing_load = None
        if allowance.fails_over is not None:
            failing_load = rated_load(allowance.rating.vehicle, max(allowance.fails_over, _LEAST_FACTOR))
        found.append(Reference(name, *as_rated(structure, load, trip.loaded, rules, traffic), load, failing_load))

    is_rated = bool(allowed) and not any(allowance.doubt for allowance in allowed)
    if structure.design_class and not is_rated:
        found.append(Reference(structure.design_class, structure, trip.loaded, rules, traffic, None))
    return found
