"""How many crossings of one vehicle a bridge can take, where its reinforcement or steel sections are on record."""

import math
from dataclasses import replace
from functools import lru_cache

from analysis.capacity.appraisal import appraise
from analysis.capacity.details import read_details
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.steel.joints import CYCLE_COLUMNS
from analysis.capacity.steps import State, Verification
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.trips import Trip

# Of AASHTO's S-N lines, for a stress range beyond the first column of its table.
STEEL_SLOPE = 3


@lru_cache(maxsize=1024)
def allowed_cycles(trip: Trip, bridge: BridgeRecord) -> float | None:
    """At the weakest rated detail of any unit. Infinite below the fatigue limit, and None with no data."""
    found = [cycles for unit in bridge.units if (cycles := _of_unit(trip, bridge, unit)) is not None]
    return min(found, default=None)


def _of_unit(trip: Trip, bridge: BridgeRecord, unit: UnitRecord) -> float | None:
    girders = {key: value for key, value in unit.details.items() if key != "piers"}
    if not {"concrete", "steel"} & girders.keys():
        return None
    details = read_details(girders, unit.structure)
    basis = AppliedFactors.of(trip.policy.capacity, grade=bridge.condition, category=None, repeated=True)

    def ratings(cycles: float) -> list[Verification]:
        members = appraise(unit.structure, details, trip.loaded, replace(basis, cycles=cycles), trip.policy.rules)
        return [rating for member in members for _, rating in member.verifications if rating.state is State.FATIGUE]

    if not (first := ratings(CYCLE_COLUMNS[0])):
        return None
    if details.concrete:
        return min(math.inf if rating.cycles is None else rating.cycles for rating in first)
    if (factor := min(rating.factor for rating in first)) < 1:
        return CYCLE_COLUMNS[0] * factor**STEEL_SLOPE
    # Steel's table has steps: take the last column that every detail meets.
    for allowed, more in zip(CYCLE_COLUMNS, (*CYCLE_COLUMNS[1:], 2 * CYCLE_COLUMNS[-1]), strict=True):
        if any(rating.factor < 1 for rating in ratings(more)):
            return allowed
    return math.inf
