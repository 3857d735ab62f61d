"""Does the vehicle need a permit, and may it hold this one? The policy's regimes say."""

from collections.abc import Iterator
from dataclasses import replace

from analysis import Outcome
from inventory.network.records import RouteScan
from permits.engine.checks.result import CheckResult, guarded
from permits.engine.findings import Finding
from permits.engine.law import axle_limits
from permits.engine.law.limits import breach, formula_excess
from permits.engine.law.standing import Standing, standing_of
from permits.engine.law.terms import terms_of
from permits.engine.policies.regimes import Regime
from permits.engine.trips import PermitKind, Trip
from permits.engine.within import within

# The first release's regimes keep the codes that it gave them.
_CODES = {
    "ordinary": "ordinary",
    "combination": "combination",
    "short_rodotrem": "combination",
    "sugar_cane": "sugar_cane",
    "indivisible_period": "indivisible",
    "indivisible_trip": "indivisible",
}


def check(trip: Trip) -> CheckResult:
    """What holds on any road."""
    return guarded("legal", check_trip, trip, None)


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    standing = standing_of(trip)
    regime = standing.regime
    findings = [*standing.breaches, *_traction(trip)] or [*_eligible(trip, standing)]
    if not standing.needs_no_permit:
        findings += _validity(trip, regime)
    if scan and regime.route_km and not within(scan.length_km, regime.route_km):
        findings.append(breach("route_length", length_km=scan.length_km, limit_km=regime.route_km))
    return CheckResult(tuple(findings), conditions=tuple(terms_of(trip, regime, scan)))


def is_ordinary(trip: Trip) -> bool:
    """Whether it is within the limits that need no permit. Where the law cannot be applied, it is not."""
    try:
        return standing_of(trip).needs_no_permit and not any(_traction(trip))
    except Exception:  # the check itself reports the cause
        return False


def is_lawful(trip: Trip) -> bool:
    return not any(finding.stops for finding in check(trip).findings)


def group_table(trip: Trip) -> list[axle_limits.Group]:
    return axle_limits.groups(trip, standing_of(trip).regime)


def _eligible(trip: Trip, standing: Standing) -> Iterator[Finding]:
    regime = standing.regime
    values = {"gross_t": trip.gross_t, "length_m": trip.vehicle.length_m}
    if standing.name in _CODES:
        yield Finding("legal", _CODES[standing.name], Outcome.PASS, values)
    else:
        yield Finding("legal", "eligible" if regime.needs_permit else "exempt", Outcome.PASS, values | regime.texts)
    if trip.policy.legal.weights == "bridge_formula" and regime.needs_permit:
        # The formula says why a permit is needed. The bridges decide it.
        yield from (replace(finding, outcome=Outcome.PASS) for finding in formula_excess(trip))


def _traction(trip: Trip) -> Iterator[Finding]:
    traction_t = trip.vehicle.traction_t
    if traction_t is not None and not within(trip.gross_t, traction_t):
        yield breach("cmt", gross_t=trip.gross_t, limit_t=traction_t)


def _validity(trip: Trip, regime: Regime) -> Iterator[Finding]:
    terms = trip.terms
    office = trip.policy.office
    days = (terms.end - terms.start).days + 1
    limit_days = office.period_days if terms.permit is PermitKind.PERIOD else office.single_trip_days
    limit_days = min(limit_days, regime.valid_days or limit_days)
    if days > limit_days:
        yield breach("validity", days=days, limit_days=limit_days, permit=str(terms.permit))
