"""What a set of beams shows at its worst."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from analysis._kernels import verdicts
from analysis.loading import Floats
from analysis.results import Reading


@dataclass(slots=True)
class Worst:
    """Shared between bridges, so never changed. It is not frozen only because that is slow to build."""

    live_ratio: float
    total_ratio: float
    severity: float  # ranks such sets, and is over EXCEEDS where the vehicle does not pass
    governing: Reading
    uplift: Reading | None
    hidden_excess: Reading | None
    max_scale: float
    best_total_ratio: float  # of the best beam; 0 where that one is within the live limit

    @classmethod
    def of(
        cls, reading: Callable[[int, int], Reading], measures: Floats, max_scale: float, best_total_ratio: float
    ) -> "Worst":
        """`reading` gives the detail of one measure at one section."""
        rows = measures.argmax(axis=1).tolist()
        top = [measures.item(measure, row) for measure, row in enumerate(rows)]
        return cls(
            live_ratio=top[verdicts.LIVE],
            total_ratio=top[verdicts.TOTAL],
            severity=top[verdicts.SEVERITY],
            governing=reading(verdicts.SEVERITY, rows[verdicts.SEVERITY]),
            uplift=reading(verdicts.UPLIFT, rows[verdicts.UPLIFT]) if top[verdicts.UPLIFT] > 1 else None,
            hidden_excess=reading(verdicts.HIDDEN, rows[verdicts.HIDDEN]) if top[verdicts.HIDDEN] > 0 else None,
            max_scale=max_scale,
            best_total_ratio=best_total_ratio,
        )

    @staticmethod
    def of_all(found: Sequence["Worst"]) -> "Worst":
        return reduce(Worst._with, found)

    def _with(self, other: "Worst") -> "Worst":
        worse = other if other.severity > self.severity else self
        return Worst(
            live_ratio=max(self.live_ratio, other.live_ratio),
            total_ratio=max(self.total_ratio, other.total_ratio),
            severity=worse.severity,
            governing=worse.governing,
            uplift=self.uplift or other.uplift,
            hidden_excess=self.hidden_excess or other.hidden_excess,
            max_scale=min(self.max_scale, other.max_scale),
            best_total_ratio=min(self.best_total_ratio, other.best_total_ratio),
        )
