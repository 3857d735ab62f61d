"""The governing case: of all girders, sections and signs, those that the verdict rests on."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analysis.comparison import acceptance
from analysis.comparison.ratios import Ratios
from analysis.loading import Floats
from analysis.results import Outcome, Reading
from analysis.rules import Rules


class Place(NamedTuple):
    """An index into an array of effects."""

    girder: int
    row: int
    side: int


@dataclass(frozen=True, slots=True)
class GoverningCase:
    exceeds: bool  # some effect is over its limit
    deciding_ratio: float  # the highest total ratio among those; if there is none, the highest usage
    governing: Reading
    live_ratio: float  # the highest anywhere
    total_ratio: float
    uplift: Reading | None
    hidden_excess: Reading | None
    max_scale: float = 1.0  # the factor on the axles up to which the vehicle passes
    best_total_ratio: float = math.inf  # the lowest of `ratios.proven_ratios`, where the record is incomplete

    @property
    def passes(self) -> bool:
        return not self.exceeds and self.uplift is None

    def outcome(self, rules: Rules, *, incomplete: bool = False, only_a_bound: bool = False) -> Outcome:
        """An incomplete record fails only if the best structure that it could describe does. A bound never fails."""
        proven_ratio: float | None = self.best_total_ratio if incomplete else self.deciding_ratio
        if only_a_bound or not math.isfinite(self.deciding_ratio):
            proven_ratio = None
        return acceptance.outcome(rules, exceeds=self.exceeds, lifts=self.uplift is not None, proven_ratio=proven_ratio)


def governing_case(
    ratios: Ratios, read: Callable[[Place], Reading], max_scale: float = 1.0, best_total_ratio: float = math.inf
) -> GoverningCase:
    """Find the worst of each ratio. `read` gives the detail of one place."""
    exceeds = bool(ratios.exceeds.any())
    deciding_ratio, governing_place = _greatest(ratios.excess() if exceeds else ratios.usage())
    uplift, uplift_place = _greatest(ratios.uplift())
    hidden_excess, hidden_place = _greatest(ratios.hidden_excess())
    return GoverningCase(
        exceeds=exceeds,
        deciding_ratio=deciding_ratio,
        governing=read(governing_place),
        live_ratio=float(ratios.live.max()),
        total_ratio=float(ratios.highest_total().max()),
        uplift=read(uplift_place) if uplift > 1 else None,
        hidden_excess=read(hidden_place) if hidden_excess > 0 else None,
        max_scale=max_scale,
        best_total_ratio=best_total_ratio,
    )


def worst_of(cases: Sequence[GoverningCase]) -> GoverningCase:
    """The governing case of several sets of beams together. Among equals, the first is reported."""
    if len(cases) == 1:
        return cases[0]
    worst = max(cases, key=lambda case: (case.exceeds, case.deciding_ratio))
    return GoverningCase(
        exceeds=worst.exceeds,
        deciding_ratio=worst.deciding_ratio,
        governing=worst.governing,
        live_ratio=max(case.live_ratio for case in cases),
        total_ratio=max(case.total_ratio for case in cases),
        uplift=next((case.uplift for case in cases if case.uplift), None),
        hidden_excess=next((case.hidden_excess for case in cases if case.hidden_excess), None),
        max_scale=min(case.max_scale for case in cases),
        best_total_ratio=min(case.best_total_ratio for case in cases),
    )


def _greatest(values: Floats) -> tuple[float, Place]:
    """The greatest value and its place. Among equals, that of the first section."""
    index = int(values.swapaxes(0, 1).argmax())
    row, within_row = divmod(index, 2 * len(values))
    girder, side = divmod(within_row, 2)
    return values.item(girder, row, side), Place(girder, row, side)
