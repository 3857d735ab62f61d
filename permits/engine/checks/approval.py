"""Has the road's owner approved this vehicle?

That stands for its consent and for the survey, and settles only the reviews that come from missing data.
"""

from dataclasses import replace
from typing import Any

from analysis import Outcome
from inventory.network.legs import Leg, joined, route_text
from inventory.network.ranges import clipped
from inventory.network.records import OwnedStretch, RouteScan
from inventory.records import ApprovalRecord
from permits.engine.checks import legal
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note, distinct
from permits.engine.passage import Passage
from permits.engine.trips import Trip
from permits.engine.vouching import approval_for, is_approved


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    """A finding for each approval that the route leans on, with its conditions."""
    if scan is None or legal.is_ordinary(trip):
        return CheckResult()
    leaned_on: dict[tuple[ApprovalRecord, str], list[Leg]] = {}
    for owned in scan.owners:
        approval = approval_for(trip, owned.tenure)
        if approval and _needs_approval(owned, scan):
            leaned_on.setdefault((approval, owned.tenure.owner), []).append(owned.leg)

    results = []
    for (approval, owner), legs in leaned_on.items():
        values = _about(approval) | {"owner": owner, "stretches": route_text(joined(legs))}
        outcome = Outcome.CONDITIONAL if approval.conditions else Outcome.PASS
        conditions = tuple(Note("approval_terms_on", {**values, **note.values}) for note in _conditions(approval))
        results.append(CheckResult((Finding("approval", "stretches", outcome, values),), conditions=conditions))
    return CheckResult.joined(results)


def _needs_approval(owned: OwnedStretch, scan: RouteScan) -> bool:
    """The agency's own road does as well without one where it is surveyed."""
    if not owned.tenure.is_own:
        return not owned.tenure.outside
    unsurveyed = [
        (min(problem.km_from, problem.km_to), max(problem.km_from, problem.km_to))
        for problem in scan.problems
        if problem.kind == "unsurveyed" and problem.road == owned.road
    ]
    return bool(clipped(unsurveyed, owned.leg.low_km, owned.leg.high_km))


def check_findings(trip: Trip, passage: Passage, so_far: CheckResult) -> CheckResult:
    """All the bridge's findings, with those that an approval settles marked."""
    tenure = passage.tenure
    settled = [finding for finding in so_far.findings if lacks_only_data(finding)]
    if not settled or tenure is None or not is_approved(trip, tenure):
        return so_far

    findings = [replace(item, overridden_by="approval") if lacks_only_data(item) else item for item in so_far.findings]
    approval = approval_for(trip, tenure)
    terms = _conditions(approval) if approval else ()
    # What a review was computed under, such as crossing alone, still holds.
    crossing = tuple(distinct(condition for finding in settled for condition in finding.conditions))
    outcome = Outcome.CONDITIONAL if crossing or terms else Outcome.PASS
    values = {"owner": tenure.owner, "checks": distinct(finding.check for finding in settled)}
    if approval:
        values |= _about(approval)
    code = "settles" if approval else "presumed"
    findings.append(Finding("approval", code, outcome, values, conditions=crossing, clears=True))
    return replace(so_far, findings=tuple(findings), conditions=(*so_far.conditions, *terms))


def lacks_only_data(finding: Finding) -> bool:
    """Whether it is a review that the owner's word settles."""
    is_review = finding.stops and finding.outcome is Outcome.REVIEW
    return is_review and (finding.for_want_of_data or finding.code in finding.row.missing_data_codes)


def _about(approval: ApprovalRecord) -> dict[str, Any]:
    return {"number": approval.number, "signed_by": approval.signed_by, "signed_on": approval.signed_on.isoformat()}


def _conditions(approval: ApprovalRecord) -> tuple[Note, ...]:
    if not approval.conditions:
        return ()
    return (Note("approval_terms", {"number": approval.number, "terms": approval.conditions}),)
