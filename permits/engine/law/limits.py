"""How a vehicle breaks one regime's limits. Loads are taken as declared: the weighing tolerance is not payload."""

import math
from collections.abc import Iterator
from typing import Any

from analysis import Outcome
from permits.engine.findings import Finding
from permits.engine.law import axle_limits, formula_runs
from permits.engine.policies.figures import Size
from permits.engine.policies.regimes import Regime
from permits.engine.trips import Trip
from permits.engine.vehicles.spec import Body
from permits.engine.within import within

# Where the front overhang is not declared, some of the tail that is left over may be a longer nose.
_LONGEST_NOSE_M = 2.5


def breaches(trip: Trip, regime: Regime) -> tuple[Finding, ...]:
    return (*weight_breaches(trip, regime), *_sizes(trip, regime), *_layout(trip, regime), *_for_staff(trip, regime))


def weight_breaches(trip: Trip, regime: Regime) -> list[Finding]:
    by_formula = trip.policy.legal.weights == "bridge_formula"
    findings: list[Finding] = []
    if regime.axle_limits == "ordinary" and regime.axle_t is None and by_formula:
        findings += formula_excess(trip)
    elif regime.axle_limits != "none" or regime.axle_t is not None:
        findings += _axles(trip, regime)

    # The formula has its own cap on the gross weight.
    limit_t = regime.gross_t or (math.inf if by_formula else _ordinary_gross_t(trip))
    if regime.axle_limits == "ordinary":
        limit_t += trip.fuel_allowance_t
    if not within(trip.gross_t, limit_t):
        findings.append(breach("gross", gross_t=trip.gross_t, limit_t=limit_t))
    return findings


def formula_excess(trip: Trip) -> Iterator[Finding]:
    run = max(formula_runs.run_table(trip), key=lambda run: run.ratio, default=None)
    if run and run.exceeded:
        outcome = formula_runs.OUTCOME_BY_ROLE[trip.policy.bridge_formula.role]
        yield Finding("legal", "formula", outcome, formula_runs.run_values(trip, run))


def beyond(trip: Trip, size: Size) -> list[tuple[str, float, float]]:
    """Each measure of the loaded vehicle that exceeds this size: its field, its value and the limit."""
    measures = [(field, getattr(trip.vehicle, field)) for field in ("length_m", "width_m", "height_m")]
    measures.append(("gross_t", trip.gross_t))
    limited = [(field, value, getattr(size, field)) for field, value in measures]
    return [(field, value, limit) for field, value, limit in limited if not within(value, limit)]


def breach(code: str, outcome: Outcome = Outcome.FAIL, **values: Any) -> Finding:
    return Finding("legal", code, outcome, values)


def _axles(trip: Trip, regime: Regime) -> Iterator[Finding]:
    limits = trip.policy.legal.axles
    for group in axle_limits.groups(trip, regime):
        values: dict[str, Any] = {"axles": [group.first, group.last], "kind": group.kind, "load_t": group.load_t}
        if group.exceeded:
            yield breach("axle" if group.first == group.last else "axle_group", limit_t=group.limit_t, **values)
        elif not group.listed and not within(group.load_t, limits.single_t):
            yield breach("unlisted_group", Outcome.REVIEW, **values)
        if regime.axle_limits == "ordinary":
            for axle, difference_t in axle_limits.uneven_neighbours(trip, group):
                axles = [axle, axle + 1]
                yield breach("uneven", axles=axles, difference_t=difference_t, limit_t=limits.tandem_difference_t)


def _ordinary_gross_t(trip: Trip) -> float:
    length_m = trip.vehicle.length_m
    limits = trip.policy.legal.ordinary
    if trip.vehicle.body is Body.RIGID:
        return limits.rigid_t
    if trip.vehicle.body is not Body.ARTICULATED:
        return limits.combination_t if length_m >= limits.combination_from_m else limits.short_t
    tridem_and_spaced_axle = sorted(map(len, trip.towed_groups)) == [1, 3]
    if tridem_and_spaced_axle and length_m >= limits.four_axle_from_m:
        return limits.four_axle_t
    return limits.articulated_t if length_m >= limits.articulated_from_m else limits.short_t


