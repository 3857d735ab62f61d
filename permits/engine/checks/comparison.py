"""Does the vehicle, with its accompanying traffic, load the main girders more than the design load did?"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from analysis import Comparison, Effect, Outcome, Rules, Structure, Traffic, compare
from analysis.codes import class_name
from analysis.codes.eras import loads_are_unknown
from analysis.comparison.acceptance import highest_live_ratio, rules_for
from analysis.incomplete.widening import may_have_new_girders, suspected_design_roadway_m
from analysis.results import GrillageReading, Reading, Settled
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip

CLASS_UNKNOWN = CheckResult(
    (Finding("comparison", "class_unknown", Outcome.REVIEW, max_scale=0.0),), missing=("design_class",)
)


def check_girders(
    trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic, so_far: CheckResult
) -> CheckResult:
    if any(finding.clears for finding in so_far.findings):
        # The Bridge Formula has answered the same question, at a fraction of the cost.
        return so_far
    return CheckResult.joined([so_far, check(trip, bridge.label, unit.structure, traffic)])


def check(
    trip: Trip, label: str, structure: Structure, traffic: Traffic, settled: Sequence[Settled] = ()
) -> CheckResult:
    """`settled` is what the capacity check has decided, and is left out."""
    if structure.design_class is None:
        return CLASS_UNKNOWN
    rules = trip.policy.rules
    result = compare(structure, trip.loaded, rules, traffic, settled)

    if result.outcome is Outcome.FAIL and may_have_new_girders(structure):
        result = replace(result, outcome=Outcome.REVIEW)

    beam = result.governing.beam
    judged_by = rules_for(beam, rules_for(structure, rules))
    values = _governing(result, judged_by, label, structure.design_class, remainder=bool(settled))
    if structure.has_half_joints or beam.has_half_joints:
        values["half_joints"] = True
    if structure.is_widened:
        values["design_roadway_m"] = structure.design_roadway_width_m
    governing = _finding(code_of(result), result.outcome, values, max_scale=result.max_scale)
    # A family has no best ratio where one of its structures may be within the design effect.
    may_pass = (result.best_total_ratio or 0.0) <= values["total_limit"]
    findings = [replace(governing, for_want_of_data=True) if may_pass and governing.code == "family" else governing]
    if result.silent_causes:
        silent = {"fields": list(result.silent_causes)}
        findings.append(Finding("comparison", "silent_record", Outcome.REVIEW, silent, max_scale=result.max_scale))
    if loads_are_unknown(class_name(structure.design_class), structure.design_year):
        era = {"design_class": structure.design_class, "year_built": structure.design_year}
        findings.append(Finding("comparison", "before_1960", Outcome.REVIEW, era, max_scale=0.0))
    if result.uplift:
        uplift = _finding("uplift", Outcome.REVIEW, reading_values(result.uplift), max_scale=result.max_scale)
        findings.append(replace(uplift, for_want_of_data=may_pass and "spans_m" in result.missing))
    if result.hidden_excess:
        findings.append(_finding("hidden_excess", Outcome.PASS, reading_values(result.hidden_excess), advice=True))

    assumptions = tuple(Note(assumption.code, assumption.values) for assumption in result.assumptions)
    missing = result.missing
    if result.outcome is Outcome.REVIEW:
        missing += result.grillage_fields + result.silent_causes
    if doubt := _if_widened(trip, structure, traffic, settled):
        findings.append(doubt)
        missing += ("design_roadway_width_m",)
    return CheckResult(tuple(findings), assumptions, missing, comparisons=(result,))


def as_suspected(structure: Structure) -> Structure | None:
    """The record with the roadway that it was probably designed for, where it suggests a widening."""
    roadway_m = suspected_design_roadway_m(structure)
    return None if roadway_m is None else replace(structure, design_roadway_width_m=roadway_m)


def _if_widened(trip: Trip, structure: Structure, traffic: Traffic, settled: Sequence[Settled]) -> Finding | None:
    """A review, where a widening that is not on record would stop the vehicle."""
    suspected = as_suspected(structure)
    if suspected is None:
        return None
    result = compare(suspected, trip.loaded, trip.policy.rules, traffic, settled)
    if result.outcome is Outcome.PASS:
        return None
    values = {
        "suspected_roadway_m": suspected.design_roadway_width_m,
        "live_ratio": round(result.live_ratio, 6),
        "to_settle": ["design_roadway_width_m"],
    }
    return Finding("comparison", "may_be_widened", Outcome.REVIEW, values, max_scale=result.max_scale)


def code_of(result: Comparison) -> str:
    """What the governing reading is of: a bound over all loaded lengths, one structure of many, or the recorded one."""
    if result.only_a_bound:
        return "bound"
    return "family" if result.missing and not result.peaks else "effect"


def _finding(
    code: str, outcome: Outcome, values: dict[str, Any], *, max_scale: float | None = None, advice: bool = False
) -> Finding:
    total_ratio = values["total_ratio"]
    return Finding("comparison", code, outcome, values, max_scale=max_scale, advice=advice, total_ratio=total_ratio)


def _governing(result: Comparison, rules: Rules, label: str, design_class: str, remainder: bool) -> dict[str, Any]:
    values = {"bridge": label, "design_class": design_class, "standard": result.standard, **judged_values(result)}
    if remainder:
        values["remainder"] = True
    values |= limit_values(values, rules)
    if result.missing and result.outcome is not Outcome.PASS:
        if result.outcome is Outcome.REVIEW:
            values["to_settle"] = list(result.missing)
            if "cantilevers_m" in result.missing and any(result.governing.beam.cantilevers_m):
                values["possible_cantilever"] = True
        elif result.best_total_ratio:
            values["best_total_ratio"] = round(result.best_total_ratio, 6)
    return values


def limit_values(judged: dict[str, Any], rules: Rules) -> dict[str, Any]:
    """The limits that a reading was judged by. The cap on the live ratio is named only where it alone is exceeded."""
    values = {"live_limit": rules.live_limit, "total_limit": rules.total_limit, "review_limit": rules.review_limit}
    if judged["total_ratio"] <= rules.total_limit and judged["live_ratio"] > highest_live_ratio(rules):
        values["highest_live_ratio"] = round(highest_live_ratio(rules), 6)
    return values


def judged_values(result: Comparison) -> dict[str, Any]:
    """The governing reading, as it was judged."""
    reading = result.governing
    values = reading_values(reading)
    if reading.floored_design > reading.design * (1 + 1e-6):
        values["floored"] = True
    if reading.raised_by:
        # The reading is of one structure. What was judged is that reading with the margin and the allowance.
        raised = reading.permit * (1 + reading.raised_by)
        values["permit"] = round(raised, 2)
        values["live_ratio"] = round(raised / reading.floored_design, 6)
        values["total_ratio"] = round((raised + reading.dead) / (reading.floored_design + reading.dead), 6)
    return values


def reading_values(reading: Reading) -> dict[str, Any]:
    section = reading.section
    beam = reading.beam
    across = {}
    if isinstance(reading, GrillageReading):
        across = {"girder": reading.girder, "girders": reading.girders, "centre_m": round(reading.centre_m, 2)}
    return across | {
        "effect": str(reading.effect),
        "section": {
            "x_m": round(section.x_m, 3),
            "span": section.span,
            "fraction": round(section.fraction, 4),
            "support": section.support,
            "on_cantilever": section.on_cantilever,
        },
        "unit": "kN·m" if reading.effect in (Effect.SAGGING, Effect.HOGGING) else "kN",
        "permit": round(reading.permit, 2),
        "design": round(reading.design, 2),
        "floored_design": round(reading.floored_design, 2),
        "dead": round(reading.dead, 2),
        "live_ratio": round(reading.live_ratio, 6),
        "total_ratio": round(reading.total_ratio, 6),
        "impact": round(reading.impact, 4),
        "front_axle_m": round(reading.front_axle_m, 3),
        "direction": reading.direction,
        "method": reading.method,
        "roadway_m": round(reading.roadway_m, 2),
        "spans_m": [round(span_m, 2) for span_m in beam.spans_m],
        "cantilevers_m": [round(length_m, 2) for length_m in beam.cantilevers_m],
        "hinges_m": [round(hinge_m, 2) for hinge_m in beam.hinges_m],
    }
