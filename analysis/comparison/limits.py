"""What the acceptance rule allows at every girder, section and sign of a model, before any vehicle is on it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.comparison import acceptance
from analysis.grillage.floors import grillage_floors
from analysis.grillage.model import Grillage
from analysis.incomplete.allowances import NO_ALLOWANCES, Allowances
from analysis.line_beam.design_effects import DesignEffects
from analysis.line_beam.sections import Sections
from analysis.loading import LEAST_EFFECT, NEGATIVE, SIGNS, Effect, Floats, Ints
from analysis.results import Section, Settled
from analysis.rules import Rules


@dataclass(frozen=True, eq=False, slots=True)
class Limits:
    """Magnitudes, by girder, section and sign."""

    rules: Rules
    design: Floats
    floored_design: Floats  # what the ratios divide by
    dead: Floats  # the least that the deck can weigh; 0 where it relieves
    most_dead: Floats
    allowed: Floats  # by `acceptance.allowed_effect`
    allowed_uplift: Floats  # by `acceptance.allowed_uplift`; infinite except for the pull on a bearing
    counted: Floats  # multiplies a permit effect: 1 and the margin where it is judged, and 0 where it is not

    @property
    def ceiling(self) -> Floats:
        """The greatest permit effect that passes in every respect."""
        return np.minimum(self.allowed, self.allowed_uplift)

    def take(self, rows: Ints) -> "Limits":
        """Only some sections."""
        return Limits(
            rules=self.rules,
            design=self.design.take(rows, axis=1),
            floored_design=self.floored_design.take(rows, axis=1),
            dead=self.dead.take(rows, axis=1),
            most_dead=self.most_dead.take(rows, axis=1),
            allowed=self.allowed.take(rows, axis=1),
            allowed_uplift=self.allowed_uplift.take(rows, axis=1),
            counted=self.counted.take(rows, axis=1),
        )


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
    rules = design.rules
    girders = design.girders
    floored_design = np.maximum(design.live, design.floor)
    adverse_dead = np.maximum(design.unit_dead[:, None] * SIGNS, 0.0)
    weight = adverse_dead * girders.least_dead[:, None, None]
    added_dead = weight * girders.widened_shares[:, None, None]
    dead = weight - added_dead

    bearings = design.sections.bearings
    allowed_uplift = np.full(dead.shape, np.inf)
    allowed_uplift[:, bearings, NEGATIVE] = acceptance.allowed_uplift(
        design_uplift=design.live[:, bearings, NEGATIVE],
        holding_down=girders.least_dead[:, None] * design.unit_dead[bearings],
        weight_is_known=not (np.count_nonzero(margin) or any_weight),
    )

    recorded = allowances.recorded if section_allowances is None else section_allowances
    counted = np.repeat(design.applies * ((1.0 + margin) * (1.0 + recorded)), 2).reshape(dead.shape)
    if settled:
        counted *= _unsettled(design.sections, settled)

    allowed = _allowed(floored_design, dead, added_dead, rules, allowances.silent)
    if design.sections.half_joints.any():
        # A Gerber beam among those that a record could describe is held to the limit that it would have on record.
        rows = np.flatnonzero(design.sections.half_joints[design.sections.beam_indices])
        no_credit = acceptance.allowed_effect(floored_design[:, rows], 0.0, acceptance.without_dead_load_credit(rules))
        allowed[:, rows] = np.clip(no_credit - added_dead[:, rows], 0.0, allowed[:, rows])

    return Limits(
        rules=rules,
        design=design.live,
        floored_design=floored_design,
        dead=dead,
        most_dead=adverse_dead * girders.most_dead[:, None, None],
        allowed=allowed,
        allowed_uplift=allowed_uplift,
        counted=counted,
    )


def grillage_limits(
    grillage: Grillage, line_design: DesignEffects, settled: Sequence[Settled] = (), silent_allowance: float = 0.0
) -> Limits:
    """Every girder has its own design effects. `line_design` is of the same bridge, square and straight."""
    rules = grillage.rules
    floored_design = np.maximum(grillage.design, grillage_floors(grillage, line_design))
    credited_dead = grillage.dead * grillage.credited_share
    weight = np.maximum(credited_dead[:, :, None] * SIGNS, 0.0)
    added_dead = weight * grillage.widened_share
    dead = weight - added_dead

    bearings = grillage.sections.bearings
    allowed_uplift = np.full(dead.shape, np.inf)
    allowed_uplift[:, bearings, NEGATIVE] = acceptance.allowed_uplift(
        design_uplift=grillage.design[:, bearings, NEGATIVE],
        holding_down=credited_dead[:, bearings],
        weight_is_known=True,
    )

    counted = np.ones(dead.shape)
    if settled:
        counted *= _unsettled(grillage.sections, settled)

    return Limits(
        rules=rules,
        # Below this, a surface's rounding would read as an excess that the floor hides.
        design=np.maximum(grillage.design, LEAST_EFFECT),
        floored_design=floored_design,
        dead=dead,
        most_dead=dead,
        allowed=_allowed(floored_design, dead, added_dead, rules, silent_allowance),
        allowed_uplift=allowed_uplift,
        counted=counted,
    )


def _allowed(design: Floats, dead: Floats, added_dead: Floats, rules: Rules, silent_allowance: float) -> Floats:
    """The weight that a widening added was not designed for, so it takes from what is left for the vehicle."""
    allowed = acceptance.allowed_effect(design, dead, rules)
    allowed -= added_dead
    if silent_allowance:
        # Whatever the record is silent about must not be able to turn a pass into a fail.
        before_failing = acceptance.failing_effect(design, dead, rules)
        before_failing -= added_dead
        before_failing /= 1 + silent_allowance
        np.minimum(allowed, before_failing, out=allowed)
    return np.maximum(allowed, 0.0, out=allowed)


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
