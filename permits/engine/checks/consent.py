"""Has each other owner on the route agreed to the trip? Silence is not consent. A legal vehicle needs none."""

from analysis import Outcome
from inventory.network.legs import route_text
from inventory.network.records import OwnedStretch, RouteScan
from permits.engine.checks import legal
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.trips import Trip
from permits.engine.vouching import awaits_consent


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    if scan is None or legal.is_ordinary(trip):
        return CheckResult()
    findings = [consent_needed(owned) for owned in scan.owners if awaits_consent(trip, owned.tenure)]

    outside = [owned for owned in scan.owners if owned.tenure.outside]
    conditions = []
    for owner in dict.fromkeys(owned.tenure.owner for owned in outside):
        legs = [owned.leg for owned in outside if owned.tenure.owner == owner]
        values = {"owner": owner, "stretches": route_text(legs)}
        findings.append(Finding("consent", "outside", Outcome.CONDITIONAL, values))
        conditions.append(Note("outside", values))
    if outside and len(outside) == len(scan.owners):
        findings.append(Finding("consent", "all_outside", Outcome.REVIEW, max_scale=0.0))
    return CheckResult(tuple(findings), conditions=tuple(conditions))


def consent_needed(owned: OwnedStretch) -> Finding:
    return Finding("consent", "needed", Outcome.REVIEW, {"owner": owned.tenure.owner}, max_scale=0.0, stretch=owned.leg)
