"""The findings that stand between an evaluation and a permit, and what it takes to set each aside."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from accounts.audit import digest_of
from accounts.models import User
from inventory.network.ranges import uncovered
from inventory.records import BridgeRecord
from permits.engine.findings import Finding
from permits.engine.rulings import bridge_state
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
        # A check of consent that broke may have hidden an owner.
        return self.finding.is_final or (self.finding.check == "consent" and self.finding.is_error)

    @property
    def owner(self) -> str:
        """The owner whose consent it awaits, if it awaits one. No override meets such an objection."""
        finding = self.finding
        return finding.values["owner"] if (finding.check, finding.code) == ("consent", "needed") else ""

    @property
    def needs_engineer(self) -> bool:
        return self.finding.needs_engineer

    @property
    def stretch(self) -> list[Any] | None:
        """The road and km range of an unsurveyed stretch."""
        stretch = self.finding.stretch
        if stretch is None or self.finding.code != "unsurveyed":
            return None
        return [stretch.road, stretch.low_km, stretch.high_km]

    def met_by(self, overrides: Iterable[Override]) -> Override | None:
        """An unsurveyed stretch that a later survey has shortened is still the one that was overridden."""
        if self.owner:
            return self._consent_among(overrides)
        for override in overrides:
            if override["key"] == self.key or _lies_within(self.stretch, override.get("stretch")):
                return override
        return None

    def _consent_among(self, overrides: Iterable[Override]) -> Override | None:
        """The owner's recorded answer, if what it agreed to takes in this whole stretch."""
        stretch = self.finding.stretch
        assert stretch is not None
        for answer in overrides:
            agreed = [(low_km, high_km) for road, low_km, high_km in answer.get("agreed", ()) if road == stretch.road]
            if answer.get("owner") == self.owner and not uncovered(stretch.low_km, stretch.high_km, agreed):
                return answer
        return None

    def overridden(self, by: User, reason: str) -> Override:
        finding = self.finding
        about = {"bridge": self.bridge, "check": finding.check, "code": finding.code, "outcome": str(finding.outcome)}
        stretch = {"stretch": self.stretch} if self.stretch else {}
        return {"key": self.key, **about, **stretch, "reason": reason, "by": str(by), "role": by.role}


def _lies_within(stretch: list[Any] | None, overridden: list[Any] | None) -> bool:
    if not stretch or not overridden:
        return False
    road, low_km, high_km = stretch
    overridden_road, overridden_low_km, overridden_high_km = overridden
    return road == overridden_road and overridden_low_km <= low_km <= high_km <= overridden_high_km


def needs_engineer(evaluation: Evaluation) -> bool:
    return any(finding.needs_engineer for _, finding in stops_of(evaluation))


def stops_of(evaluation: Evaluation) -> Iterator[tuple[int | None, Finding]]:
    """The objections' findings, repeats included, each with its bridge's place in the result."""
    if evaluation.outcome in CLEAR:
        return
    result = evaluation.result
    stopping = ((place, one) for place, one in enumerate(result["bridges"]) if one["verdict"] in ("review", "fail"))
    for place, holder in [(None, result), *stopping]:
        yield from ((place, finding) for finding in map(Finding.from_dict, holder["findings"]) if finding.stops)


def objections_to(evaluation: Evaluation) -> list[Objection]:
    objections = {}
    for place, finding in stops_of(evaluation):
        code = state = ""
        if place is not None:
            record = BridgeRecord.from_json(evaluation.inputs["scan"]["crossings"][place]["bridge"])
            code, state = record.code, bridge_state(record)
        key = digest_of([code, state, finding.check, finding.code, finding.outcome, _rounded(finding.values)])
        objections[key] = Objection(key[:16], code, finding)
    return sorted(objections.values(), key=lambda objection: objection.finding.outcome != "fail")


def _rounded(value: Any) -> Any:
    """The last digits of a result differ between processors."""
    if isinstance(value, dict):
        return {name: _rounded(item) for name, item in value.items()}
    return float(f"{value:.6g}") if isinstance(value, float) else value
