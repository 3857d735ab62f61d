"""What an override was given for, and which later findings it therefore covers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from accounts.audit import digest_of
from analysis import Outcome
from inventory.records import BridgeRecord
from permits.engine.findings import RANK, Finding
from permits.engine.rulings import bridge_state
from permits.models import DecisionRecord, Evaluation

CLEAR = ("issue", "issue_with_conditions", "not_required")
Override = dict[str, Any]

# Values that name or advise, and so may be corrected without changing what was found.
_WORDS = ("bridge", "reason", "source", "to_settle", "other_times")
# Of the first, more is worse; of the second, less.
_RATIOS = ("total_ratio", "live_ratio", "ratio")
_RESERVES = ("factor",)
# Two ratios can be compared only if they agree in these.
_COMPARED = ("structural_unit", "member", "limit_state", "item", "conditions", "lifts")
# One comparison of the main girders, made on the recorded structure, on a family of them or as a bound.
_ONE_COMPARISON = {"effect", "family", "bound"}


@dataclass(frozen=True)
class Grounds:
    """A finding without its names, and the state of the bridge that it was made on. All are plain JSON values."""

    bridge_id: int | None
    bridge_state: str
    finding: Mapping[str, Any]

    @classmethod
    def of(cls, finding: Finding, bridge: BridgeRecord | None) -> "Grounds":
        stored = {key: value for key, value in _rounded(finding.as_stored()).items() if key not in _WORDS}
        if bridge is None:
            return cls(None, "", stored)
        names = [unit.name or str(number) for number, unit in enumerate(bridge.units, 1)]
        if stored.get("structural_unit") in names:
            stored["structural_unit"] = names.index(stored["structural_unit"]) + 1
        return cls(bridge.id, bridge_state(bridge), stored)

    def covers(self, later: "Grounds") -> bool:
        """Whether `later` is the same finding on the same unchanged bridge, or one that is no worse."""
        then, now = self.finding, later.finding
        if (self.bridge_id, self.bridge_state, then["check"]) != (later.bridge_id, later.bridge_state, now["check"]):
            return False
        if RANK[Outcome(now["outcome"])] > RANK[Outcome(then["outcome"])]:
            return False
        if then["check"] == "restriction":
            return _is_no_stricter(then, now)
        return _agree_except(then, now, "outcome") or _ratio_is_no_worse(then, now)


def _agree_except(then: Mapping[str, Any], now: Mapping[str, Any], *ignored: str) -> bool:
    return all(then.get(key) == now.get(key) for key in {*then, *now} - {*ignored})


def _is_no_stricter(then: Mapping[str, Any], now: Mapping[str, Any]) -> bool:
    """The same limit or a higher one, on the same dates or fewer."""
    return (
        _agree_except(then, now, "outcome", "limit", "starts_on", "ends_on")
        and now.get("limit", 0) >= then.get("limit", 0)
        and now.get("starts_on", "") >= then.get("starts_on", "")
        and now.get("ends_on", "9999") <= then.get("ends_on", "9999")
    )


def _ratio_is_no_worse(then: Mapping[str, Any], now: Mapping[str, Any]) -> bool:
    codes = {then["code"], now["code"]}
    # The ratio of an uplift does not measure it.
    if "uplift" in codes or (len(codes) > 1 and not codes <= _ONE_COMPARISON):
        return False
    if any(then.get(key) != now.get(key) for key in _COMPARED):
        return False
    measures = [key for key in (*_RATIOS, *_RESERVES) if key in then]
    if not measures or not all(key in now for key in measures):
        return False
    return all(now[key] <= then[key] if key in _RATIOS else now[key] >= then[key] for key in measures)


def stops_of(evaluation: Evaluation) -> Iterator[tuple[int | None, Finding]]:
    """The findings that stand between it and a permit, repeats included, each with its bridge's index in the result."""
    if evaluation.outcome in CLEAR:
        return
    result = evaluation.result
    stopping = ((index, one) for index, one in enumerate(result["bridges"]) if one["verdict"] in ("review", "fail"))
    for index, holder in [(None, result), *stopping]:
        yield from ((index, finding) for finding in map(Finding.from_dict, holder["findings"]) if finding.stops)


def bridge_at(evaluation: Evaluation, index: int | None) -> BridgeRecord | None:
    if index is None:
        return None
    return BridgeRecord.from_json(evaluation.inputs["scan"]["crossings"][index]["bridge"])


def key_of(finding: Finding, bridge: BridgeRecord | None) -> str:
    """Names a finding within one evaluation. Stored overrides hold these keys, so the recipe never changes."""
    code, state = (bridge.code, bridge_state(bridge)) if bridge else ("", "")
    return digest_of([code, state, finding.check, finding.code, finding.outcome, _rounded(finding.values)])[:16]


def overrides_of(decision: DecisionRecord) -> list[Override]:
    """Each with its `grounds`. Release 0.1.0 stored only a key, so those are read from the evaluation it signed."""
    evaluation = decision.evaluation
    if all("grounds" in override for override in decision.overrides) or evaluation is None:
        return list(decision.overrides)
    by_key = {}
    for index, finding in stops_of(evaluation):
        bridge = bridge_at(evaluation, index)
        by_key[key_of(finding, bridge)] = {"grounds": vars(Grounds.of(finding, bridge))}
    return [by_key.get(override["key"], {}) | override for override in decision.overrides]


def covers(override: Override, grounds: Grounds) -> bool:
    return "grounds" in override and Grounds(**override["grounds"]).covers(grounds)


def _rounded(value: Any) -> Any:
    """The last digits of a result differ between processors."""
    if isinstance(value, dict):
        return {name: _rounded(item) for name, item in value.items()}
    return float(f"{value:.6g}") if isinstance(value, float) else value
