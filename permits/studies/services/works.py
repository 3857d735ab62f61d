"""The least that would have to be done to a bridge for the trips that it refuses."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from analysis.codes import BRAZILIAN_CLASSES
from inventory.records import BridgeRecord
from permits.engine import Assessment
from permits.engine.findings import STRUCTURAL, Finding
from permits.engine.policies import Policy

CURRENT_CLASS = "TB-450"
REPAIRED_GRADE = 4


class Works(NamedTuple):
    """Any works also restore a poor condition and lift the limits on weight."""

    design_class: str | None  # None leaves the class as it is

    def done_to(self, bridge: BridgeRecord, policy: Policy) -> BridgeRecord:
        lifted = tuple(replace(limit, max_gross_t=None, max_axle_t=None) for limit in bridge.restrictions)
        condition = REPAIRED_GRADE if needs_repair(bridge, policy) else bridge.condition
        units = bridge.units
        if self.design_class:
            # The reinforcement and sections on record are those of the bridge before the works.
            units = tuple(
                replace(
                    unit,
                    structure=replace(unit.structure, design_class=self.design_class),
                    details={key: value for key, value in unit.details.items() if key == "deck"},
                )
                for unit in units
            )
        return replace(bridge, restrictions=lifted, condition=condition, units=units)


def needs_repair(bridge: BridgeRecord, policy: Policy) -> bool:
    poor_up_to = max(policy.condition.fail_up_to, policy.condition.review_up_to)
    return bridge.condition is not None and bridge.condition <= poor_up_to


def is_posted(bridge: BridgeRecord) -> bool:
    return any(limit.max_gross_t or limit.max_axle_t for limit in bridge.restrictions)


def is_too_weak(assessment: Assessment) -> bool:
    """A review counts only where no missing field would settle it: otherwise the bridge needs a survey first."""
    weak = [finding for finding in assessment.binding if _is_about_strength(finding)]
    return any(finding.outcome == "fail" or finding.code == "poor" or not assessment.missing for finding in weak)


def _is_about_strength(finding: Finding) -> bool:
    by_weight = finding.check == "restriction" and finding.code in ("gross", "axle")
    return by_weight or finding.code == "poor" or (finding.check in STRUCTURAL and finding.code != "class_unknown")


def options(bridge: BridgeRecord, policy: Policy) -> Iterator[Works]:
    """From the least to the greatest."""
    if needs_repair(bridge, policy) or is_posted(bridge):
        yield Works(None)
    ladder = list(policy.class_ladder)
    if set(ladder) <= set(BRAZILIAN_CLASSES) and CURRENT_CLASS not in ladder:
        ladder.append(CURRENT_CLASS)
    classes = [unit.structure.design_class for unit in bridge.units]
    steps = [ladder.index(name) if name in ladder else -1 for name in classes]
    # No unit is lowered, and at least one is raised.
    yield from map(Works, ladder[max(max(steps), min(steps) + 1) :])