def _length_limit_m(trip: Trip, regime: Regime) -> float:
    ordinary = trip.policy.legal.ordinary
    if trip.vehicle.body is Body.RIGID:
        return regime.rigid_length_m or regime.length_m or ordinary.rigid_length_m
    if trip.vehicle.body is Body.ARTICULATED:
        return regime.length_m or ordinary.articulated_length_m
    return regime.length_m or ordinary.combination_length_m


def _sizes(trip: Trip, regime: Regime) -> Iterator[Finding]:
    legal = trip.policy.legal
    limits_m = {
        "length_m": _length_limit_m(trip, regime),
        "width_m": regime.width_m or legal.ordinary.width_m,
        "height_m": regime.height_m or legal.ordinary.height_m,
    }
    # The federal law of the United States leaves permits for size, and overhangs, to each state.
    by_formula = legal.weights == "bridge_formula"
    outcome = Outcome.REVIEW if by_formula else Outcome.FAIL
    for field, limit_m in limits_m.items():
        value_m = getattr(trip.vehicle, field)
        if not within(value_m, limit_m):
            yield Finding(
                "legal", "size", outcome, {"field": field, "value_m": value_m, "limit_m": limit_m}, max_scale=0
            )
    if not by_formula or regime.rear_overhang_m:
        yield from _rear_overhang(trip, regime)


def _rear_overhang(trip: Trip, regime: Regime) -> Iterator[Finding]:
    """A short vehicle that is declared as a long one has the difference in its tail."""
    vehicle = trip.vehicle
    ordinary = trip.policy.legal.ordinary
    limit_m = regime.rear_overhang_m or ordinary.rear_overhang_m
    if regime.rear_overhang_m is None and vehicle.body is Body.RIGID:
        limit_m = min(limit_m, round(ordinary.rear_overhang_share * sum(vehicle.spacings_m), 6))
    if "length_m" in vehicle.defaulted or within(vehicle.rear_overhang_m, limit_m):
        return

    values = {"value_m": vehicle.rear_overhang_m, "limit_m": limit_m}
    shortest_tail_m = vehicle.rear_overhang_m + vehicle.front_overhang_m - _LONGEST_NOSE_M
    if "front_overhang_m" in vehicle.defaulted and within(shortest_tail_m, limit_m):
        yield breach("overhang_undeclared", Outcome.REVIEW, **values)
    else:
        yield breach("overhang", Outcome.FAIL, **values)


def _layout(trip: Trip, regime: Regime) -> Iterator[Finding]:
    vehicle = trip.vehicle
    above_t = regime.heavy_over_t
    is_heavy = above_t is not None and not within(trip.gross_t, above_t + trip.fuel_allowance_t)
    if is_heavy and vehicle.length_m < regime.heavy_from_m:
        yield breach("too_short", gross_t=above_t, length_m=vehicle.length_m, limit_m=regime.heavy_from_m)

    groups = tuple(map(len, trip.axle_groups))
    if regime.axles is not None and vehicle.axles != regime.axles:
        yield breach("axle_count", gross_t=above_t or 0, axles=vehicle.axles, needed=regime.axles)
    elif regime.groups and groups != regime.groups:
        yield breach("groups", groups=list(groups), needed=list(regime.groups))
    if regime.most_axles is not None and vehicle.axles > regime.most_axles:
        yield breach("too_many_axles", axles=vehicle.axles, limit=regime.most_axles)


def _for_staff(trip: Trip, regime: Regime) -> Iterator[Finding]:
    """What only a person can settle."""
    vehicle = trip.vehicle
    if regime.registration == "review" and not vehicle.registered_before_2006:
        yield breach("registration", Outcome.REVIEW)
    if regime.consult:
        for field, value, limit in beyond(trip, regime.consult):
            yield breach("consult", Outcome.REVIEW, field=field, value=value, limit=limit, unit=field[-1])
