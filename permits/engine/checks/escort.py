"""What escort does the policy's table ask for?"""

from analysis import Outcome
from inventory.network.records import RouteScan
from permits.engine.checks import legal
from permits.engine.checks.result import CheckResult, within
from permits.engine.findings import Finding, Note
from permits.engine.policies.schema import Escort
from permits.engine.trips import Trip


def check_trip(trip: Trip, scan: RouteScan) -> CheckResult:
    return CheckResult() if legal.is_ordinary(trip) else check(trip)


def check(trip: Trip) -> CheckResult:
    rows = [row for row in trip.policy.escorts if _applies(row, trip)]
    if not rows:
        return CheckResult(conditions=(Note("escorted"),) if trip.terms.escorted else ())
    values = {"vehicles": max(row.vehicles for row in rows)}
    police = any(row.police for row in rows)
    finding = Finding("escort", "police" if police else "vehicles", Outcome.CONDITIONAL, values)
    condition = Note("police_escort" if police else "escort", values)
    return CheckResult((finding,), conditions=(condition,))


def _applies(row: Escort, trip: Trip) -> bool:
    measures_and_limits = (
        (trip.vehicle.length_m, row.length_over_m),
        (trip.vehicle.width_m, row.width_over_m),
        (trip.vehicle.height_m, row.height_over_m),
        (trip.gross_t, row.gross_over_t),
    )
    return any(limit is not None and not within(measure, limit) for measure, limit in measures_and_limits)
