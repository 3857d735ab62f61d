"""Has the road's owner approved this vehicle? That settles the reviews that come from missing data, and no others."""

from dataclasses import replace

from analysis import Outcome
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, distinct
from permits.engine.passage import Passage
from permits.engine.trips import Trip
from permits.engine.vouching import is_approved


def check_findings(trip: Trip, passage: Passage, so_far: CheckResult) -> CheckResult:
    """All the bridge's findings, with those that an approval settles marked."""
    tenure = passage.tenure
    settled = [finding for finding in so_far.findings if _lacks_only_data(finding)]
    if not settled or tenure is None or not is_approved(trip, tenure):
        return so_far

    findings = [replace(item, overridden_by="approval") if item in settled else item for item in so_far.findings]
    # What a review was computed under, such as crossing alone, still holds.
    crossing = tuple(distinct(condition for finding in settled for condition in finding.conditions))
    outcome = Outcome.CONDITIONAL if crossing else Outcome.PASS
    values = {"owner": tenure.owner, "checks": distinct(finding.check for finding in settled)}
    findings.append(Finding("approval", "presumed", outcome, values, conditions=crossing, clears=True))
    return replace(so_far, findings=tuple(findings))


def _lacks_only_data(finding: Finding) -> bool:
    is_review = finding.stops and finding.outcome is Outcome.REVIEW
    return is_review and (finding.for_want_of_data or finding.code in finding.row.missing_data_codes)
