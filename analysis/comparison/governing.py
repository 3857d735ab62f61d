"""The governing case: of all girders, sections and signs, those that the verdict rests on."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analysis.comparison import acceptance
from analysis.comparison.ratios import Respect, first_greatest
from analysis.loading import SAME_RATIO, Floats, Ints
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

    def silent_causes(self, silent_fields: Mapping[str, float], rules: Rules) -> tuple[str, ...]:
        """Where nothing else stands in the way of a pass: the fields whose allowance would make it a fail."""
        if not self.exceeds:
            return ()
        design = self.governing.floored_design
        dead = self.governing.dead
        permit = self.deciding_ratio * (design + dead) - dead
        judged_by = acceptance.rules_for(self.governing.beam, rules)
        if permit > acceptance.allowed_effect(design, dead, acceptance.thresholds(judged_by)):
            return ()
        failing = acceptance.failing_effect(design, dead, acceptance.thresholds(rules))
        return tuple(field for field, allowance in silent_fields.items() if permit * (1 + allowance) > failing)

    def outcome(self, rules: Rules, *, incomplete: bool = False, only_a_bound: bool = False) -> Outcome:
        """An incomplete record fails only if the best structure that it could describe does. A bound never fails."""
        proven_ratio: float | None = self.best_total_ratio if incomplete else self.deciding_ratio
        if only_a_bound or not math.isfinite(self.deciding_ratio):
            proven_ratio = None
        return acceptance.outcome(rules, exceeds=self.exceeds, lifts=self.uplift is not None, proven_ratio=proven_ratio)


def governing_case(
    ratios: Floats,
    read: Callable[[Place], Reading],
    max_scale: float = 1.0,
    best_total_ratio: float = math.inf,
    worst_girders: Ints | None = None,
) -> GoverningCase:
    """Find the worst in each respect of `ratios_of`. `read` gives the detail of one place.

    `ratios` may hold only the worst girder's. `worst_girders` then says which that is, by respect, section and sign.
    """
    by_respect = ratios.reshape(len(Respect), -1)
    greatest = by_respect.max(axis=1).tolist()

    def read_greatest(respect: Respect) -> Reading:
        index = int(first_greatest(by_respect[respect]))
        girder, within_girder = divmod(index, ratios[0, 0].size)
        row, side = divmod(within_girder, 2)
        if worst_girders is not None:
            girder = worst_girders.item(respect, row, side)
        return read(Place(girder, row, side))

    exceeds = greatest[Respect.EXCESS] > 0
    deciding = Respect.EXCESS if exceeds else Respect.USAGE
    return GoverningCase(
        exceeds=exceeds,
        deciding_ratio=greatest[deciding],
        governing=read_greatest(deciding),
        live_ratio=greatest[Respect.LIVE],
        total_ratio=greatest[Respect.HIGHEST_TOTAL],
        uplift=read_greatest(Respect.UPLIFT) if greatest[Respect.UPLIFT] > 1 else None,
        hidden_excess=read_greatest(Respect.HIDDEN_EXCESS) if greatest[Respect.HIDDEN_EXCESS] > 0 else None,
        max_scale=max_scale,
        best_total_ratio=best_total_ratio,
    )


def worst_of(cases: Sequence[GoverningCase]) -> GoverningCase:
    """The governing case of several sets of beams together. Among equals, the first is reported."""
    if len(cases) == 1:
        return cases[0]
    worst = max(cases, key=lambda case: (case.exceeds, case.deciding_ratio))
    least_equal = worst.deciding_ratio - SAME_RATIO
    equals = (case for case in cases if case.exceeds == worst.exceeds and case.deciding_ratio >= least_equal)
    return GoverningCase(
        exceeds=worst.exceeds,
        deciding_ratio=worst.deciding_ratio,
        governing=next(equals, worst).governing,
        live_ratio=max(case.live_ratio for case in cases),
        total_ratio=max(case.total_ratio for case in cases),
        uplift=next((case.uplift for case in cases if case.uplift), None),
        hidden_excess=next((case.hidden_excess for case in cases if case.hidden_excess), None),
        max_scale=min(case.max_scale for case in cases),
        best_total_ratio=min(case.best_total_ratio for case in cases),
    )
