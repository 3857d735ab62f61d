"""What checks report: codes with numbers. They become sentences only when shown."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from analysis import Outcome
from permits.wording.formatting import word_finding, word_note

RANK = {outcome: rank for rank, outcome in enumerate(Outcome)}
# An engineer's business. For a vehicle within the ordinary legal limits they are only advice.
STRUCTURAL = frozenset({"agency_rule", "bridge_formula", "local", "comparison", "capacity", "ruling"})
_STOPPING = (Outcome.REVIEW, Outcome.FAIL)
_OWN_KEYS = ("check", "code", "outcome", "message", "overridden_by")


class Deferred(Mapping[str, Any]):
    """Values that are gathered when first read. A search over a whole network reads almost none."""

    __slots__ = ("_arguments", "_gather", "_values")

    def __init__(self, gather: Callable[..., dict[str, Any]], *arguments: Any) -> None:
        self._gather, self._arguments = gather, arguments
        self._values: dict[str, Any] | None = None

    def gathered(self) -> dict[str, Any]:
        if self._values is None:
            self._values = self._gather(*self._arguments)
        return self._values

    def __getitem__(self, key: str) -> Any:
        return self.gathered()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.gathered())

    def __len__(self) -> int:
        return len(self.gathered())

    def __repr__(self) -> str:
        return repr(self.gathered())


@dataclass(frozen=True, slots=True)
class Finding:
    """`values` are plain JSON values, and are never changed once given.

    `max_scale` is for a finding that does not pass: the factor on all axle loads up to which it would. It is 0 where
    no weight helps, and None where only a search can tell.
    """

    check: str
    code: str
    outcome: Outcome
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    overridden_by: str = ""
    max_scale: float | None = field(default=None, compare=False)

    @property
    def message(self) -> str:
        return word_finding(self.check, self.code, self._plain_values)

    @property
    def _plain_values(self) -> Mapping[str, Any]:
        return self.values.gathered() if isinstance(self.values, Deferred) else self.values

    @property
    def structural(self) -> bool:
        return self.check in STRUCTURAL or self.check == "condition"

    @property
    def stops(self) -> bool:
        """Whether it keeps the vehicle from passing."""
        return not self.overridden_by and self.outcome in _STOPPING

    def as_dict(self) -> dict[str, Any]:
        return self.as_stored(message=self.message)

    def as_stored(self, **more: str) -> dict[str, Any]:
        own = {"check": self.check, "code": self.code, "outcome": str(self.outcome), **more}
        return own | ({"overridden_by": self.overridden_by} if self.overridden_by else {}) | dict(self._plain_values)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Finding":
        values = {key: value for key, value in data.items() if key not in _OWN_KEYS}
        return cls(data["check"], data["code"], Outcome(data["outcome"]), values, data.get("overridden_by", ""))


@dataclass(frozen=True, slots=True)
class Note:
    """An assumption, a condition or a remedy."""

    code: str
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)

    @property
    def message(self) -> str:
        return word_note(self.code, self.values)

    def __str__(self) -> str:
        return self.message

    def as_dict(self) -> dict[str, Any]:
        return {"code": self.code, "values": dict(self.values)}


def worst(findings: Iterable[Finding]) -> Outcome:
    outcomes = (finding.outcome for finding in findings if not finding.overridden_by)
    return max(outcomes, key=RANK.__getitem__, default=Outcome.PASS)
