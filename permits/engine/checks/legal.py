"""Does the vehicle need a permit, and may it hold one of this kind? Loads are taken as declared."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from analysis import Outcome
from inventory.network.records import RouteScan
from permits.engine.checks import axle_limits, bridge_formula
from permits.engine.checks.axle_limits import Group
from permits.engine.checks.result import CheckResult, guarded, within
from permits.engine.findings import RANK, Finding, Note, worst
from permits.engine.trips import PermitKind, Trip
from permits.engine.vehicles.groups import axle_groups


def check_trip(trip: Trip, scan: RouteScan) -> CheckResult:
    return check(trip)


# Each bridge asks whether the vehicle is an ordinary one (`benchmarks.assessment`).
@lru_cache(maxsize=1024)
def check(trip: Trip) -> CheckResult:
    return guarded("legal", _check, trip)


def is_ordinary(trip: Trip) -> bool:
    """Within the limits that need no permit."""
    return [finding.code for finding in check(trip).findings] == ["ordinary"]


def group_table(trip: Trip) -> list[Group]:
    return axle_limits.groups(trip, indivisible=trip.indivisible)


def _check(trip: Trip) -> CheckResult:
    by_formula = trip.policy.legal.weights == "bridge_formula"
    weights = [*_formula(trip)] if by_formula else [*_axles(trip), *_gross(trip, _ordinary_gross_t(trip))]
    ordinary = trip.policy.legal.ordinary
    sizes = [*_sizes(trip, _ordinary_length_m(trip), ordinary.width_m, ordinary.height_m)]
    traction = [*_traction(trip)]
    if not weights and not sizes:
        return CheckResult(tuple(traction) or (_eligible(trip, "ordinary"),))

    if by_formula:
        # Federal law leaves permits for size to each state.
        oversize = [replace(finding, outcome=Outcome.REVIEW, max_scale=0.0) for finding in sizes]
        best = CheckResult.of(*weights, *oversize)
    else:
        options = [*_permits(trip, overweight=bool(weights))]
        plainly_needs_one = trip.vehicle.units > 2 or trip.indivisible
        if not options or not plainly_needs_one:
            options.append(CheckResult.of(*weights, *sizes))
        best = min(options, key=lambda option: (RANK[worst(option.findings)], len(option.findings)))
    return CheckResult((*best.findings, *traction, *_validity(trip)), conditions=best.conditions)


def _permits(trip: Trip, *, overweight: bool) -> Iterator[CheckResult]:
    """The vehicle under each set of rules that could grant it a permit."""
    vehicle = trip.vehicle
    legal = trip.policy.legal
    daylight = Note("daylight", {"speed_km_h": legal.combination.speed_km_h})
    if vehicle.units > 2 and vehicle.length_m >= legal.ordinary.combination_from_m and not trip.indivisible:
        yield _option(trip, "combination", _combination(trip), daylight)
        if vehicle.cargo == "sugar_cane":
            yield _option(trip, "sugar_cane", _sugar_cane(trip), daylight, Note("sugar_cane_only"))
    # Asking for a single trip is a claim that the load is indivisible, unless the cargo is declared otherwise.
    undeclared = "cargo" in vehicle.defaulted and not trip.indivisible
    if trip.terms.permit is PermitKind.SINGLE_TRIP:
        if trip.indivisible or undeclared:
            yield _option(trip, "indivisible", _single_trip(trip), Note("indivisible_only"))
    elif trip.indivisible or (undeclared and not overweight):
        size = legal.indivisible.period
        breaches = [*_axles(trip, indivisible=True), *_gross(trip, size.gross_t)]
        breaches += _sizes(trip, size.length_m, size.width_m, size.height_m)
        if undeclared and not breaches:
            breaches.append(_finding("undeclared_cargo", Outcome.REVIEW))
        yield _option(trip, "indivisible", iter(breaches), Note("indivisible_only"))


def _option(trip: Trip, code: str, breaches: Iterator[Finding], *conditions: Note) -> CheckResult:
    return CheckResult(tuple(breaches) or (_eligible(trip, code),), conditions=conditions)


def _combination(trip: Trip) -> Iterator[Finding]:
    vehicle = trip.vehicle
    ordinary = trip.policy.legal.ordinary
    limits = trip.policy.legal.combination
    yield from _axles(trip)
    yield from _gross(trip, limits.gross_t)
    yield from _sizes(trip, limits.length_m, ordinary.width_m, ordinary.height_m)
    too_short = vehicle.length_m < limits.heavy_from_m and not vehicle.registered_before_2006
    if too_short and not within(trip.gross_t, ordinary.combination_t):
        yield _finding(
            "too_short", gross_t=ordinary.combination_t, length_m=vehicle.length_m, limit_m=limits.heavy_from_m
        )


def _sugar_cane(trip: Trip) -> Iterator[Finding]:
    vehicle = trip.vehicle
    ordinary = trip.policy.legal.ordinary
    limits = trip.policy.legal.sugar_cane
    above_t = trip.policy.legal.combination.gross_t
    yield from _axles(trip)
    yield from _gross(trip, limits.gross_t)
    yield from _sizes(trip, limits.length_m, ordinary.width_m, ordinary.height_m)
    if vehicle.length_m < limits.from_m:
        yield _finding("too_short", gross_t=above_t, length_m=vehicle.length_m, limit_m=limits.from_m)
    if vehicle.axles != limits.axles:
        yield _finding("axle_count", gross_t=above_t, axles=vehicle.axles, needed=limits.axles)


def _single_trip(trip: Trip) -> Iterator[Finding]:
    limits = trip.policy.legal.indivisible
    yield from _axles(trip, indivisible=True)
    for field, limit in limits.consult:
        value = trip.gross_t if field == "gross_t" else getattr(trip.vehicle, field)
        if not within(value, limit):
            yield _finding("consult", Outcome.REVIEW, field=field, value=value, limit=limit, unit=field[-1])
    # The tractor stands on the first two groups.
    trailer = axle_groups(trip.vehicle.spacings_m, trip.policy.legal.axles.group_to_m)[2:]
    load_t = round(sum(trip.loads_t[axle] for group in trailer for axle in group), 9)
    if load_t >= limits.study_from_t:
        yield _finding("study", Outcome.REVIEW, load_t=load_t, limit_t=limits.study_from_t)


def _ordinary_gross_t(trip: Trip) -> float:
    vehicle = trip.vehicle
    limits = trip.policy.legal.ordinary
    if vehicle.units == 1:
        return limits.rigid_t
    if vehicle.units > 2 or vehicle.trailer:
        return limits.combination_t if vehicle.length_m >= limits.combination_from_m else limits.short_t
    semitrailer = axle_groups(vehicle.spacings_m, trip.policy.legal.axles.group_to_m)[2:]
    if sum(map(len, semitrailer)) == 4 and vehicle.length_m >= limits.four_axle_from_m:
        return limits.four_axle_t
    return limits.articulated_t if vehicle.length_m >= limits.articulated_from_m else limits.short_t


def _ordinary_length_m(trip: Trip) -> float:
    vehicle = trip.vehicle
    limits = trip.policy.legal.ordinary
    if vehicle.units > 2 or vehicle.trailer:
        return limits.combination_length_m
    return limits.rigid_length_m if vehicle.units == 1 else limits.articulated_length_m


def _axles(trip: Trip, *, indivisible: bool = False) -> Iterator[Finding]:
    for group in axle_limits.groups(trip, indivisible=indivisible):
        values: dict[str, Any] = {"axles": [group.first, group.last], "kind": group.kind, "load_t": group.load_t}
        if group.exceeded:
            yield _finding("axle" if group.first == group.last else "axle_group", limit_t=group.limit_t, **values)
        elif not group.listed and not within(group.load_t, trip.policy.legal.axles.single_t):
            yield _finding("unlisted_group", Outcome.REVIEW, **values)


def _formula(trip: Trip) -> Iterator[Finding]:
    run = max(bridge_formula.run_table(trip), key=lambda run: run.ratio, default=None)
    if run and run.exceeded:
        outcome = bridge_formula.OUTCOME_BY_ROLE[trip.policy.bridge_formula.role]
        yield Finding("legal", "formula", outcome, bridge_formula.run_values(trip, run))


def _gross(trip: Trip, limit_t: float) -> Iterator[Finding]:
    if not within(trip.gross_t, limit_t):
        yield _finding("gross", gross_t=trip.gross_t, limit_t=limit_t)


def _sizes(trip: Trip, *limits_m: float) -> Iterator[Finding]:
    for field, limit_m in zip(("length_m", "width_m", "height_m"), limits_m, strict=True):
        if not within(value_m := getattr(trip.vehicle, field), limit_m):
            yield _finding("size", field=field, value_m=value_m, limit_m=limit_m)


def _traction(trip: Trip) -> Iterator[Finding]:
    if trip.vehicle.cmt_t is not None and not within(trip.gross_t, trip.vehicle.cmt_t):
        yield _finding("cmt", gross_t=trip.gross_t, limit_t=trip.vehicle.cmt_t)


def _validity(trip: Trip) -> Iterator[Finding]:
    terms = trip.terms
    office = trip.policy.office
    days = (terms.end - terms.start).days + 1
    limit_days = office.period_days if terms.permit is PermitKind.PERIOD else office.single_trip_days
    if days > limit_days:
        yield _finding("validity", days=days, limit_days=limit_days, permit=str(terms.permit))


def _eligible(trip: Trip, code: str) -> Finding:
    return _finding(code, Outcome.PASS, gross_t=trip.gross_t, length_m=trip.vehicle.length_m)


def _finding(code: str, outcome: Outcome = Outcome.FAIL, **values: Any) -> Finding:
    return Finding("legal", code, outcome, values)


def is_lawful(trip: Trip) -> bool:
    return not any(finding.stops for finding in check(trip).findings)
