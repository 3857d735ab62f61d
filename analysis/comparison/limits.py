"""What the acceptance rule allows at every girder, section and sign of a model, before any vehicle is on it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis._kernels import limits, lines
from analysis.comparison.acceptance import threshold_table
from analysis.grillage.floors import grillage_floors
from analysis.grillage.model import Grillage
from analysis.incomplete.allowances import NO_ALLOWANCES, Allowances
from analysis.line_beam.design_effects import DesignEffects
from analysis.line_beam.sections import Sections
from analysis.loading import LEAST_EFFECT, Effect, Floats, Ints
from analysis.results import Section, Settled
from analysis.rules import Rules


@dataclass(frozen=True, eq=False, slots=True)
class Limits:
    """Magnitudes, by girder, section and sign."""

    rules: Rules
    layers: Floats

    @property
    def design(self) -> Floats:
        return self.layers[limits.DESIGN]

    @property
    def floored_design(self) -> Floats:
        """What the ratios divide by."""
        return self.layers[limits.FLOORED_DESIGN]

    @property
    def dead(self) -> Floats:
        """The effect of the least that the deck can weigh; 0 where it relieves."""
        return self.layers[limits.DEAD]

    @property
    def most_dead(self) -> Floats:
        return self.layers[limits.MOST_DEAD]

    @property
    def ceiling(self) -> Floats:
        """The greatest permit effect that passes: by its ratios and, on a bearing, by its uplift."""
        return self.layers[limits.CEILING]

    @property
    def counted(self) -> Floats:
        """Multiplies a permit effect: 1 and the margin where it is judged, and 0 where it is not."""
        return self.layers[limits.COUNTED]

    def take(self, rows: Ints) -> "Limits":
        """Only some sections."""
        return Limits(self.rules, self.layers.take(rows, axis=2))


def line_beam_limits(
    design: DesignEffects,
    margin: float | Floats = 0.0,
    settled: Sequence[Settled] = (),
    *,
    any_weight: bool = False,
    allowances: Allowances = NO_ALLOWANCES,
    section_allowances: Floats | None = None,
) -> Limits:
    """With a `margin` the beams stand for others near them, whose weight is unknown. So they do with `any_weight`."""
    girders = design.girders
    sections = design.sections
    recorded = allowances.recorded if section_allowances is None else section_allowances
    layers = limits.limit_layers(
        design=design.live,
        floor=design.floor,
        least_dead=girders.least_dead[:, None] * design.unit_dead,
        most_dead=girders.most_dead[:, None] * design.unit_dead,
        widened_shares=girders.widened_shares,
        counted=np.where(design.applies, (1.0 + margin) * (1.0 + recorded), 0.0),
        is_bearing=sections.kinds == lines.REACTION,
        # A Gerber beam among those that a record could describe is held to the limit that it would have on record.
        has_half_joints=sections.half_joints[sections.beam_indices],
        thresholds=threshold_table(design.rules),
        silent_allowance=float(allowances.silent),
        weight_is_known=not (np.count_nonzero(margin) or any_weight),
    )
    if settled:
        layers[limits.COUNTED] *= _unsettled(sections, settled)
    return Limits(design.rules, layers)


def grillage_limits(
    grillage: Grillage, line_design: DesignEffects, settled: Sequence[Settled] = (), silent_allowance: float = 0.0
) -> Limits:
    """Every girder has its own design effects. `line_design` is of the same bridge, square and straight."""
    sections = grillage.sections
    credited_dead = np.ascontiguousarray(grillage.dead * grillage.credited_share)
    layers = limits.limit_layers(
        # Below this, a surface's rounding would read as an excess that the floor hides.
        design=np.ascontiguousarray(np.maximum(grillage.design, LEAST_EFFECT)),
        floor=np.ascontiguousarray(grillage_floors(grillage, line_design)),
        least_dead=credited_dead,
        most_dead=credited_dead * (1 - grillage.widened_share),
        widened_shares=np.full(len(credited_dead), float(grillage.widened_share)),
        counted=np.ones(credited_dead.shape),
        is_bearing=sections.kinds == lines.REACTION,
        has_half_joints=np.zeros(len(sections), dtype=np.bool_),
        thresholds=threshold_table(grillage.rules),
        silent_allowance=float(silent_allowance),
        weight_is_known=True,
    )
    if settled:
        layers[limits.COUNTED] *= _unsettled(sections, settled)
    return Limits(grillage.rules, layers)


def _unsettled(sections: Sections, settled: Sequence[Settled]) -> Floats:
    """By section and sign: 0 where another check decides, and 1 elsewhere."""
    unsettled = np.ones((len(sections), 2))
    for row, side in np.ndindex(unsettled.shape):
        effect, section, _ = sections.identify(row, side)
        if any(_settles(stretch, effect, section) for stretch in settled):
            unsettled[row, side] = 0.0
    return unsettled


def _settles(stretch: Settled, effect: Effect, section: Section) -> bool:
    """No other check looks at uplift, so that always remains."""
    if stretch.effect != effect or effect is Effect.UPLIFT:
        return False
    if effect is Effect.REACTION:
        return stretch.span == section.support
    return stretch.span == section.span and stretch.start - 1e-6 <= section.fraction <= stretch.end + 1e-6
