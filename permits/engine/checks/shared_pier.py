"""Where a unit meets the next, does the load of both exceed what this unit's class put there?"""

from collections.abc import Iterator

from analysis import Comparison, Outcome, Structure, Traffic
from analysis.comparison.acceptance import without_dead_load_credit
from analysis.comparison.shared_pier import compare_shared_pier, is_half_joint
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
    at_joints = [
        _at_joint(reference, name, neighbour, follows=follows)
        for reference in references(trip, bridge, unit.structure, traffic)
        for name, neighbour, follows in _neighbours(bridge, unit)
    ]
    return CheckResult.joined([so_far, *at_joints])


def _neighbours(bridge: BridgeRecord, unit: UnitRecord) -> Iterator[tuple[str, Structure, bool]]:
    """The name and record of the units beside this one, and whether each comes after it."""
    for index, each in enumerate(bridge.units):
        for beside in (index - 1, index + 1):
            if each is unit and 0 <= beside < len(bridge.units):
                neighbour = bridge.units[beside]
                yield neighbour.name or str(beside + 1), neighbour.structure, beside > index


def _at_joint(reference: Reference, name: str, neighbour: Structure, *, follows: bool) -> CheckResult:
    _, structure, vehicle, rules, traffic, load = reference

    def compared(unit: Structure) -> Comparison:
        return compare_shared_pier(unit, neighbour, vehicle, rules, traffic, neighbour_follows=follows, reference=load)

    result = compared(structure)
    outcome = result.outcome
    missing = (*result.missing, *result.silent_causes)
    suspected = None if load else comparison.as_suspected(structure)
    if suspected and (if_widened := compared(suspected)).outcome is not Outcome.PASS:
        result = if_widened
        missing += ("design_roadway_width_m",)
    # A suspicion proves nothing, and neither does a rating, which is seldom of the piers.
    if result.outcome is not Outcome.PASS and (outcome is Outcome.PASS or load):
        outcome = Outcome.REVIEW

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
