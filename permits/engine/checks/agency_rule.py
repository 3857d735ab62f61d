"""What does the policy's table say, by the bridge's class, system and span and the vehicle's weight and length?"""

from functools import lru_cache

from analysis import Outcome, Scheme, Structure
from permits.engine.checks.report import Report, within
from permits.engine.findings import Finding
from permits.engine.policies.schema import AgencyRule
from permits.engine.trips import Trip

_CLEAR = Report((Finding("agency_rule", "clear", Outcome.PASS),))


def check(trip: Trip, structure: Structure) -> Report:
    """A row that may apply, for all that the record says, is a review."""
    if not trip.policy.agency_rules:
        return Report()
    findings, missing = [], []
    for number, row in _rows_for_vehicle(trip):
        answers = _answers(row, structure)
        if False in answers.values():
            continue
        unknown = [field for field, answer in answers.items() if answer is None]
        values = {"row": number, "text": row.text, "text_pt": row.text_pt} | ({"missing": unknown} if unknown else {})
        code, outcome = ("may_apply", Outcome.REVIEW) if unknown else ("applies", Outcome(row.outcome))
        findings.append(Finding("agency_rule", code, outcome, values, max_scale=(row.gross_over_t or 0) / trip.gross_t))
        missing += unknown
    return Report(tuple(findings), missing=tuple(missing)) if findings else _CLEAR


@lru_cache(maxsize=256)
def _rows_for_vehicle(trip: Trip) -> list[tuple[int, AgencyRule]]:
    length_m = trip.vehicle.length_m
    return [
        (number, row)
        for number, row in enumerate(trip.policy.agency_rules, 1)
        if not within(trip.gross_t, row.gross_over_t or 0)
        and (row.length_from_m or 0) <= length_m
        and (row.length_under_m is None or length_m < row.length_under_m)
        and row.indivisible in (None, trip.indivisible)
    ]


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
