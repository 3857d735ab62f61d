"""The regime that a trip falls under: of those that it qualifies for, the one that it does best in."""

from dataclasses import dataclass
from functools import lru_cache

from analysis import InputError, Outcome
from permits.engine.findings import RANK, Finding, worst
from permits.engine.law.limits import breach, breaches, weight_breaches
from permits.engine.policies.regimes import Regime
from permits.engine.trips import PermitKind, Trip
from permits.engine.vehicles.spec import Body, Cargo


@dataclass(frozen=True)
class Standing:
    """A regime, by its name in the policy, and how the vehicle breaks it. With no breach it is lawful there."""

    name: str
    regime: Regime
    breaches: tuple[Finding, ...]

    @property
    def needs_no_permit(self) -> bool:
        return not self.regime.needs_permit and not self.breaches


# Each bridge asks whether the vehicle needs a permit (`benchmarks.assessment`).
@lru_cache(maxsize=256)
def standing_of(trip: Trip) -> Standing:
    rows = {name: regime for name, regime in trip.policy.regime_rows.items() if _qualifies(trip, regime)}
    free = [Standing(name, row, breaches(trip, row)) for name, row in rows.items() if not row.needs_permit]
    for standing in free:
        if standing.needs_no_permit:
            return standing

    overweight = all(weight_breaches(trip, standing.regime) for standing in free)
    options = [
        Standing(name, row, _breaches_with_a_permit(trip, row))
        for name, row in rows.items()
        if row.needs_permit and not (overweight and _cargo_is_in_doubt(trip, row))
    ]
    # A truck that is merely overloaded is told of the ordinary limits, not of a permit that it never asked about.
    plainly_needs_one = trip.vehicle.body is Body.MULTIPLE or trip.indivisible
    if not options or not plainly_needs_one:
        options += free
    if not options:
        raise InputError("No regime of the policy applies to this vehicle and this kind of permit.")
    return min(options, key=_badness)


def _badness(standing: Standing) -> tuple[int, int, float]:
    """Of two rows that it fails alike, a vehicle is told of the one that allows more weight."""
    outcome = worst(standing.breaches)
    gravest = [finding for finding in standing.breaches if finding.outcome is outcome]
    allowed_t = standing.regime.gross_t or 0
    return RANK[outcome], len(gravest), -allowed_t if outcome is Outcome.FAIL else 0


def _qualifies(trip: Trip, regime: Regime) -> bool:
    vehicle = trip.vehicle
    if regime.weights not in ("any", trip.policy.legal.weights):
        return False
    if regime.needs_permit and trip.terms.permit not in regime.permits:
        return False
    if regime.registration == "before_2006" and not vehicle.registered_before_2006:
        return False
    listed = (
        (regime.kinds, vehicle.kind),
        (regime.bodies, vehicle.body),
        (regime.suspensions, vehicle.suspension),
    )
    if any(admitted and value not in admitted for admitted, value in listed):
        return False
    return vehicle.length_m >= regime.for_length_from_m and _admits_the_cargo(trip, regime)


def _admits_the_cargo(trip: Trip, regime: Regime) -> bool:
    """A cargo that is not declared may be a general one or an indivisible one."""
    if not regime.cargoes or trip.cargo in regime.cargoes:
        return True
    return _cargo_is_undeclared(trip) and Cargo.INDIVISIBLE in regime.cargoes


def _cargo_is_undeclared(trip: Trip) -> bool:
    return "cargo" in trip.vehicle.defaulted and not trip.indivisible


def _cargo_is_in_doubt(trip: Trip, regime: Regime) -> bool:
    """Asking for a single trip is itself a claim that the load is indivisible. Asking for a period is not."""
    only_if_indivisible = bool(regime.cargoes) and trip.cargo not in regime.cargoes
    return only_if_indivisible and trip.terms.permit is PermitKind.PERIOD


def _breaches_with_a_permit(trip: Trip, regime: Regime) -> tuple[Finding, ...]:
    found = breaches(trip, regime)
    if not found and _cargo_is_in_doubt(trip, regime):
        return (breach("undeclared_cargo", Outcome.REVIEW),)
    return found
