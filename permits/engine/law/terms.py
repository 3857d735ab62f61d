"""The terms that a regime prints on a permit: hours, speed, spacing, and what it is valid for."""

from collections.abc import Iterator

from inventory.network.legs import Leg, route_text
from inventory.network.records import RouteScan
from permits.engine.findings import Note
from permits.engine.law.limits import beyond
from permits.engine.policies.regimes import Regime
from permits.engine.trips import Trip
from permits.engine.vehicles.spec import Cargo

_VALID_ONLY_FOR = {(Cargo.INDIVISIBLE,): "indivisible_only", (Cargo.SUGAR_CANE,): "sugar_cane_only"}


def terms_of(trip: Trip, regime: Regime, scan: RouteScan | None) -> Iterator[Note]:
    """With no `scan`, those that hold on any road."""
    if not regime.needs_permit:
        return
    yield from _hours_and_speed(trip, regime, scan)
    if regime.spacing_m:
        yield Note("spacing", {"spacing_m": regime.spacing_m})
    if regime.needs_cmt and trip.vehicle.traction_t is None:
        yield Note("cmt_at_least", {"gross_t": trip.gross_t})
    if regime.cargoes in _VALID_ONLY_FOR:
        yield Note(_VALID_ONLY_FOR[regime.cargoes])
    for name in regime.terms:
        yield Note("regime_term", trip.policy.terms[name].texts)


def keeps_to_daylight(trip: Trip, regime: Regime, scan: RouteScan, place: Leg) -> bool:
    """Whether the regime forbids the night on some of `place`, a part of the scanned route."""
    if not regime.needs_permit or regime.hours == "any":
        return False
    is_on_dual = any(
        dual.road == place.road and dual.low_km <= place.low_km and place.high_km <= dual.high_km
        for dual in scan.dual_carriageways
    )
    return not (is_on_dual and _has_the_night_on_dual(trip, regime))


def _has_the_night_on_dual(trip: Trip, regime: Regime) -> bool:
    too_large_for_night = regime.night_within is not None and bool(beyond(trip, regime.night_within))
    return regime.hours == "night_on_dual" and not too_large_for_night


def _hours_and_speed(trip: Trip, regime: Regime, scan: RouteScan | None) -> Iterator[Note]:
    night_on_dual = _has_the_night_on_dual(trip, regime)
    if scan is not None and not scan.dual_carriageways:
        night_on_dual = False

    if night_on_dual and regime.speed_km_h:
        yield Note("daylight", {"speed_km_h": regime.speed_km_h})
    else:
        if regime.hours != "any":
            yield Note("daylight_or_dual" if night_on_dual else "daylight_only")
        yield Note("speed", {"speed_km_h": regime.speed_km_h}) if regime.speed_km_h else Note("posted_speed")
    if night_on_dual and scan is not None:
        yield Note("night_on", {"stretches": route_text(scan.dual_carriageways)})
