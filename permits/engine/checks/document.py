"""Does the regime require a document that an analyst must read?"""

from inventory.network.records import RouteScan
from permits.engine.checks.result import CheckResult
from permits.engine.checks.study import to_be_read
from permits.engine.trips import Trip


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    return to_be_read("document", trip, reader="analyst")
