"""One structure's verdict for one trip. A search over many structures needs no more; `assessment` adds the remedies."""

from collections.abc import Iterable
from functools import lru_cache

from analysis import Comparison, Outcome, Structure
from inventory.network.records import RouteCrossing
from inventory.records import BridgeRecord
from permits.engine.basis import basis_of
from permits.engine.checks import legal
from permits.engine.findings import RANK, Finding, Note, distinct, worst
from permits.engine.passage import Passage
from permits.engine.rulings import Ruling
from permits.engine.running import run_on_passage
from permits.engine.table import Basis
from permits.engine.trips import Trip


def binding(trip: Trip, findings: Iterable[Finding]) -> list[Finding]:
    """What stops the trip. For a vehicle that needs no permit, that is only what would stop any vehicle."""
    stops = [finding for finding in findings if finding.stops]
    if not stops or not legal.is_ordinary(trip):
        return stops
    return [finding for finding in stops if _stops_any_vehicle(finding)]


def _stops_any_vehicle(finding: Finding) -> bool:
    # A check that broke may have hidden a closure.
    failed = finding.outcome is Outcome.FAIL or finding.is_error or finding.code in finding.row.binding_reviews
    return failed and finding.row.binds_ordinary


def effective_outcome(trip: Trip, findings: Iterable[Finding]) -> Outcome:
    """The worst of the findings, as they bear on this trip."""
    return worst(binding(trip, findings) if legal.is_ordinary(trip) else findings)


class Examination:
    """Runs every check when it is made."""

    def __init__(self, trip: Trip, passage: Passage) -> None:
        self.trip = trip
        self.passage = passage
        self.result = run_on_passage(trip, passage)
        self.findings = self.result.findings
        self.verdict = worst(self.findings)

    @property
    def bridge(self) -> BridgeRecord:
        return self.passage.bridge

    @property
    def structures(self) -> list[Structure]:
        """Of each unit, with presumptions applied."""
        presumed = self.passage.presuming_class(self.trip.terms.presumed_class)
        return [unit.structure for unit in presumed.bridge.units]

    @property
    def structure(self) -> Structure:
        return self.structures[0]

    @property
    def stops(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.stops]

    @property
    def binding(self) -> list[Finding]:
        return binding(self.trip, self.findings)

    @property
    def effective(self) -> Outcome:
        """The verdict as it bears on the trip."""
        return effective_outcome(self.trip, self.findings)

    @property
    def reason(self) -> Finding:
        """The finding that decides."""
        standing = [finding for finding in self.findings if not finding.overridden_by]
        return max(standing, key=_weight_as_a_reason)

    @property
    def basis(self) -> Basis | None:
        return basis_of(self.findings)

    @property
    def class_unknown(self) -> bool:
        return any(finding.code == "class_unknown" for finding in self.findings)

    @property
    def comparisons(self) -> tuple[Comparison, ...]:
        return self.result.comparisons

    @property
    def live_ratio(self) -> float | None:
        return max((live for live, _ in self._ratios), default=None)

    @property
    def total_ratio(self) -> float | None:
        return max((total for _, total in self._ratios), default=None)

    @property
    def _ratios(self) -> list[tuple[float, float]]:
        return [*((each.live_ratio, each.total_ratio) for each in self.comparisons), *self.result.ratios]

    @property
    def peaks(self) -> dict[str, dict[str, float]] | None:
        """The greatest value of each effect on the governing unit, under the vehicle and by design."""
        governing = max(self.comparisons, key=lambda comparison: comparison.total_ratio, default=None)
        if governing is None or governing.peaks is None:
            return None
        return {
            effect: {"permit": round(peak.permit, 2), "design": round(peak.design, 2)}
            for effect, peak in governing.peaks.items()
        }

    @property
    def assumptions(self) -> list[Note]:
        return distinct(self.result.assumptions)


def _weight_as_a_reason(finding: Finding) -> tuple[int, bool, int, float]:
    """The worst outcome comes first, then what clears the bridge, then the check that says most, then the ratio."""
    precedence = 0 if finding.advice else finding.row.precedence
    return RANK[finding.outcome], finding.clears, precedence, finding.total_ratio or 0.0


# Route searches meet the same bridges again and again (`benchmarks.routes`).
_cached_examination = lru_cache(maxsize=4096)(Examination)


def forget_examinations() -> None:
    _cached_examination.cache_clear()


def examine_crossing(trip: Trip, crossing: RouteCrossing, rulings: Iterable[Ruling] = ()) -> Examination:
    return _cached_examination(trip, Passage.on_route(crossing, rulings))
