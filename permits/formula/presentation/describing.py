"""A calibration in words and numbers, for pages, files and the terminal."""

from collections.abc import Collection, Sequence
from dataclasses import asdict
from itertools import groupby
from typing import Any

from django.utils.translation import gettext_noop as N_

from analysis.formula.curves import ANY, KNOTS_M, SIMPLE, Calibration, Curve
from permits.engine.coefficients import as_dict, fingerprint
from permits.engine.policies import Policy
from permits.formula.services.limits import AXLES, WeightLimits, holds_under, weight_table
from permits.wording.formatting import fill, local_number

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
    pieces = []
    for from_m, to_m, a_kn, b_kn_m in curve.segments:
        constant = local_number(a_kn * 10 // 1 / 10, ".1f")
        slope = local_number(b_kn_m * 100 // 1 / 100, ".2f")
        pieces.append((f"{constant} + {slope} B", f"{local_number(from_m)} ≤ B ≤ {local_number(to_m)}"))
    return pieces


def table_by_length(curve: Curve) -> list[tuple[WeightLimits, list[WeightLimits | None]]]:
    """For each length, its first cell, and a cell for each number of axles: None where so many do not fit."""
    rows = []
    for _length_m, same_length in groupby(weight_table(curve), key=lambda limits: limits.length_m):
        cells = list(same_length)
        blanks = [None] * (len(AXLES) - len(cells))
        rows.append((cells[0], [*cells, *blanks]))
    return rows


def scope(calibration: Calibration) -> list[str]:
    """The vehicles and bridges that it covers, and the policy values that it needs."""
    rules = calibration.rules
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
        "value of the comparison differs, except for narrower ranges of structures."
    )
    if calibration.structures is None:
        bridges = fill(family, asdict(rules.family))
    else:
        bridges = fill(recorded, {"count": len(calibration.structures)})
    return [
        fill(vehicles, asdict(calibration.domain) | {"spacing_m": KNOTS_M[0], "wheelbase_m": KNOTS_M[-1]}),
        bridges,
        fill(values, asdict(rules) | {"weight_tolerance": calibration.weight_tolerance}),
    ]


def gaps(calibration: Calibration) -> list[str]:
    """Where there is no formula, since traffic alone fills the bridge."""
    return [fill(_NO_ROOM[gap.scheme], asdict(gap)) for gap in calibration.no_room]


def summary(calibration: Calibration, policy: Policy, classes: Collection[str] | None = None) -> dict[str, Any]:
    """The calibration's own fields, which read back as one, and what follows from them."""
    shown = calibration.only(classes) if classes else calibration
    fields = as_dict(shown)
    for row, curve in zip(fields["curves"], shown.curves, strict=True):
        row["key"] = key(curve)
        row["segments"] = [_segment_as_dict(segment) for segment in curve.segments]
    return fields | {
        "fingerprint": fingerprint(calibration),
        "knots_m": list(KNOTS_M),
        "holds_under_policy": holds_under(calibration, policy),
        "scope": scope(calibration),
    }


def _segment_as_dict(segment: Sequence[float]) -> dict[str, float]:
    names = ("from_m", "to_m", "a_kn", "b_kn_m")
    return {name: round(value, 6) for name, value in zip(names, segment, strict=True)}
