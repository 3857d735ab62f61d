"""The comparison assumes a sound bridge. Is this one?"""

from analysis import Outcome
from inventory.records import BridgeRecord
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip


def check_deck(trip: Trip, bridge: BridgeRecord) -> CheckResult:
    policy = trip.policy.condition
    grade = bridge.condition
    if grade is None and policy.unknown == "review":
        unknown = Finding("condition", "unknown", Outcome.REVIEW, max_scale=0.0)
        return CheckResult((unknown,), missing=("condition",))
    if grade is None:
        assumed = Finding("condition", "unknown", Outcome.PASS)
        return CheckResult((assumed,), assumptions=(Note("condition_unknown"),))
    if grade > max(policy.fail_up_to, policy.review_up_to):
        return CheckResult.of(Finding("condition", "sound", Outcome.PASS, {"grade": grade}))
    outcome = Outcome.FAIL if grade <= policy.fail_up_to else Outcome.REVIEW
    return CheckResult.of(Finding("condition", "poor", outcome, {"grade": grade}, max_scale=0.0))
