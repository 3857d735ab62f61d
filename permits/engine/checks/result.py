"""What a check returns, and the guard that keeps a broken check from passing."""

import logging
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, ParamSpec

from analysis import Comparison, InputError, Outcome
from permits.engine.findings import Finding, Note

_Arguments = ParamSpec("_Arguments")
logger = logging.getLogger(__name__)


@dataclass(slots=True)
class CheckResult:
    """Shared between bridges, so never changed. It is not frozen only because that is slow to build."""

    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Note, ...] = ()
    missing: tuple[str, ...] = ()  # fields that the record lacks and the check would use
    comparisons: tuple[Comparison, ...] = ()
    conditions: tuple[Note, ...] = ()
    ratios: tuple[tuple[float, float], ...] = ()  # live and total, of what is compared besides `comparisons`
    broken: bool = False  # this is the guard's review, in place of the check's own result

    @classmethod
    def of(cls, *findings: Finding) -> "CheckResult":
        return cls(findings)

    @classmethod
    def joined(cls, results: Iterable["CheckResult"]) -> "CheckResult":
        whole = cls()
        for result in results:
            whole.findings += result.findings
            whole.assumptions += result.assumptions
            whole.missing += result.missing
            whole.comparisons += result.comparisons
            whole.conditions += result.conditions
            whole.ratios += result.ratios
        return whole

    def of_unit(self, name: str) -> "CheckResult":
        """The same result, with each finding and assumption saying which of the bridge's units it is about."""
        unit = {"structural_unit": name}
        findings = tuple(replace(finding, values={**finding.values, **unit}) for finding in self.findings)
        assumptions = tuple(Note(note.code, {**note.values, **unit}) for note in self.assumptions)
        return replace(self, findings=findings, assumptions=assumptions)


def guarded(
    check: str, function: Callable[_Arguments, CheckResult], *args: _Arguments.args, **kwargs: _Arguments.kwargs
) -> CheckResult:
    """The check's result, or a review that names the error or the number that went wrong."""
    try:
        result = function(*args, **kwargs)
    except InputError as error:
        details = {key: str(value) for key, value in error.values.items()}
        return _review(check, "bad_record", {"template": error.template, "details": details})
    except Exception as error:
        logger.info("The %s check failed", check, exc_info=True)
        return _review(check, "error", {"cause": f"{type(error).__name__}: {error}"[:300]})
    # A check that adds nothing hands back the result that it was given, which has been through here already.
    is_new = not args or result is not args[-1]
    if is_new and (quantity := _not_finite(result)):
        return _review(check, "not_a_number", {"quantity": quantity})
    return result


def _not_finite(result: CheckResult) -> str | None:
    """The name of a number that is a NaN or is infinite."""
    for finding in result.findings:
        for key, value in finding.values.items():
            if isinstance(value, float) and not math.isfinite(value):
                return key
    for comparison in result.comparisons:
        numbers = (comparison.live_ratio, comparison.total_ratio, comparison.max_scale or 0.0)
        if not all(map(math.isfinite, numbers)):
            return "total_ratio"
    return None


def _review(check: str, code: str, values: dict[str, Any]) -> CheckResult:
    return CheckResult((Finding(check, code, Outcome.REVIEW, values, max_scale=0.0),), broken=True)
