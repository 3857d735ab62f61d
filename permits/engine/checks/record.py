"""Can the record be true? The other checks take it at its word, so one that contradicts itself is a review."""

from collections.abc import Iterator
from typing import Any

from analysis import Outcome, Scheme, Structure, System
from analysis.codes import class_name
from analysis.codes.eras import first_year
from analysis.dead_load import possible_dead_load_kn_m
from analysis.structure import RANGES, STEEL
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip

# Lengths are measured in several ways: with or without wing walls, approach slabs and the gaps at joints.
_SLACK_M = 2.0
_SLACK_SHARE = 0.1


def check_deck(trip: Trip, bridge: BridgeRecord) -> CheckResult:
    findings = []
    if bridge.kind == "footbridge":
        findings.append(_contradiction("footbridge"))

    systems = {unit.structure.system for unit in bridge.units}
    if bridge.kind == "culvert" and System.CULVERT not in systems and not _has_fill_on_record(bridge):
        findings.append(_contradiction("culvert"))

    units_m = sum(_least_length_m(unit.structure) for unit in bridge.units)
    if len(bridge.units) > 1 and bridge.length_m and _exceeds(units_m, bridge.length_m):
        findings.append(_contradiction("units_too_long", length_m=bridge.length_m, units_m=round(units_m, 2)))

    # The grade of a bridge that has since been replaced says nothing of this one.
    years_built = [unit.structure.year_built or 0 for unit in bridge.units]
    if bridge.inspected_on and bridge.inspected_on.year + 1 < min(years_built):
        inspected_on = bridge.inspected_on.isoformat()
        findings.append(_contradiction("graded_unbuilt", inspected_on=inspected_on, year_built=min(years_built)))

    assumptions = () if bridge.kind else (Note("road_bridge"),)
    return CheckResult(tuple(findings), assumptions)


def check_unit(trip: Trip, unit: UnitRecord) -> CheckResult:
    structure = unit.structure
    findings = (*_of_the_years(structure), *_of_the_spans(trip, structure), *_of_the_material(structure))
    findings += tuple(_of_the_dead_load(trip, structure))

    assumptions = []
    if structure.year_built is None and (since := _class_since(structure)):
        assumptions.append(Note("built_since", {"design_class": structure.design_class, "since": since}))
    widths_m = (structure.roadway_width_m, structure.deck_width_m, structure.girder_spacing_m)
    if structure.design_class and structure.design_roadway_width_m is None and any(widths_m):
        assumptions.append(Note("not_widened"))
    return CheckResult(findings, tuple(assumptions))


def _of_the_years(structure: Structure) -> Iterator[Finding]:
    built = structure.year_built
    strengthened = structure.year_strengthened
    if built and strengthened and strengthened < built:
        yield _contradiction("strengthened_unbuilt", year_built=built, year_strengthened=strengthened)

    since = _class_since(structure)
    if built and since and max(built, strengthened or built) < since:
        yield _contradiction("class_too_new", design_class=structure.design_class, since=since, year_built=built)


def _class_since(structure: Structure) -> int | None:
    return first_year(class_name(structure.design_class)) if structure.design_class else None


def _of_the_spans(trip: Trip, structure: Structure) -> Iterator[Finding]:
    spans_m = structure.spans_m
    length_m = structure.length_m
    if structure.span_range_m:
        shortest_m, longest_m = structure.span_range_m
        outside = spans_m and (_exceeds(max(spans_m), longest_m) or _exceeds(shortest_m, min(spans_m)))
        if outside or (length_m and _exceeds(shortest_m, length_m)):
            yield _contradiction("span_range", span_range_m=[shortest_m, longest_m])
    if not spans_m:
        return

    least_m = _deck_m(structure)
    most_m = least_m
    if structure.cantilevers_m is None:
        most_m += trip.policy.rules.family.max_cantilever_ratio * (spans_m[0] + spans_m[-1])
    if length_m and (_exceeds(least_m, length_m) or _exceeds(length_m, most_m)):
        yield _contradiction("length", length_m=length_m, spans_m=round(least_m, 2))

    if structure.scheme is Scheme.GERBER and (len(spans_m) == 1 or structure.hinges_m == ()):
        yield _contradiction("gerber")
    if structure.scheme is Scheme.SIMPLE and structure.has_half_joints:
        yield _contradiction("hinged_simple_span")


def _of_the_material(structure: Structure) -> Iterator[Finding]:
    if structure.prestressed and structure.system in {*STEEL, System.TIMBER}:
        yield _contradiction("prestressed", system=str(structure.system))


def _of_the_dead_load(trip: Trip, structure: Structure) -> Iterator[Finding]:
    """Zero is no weight, but a way to claim no credit for it."""
    recorded_kn_m = structure.dead_load_kn_m
    if not recorded_kn_m:
        return
    least_kn_m, most_kn_m = possible_dead_load_kn_m(structure, trip.policy.rules)
    if not least_kn_m <= recorded_kn_m <= most_kn_m:
        possible_kn_m = [round(least_kn_m), round(min(most_kn_m, RANGES["dead_load_kn_m"][1]))]
        yield _contradiction("dead_load", dead_load_kn_m=recorded_kn_m, possible_kn_m=possible_kn_m)


def _has_fill_on_record(bridge: BridgeRecord) -> bool:
    return any(unit.structure.fill_depth_m is not None for unit in bridge.units)


def _deck_m(structure: Structure) -> float:
    return sum(structure.spans_m or ()) + sum(structure.cantilevers_m or ())


def _least_length_m(structure: Structure) -> float:
    return max(structure.length_m or 0, _deck_m(structure))


def _exceeds(longer_m: float, shorter_m: float) -> bool:
    """By more than two ways of measuring the same thing can differ."""
    return longer_m - shorter_m > max(_SLACK_M, _SLACK_SHARE * longer_m)


def _contradiction(code: str, **values: Any) -> Finding:
    return Finding("record", code, Outcome.REVIEW, values, max_scale=0.0)
