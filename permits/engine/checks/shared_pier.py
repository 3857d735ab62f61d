"""Where a unit meets the next, does the load of both exceed what this unit's class put there?"""

from collections.abc import Iterator
from itertools import groupby

from analysis import Comparison, Outcome, Rules, Structure, Traffic
from analysis.codes import DesignLoad
from analysis.comparison.acceptance import without_dead_load_credit
from analysis.comparison.shared_pier import compare_row, compare_shared_pier, is_half_joint
from analysis.incomplete.assumptions import not_a_line_beam
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks import comparison
from permits.engine.checks.references import Reference, references
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip


def check_girders(
    trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic, so_far: CheckResult
) -> CheckResult:
    if len(bridge.units) == 1:
        return so_far
    compared_with = references(trip, bridge, unit.structure, traffic)
    at_joints = [
        _at_joint(reference, name, neighbour, follows=follows)
        for reference in compared_with
        for name, neighbour, follows in _neighbours(bridge, unit)
    ]
    row = _row_of(bridge, unit, trip.policy.rules)
    is_bounded = any(result.only_a_bound for result in so_far.comparisons)
    as_one = [_as_one(reference, row) for reference in compared_with if is_bounded and len(row) > 1]
    return CheckResult.joined([so_far, *at_joints, *as_one])


def _row_of(bridge: BridgeRecord, unit: UnitRecord, rules: Rules) -> list[Structure]:
    """This unit and those next to it that are of its system, and that a line beam models as well or as badly."""

    def kind(each: UnitRecord) -> tuple[object, bool]:
        return each.structure.system, bool(not_a_line_beam(each.structure, rules))

    rows = (list(alike) for _, alike in groupby(bridge.units, kind))
    row = next((row for row in rows if any(each is unit for each in row)), [unit])
    return [each.structure for each in row]


def _as_one(reference: Reference, row: list[Structure]) -> CheckResult:
    name, structure, vehicle, rules, traffic, load, _ = reference
    result = compare_row(structure, row, vehicle, rules, traffic, reference=load)
    values = {"design_class": name, "units": len(row), **comparison.judged_values(result)}
    values |= comparison.limit_values(values, rules)
    outcome = Outcome.PASS if result.outcome is Outcome.PASS else Outcome.REVIEW
    total_ratio = values["total_ratio"]
    finding = Finding("shared_pier", "row", outcome, values, max_scale=result.max_scale, total_ratio=total_ratio)
    return CheckResult((finding,), ratios=((result.live_ratio, result.total_ratio),))


def _neighbours(bridge: BridgeRecord, unit: UnitRecord) -> Iterator[tuple[str, Structure, bool]]:
    """The name and record of the units beside this one, and whether each comes after it."""
    for index, each in enumerate(bridge.units):
        for beside in (index - 1, index + 1):
            if each is unit and 0 <= beside < len(bridge.units):
                neighbour = bridge.units[beside]
                yield neighbour.name or str(beside + 1), neighbour.structure, beside > index


def _at_joint(reference: Reference, name: str, neighbour: Structure, *, follows: bool) -> CheckResult:
    _, structure, vehicle, rules, traffic, load, failing_load = reference

    def compared(unit: Structure, against: DesignLoad | None = load) -> Comparison:
        return compare_shared_pier(
            unit, neighbour, vehicle, rules, traffic, neighbour_follows=follows, reference=against
        )

    result = compared(structure)
    outcome = result.outcome
    missing = (*result.missing, *result.silent_causes)
    suspected = None if load else comparison.as_suspected(structure)
    if suspected and (if_widened := compared(suspected)).outcome is not Outcome.PASS:
        result = if_widened
        missing += ("design_roadway_width_m",)
    # A suspicion proves nothing.
    if result.outcome is not Outcome.PASS and outcome is Outcome.PASS:
        outcome = Outcome.REVIEW
    # As on a pier within one unit, only an excess over the operating level fails.
    if load and outcome is Outcome.FAIL:
        is_over = failing_load is not None and compared(structure, failing_load).outcome is Outcome.FAIL
        outcome = Outcome.FAIL if is_over else Outcome.REVIEW

    half_joint = is_half_joint(structure, neighbour) if follows else is_half_joint(neighbour, structure)
    if half_joint:
        rules = without_dead_load_credit(rules)
    values = {"design_class": reference.name, "neighbour": name, **comparison.judged_values(result)}
    values |= comparison.limit_values(values, rules)
    if half_joint:
        values["half_joints"] = True
    if missing and outcome is Outcome.REVIEW:
        values["to_settle"] = list(missing)

    if result.uplift:
        values["lifts"] = True

    total_ratio = values["total_ratio"]
    finding = Finding("shared_pier", "effect", outcome, values, max_scale=result.max_scale, total_ratio=total_ratio)
    assumptions = (Note("on_one_pier"),) if structure.cantilevers_m is None else ()
    return CheckResult((finding,), assumptions, missing, ratios=((result.live_ratio, result.total_ratio),))
