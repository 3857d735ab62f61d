"""What does the policy's table say, by the bridge's class, system and span and the vehicle's weight and length?"""

from typing import Any

from analysis import Outcome, Scheme, Structure
from inventory.records import UnitRecord
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.engine.policies.schema import AgencyRule
from permits.engine.trips import Trip
from permits.engine.within import within

_CLEAR = CheckResult.of(Finding("agency_rule", "clear", Outcome.PASS))


def check_unit(trip: Trip, unit: UnitRecord) -> CheckResult:
    """A row that may apply, for all that the record says, is a review."""
    if not trip.policy.agency_rules:
        return CheckResult()
    findings = []
    missing = []
    for number, row in enumerate(trip.policy.agency_rules, 1):
        if not _fits_vehicle(row, trip):
            continue
        answers = _answers(row, unit.structure)
        if False in answers.values():
            continue

        values: dict[str, Any] = {"row": number, "text": row.text, "text_pt": row.text_pt}
        max_scale = (row.gross_over_t or 0) / trip.gross_t
        if unknown := [field for field, answer in answers.items() if answer is None]:
            values["missing"] = unknown
            missing += unknown
            findings.append(Finding("agency_rule", "may_apply", Outcome.REVIEW, values, max_scale=max_scale))
        else:
            findings.append(Finding("agency_rule", "applies", Outcome(row.outcome), values, max_scale=max_scale))
    return CheckResult(tuple(findings), missing=tuple(missing)) if findings else _CLEAR


def _fits_vehicle(row: AgencyRule, trip: Trip) -> bool:
    length_m = trip.vehicle.length_m
    heavy_enough = not within(trip.gross_t, row.gross_over_t or 0)
    long_enough = (row.length_from_m or 0) <= length_m
    short_enough = row.length_under_m is None or length_m < row.length_under_m
    return heavy_enough and long_enough and short_enough and row.indivisible in (None, trip.indivisible)


def _answers(row: AgencyRule, structure: Structure) -> dict[str, bool | None]:
    """For each field that the row asks about: does it match? None where the record cannot tell."""
    answers: dict[str, bool | None] = {}
    if row.classes or row.except_classes:
        name = structure.design_class
        listed = not row.classes or name in row.classes
        answers["design_class"] = None if name is None else listed and name not in row.except_classes
    if row.systems:
        answers["system"] = None if structure.system is None else structure.system in row.systems
    if row.schemes:
        one_span = structure.spans_m is not None and len(structure.spans_m) == 1
        scheme = structure.scheme or (Scheme.SIMPLE if one_span else None)
        answers["scheme"] = None if scheme is None else scheme in row.schemes
    if row.span_over_m is not None:
        answers["spans_m"] = _has_span_over(structure, row.span_over_m)
    return answers


def _has_span_over(structure: Structure, span_m: float) -> bool | None:
    if structure.spans_m:
        return max(structure.spans_m) > span_m
    if structure.span_range_m and structure.span_range_m[0] > span_m:
        return True
    bounds_m = (structure.length_m, structure.span_range_m[1] if structure.span_range_m else None)
    return False if any(bound_m is not None and bound_m <= span_m for bound_m in bounds_m) else None
