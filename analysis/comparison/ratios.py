"""A vehicle's effects set against the limits, at every girder, section and sign."""

from enum import IntEnum

import numpy as np

from analysis._kernels import ratios
from analysis.comparison.acceptance import threshold_table
from analysis.comparison.limits import Limits
from analysis.line_beam.sections import Sections
from analysis.loading import SAME_RATIO, Floats, Ints


class Respect(IntEnum):
    """The ways in which a place can govern. Each grows with danger, and is 0 where nothing is judged."""

    EXCESS = ratios.EXCESS  # the total ratio, where the vehicle does not pass
    USAGE = ratios.USAGE  # the lower of the two ratios, since either is enough to pass
    LIVE = ratios.LIVE
    HIGHEST_TOTAL = ratios.HIGHEST_TOTAL  # under the lightest or the heaviest deck, whichever is higher
    UPLIFT = ratios.UPLIFT  # over 1 where a bearing lifts that the design load leaves down
    # Where the vehicle passes only thanks to the floor: its excess, as a share of that floor.
    HIDDEN_EXCESS = ratios.HIDDEN_EXCESS


def ratios_of(permit_effects: Floats, limits: Limits) -> Floats:
    """By `Respect`, girder, section and sign."""
    return ratios.ratio_layers(permit_effects, limits.layers, threshold_table(limits.rules))


def first_greatest(values: Floats, axis: int = 0) -> Ints:
    """As `argmax`, but the first of those that differ only by rounding."""
    return (values >= values.max(axis=axis, keepdims=True) - SAME_RATIO).argmax(axis=axis)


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
    beams = np.ascontiguousarray(sections.beam_indices)
    return ratios.surely_reached(permit, limits.layers, float(limits.rules.live_limit), beams, len(sections.beams))
