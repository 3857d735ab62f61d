"""The acceptance rule. The line beam, the grillage and the calibration of the formula all use it, and no other.

With Sp the permit's live effect, Sq the design load's and Sg the dead load's, a section passes if either holds:

    Sp / Sq ≤ live limit                    (Sp + Sg) / (Sq + Sg) ≤ total limit

Effects are magnitudes with impact. Sg counts only where it adds to the live effect.
"""

import math
from typing import TypeVar

import numpy as np

from analysis.loading import LEAST_EFFECT, Floats
from analysis.results import Outcome
from analysis.rules import Rules

_Effect = TypeVar("_Effect", float, Floats)

# So that the design vehicle itself passes, whatever the last digits of the arithmetic.
_ROUNDING = 1e-7


def live_ratio(permit: _Effect, design: _Effect) -> _Effect:
    return permit / design


def total_ratio(permit: _Effect, design: _Effect, dead: _Effect) -> _Effect:
    return (permit + dead) / (design + dead)


def allowed_effect(design: Floats, dead: Floats | float, rules: Rules) -> Floats:
    """The greatest permit effect that passes: each of the two conditions solved for Sp, and the kinder taken."""
    by_live_limit = rules.live_limit * design
    by_total_limit = rules.total_limit * (design + dead) - dead
    return np.maximum(by_live_limit, by_total_limit) * (1 + _ROUNDING)


def allowed_uplift(
    design_uplift: Floats, holding_down: Floats, rules: Rules, *, weight_is_known: bool, tolerant: bool
) -> Floats:
    """The greatest upward pull on a bearing that passes. A bearing that the design load leaves down must stay down.

    `holding_down` is the dead load's reaction. A bearing that the design load lifts must have been anchored, so it has
    no limit here. That needs the weight to be known: among the members of a family there is always one whose weight
    just holds the design load down.

    If `tolerant`, the pull may also be whatever `allowed_effect` accepts against the design load's own.
    """
    allowed = np.maximum(holding_down, LEAST_EFFECT)
    if tolerant:
        allowed = np.maximum(allowed, allowed_effect(design_uplift, 0.0, rules))
    if weight_is_known:
        is_anchored = design_uplift > holding_down
        allowed = np.where(is_anchored, np.inf, allowed)
    return allowed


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
