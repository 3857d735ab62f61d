"""How many crossings of one vehicle a bridge can take, where its reinforcement or steel sections are on record."""

import math
from collections.abc import Callable
from dataclasses import replace

from analysis.capacity.appraisal import appraise
from analysis.capacity.details import read_details
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.steel.joints import CYCLE_COLUMNS
from analysis.capacity.steps import State, Verification
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks.capacity import counted_grade
from permits.engine.trips import Trip

# Of AASHTO's S-N lines, for a stress range beyond the first column of its table.
STEEL_SLOPE = 3


def allowed_cycles(trip: Trip, bridge: BridgeRecord) -> float | None:
    """At the weakest rated detail of any unit. Infinite below the fatigue limit, and None with no data."""
    by_unit = [_unit_cycles(trip, bridge, unit) for unit in bridge.units]
    return min((cycles for cycles in by_unit if cycles is not None), default=None)


def _unit_cycles(trip: Trip, bridge: BridgeRecord, unit: UnitRecord) -> float | None:
    if "concrete" not in unit.details and "steel" not in unit.details:
        return None
    without_piers = {kind: value for kind, value in unit.details.items() if kind != "piers"}
    details = read_details(without_piers, unit.structure)
    factors = AppliedFactors.of(trip.policy.capacity, grade=counted_grade(trip, bridge), category=None, repeated=True)

    def fatigue_ratings(cycles: float) -> list[Verification]:
        members = appraise(unit.structure, details, trip.loaded, replace(factors, cycles=cycles), trip.policy.rules)
        ratings = []
        for member in members:
            ratings += [rating for _block, rating in member.verifications if rating.state is State.FATIGUE]
        return ratings

    at_fewest_cycles = fatigue_ratings(CYCLE_COLUMNS[0])
    if not at_fewest_cycles:
        return None
    if details.concrete:
        return min(math.inf if rating.cycles is None else rating.cycles for rating in at_fewest_cycles)
    least_factor = min(rating.factor for rating in at_fewest_cycles)
    if least_factor < 1:
        return CYCLE_COLUMNS[0] * least_factor**STEEL_SLOPE
    return _last_column_met(fatigue_ratings)


def _last_column_met(fatigue_ratings: Callable[[float], list[Verification]]) -> float:
    """Steel's table has steps: the cycles of the last column that every detail meets."""
    next_columns = (*CYCLE_COLUMNS[1:], 2 * CYCLE_COLUMNS[-1])
    for cycles, more_cycles in zip(CYCLE_COLUMNS, next_columns, strict=True):
        if any(rating.factor < 1 for rating in fatigue_ratings(more_cycles)):
            return cycles
    return math.inf
