"""The comparison assumes a sound bridge. Is this one?"""

from itertools import pairwise

from analysis import Outcome, System
from analysis.comparison.shared_pier import is_half_joint
from inventory.records import BridgeRecord
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip

_DAYS_A_YEAR = 365.25


def check_deck(trip: Trip, bridge: BridgeRecord) -> CheckResult:
    policy = trip.policy.condition
    grade = bridge.condition
    # A bridge does not mend itself, so a poor grade stands however old it is.
    if grade is not None and grade <= max(policy.fail_up_to, policy.review_up_to):
        outcome = Outcome.FAIL if grade <= policy.fail_up_to else Outcome.REVIEW
        return CheckResult.of(Finding("condition", "poor", outcome, {"grade": grade}, max_scale=0.0))

    # Half-joints need a recent grade and take a lower limit, so it is always said where none are presumed.
    may_have_half_joints = any(unit.structure.may_have_half_joints for unit in bridge.units)
    presumed = (Note("no_half_joints"),) if may_have_half_joints else ()
    if recent_grade(trip, bridge) is not None:
        return CheckResult((Finding("condition", "sound", Outcome.PASS, {"grade": grade}),), presumed)

    if weakness := _decays_unseen(bridge):
        values = {"years": policy.recent_years}
        finding = Finding("condition", weakness, Outcome.REVIEW, values, max_scale=0.0)
        return CheckResult((finding,), missing=("condition", "inspected_on") if grade is None else ("inspected_on",))

    return CheckResult.joined([_without_a_recent_grade(trip, bridge), CheckResult(assumptions=presumed)])


def recent_grade(trip: Trip, bridge: BridgeRecord) -> int | None:
    """The condition grade, if it is dated and is recent on the trip's first day."""
    if bridge.inspected_on is None:
        return None
    age_years = (trip.terms.start - bridge.inspected_on).days / _DAYS_A_YEAR
    return bridge.condition if age_years <= trip.policy.condition.recent_years else None


def _decays_unseen(bridge: BridgeRecord) -> str | None:
    """Timber rots, and the bars of a half-joint rust under its leaking joint. Neither is ever presumed sound."""
    structures = [unit.structure for unit in bridge.units]
    if any(structure.system is System.TIMBER for structure in structures):
        return "timber"
    return "half_joints" if _has_half_joints(bridge) else None


def _has_half_joints(bridge: BridgeRecord) -> bool:
    """Within a unit, or where one rests on the next one's cantilever."""
    structures = [unit.structure for unit in bridge.units]
    between_units = any(is_half_joint(first, second) for first, second in pairwise(structures))
    return between_units or any(structure.has_half_joints for structure in structures)


def _without_a_recent_grade(trip: Trip, bridge: BridgeRecord) -> CheckResult:
    """A grade with no date is taken at its word. An old one is no grade."""
    grade = bridge.condition
    if grade is not None and bridge.inspected_on is None:
        sound = Finding("condition", "sound", Outcome.PASS, {"grade": grade})
        return CheckResult((sound,), assumptions=(Note("condition_undated"),))

    code, values = "unknown", {}
    if grade is not None and bridge.inspected_on is not None:
        code, values = "old", {"grade": grade, "inspected_on": bridge.inspected_on.isoformat()}
    if trip.policy.condition.unknown == "review":
        return CheckResult((Finding("condition", code, Outcome.REVIEW, values, max_scale=0.0),), missing=("condition",))
    return CheckResult((Finding("condition", code, Outcome.PASS, values),), assumptions=(Note(f"condition_{code}"),))
