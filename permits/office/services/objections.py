"""The findings that stand between an evaluation and a permit, and what it takes to set each aside."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from accounts.models import User
from inventory.network.ranges import uncovered
from permits.engine.checks.approval import lacks_only_data
from permits.engine.findings import Finding
from permits.models import Evaluation
from permits.validity.causes import Place
from permits.validity.exclusions import place_at
from permits.validity.grounds import Grounds, Override, bridge_at, covers, key_of, stops_of


@dataclass(frozen=True)
class Objection:
    """`key` names it within its evaluation. `grounds` say which later findings an override of it covers."""

    key: str
    finding: Finding
    grounds: Grounds
    place: Place | None  # of its bridge
    voucher: str = ""  # the owner of its bridge, if the finding lacks only data, so that the owner's word settles it

    @property
    def bridge(self) -> str:
        return self.place.bridge_code if self.place else ""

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
        """The one of a decision's overrides (see `overrides_of`) that covers it, if any does.

        An unsurveyed stretch that a later survey has shortened is still the one that was overridden.
        """
        if self.owner:
            return self._consent_among(overrides)
        for override in overrides:
            # An owner's word holds only while the bridge is its own.
            if override.get("owner", self.voucher) != self.voucher:
                continue
            if covers(override, self.grounds) or _lies_within(self.stretch, override.get("stretch")):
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
        return {"key": self.key, **about, **self.as_cover(), "reason": reason, "by": str(by), "role": by.role}

    def as_cover(self) -> Override:
        """The part of an override that `met_by` reads."""
        if self.owner and (leg := self.finding.stretch):
            return {"owner": self.owner, "agreed": [[leg.road, leg.low_km, leg.high_km]]}
        stretch = {"stretch": self.stretch} if self.stretch else {}
        return {"grounds": vars(self.grounds), **stretch}


def _lies_within(stretch: list[Any] | None, overridden: list[Any] | None) -> bool:
    if not stretch or not overridden:
        return False
    road, low_km, high_km = stretch
    overridden_road, overridden_low_km, overridden_high_km = overridden
    return road == overridden_road and overridden_low_km <= low_km <= high_km <= overridden_high_km


def _voucher(evaluation: Evaluation, index: int | None, finding: Finding) -> str:
    if index is None or not lacks_only_data(finding):
        return ""
    tenure = evaluation.inputs["scan"]["crossings"][index].get("tenure") or {}
    return str(tenure.get("owner", ""))


def objections_to(evaluation: Evaluation) -> list[Objection]:
    objections = {}
    for index, finding in stops_of(evaluation):
        bridge = bridge_at(evaluation, index)
        key = key_of(finding, bridge)
        place = None if index is None else place_at(evaluation, index)
        objections[key] = Objection(
            key, finding, Grounds.of(finding, bridge), place, _voucher(evaluation, index, finding)
        )
    return sorted(objections.values(), key=lambda objection: objection.finding.outcome != "fail")
