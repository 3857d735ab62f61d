"""What a set of beams shows at its worst."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from analysis.kernels import verdicts
from analysis.loading import Floats
from analysis.results import Reading


@dataclass(frozen=True)
class Worst:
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
        if len(found) == 1:
            return found[0]
        return replace(
            max(found, key=lambda worst: worst.severity),
            live_ratio=max(worst.live_ratio for worst in found),
            total_ratio=max(worst.total_ratio for worst in found),
            uplift=next((worst.uplift for worst in found if worst.uplift), None),
            hidden_excess=next((worst.hidden_excess for worst in found if worst.hidden_excess), None),
            max_scale=min(worst.max_scale for worst in found),
            best_total_ratio=min(worst.best_total_ratio for worst in found),
        )
