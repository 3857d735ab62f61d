"""The Brazilian Bridge Formula in a decision: as the first tier, and as a policy's own formula."""

from functools import lru_cache
from typing import Any

from analysis import Outcome, Structure
from analysis.axle_runs import LimitedRun
from analysis.codes import class_name
from analysis.formula.coverage import curves_for, might_hold
from analysis.formula.curves import Calibration, Curve
from analysis.line_beam.model import bridge_model
from inventory.records import BridgeRecord
from permits.engine.checks.result import CheckResult
from permits.engine.coefficients import fingerprint, in_force
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip


def first_tier(trip: Trip, bridge: BridgeRecord) -> CheckResult:
    """That the formula clears the main girders, with what it takes for granted; or nothing, where it does not."""
    policy = trip.policy.bridge_formula
    another_formula_binds = policy.formula != "brazilian" and policy.role != "advise"
    if not policy.first_tier or another_formula_binds:
        return CheckResult()
    # It knows nothing of the pier between two units.
    structure = bridge.units[0].structure
    if len(bridge.units) > 1 or structure.design_class is None:
        return CheckResult()
    if not any(might_hold(curve, structure) for curve in _admitting(trip, structure.design_class)):
        return CheckResult()
    found = measured(trip, structure)
    if isinstance(found, str):
        return CheckResult()
    curve, run = found
    if run.exceeded:
        return CheckResult()

    cleared = Finding("bridge_formula", "first_tier", Outcome.PASS, _values(trip, curve, run), clears=True)
    model = bridge_model(structure, trip.policy.rules)
    assumptions = tuple(Note(assumption.code, assumption.values) for assumption in model.assumptions)
    return CheckResult((cleared,), assumptions, model.missing)


def is_proven(trip: Trip) -> bool:
    """Only the shipped coefficients are tested against this very engine. An agency's may be stale, or hand-edited."""
    return not trip.policy.bridge_formula.calibration


def check(trip: Trip, structure: Structure, on_excess: Outcome) -> Finding:
    """A bridge that it cannot speak for does not pass a formula that the policy relies on."""
    found = measured(trip, structure)
    advice = on_excess is Outcome.PASS
    if isinstance(found, str):
        outcome = Outcome.PASS if advice else Outcome.REVIEW
        values = {"formula": "brazilian", "why": f"formula_{found}", "exceeded": False, "advice": advice}
        return Finding("bridge_formula", "not_applicable", outcome, values, max_scale=0.0, advice=advice)
    curve, run = found
    values = _values(trip, curve, run)
    if not run.exceeded:
        return Finding("bridge_formula", "within", Outcome.PASS, values)
    values["advice"] = advice
    return Finding("bridge_formula", "exceeded", on_excess, values, max_scale=1 / run.ratio, advice=advice)


def measured(trip: Trip, structure: Structure) -> tuple[Curve, LimitedRun] | str:
    """The most generous curve that holds, with the run of axles nearest to its limit; or why there is none."""
    calibration = _calibration(trip)
    policy = trip.policy
    curves = curves_for(calibration, structure, policy.rules, policy.weight_tolerance)
    if isinstance(curves, str):
        return curves
    if cause := calibration.domain.excludes(trip.axles):
        return cause
    return min(((curve, _governing(trip, curve)) for curve in curves), key=lambda pair: pair[1].ratio)


def _calibration(trip: Trip) -> Calibration:
    return in_force(trip.policy.bridge_formula.calibration)


# Both caches hold what is the same on every bridge of a class (`benchmarks.assessment`).
@lru_cache(maxsize=4096)
def _governing(trip: Trip, curve: Curve) -> LimitedRun:
    return curve.governing(trip.axles)


@lru_cache(maxsize=1024)
def _admitting(trip: Trip, design_class: str) -> tuple[Curve, ...]:
    """The class's curves that admit the vehicle. For most heavy vehicles there are few, and nothing more to do."""
    calibration = _calibration(trip)
    name = class_name(design_class)
    if calibration.domain.excludes(trip.axles):
        return ()
    return tuple(
        curve
        for curve in calibration.curves
        if curve.design_class == name
        and max(trip.axles.axle_loads_kn) <= curve.axle_kn * 1.001
        and not _governing(trip, curve).exceeded
    )


def _values(trip: Trip, curve: Curve, run: LimitedRun) -> dict[str, Any]:
    return {
        "formula": "brazilian",
        "calibration": fingerprint(_calibration(trip)),
        "design_class": curve.design_class,
        "standard": curve.standard,
        "scheme": curve.scheme,
        "up_to_m": curve.up_to_m,
        "axles": [run.first, run.last],
        "length_m": run.length_m,
        "load_kn": round(run.load_kn, 6),
        "limit_kn": round(run.limit_kn, 6),
        "ratio": round(run.ratio, 6),
        "exceeded": run.exceeded,
    }
