"""What a check returns, and the guard that keeps a broken check from passing."""

import logging
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ParamSpec

from analysis import Comparison, InputError, Outcome
from permits.engine.findings import Finding, Note

# Declared figures are decimals, and their sums miss a limit that they equal by a few units in the last place.
SLACK = 1e-7

_Arguments = ParamSpec("_Arguments")
logger = logging.getLogger(__name__)


@dataclass(slots=True)
class Report:
    """Shared between bridges, so never changed. It is not frozen only because that is slow to build."""

    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Note, ...] = ()
    missing: tuple[str, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    conditions: tuple[Note, ...] = ()

    @classmethod
    def joined(cls, reports: Iterable["Report"]) -> "Report":
        whole = cls()
        for report in reports:
            whole.findings += report.findings
            whole.assumptions += report.assumptions
            whole.missing += report.missing
            whole.comparisons += report.comparisons
            whole.conditions += report.conditions
        return whole


def within(value: float, limit: float) -> bool:
    """False for NaN."""
    return value <= limit + SLACK


def guarded(
    check: str, function: Callable[_Arguments, Report], *args: _Arguments.args, **kwargs: _Arguments.kwargs
) -> Report:
    """The check's report, or a review that names the error or the number that went wrong."""
    try:
        report = function(*args, **kwargs)
    except InputError as error:
        values = {"template": error.template, "details": {key: str(value) for key, value in error.values.items()}}
        return _review(check, "bad_record", values)
    except Exception as error:
        logger.info("The %s check failed", check, exc_info=True)
        return _review(check, "error", {"cause": f"{type(error).__name__}: {error}"[:300]})
    for finding in report.findings:
        if type(finding.values) is dict:
            for key, value in finding.values.items():
                if isinstance(value, float) and not math.isfinite(value):
                    return _review(finding.check, "not_a_number", {"quantity": key})
    # A comparison's findings defer their values, so its numbers are looked at here.
    for comparison in report.comparisons:
        total = comparison.live_ratio + comparison.total_ratio + (comparison.max_scale or 0.0)
        for reading in (comparison.governing, comparison.uplift, comparison.hidden_excess):
            if reading:
                total += reading.permit + reading.design + reading.dead + reading.live_ratio + reading.total_ratio
        if not math.isfinite(total):
            return _review(check, "not_a_number", {"quantity": "total_ratio"})
    return report


def _review(check: str, code: str, values: dict[str, Any]) -> Report:
    return Report((Finding(check, code, Outcome.REVIEW, values, max_scale=0.0),))


def is_error(finding: Finding) -> bool:
    return finding.code in ("error", "bad_record", "not_a_number")
