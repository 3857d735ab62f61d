"""The kinds of calculation sheet, and the ways of crossing that one can be drawn up for."""

from typing import NamedTuple

from analysis import Traffic
from analysis.capacity.details import DECK
from analysis.comparison.escort_ladder import ESCORT_LADDER
from inventory.records import BridgeRecord, UnitRecord
from permits.bridge_tools.services.capacity_sheet import capacity_sheet
from permits.bridge_tools.services.grillage_sheet import grillage_sheet
from permits.bridge_tools.services.sheet import CalculationSheet
from permits.engine.checks import capacity
from permits.engine.trips import Trip

SHEETS = (*capacity.KINDS, DECK)


class WayToCross(NamedTuple):
    permit: str
    escorted: bool
    conditions: tuple[str, ...]
    traffic: Traffic


def _ways_to_cross() -> dict[str, WayToCross]:
    """The two kinds of permit, and then each rung of the escort ladder, named by the condition that it adds."""
    ways = {
        "period": WayToCross("period", False, (), Traffic()),
        "single_trip": WayToCross("single_trip", False, (), Traffic()),
    }
    for conditions, traffic in ESCORT_LADDER:
        name = conditions[-1] if conditions else "escorted"
        ways[name] = WayToCross("single_trip", True, conditions, traffic)
    return ways


WAYS_TO_CROSS = _ways_to_cross()


def has_sheet(unit: UnitRecord, kind: str) -> bool:
    return kind in SHEETS and kind in unit.details


def sheet_for(kind: str, trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> CalculationSheet:
    """Raises InputError where the record cannot be analysed."""
    if kind == DECK:
        return grillage_sheet(trip, bridge, unit, traffic)
    return capacity_sheet(kind, trip, bridge, unit, traffic)
