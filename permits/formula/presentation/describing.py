"""A calibration in words and numbers, for pages, files and the terminal."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any, NamedTuple

from django.utils.translation import gettext_noop as N_

from analysis import Vehicle
from analysis.formula.bridge_formula import formula_b_kn, tti_kn
from analysis.formula.curves import ANY, KNOTS_M, SIMPLE, Calibration, Curve, NoRoom
from permits.engine.coefficients import as_dict, fingerprint
from permits.engine.policies import Policy
from permits.engine.vehicles import catalogue
from permits.wording.formatting import fill, local_number

AXLES = (2, 3, 4, 5, 6, 7, 9, 11)
LENGTHS_M = (1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 22.5, 25.0, 30.0)
_BRIDGES = {
    (SIMPLE, True): N_("simple spans up to {up_to_m} m"),
    (SIMPLE, False): N_("simple spans of any length"),
    (ANY, True): N_("any scheme, decks up to {up_to_m} m"),
    (ANY, False): N_("any scheme and length"),
}
_NO_ROOM = {
    SIMPLE: N_(
        "{design_class} ({standard}), simple spans: from a span of {span_m} m, on a roadway of {roadway_m} m, the "
        "accompanying traffic alone leaves no room for a vehicle."
    ),
    ANY: N_(
        "{design_class} ({standard}), any scheme: from a deck of {length_m} m (span {span_m} m, roadway {roadway_m} "
        "m), the accompanying traffic alone leaves no room for a vehicle."
    ),
}


class Row(NamedTuple):
    axles: int
    length_m: float
    brazilian_kn: int
    formula_b_kn: int
    tti_kn: int


def bridges_of(curve: Curve) -> str:
    return fill(_BRIDGES[curve.scheme, curve.up_to_m is not None], asdict(curve))


def title(curve: Curve) -> str:
    return f"{curve.design_class} ({curve.standard}), {bridges_of(curve)}"


def key(curve: Curve) -> str:
    """Names a curve in an address."""
    edition = "".join(char for char in curve.standard if char.isalnum())
    return f"{curve.design_class}-{edition}-{curve.scheme}-{curve.up_to_m or 0:g}".lower()


def usual_curve(calibration: Calibration) -> Curve | None:
    """The one to show first: the longest simple spans of the class that main roads were built to."""
    ranked = sorted(calibration.curves, key=lambda curve: (curve.design_class == "TB-45", curve.scheme == SIMPLE))
    return ranked[-1] if ranked else None


def equations(curve: Curve) -> list[tuple[str, str]]:
    """Each straight piece of f, with its range of B. Rounding is downwards."""
    return [
        (
            f"{local_number(a_kn * 10 // 1 / 10, '.1f')} + {local_number(b_kn_m * 100 // 1 / 100, '.2f')} B",
            f"{local_number(from_m)} ≤ B ≤ {local_number(to_m)}",
        )
        for from_m, to_m, a_kn, b_kn_m in curve.segments
    ]


def fits(axles: int, length_m: float) -> bool:
    return (axles - 1) * KNOTS_M[0] <= length_m + 1e-9


def table(curve: Curve) -> list[Row]:
    """In whole kN, rounded down."""
    return [
        Row(axles, length_m, *(int(limit(axles, length_m) + 1e-9) for limit in (curve.limit_kn, formula_b_kn, tti_kn)))
        for length_m in LENGTHS_M
        for axles in AXLES
        if fits(axles, length_m)
    ]


def catalogue_limits(calibration: Calibration, curve: Curve, kn_per_tonne: float) -> list[dict[str, Any]]:
    """The gross weight up to which each usual vehicle is within the curve, with all its axles scaled alike."""
    rows = []
    for name, spec in catalogue().items():
        overhangs_m = spec.front_overhang_m, spec.rear_overhang_m
        vehicle = Vehicle(spec.loads_kn(kn_per_tonne), spec.spacings_m, spec.gauge_m, *overhangs_m)
        if not calibration.domain.excludes(vehicle):
            run, gross_t = curve.governing(vehicle), spec.gross_t(kn_per_tonne)
            limit_t = (gross_t / run.ratio * 10 + 1e-6) // 1 / 10
            rows.append(
                {"key": name, "name": spec.name, "gross_t": gross_t, "limit_t": limit_t, "within": not run.exceeded}
            )
    return rows


def scope(calibration: Calibration) -> list[str]:
    """The vehicles and bridges that it covers, and the policy values that it needs."""
    rules, own = calibration.rules, calibration.structures
    vehicles = N_(
        "Vehicles: axles at least {spacing_m} m apart, a wheelbase up to {wheelbase_m} m, a gauge of {min_gauge_m} to "
        "{max_gauge_m} m, and overhangs of at least {min_overhang_m} m. Axle loads may be uneven."
    )
    family = N_(
        "Bridges: square, straight line beams without footways, with spans of {min_simple_span_m} to {max_span_m} m "
        "(continuous from {min_continuous_span_m} m), neighbouring spans at least {min_span_ratio:.0%} of each other, "
        "cantilevers up to {max_cantilever_ratio:.0%} of their span, and a roadway of {min_roadway_m} to "
        "{max_roadway_m} m."
    )
    recorded = N_("Bridges: the agency's own structural units ({count}), for as long as their records stay unchanged.")
    values = N_(
        "Policy: {weight_tolerance:.0%} weight tolerance, {traffic_kn_m2} kN/m² of accompanying traffic, and limits of "
        "{live_limit:.0%} on live load or {total_limit:.0%} with dead load. It is not applied if the tolerance or any "
        "value of the comparison differs."
    )
    return [
        fill(vehicles, asdict(calibration.domain) | {"spacing_m": KNOTS_M[0], "wheelbase_m": KNOTS_M[-1]}),
        fill(family, asdict(rules.family)) if own is None else fill(recorded, {"count": len(own)}),
        fill(values, asdict(rules) | {"weight_tolerance": calibration.weight_tolerance}),
    ]


def gaps(calibration: Calibration) -> list[str]:
    return [_gap(full) for full in calibration.no_room]


def _gap(full: NoRoom) -> str:
    return fill(_NO_ROOM[full.scheme], asdict(full))


def holds_under(calibration: Calibration, policy: Policy) -> bool:
    return (calibration.rules, calibration.weight_tolerance) == (policy.rules, policy.weight_tolerance)


def summary(calibration: Calibration, policy: Policy, classes: Collection[str] | None = None) -> dict[str, Any]:
    """The calibration's own fields, which read back as one, and what follows from them."""
    names = ("from_m", "to_m", "a_kn", "b_kn_m")
    shown = calibration.only(classes) if classes else calibration
    fields = as_dict(shown)
    for row, curve in zip(fields["curves"], shown.curves, strict=True):
        row["key"] = key(curve)
        row["segments"] = [dict(zip(names, (round(x, 6) for x in line), strict=True)) for line in curve.segments]
    return fields | {
        "fingerprint": fingerprint(calibration),
        "knots_m": list(KNOTS_M),
        "holds_under_policy": holds_under(calibration, policy),
        "scope": scope(calibration),
    }
