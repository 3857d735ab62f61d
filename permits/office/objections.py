"""The findings that stand between an evaluation and a permit, and what it takes to set each aside."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from accounts.audit import digest_of
from accounts.models import User
from analysis import Outcome
from inventory.records import BridgeRecord
from permits.checks.ruling import bridge_state
from permits.findings import Finding
from permits.models import Evaluation

CLEAR = ("issue", "issue_with_conditions", "not_required")
Override = dict[str, Any]


@dataclass(frozen=True)
class Objection:
    """`key` changes with the finding's numbers and with the bridge's structure or condition, so an override given
    for one state of affairs never covers another."""

    key: str
    bridge: str
    finding: Finding

    @property
    def final(self) -> bool:
        """No signature opens a closed bridge or builds a road: the record must be corrected instead."""
        return self.finding.outcome == "fail" and self.finding.code in {"closed", "planned"}

    @property
    def needs_engineer(self) -> bool:
        """Where the survey or the route has a gap, there may be bridges that nobody has checked."""
        return self.finding.structural or self.finding.outcome == "fail" or self.finding.check in {"coverage", "route"}

    @property
    def stretch(self) -> list[Any] | None:
        """The road and km range of an unsurveyed stretch."""
        values = self.finding.values
        return (
            [values["road"], *sorted((values["km_from"], values["km_to"]))]
            if self.finding.code == "unsurveyed"
            else None
        )

    def met_by(self, overrides: Iterable[Override]) -> Override | None:
        """An unsurveyed stretch that a later survey has shortened is still the one that was overridden."""
        for override in overrides:
            now, then = self.stretch, override.get("stretch")
            if override["key"] == self.key or (
                now and then and now[0] == then[0] and then[1] <= now[1] <= now[2] <= then[2]
            ):
                return override
        return None

    def overridden(self, by: User, reason: str) -> Override:
        finding = self.finding
        about = {"bridge": self.bridge, "check": finding.check, "code": finding.code, "outcome": str(finding.outcome)}
        stretch = {"stretch": self.stretch} if self.stretch else {}
        return {"key": self.key, **about, **stretch, "reason": reason, "by": str(by), "role": by.role}


def objections_to(evaluation: Evaluation) -> list[Objection]:
    if evaluation.outcome in CLEAR:
        return []
    result, crossings = evaluation.result, evaluation.inputs["scan"].get("crossings", ())
    places = [("", "", result["findings"])]
    for crossing, bridge in zip(crossings, result["bridges"], strict=True):
        if Outcome(bridge["verdict"]) in (Outcome.REVIEW, Outcome.FAIL):
            record = BridgeRecord.from_json(crossing["bridge"])
            places.append((record.code, bridge_state(record), bridge["findings"]))
    objections = {}
    for code, state, findings in places:
        for finding in map(Finding.from_dict, findings):
            if finding.stops:
                key = digest_of([code, state, finding.check, finding.code, finding.outcome, _rounded(finding.values)])
                objections[key] = Objection(key[:16], code, finding)
    return sorted(objections.values(), key=lambda objection: objection.finding.outcome != "fail")


def _rounded(value: Any) -> Any:
    """The last digits of a result differ between processors."""
    if isinstance(value, dict):
        return {name: _rounded(item) for name, item in value.items()}
    return float(f"{value:.6g}") if isinstance(value, float) else value
