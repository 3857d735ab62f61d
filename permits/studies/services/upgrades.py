"""The least that would have to be done to a bridge for the trips that it refuses."""

from dataclasses import replace
from typing import NamedTuple

from analysis.codes import BRAZILIAN_CLASSES
from inventory.records import BridgeRecord, UnitRecord
from permits.engine import Assessment
from permits.engine.findings import Finding
from permits.engine.policies import Policy

CURRENT_CLASS = "TB-450"
REPAIRED_GRADE = 4


class Upgrade(NamedTuple):
    """Works on a bridge. Any of them also restore a poor condition and lift the limits on weight."""

    design_class: str | None  # None leaves the class as it is

    def applied_to(self, bridge: BridgeRecord, policy: Policy) -> BridgeRecord:
        """The record as it would be after the works."""
        restrictions = tuple(posted.without_weight_limits() for posted in bridge.restrictions)
        condition = REPAIRED_GRADE if needs_repair(bridge, policy) else bridge.condition
        units = bridge.units
        if self.design_class:
            units = tuple(_raised(unit, self.design_class) for unit in units)
        return replace(bridge, restrictions=restrictions, condition=condition, units=units)

    def steps(self, bridge: BridgeRecord, policy: Policy) -> list[str]:
        """What it takes on this bridge: a class to raise it to, "repair" and "lift_limit"."""
        steps = [self.design_class] if self.design_class else []
        if needs_repair(bridge, policy):
            steps.append("repair")
        if is_posted(bridge):
            steps.append("lift_limit")
        return steps


def _raised(unit: UnitRecord, design_class: str) -> UnitRecord:
    # The reinforcement and sections on record are those of the bridge before the works.
    details = {kind: value for kind, value in unit.details.items() if kind == "deck"}
    return replace(unit, structure=replace(unit.structure, design_class=design_class), details=details)


def needs_repair(bridge: BridgeRecord, policy: Policy) -> bool:
    poor_up_to = max(policy.condition.fail_up_to, policy.condition.review_up_to)
    return bridge.condition is not None and bridge.condition <= poor_up_to


def is_posted(bridge: BridgeRecord) -> bool:
    return any(posted.limits_weight for posted in bridge.restrictions)


def is_too_weak(assessment: Assessment) -> bool:
    """A review counts only where no missing field would settle it: otherwise the bridge needs a survey first."""
    weak = [finding for finding in assessment.binding if _is_about_strength(finding)]
    return any(finding.outcome == "fail" or finding.code == "poor" or not assessment.missing for finding in weak)


def _is_about_strength(finding: Finding) -> bool:
    by_weight = finding.check == "restriction" and finding.code in ("gross", "axle", "axle_group")
    return by_weight or (finding.structural and finding.code not in ("class_unknown", "unknown"))


def possible_upgrades(bridge: BridgeRecord, policy: Policy) -> list[Upgrade]:
    """From the least to the greatest."""
    ladder = list(policy.class_ladder)
    if set(ladder) <= set(BRAZILIAN_CLASSES) and CURRENT_CLASS not in ladder:
        ladder.append(CURRENT_CLASS)
    classes = [unit.structure.design_class for unit in bridge.units]
    rungs = [ladder.index(name) if name in ladder else -1 for name in classes]
    # No unit is lowered, and at least one is raised.
    lowest_rung = max(max(rungs), min(rungs) + 1)
    upgrades = [Upgrade(design_class) for design_class in ladder[lowest_rung:]]
    if needs_repair(bridge, policy) or is_posted(bridge):
        upgrades.insert(0, Upgrade(None))
    return upgrades
