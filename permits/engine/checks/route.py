"""Can the route be driven as given, and has all of it been surveyed?"""

from collections.abc import Sequence
from dataclasses import asdict

from analysis import Outcome
from inventory.network.records import RouteProblem
from permits.engine.checks.report import Report
from permits.engine.findings import Finding

_IMPOSSIBLE = {"planned", "forbidden"}
_COVERAGE = {"unsurveyed", "shared_unknown"}
# Where there is no road on record, there is no survey either.
_NOT_ALL_SURVEYED = _COVERAGE | {"planned", "km_gap", "legs_apart", "off_network"}


def check(problems: Sequence[RouteProblem]) -> Report:
    findings = [
        Finding(
            "coverage" if problem.kind in _COVERAGE else "route",
            problem.kind,
            Outcome.FAIL if problem.kind in _IMPOSSIBLE else Outcome.REVIEW,
            {"road": problem.road, "km_from": problem.km_from, "km_to": problem.km_to, "problem": asdict(problem)},
            max_scale=0.0,
        )
        for problem in problems
    ]
    if not any(problem.kind in _NOT_ALL_SURVEYED for problem in problems):
        findings.append(Finding("coverage", "surveyed", Outcome.PASS))
    return Report(tuple(findings))
