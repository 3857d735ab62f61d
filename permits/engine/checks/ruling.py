"""Has a study or a load test cleared this vehicle on this bridge, or one whose effects envelop it?"""

from dataclasses import replace
from datetime import date

from analysis import Outcome
from inventory.records import BridgeRecord
from permits.engine.checks.enveloping import envelops
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.passage import Passage
from permits.engine.rulings import Ruling, bridge_state
from permits.engine.table import RULABLE
from permits.engine.trips import Trip


def check_findings(trip: Trip, passage: Passage, so_far: CheckResult) -> CheckResult:
    """All the bridge's findings, with those that a ruling settles marked, and a finding for each ruling tried."""
    if not passage.rulings:
        return so_far
    findings = list(so_far.findings)
    conditions = list(so_far.conditions)
    for ruling in sorted(passage.rulings, key=lambda ruling: (len(ruling.conditions), ruling.reference)):
        in_reach = [finding for finding in findings if _may_settle(ruling, finding)]
        if ruling.bridge_code != passage.bridge.code or not any(_eases(ruling, finding) for finding in in_reach):
            continue

        checks = {finding.check for finding in in_reach}
        about = {"reference": ruling.reference, "kind": ruling.kind, "signed_by": ruling.signed_by}
        if obstacle := _obstacle(trip, passage.bridge, ruling, checks):
            findings.append(Finding("ruling", obstacle, Outcome.PASS, about))
            continue

        findings = [replace(item, overridden_by="ruling") if _may_settle(ruling, item) else item for item in findings]
        values = about | {"checks": [name for name in RULABLE if name in checks], "conditions": []}
        outcome = Outcome.CONDITIONAL if ruling.conditions else Outcome.PASS
        findings.append(Finding("ruling", "covers", outcome, values, conditions=ruling.conditions, clears=True))
        if ruling.remarks:
            conditions.append(Note("ruling_remarks", {"reference": ruling.reference, "remarks": ruling.remarks}))
    return replace(so_far, findings=tuple(findings), conditions=tuple(conditions))


def _may_settle(ruling: Ruling, finding: Finding) -> bool:
    named = finding.check in ruling.checks and finding.row.ruling_settles
    unsettled = finding.outcome is not Outcome.PASS and not finding.overridden_by
    return named and unsettled and not finding.is_error


def _eases(ruling: Ruling, finding: Finding) -> bool:
    """A ruling is not used where the vehicle does as well without it."""
    return finding.stops or set(ruling.conditions) < set(finding.conditions)


def _obstacle(trip: Trip, bridge: BridgeRecord, ruling: Ruling, checks: set[str]) -> str | None:
    """The code of what keeps the ruling from applying, if anything does."""
    terms = trip.terms
    if ruling.bridge_state != bridge_state(bridge):
        return "lapsed"
    if terms.start < ruling.valid_from or terms.end > (ruling.valid_until or date.max):
        return "dates"
    if ruling.permit != terms.permit or (ruling.conditions and not terms.escorted):
        return "other_terms"
    return None if envelops(ruling, trip, bridge, checks) else "heavier"
