"""One vehicle on one bridge of the cadastre."""

from inventory.records import BridgeRecord
from permits.engine import Assessment, assess
from permits.engine.trips import Trip
from permits.selectors import rulings_for


def check_vehicle(trip: Trip, bridge: BridgeRecord) -> Assessment:
    """With the rulings in force on it, as a trip over it would be."""
    return assess(trip, bridge, rulings=rulings_for([bridge.code]))
