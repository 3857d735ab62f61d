"""What escort does the policy's table ask for?"""

from analysis import Outcome
from permits.engine.checks.report import Report, within
from permits.engine.findings import Finding, Note
from permits.engine.policies.schema import Escort
from permits.engine.trips import Trip


def check(trip: Trip) -> Report:
    rows = [row for row in trip.policy.escorts if _applies(row, trip)]
    if not rows:
        return Report(conditions=(Note("escorted"),) if trip.terms.escorted else ())
    values, police = {"vehicles": max(row.vehicles for row in rows)}, any(row.police for row in rows)
    finding = Finding("escort", "police" if police else "vehicles", Outcome.CONDITIONAL, values)
    return Report((finding,), conditions=(Note("police_escort" if police else "escort", values),))


def _applies(row: Escort, trip: Trip) -> bool:
    vehicle = trip.vehicle
    measures = (vehicle.length_m, vehicle.width_m, vehicle.height_m, trip.gross_t)
    limits = (row.length_over_m, row.width_over_m, row.height_over_m, row.gross_over_t)
    return any(limit is not None and not within(value, limit) for value, limit in zip(measures, limits, strict=True))
