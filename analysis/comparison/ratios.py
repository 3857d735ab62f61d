"""A vehicle's effects set against the limits, at every girder, section and sign."""

from enum import IntEnum

import numpy as np

from analysis.comparison import acceptance
from analysis.comparison.limits import Limits
from analysis.line_beam.sections import Sections
from analysis.loading import SAME_RATIO, Floats, Ints


class Respect(IntEnum):
    """The layers of `Ratios.stacked`."""

    EXCESS = 0
    USAGE = 1
    LIVE = 2
    HIGHEST_TOTAL = 3
    UPLIFT = 4
    HIDDEN_EXCESS = 5


class Ratios:
    """Arrays by girder, section and sign. Each grows with danger, and is 0 where nothing is judged."""

    def __init__(self, permit_effects: Floats, limits: Limits) -> None:
        self.limits = limits
        self.permit = permit_effects * limits.counted
        self.live = acceptance.live_ratio(self.permit, limits.floored_design)
        self._is_unloaded = self.permit <= 0
        self.total = self._total(limits.dead)
        self.exceeds = self.permit > limits.allowed

        # An effect or a limit that is not a number never passes.
        is_sound = np.isfinite(self.permit + limits.allowed)
        if not is_sound.all():
            self.live[~is_sound] = np.inf
            self.total[~is_sound] = np.inf
            self.exceeds[~is_sound] = True

    def excess(self) -> Floats:
        """The total ratio, where the vehicle does not pass."""
        return np.where(self.exceeds, self.total, 0.0)

    def usage(self) -> Floats:
        """The lower of the two ratios, since either is enough to pass."""
        return np.minimum(self.live, self.total)

    def highest_total(self) -> Floats:
        """The total ratio under the lightest or the heaviest deck, whichever is higher."""
        return np.fmax(self.total, self._total(self.limits.most_dead))

    def uplift(self) -> Floats:
        """Over 1 where a bearing lifts that the design load leaves down."""
        return self.permit / self.limits.allowed_uplift

    def hidden_excess(self) -> Floats:
        """Where the vehicle passes only thanks to the floor: its excess, as a share of that floor."""
        limits = self.limits
        allowed_without_floor = acceptance.allowed_effect(limits.design, limits.dead, limits.rules)
        is_hidden = (self.permit > allowed_without_floor) & ~self.exceeds
        return np.where(is_hidden, (self.permit - limits.design) / limits.floored_design, 0.0)

    def stacked(self) -> Floats:
        """Every respect in which a place can govern, along a new first axis, in the order of `Respect`."""
        return np.array(
            [self.excess(), self.usage(), self.live, self.highest_total(), self.uplift(), self.hidden_excess()]
        )

    def _total(self, dead: Floats) -> Floats:
        total = acceptance.total_ratio(self.permit, self.limits.floored_design, dead)
        total[self._is_unloaded] = 0.0
        return total


def first_greatest(ratios: Floats, axis: int = 0) -> Ints:
    """As `argmax`, but the first of those that differ only by rounding."""
    return (ratios >= ratios.max(axis=axis, keepdims=True) - SAME_RATIO).argmax(axis=axis)


def worse_sign(values: Floats) -> Floats:
    """The greater of the two signs, which are the last axis."""
    return np.maximum(values[..., 0], values[..., 1])


def by_section(values: Floats) -> Floats:
    """The greatest of any girder and sign."""
    return worse_sign(values.max(axis=-3))


def proven_ratios(permit_effects: Floats, limits: Limits, margin: float, sections: Sections) -> Floats:
    """By girder and beam: the total ratio that it surely reaches, or 0 if it may be within the live limit.

    This is to show that even the best structure that a record could describe fails. So every doubt favours the
    vehicle: the margin lowers its effect, and the deck is at its heaviest. Beams without sections here get 0.
    """
    permit = permit_effects / (1 + margin)
    total = acceptance.total_ratio(permit, limits.floored_design, limits.most_dead)
    total[acceptance.live_ratio(permit, limits.floored_design) <= limits.rules.live_limit] = 0.0

    beams = sections.beam_indices
    first_rows = np.flatnonzero(np.diff(beams, prepend=-1))
    proven = np.zeros((len(permit), len(sections.beams)))
    proven[:, beams[first_rows]] = np.maximum.reduceat(worse_sign(total), first_rows, axis=1)
    return proven
