"""The comparison's rule on its own, for effects that were computed another way."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis._kernels import verdicts
from analysis.loading import Floats
from analysis.results import Outcome
from analysis.rules import Rules

_allowed = verdicts.allowed  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Judgement:
    """Arrays shaped like the effects. `governing` indexes them when flattened."""

    outcome: Outcome
    governing: int
    floored_design: Floats
    live_ratio: Floats
    total_ratio: Floats
    allowed: Floats  # the greatest permit effect that passes


def judge(permit: ArrayLike, design: ArrayLike, dead: ArrayLike, rules: Rules) -> Judgement:
    """Effects are magnitudes, and `design` has its floors. `dead` is negative where it relieves."""
    permit, floored, adverse = np.asarray(permit, dtype=np.float64), np.maximum(design, 1e-3), np.maximum(dead, 0.0)
    live, total = permit / floored, (permit + adverse) / (floored + adverse)
    allowed = _allowed(floored, adverse, rules.live_limit, rules.total_limit)
    if not np.isfinite(total).all():
        return Judgement(Outcome.REVIEW, int(np.isfinite(total).argmin()), floored, live, total, allowed)
    excess = np.where(permit > allowed, total, 0.0)
    if not excess.any():
        return Judgement(Outcome.PASS, int(np.minimum(live, total).argmax()), floored, live, total, allowed)
    outcome = Outcome.FAIL if excess.max() > rules.review_limit else Outcome.REVIEW
    return Judgement(outcome, int(excess.argmax()), floored, live, total, allowed)
