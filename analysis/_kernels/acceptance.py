"""The formulas of `analysis.comparison.acceptance`, for arrays and for compiled loops alike."""

from typing import NamedTuple, TypeVar

import numpy as np

from analysis._kernels.jit import inner
from analysis.loading import LEAST_EFFECT, Floats

_Effect = TypeVar("_Effect", float, Floats)

# So that the design vehicle itself passes, whatever the last digits of the arithmetic.
_ROUNDING = 1e-7


class Thresholds(NamedTuple):
    """The ratios at which a section stops passing, and at which it fails."""

    live_limit: float
    total_limit: float
    highest_live_ratio: float
    review_limit: float


@inner
def live_ratio(permit: _Effect, design: _Effect) -> _Effect:
    return permit / design


@inner
def total_ratio(permit: _Effect, design: _Effect, dead: _Effect) -> _Effect:
    return (permit + dead) / (design + dead)


@inner
def allowed_effect(design: _Effect, dead: _Effect, thresholds: Thresholds) -> _Effect:
    """The greatest permit effect that passes: each of the two conditions solved for Sp, and the kinder taken."""
    by_live_limit = thresholds.live_limit * design
    by_total_limit = thresholds.total_limit * (design + dead) - dead
    kinder = np.maximum(by_live_limit, by_total_limit)
    return np.minimum(kinder, thresholds.highest_live_ratio * design) * (1 + _ROUNDING)


@inner
def failing_effect(design: _Effect, dead: _Effect, thresholds: Thresholds) -> _Effect:
    """The permit effect beyond which a section fails."""
    by_review_limit = thresholds.review_limit * (design + dead) - dead
    return np.maximum(thresholds.live_limit * design, by_review_limit)


@inner
def allowed_uplift(design_uplift: float, holding_down: float, weight_is_known: bool) -> float:
    """The greatest upward pull on a bearing that passes. A bearing that the design load leaves down must stay down.

    `holding_down` is the dead load's reaction. A bearing that the design load lifts must have been anchored, so it has
    no limit here. That needs the weight to be known: among the members of a family there is always one whose weight
    just holds the design load down, so there the design load's own pull is the limit.
    """
    allowed = np.maximum(holding_down, LEAST_EFFECT)
    if not weight_is_known:
        return np.maximum(allowed, design_uplift * (1 + _ROUNDING))
    is_anchored = design_uplift > holding_down
    return np.inf if is_anchored else allowed
