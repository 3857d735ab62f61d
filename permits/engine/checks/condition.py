"""The comparison assumes a sound bridge. Is this one?"""

from functools import lru_cache

from analysis import Outcome
from permits.engine.checks.report import Report
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip


@lru_cache(maxsize=1024)
def check(trip: Trip, grade: int | None) -> Report:
    policy = trip.policy.condition
    if grade is None:
        if policy.unknown == "review":
            return Report((Finding("condition", "unknown", Outcome.REVIEW, max_scale=0.0),), missing=("condition",))
        return Report((Finding("condition", "unknown", Outcome.PASS),), (Note("condition_unknown"),))
    if grade > max(policy.fail_up_to, policy.review_up_to):
        return Report((Finding("condition", "sound", Outcome.PASS, {"grade": grade}),))
    outcome = Outcome.FAIL if grade <= policy.fail_up_to else Outcome.REVIEW
    return Report((Finding("condition", "poor", outcome, {"grade": grade}, max_scale=0.0),))
