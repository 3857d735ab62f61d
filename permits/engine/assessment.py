"""All that is said of one structure for one trip: its verdict, its conditions, and what would make it pass."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from inventory.network.records import RestrictedStretch, RouteCrossing
from inventory.records import BridgeRecord, CrossingRecord
from permits.engine import remedies
from permits.engine.checks import restriction
from permits.engine.checks.result import guarded
from permits.engine.conditions import conditions_on
from permits.engine.examination import Examination, forget_examinations
from permits.engine.findings import Finding, Note
from permits.engine.passage import Passage
from permits.engine.results import reword, stored_notes
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip


class Assessment(Examination):
    """A finished value: every search has run by the time it is made."""

    conditions: list[Note]
    missing: list[str]
    class_needed: str | None
    max_gross_t: float | None

    def __init__(self, trip: Trip, passage: Passage) -> None:
        super().__init__(trip, passage)
        self.conditions = conditions_on(self)
        self.missing = remedies.missing_from_record(self)
        self.class_needed = remedies.class_needed(self)
        self.max_gross_t = remedies.max_gross_t(self)

    @property
    def remedy(self) -> Note | None:
        class_ladder = self.trip.policy.class_ladder
        if not self.stops:
            return None
        if self.max_gross_t is not None and self.trip.indivisible:
            return Note("cannot_lighten")
        if self.max_gross_t is not None:
            return Note("max_gross", {"max_gross_t": self.max_gross_t})
        if self.class_needed is not None:
            return Note("class_needed", {"class_needed": self.class_needed})
        if self.class_unknown and class_ladder:
            return Note("no_class", {"top": class_ladder[-1]})
        return remedies.why_no_weight(self.stops)

    def as_dict(self) -> dict[str, Any]:
        return reword(self.as_stored())

    def as_stored(self) -> dict[str, Any]:
        """Codes and numbers, with no sentence."""
        bridge = self.bridge
        stored = {
            "code": bridge.code,
            "name": bridge.name,
            "road": bridge.road,
            "km": bridge.km,
            "relation": self.passage.relation,
            "verdict": str(self.verdict),
            "effective": str(self.effective),
            "basis": self.basis and str(self.basis),
            "live_ratio": _rounded(self.live_ratio),
            "total_ratio": _rounded(self.total_ratio),
            "class_needed": self.class_needed,
            "max_gross_t": self.max_gross_t,
            "missing": list(self.missing),
            "notes": stored_notes(self.assumptions, self.conditions, self.remedy),
            "findings": [finding.as_stored() for finding in self.findings],
            "deciding_finding": self.findings.index(self.reason),
        }
        if peaks := self.peaks:
            stored["peaks"] = peaks
        return stored


def _rounded(ratio: float | None) -> float | None:
    return None if ratio is None else round(ratio, 6)


# An office's requests repeat their vehicles and their bridges (`benchmarks.operations`).
_cached_assessment = lru_cache(maxsize=4096)(Assessment)


def forget_verdicts() -> None:
    """Empty the caches of assessments and examinations, about 80 MB when full, to make room for other work."""
    _cached_assessment.cache_clear()
    forget_examinations()


def assess(
    trip: Trip,
    bridge: BridgeRecord,
    relation: str | None = None,
    increasing: bool | None = None,
    rulings: Iterable[Ruling] = (),
    address: CrossingRecord | None = None,
) -> Assessment:
    """With no `address`, the passage is along the bridge's main road, under the lowest clearance recorded there."""
    return assess_passage(trip, Passage.of(bridge, relation, increasing, rulings, address))


def assess_crossing(trip: Trip, crossing: RouteCrossing, rulings: Iterable[Ruling] = ()) -> Assessment:
    return assess_passage(trip, Passage.on_route(crossing, rulings))


def assess_passage(trip: Trip, passage: Passage) -> Assessment:
    return _cached_assessment(trip, passage)


def assess_stretch(trip: Trip, stretch: RestrictedStretch) -> tuple[Finding, ...]:
    return guarded("restriction", restriction.check_stretch, trip, stretch).findings
