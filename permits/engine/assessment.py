"""One bridge's verdict for one trip. The verdict is computed at once; remedies and sentences when they are read."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

from analysis import Comparison, InputError, Outcome, Structure, least_gap_m
from analysis.comparison import missing_fields
from inventory.network.records import Crossing, RestrictedStretch
from inventory.records import BridgeRecord, CrossingRecord
from permits.engine.checks import legal, local, restriction
from permits.engine.checks.report import guarded, is_error
from permits.engine.checks.ruling import CONDITIONS, Ruling
from permits.engine.findings import RANK, STRUCTURAL, Finding, Note, worst
from permits.engine.passage import Passage, examine, presuming_class
from permits.engine.remedies import highest_gross_t, why_no_weight
from permits.engine.trips import Trip
from permits.wording.results import coded, distinct, reword

# Of findings with the same outcome, the one that says most comes last.
_TELLING = ("bridge_formula", "condition", "restriction", "agency_rule", "geometry", "local", "comparison", "capacity")
_BY_CLASS = {"agency_rule", "local", "comparison"}


def binding(trip: Trip, findings: Iterable[Finding]) -> list[Finding]:
    """What stops the trip. For a vehicle that needs no permit, that is only what would stop any vehicle."""
    stops = [finding for finding in findings if finding.stops]
    if stops and legal.is_ordinary(trip):
        # A check that broke may have hidden a closure.
        return [f for f in stops if f.check not in STRUCTURAL and (f.outcome is Outcome.FAIL or is_error(f))]
    return stops


class Assessment:
    def __init__(self, trip: Trip, passage: Passage) -> None:
        self.trip, self.passage = trip, passage
        self._report = examine(trip, passage)
        self.findings = self._report.findings
        self.verdict = worst(self.findings)

    @property
    def bridge(self) -> BridgeRecord:
        return self.passage.bridge

    @property
    def structures(self) -> list[Structure]:
        """Of each unit, with presumptions applied."""
        return [unit.structure for unit in presuming_class(self.bridge, self.trip.terms.presumed_class).units]

    @property
    def structure(self) -> Structure:
        return self.structures[0]

    @property
    def stops(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.stops]

    @property
    def binding(self) -> list[Finding]:
        return binding(self.trip, self.findings)

    @cached_property
    def effective(self) -> Outcome:
        """The verdict as it bears on the trip."""
        return worst(self.binding) if legal.is_ordinary(self.trip) else self.verdict

    @cached_property
    def reason(self) -> Finding:
        """The finding that decides."""

        def weight(finding: Finding) -> tuple[int, int, float]:
            telling = _TELLING.index(finding.check) if finding.check in _TELLING else -1
            if finding.code in ("covers", "first_tier"):
                telling = len(_TELLING)
            elif finding.code == "hidden_excess" or finding.values.get("advice"):
                telling = -1
            return RANK[finding.outcome], telling, finding.values.get("total_ratio") or 0.0

        return max((finding for finding in self.findings if not finding.overridden_by), key=weight)

    @property
    def comparisons(self) -> tuple[Comparison, ...]:
        return self._report.comparisons

    @property
    def live_ratio(self) -> float | None:
        return max((comparison.live_ratio for comparison in self.comparisons), default=None)

    @property
    def total_ratio(self) -> float | None:
        return max((comparison.total_ratio for comparison in self.comparisons), default=None)

    @property
    def peaks(self) -> dict[str, dict[str, float]] | None:
        governing = max(self.comparisons, key=lambda comparison: comparison.total_ratio, default=None)
        if governing is None or governing.peaks is None:
            return None
        return {
            effect: {"permit": round(peak.permit, 2), "design": round(peak.design, 2)}
            for effect, peak in governing.peaks.items()
        }

    @property
    def assumptions(self) -> list[Note]:
        return distinct(self._report.assumptions)

    @cached_property
    def missing(self) -> list[str]:
        fields = list(self._report.missing)
        if "design_class" in fields and self.trip.policy.class_ladder:
            fields += [field for structure in self.structures for field in self._missing_with_a_class(structure)]
        if self.passage.relation == "unknown" and self.stops and {"spans_m", "clearance_m"} & set(fields):
            fields.append("relation")
        return list(dict.fromkeys(fields))

    def _missing_with_a_class(self, structure: Structure) -> tuple[str, ...]:
        policy = self.trip.policy
        try:
            return missing_fields(structure, policy.rules)
        except InputError:
            return ()

    @cached_property
    def conditions(self) -> list[Note]:
        """Also those that a review was computed under, which hold if staff then issue the permit."""
        named = {c for f in self.findings if not f.overridden_by for c in f.values.get("conditions", ())}
        speed = {"speed_km_h": self.trip.policy.crossing.crawl_km_h}
        notes = [Note(code, speed if code == "crawl" else {}) for code in CONDITIONS if code in named]
        return [*notes, *self._gap(named), *self._report.conditions]

    def _gap(self, conditions: set[str]) -> list[Note]:
        """Escorted loads often travel in file. Where each must cross alone, no gap will do."""
        if not self.trip.terms.escorted or not self.comparisons or self.stops or conditions:
            return []
        if all(sum(structure.spans_m or ()) <= self.trip.vehicle.length_m for structure in self.structures):
            return []
        try:
            gaps_m = [least_gap_m(s, self.trip.loaded, self.trip.policy.rules) for s in self.structures]
        except InputError:
            return []
        return [Note("gap", {"gap_m": max(g for g in gaps_m if g)})] if None not in gaps_m and any(gaps_m) else []

    @property
    def class_unknown(self) -> bool:
        return any(finding.code == "class_unknown" for finding in self.findings)

    @cached_property
    def class_needed(self) -> str | None:
        """The lowest class of the policy's ladder with which the checks that depend on the class would pass."""
        if not self.class_unknown:
            return None
        for name in self.trip.policy.class_ladder:
            bridge = presuming_class(self.bridge, name)
            # The axles rule most classes out, at no cost.
            if any(
                worst(guarded("local", local.check, self.trip, u.structure).findings) != "pass" for u in bridge.units
            ):
                continue
            findings = examine(self.trip, replace(self.passage, bridge=bridge, rulings=())).findings
            by_class = (f for f in findings if f.check in _BY_CLASS or f.values.get("formula") == "brazilian")
            if not any(finding.stops for finding in by_class):
                return name
        return None

    @cached_property
    def max_gross_t(self) -> float | None:
        """The highest declared weight that passes, with all axles scaled alike. None if this one does, or none does."""
        if not self.stops:
            return None
        return highest_gross_t(
            self.trip.gross_t,
            self.stops,
            lambda gross_t: not Assessment(self.trip.with_gross_t(gross_t), self.passage).stops,
            search=bool(self.passage.rulings),
        )

    @property
    def remedy(self) -> Note | None:
        if not self.stops:
            return None
        if self.max_gross_t is not None:
            return Note("max_gross", {"max_gross_t": self.max_gross_t})
        if self.class_needed is not None:
            return Note("class_needed", {"class_needed": self.class_needed})
        if self.class_unknown and self.trip.policy.class_ladder:
            return Note("no_class", {"top": self.trip.policy.class_ladder[-1]})
        return why_no_weight(self.stops)

    def as_dict(self) -> dict[str, Any]:
        return reword(self.as_stored())

    def as_stored(self) -> dict[str, Any]:
        """Codes and numbers, with no sentence."""
        bridge, peaks = self.bridge, self.peaks
        return {
            "code": bridge.code,
            "name": bridge.name,
            "road": bridge.road,
            "km": bridge.km,
            "relation": self.passage.relation,
            "verdict": str(self.verdict),
            "effective": str(self.effective),
            "live_ratio": None if self.live_ratio is None else round(self.live_ratio, 6),
            "total_ratio": None if self.total_ratio is None else round(self.total_ratio, 6),
            "class_needed": self.class_needed,
            "max_gross_t": self.max_gross_t,
            "missing": self.missing[:],
            "notes": coded(self.assumptions, self.conditions, self.remedy),
            "findings": [finding.as_stored() for finding in self.findings],
            "deciding_finding": self.findings.index(self.reason),
            **({"peaks": peaks} if peaks else {}),
        }


_cached = lru_cache(maxsize=1 << 13)(Assessment)


def assess(
    trip: Trip,
    bridge: BridgeRecord,
    relation: str | None = None,
    increasing: bool | None = None,
    rulings: Iterable[Ruling] = (),
    address: CrossingRecord | None = None,
) -> Assessment:
    """With no `address`, the passage is along the bridge's main road, under the lowest clearance recorded there."""
    return _cached(trip, Passage.of(bridge, relation, increasing, tuple(rulings), address))


def assess_crossing(trip: Trip, crossing: Crossing, rulings: Iterable[Ruling] = ()) -> Assessment:
    return assess(trip, crossing.bridge, crossing.relation, crossing.increasing, rulings, crossing.address)


def assess_stretch(trip: Trip, stretch: RestrictedStretch) -> tuple[Finding, ...]:
    return guarded("restriction", restriction.check_stretch, trip, stretch).findings
