"""What checks find: codes with numbers. They become sentences only when shown."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeVar

from analysis import Outcome
from inventory.network.legs import Leg
from permits.engine.table import Check, Signer, check_named

RANK = {outcome: rank for rank, outcome in enumerate(Outcome)}
# What any check gives when it cannot answer.
ERROR_CODES = ("error", "bad_record", "not_a_number")
_STOPPING = (Outcome.REVIEW, Outcome.FAIL)
_OWN_KEYS = ("check", "code", "outcome", "message", "overridden_by")
_Item = TypeVar("_Item")


@dataclass
class Wording:
    """How codes become sentences. The engine has none of its own: the Django app gives it `permits.wording`'s."""

    of_finding: Callable[[str, str, Mapping[str, Any]], str] = lambda check, code, values: f"{check}.{code}"
    of_note: Callable[[str, Mapping[str, Any]], str] = lambda code, values: code


WORDING = Wording()


@dataclass(frozen=True, slots=True)
class Finding:
    """One answer of one check.

    `values` are plain JSON values, for sentences and for storage. Code decides by the typed fields alone. Those that
    a stored finding needs are copied into `values`, and read back by `from_dict`.
    """

    check: str
    code: str
    outcome: Outcome
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    overridden_by: str = ""  # the stronger check that decides in its place
    # The factor on all axle loads up to which it would pass: 0 where no weight helps, None where a search must tell.
    max_scale: float | None = field(default=None, compare=False)
    _: KW_ONLY
    advice: bool = False  # it is shown, and bears on no verdict
    conditions: tuple[str, ...] = ()  # of the crossing that it was computed for
    total_ratio: float | None = None  # of the effect that it compares, with dead load
    stretch: Leg | None = None  # the part of a road that it is about
    member: str = ""  # the kind of member whose capacity it rates
    clears: bool = field(default=False, compare=False)  # it is why the bridge passes, whatever else was found
    for_want_of_data: bool = field(default=False, compare=False)  # some structure that fits the record may pass

    def __post_init__(self) -> None:
        stored: dict[str, Any] = {}
        if self.advice:
            stored["advice"] = True
        if self.conditions:
            stored["conditions"] = list(self.conditions)
        if self.total_ratio is not None:
            stored["total_ratio"] = self.total_ratio
        if self.stretch is not None:
            stored |= self.stretch.as_dict()
        if self.member:
            stored["member"] = self.member
        if stored:
            object.__setattr__(self, "values", {**self.values, **stored})

    @property
    def row(self) -> Check:
        """Its check's row in the table."""
        return check_named(self.check)

    @property
    def message(self) -> str:
        return WORDING.of_finding(self.check, self.code, self.values)

    @property
    def structural(self) -> bool:
        return self.row.structural

    @property
    def stops(self) -> bool:
        """Whether it keeps the vehicle from passing."""
        return not self.overridden_by and self.outcome in _STOPPING

    @property
    def is_error(self) -> bool:
        return self.code in ERROR_CODES

    @property
    def needs_engineer(self) -> bool:
        """Whether only an engineer may set it aside."""
        return self.outcome is Outcome.FAIL or self.row.overridden_by is Signer.ENGINEER

    @property
    def is_final(self) -> bool:
        """Whether nobody may set it aside. No signature opens a closed bridge or builds a road."""
        return self.outcome is Outcome.FAIL and self.code in self.row.final_codes

    def as_dict(self) -> dict[str, Any]:
        return self.as_stored(message=self.message)

    def as_stored(self, **more: str) -> dict[str, Any]:
        stored = {"check": self.check, "code": self.code, "outcome": str(self.outcome), **more}
        if self.overridden_by:
            stored["overridden_by"] = self.overridden_by
        return stored | dict(self.values)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Finding":
        values = {key: value for key, value in data.items() if key not in _OWN_KEYS}
        stretch = None
        if "km_from" in values:
            stretch = Leg(values["road"], values["km_from"], values["km_to"])
        return cls(
            data["check"],
            data["code"],
            Outcome(data["outcome"]),
            values,
            data.get("overridden_by", ""),
            advice=values.get("advice", False),
            conditions=tuple(values.get("conditions", ())),
            total_ratio=values.get("total_ratio"),
            stretch=stretch,
            member=values.get("member", ""),
        )


@dataclass(frozen=True, slots=True)
class Note:
    """An assumption, a condition or a remedy."""

    code: str
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)

    @property
    def message(self) -> str:
        return WORDING.of_note(self.code, self.values)

    def __str__(self) -> str:
        return self.message

    @property
    def is_presumption(self) -> bool:
        """Whether it takes as true what is not on record. Every result that leans on one prints it."""
        return self.code.startswith("presumed")

    def of_whole_bridge(self) -> "Note":
        """Without the name of the structural unit that it was made on."""
        return Note(self.code, {key: value for key, value in self.values.items() if key != "structural_unit"})

    def as_dict(self) -> dict[str, Any]:
        return {"code": self.code, "values": dict(self.values)}


def worst(findings: Iterable[Finding]) -> Outcome:
    """The worst outcome among the findings that no stronger check has overridden."""
    outcomes = (finding.outcome for finding in findings if not finding.overridden_by)
    return max(outcomes, key=RANK.__getitem__, default=Outcome.PASS)


def distinct(items: Iterable[_Item]) -> list[_Item]:
    """Without repeats, in their first order."""
    return list(dict.fromkeys(items))
