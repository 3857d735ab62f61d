"""Has all of the route been surveyed? A stretch with no survey is not a stretch with no bridges."""

from analysis import Outcome
from inventory.network.records import RouteScan
from permits.engine.checks.result import CheckResult
from permits.engine.checks.route import OF_THE_SURVEY, finding_on
from permits.engine.findings import Finding
from permits.engine.trips import Trip
from permits.engine.vouching import open_problems

# Where there is no road on record, there is no survey either. The `route` check reports these.
_NO_ROAD = {"planned", "km_gap", "legs_apart", "off_network"}


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    if scan is None:
        return CheckResult()
    doubts = [problem for problem in scan.problems if problem.kind in OF_THE_SURVEY]
    findings = [finding_on("coverage", problem) for problem in open_problems(trip, doubts, scan.owners)]
    if not doubts and not any(problem.kind in _NO_ROAD for problem in scan.problems):
        findings.append(Finding("coverage", "surveyed", Outcome.PASS))
    return CheckResult(tuple(findings))
