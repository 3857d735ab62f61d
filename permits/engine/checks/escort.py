"""What escort does the load need? The policy's table says, or else a reviewer must."""

from collections.abc import Sequence
from typing import NamedTuple

from analysis import Outcome
from inventory.network.legs import route_text
from inventory.network.records import RouteScan
from permits.engine.checks import legal
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.law.limits import beyond
from permits.engine.law.standing import standing_of
from permits.engine.policies.schema import Escort
from permits.engine.trips import Trip
from permits.engine.within import within


class Convoy(NamedTuple):
    """The strictest of the rows that apply on one kind of carriageway."""

    vehicles: int
    police: bool
    speed_km_h: int | None

    @property
    def is_escorted(self) -> bool:
        return self.vehicles > 0 or self.police


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    """With no `scan`, the route may have both kinds of carriageway."""
    if legal.is_ordinary(trip):
        return CheckResult()
    convoys = {carriageway: _convoy(trip, carriageway) for carriageway in _carriageways(scan)}
    if len(set(convoys.values())) == 1:
        results = [_escorted_by(next(iter(convoys.values())), {})]
    else:
        stretches = {"stretches": route_text(scan.dual_carriageways)} if scan else {}
        results = [
            _escorted_by(convoys["single"], {"on_single": True}),
            _escorted_by(convoys["dual"], {"on_dual": True, **stretches}),
        ]

    # Ticking "escorted" earns credit on the bridges, so the permit must say what that escort is, all the way.
    only_declared = trip.terms.escorted and not all(convoy.is_escorted for convoy in convoys.values())
    if only_declared or (not trip.policy.escorts and _is_beyond_the_annual_permit(trip)):
        finding = Finding("escort", "declared" if only_declared else "unset", Outcome.REVIEW)
        results.append(CheckResult((finding,), conditions=(Note("escort_by_staff"),)))
    return CheckResult.joined(results)


def _carriageways(scan: RouteScan | None) -> Sequence[str]:
    if scan is None:
        return ("single", "dual")
    if not scan.dual_carriageways:
        return ("single",)
    dual_km = sum(leg.length_km for leg in scan.dual_carriageways)
    return ("dual",) if scan.length_km - dual_km < 0.001 else ("single", "dual")


def _convoy(trip: Trip, carriageway: str) -> Convoy:
    rows = [row for row in trip.policy.escorts if row.carriageway in ("any", carriageway) and _applies(row, trip)]
    return Convoy(
        vehicles=max((row.vehicles for row in rows), default=0),
        police=any(row.police for row in rows),
        speed_km_h=min((row.speed_km_h for row in rows if row.speed_km_h), default=None),
    )


def _applies(row: Escort, trip: Trip) -> bool:
    measures_and_limits = (
        (trip.vehicle.length_m, row.length_over_m),
        (trip.vehicle.width_m, row.width_over_m),
        (trip.vehicle.height_m, row.height_over_m),
        (trip.gross_t, row.gross_over_t),
    )
    return any(limit is not None and not within(measure, limit) for measure, limit in measures_and_limits)


def _escorted_by(convoy: Convoy, where: dict[str, object]) -> CheckResult:
    speed = (Note("speed", {"speed_km_h": convoy.speed_km_h, **where}),) if convoy.speed_km_h else ()
    if not convoy.is_escorted:
        return CheckResult(conditions=speed)
    values = {"vehicles": convoy.vehicles, **where}
    finding = Finding("escort", "police" if convoy.police else "vehicles", Outcome.CONDITIONAL, values)
    escort = Note("police_escort" if convoy.police else "escort", values)
    return CheckResult((finding,), conditions=(escort, *speed))


def _is_beyond_the_annual_permit(trip: Trip) -> bool:
    size = standing_of(trip).regime.escort_beyond
    return size is not None and bool(beyond(trip, size))
