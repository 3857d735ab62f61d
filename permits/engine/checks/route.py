"""Can the route be driven as given?"""

from dataclasses import asdict

from analysis import Outcome
from inventory.network.legs import Leg
from inventory.network.records import RouteProblem, RouteScan
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.engine.trips import Trip

# These problems are the `coverage` check's.
OF_THE_SURVEY = {"unsurveyed", "shared_unknown"}
_IMPOSSIBLE = {"planned", "forbidden"}


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    if scan is None:
        return CheckResult()
    problems = [problem for problem in scan.problems if problem.kind not in OF_THE_SURVEY]
    return CheckResult(tuple(finding_on("route", problem) for problem in problems))


def outcome_of(problem: RouteProblem) -> Outcome:
    return Outcome.FAIL if problem.kind in _IMPOSSIBLE else Outcome.REVIEW


def finding_on(check: str, problem: RouteProblem) -> Finding:
    stretch = Leg(problem.road, problem.km_from, problem.km_to)
    values = {"problem": asdict(problem)}
    return Finding(check, problem.kind, outcome_of(problem), values, max_scale=0.0, stretch=stretch)
