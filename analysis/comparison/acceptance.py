"""The acceptance rule. The line beam, the grillage and the calibration of the formula all use it, and no other.

With Sp the permit's live effect, Sq the design load's and Sg the dead load's, a section passes if either holds:

    Sp / Sq ≤ live limit                    (Sp + Sg) / (Sq + Sg) ≤ total limit

Effects are magnitudes with impact. Sg counts only where it adds to the live effect, and only up to a few times Sq.
"""

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from analysis.beam import Beam
from analysis.loading import LEAST_EFFECT, Floats
from analysis.results import Outcome
from analysis.rules import Rules
from analysis.structure import Structure

_Effect = TypeVar("_Effect", float, Floats)

# So that the design vehicle itself passes, whatever the last digits of the arithmetic.
_ROUNDING = 1e-7


def live_ratio(permit: _Effect, design: _Effect) -> _Effect:
    return permit / design


def total_ratio(permit: _Effect, design: _Effect, dead: _Effect) -> _Effect:
    return (permit + dead) / (design + dead)


def rules_for(structure: Structure | Beam, rules: Rules) -> Rules:
    """The rules that this record, or this one of the beams that it could describe, is judged by."""
    return without_dead_load_credit(rules) if structure.has_half_joints else rules


def without_dead_load_credit(rules: Rules) -> Rules:
    """A half-joint breaks without warning and has no other load path, so it takes no more than its design live load."""
    limit = min(rules.live_limit, 1.0)
    return replace(rules, live_limit=limit, total_limit=min(rules.total_limit, limit))


def highest_live_ratio(rules: Rules) -> float:
    """No dead load lets a higher live ratio pass."""
    credit = max(rules.total_limit - 1, 0.0) * rules.max_dead_to_live
    return max(rules.live_limit, rules.total_limit + credit)


def allowed_effect(design: Floats, dead: Floats | float, rules: Rules) -> Floats:
    """The greatest permit effect that passes: each of the two conditions solved for Sp, and the kinder taken."""
    by_live_limit = rules.live_limit * design
    by_total_limit = rules.total_limit * (design + dead) - dead
    kinder = np.maximum(by_live_limit, by_total_limit)
    return np.minimum(kinder, highest_live_ratio(rules) * design) * (1 + _ROUNDING)


def failing_effect(design: Floats, dead: Floats | float, rules: Rules) -> Floats:
    """The permit effect beyond which a section fails."""
    by_review_limit = rules.review_limit * (design + dead) - dead
    return np.maximum(rules.live_limit * design, by_review_limit)


def allowed_uplift(design_uplift: Floats, holding_down: Floats, *, weight_is_known: bool) -> Floats:
    """The greatest upward pull on a bearing that passes. A bearing that the design load leaves down must stay down.

    `holding_down` is the dead load's reaction. A bearing that the design load lifts must have been anchored, so it has
    no limit here. That needs the weight to be known: among the members of a family there is always one whose weight
    just holds the design load down, so there the design load's own pull is the limit.
    """
    allowed = np.maximum(holding_down, LEAST_EFFECT)
    if weight_is_known:
        is_anchored = design_uplift > holding_down
        return np.where(is_anchored, np.inf, allowed)
    return np.maximum(allowed, design_uplift * (1 + _ROUNDING))


def outcome(rules: Rules, *, exceeds: bool, lifts: bool, proven_ratio: float | None) -> Outcome:
    """Pass, review or fail.

    `exceeds` says that some effect is over `allowed_effect`, and `lifts` that some pull is over `allowed_uplift`.
    `proven_ratio` is the total ratio that the bridge is known to reach, or None where the model proves nothing.
    """
    if not exceeds:
        return Outcome.REVIEW if lifts else Outcome.PASS
    if proven_ratio is None or not math.isfinite(proven_ratio):
        return Outcome.REVIEW
    return Outcome.FAIL if proven_ratio > rules.review_limit else Outcome.REVIEW
