"""The acceptance rule. The line beam, the grillage and the calibration of the formula all use it, and no other.

With Sp the permit's live effect, Sq the design load's and Sg the dead load's, a section passes if either holds:

    Sp / Sq ≤ live limit                    (Sp + Sg) / (Sq + Sg) ≤ total limit

Effects are magnitudes with impact. Sg counts only where it adds to the live effect, and only up to a few times Sq.
The formulas stand in `analysis._kernels.acceptance`, where the compiled loops can use them too.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis._kernels.acceptance import Thresholds, allowed_effect, failing_effect, live_ratio, total_ratio
from analysis.beam import Beam
from analysis.loading import Floats
from analysis.results import Outcome
from analysis.rules import Rules
from analysis.structure import Structure

__all__ = ["allowed_effect", "failing_effect", "live_ratio", "total_ratio"]


def rules_for(structure: Structure | Beam, rules: Rules) -> Rules:
    """The rules that this record, or this one of the beams that it could describe, is judged by."""
    return without_dead_load_credit(rules) if structure.has_half_joints else rules


# Rules check themselves when they are made, which takes longer than a short beam does.
@lru_cache(maxsize=64)
def without_dead_load_credit(rules: Rules) -> Rules:
    """A half-joint breaks without warning and has no other load path, so it takes no more than its design live load."""
    limit = min(rules.live_limit, 1.0)
    return replace(rules, live_limit=limit, total_limit=min(rules.total_limit, limit))


def highest_live_ratio(rules: Rules) -> float:
    """No dead load lets a higher live ratio pass."""
    credit = max(rules.total_limit - 1, 0.0) * rules.max_dead_to_live
    return max(rules.live_limit, rules.total_limit + credit)


def thresholds(rules: Rules) -> Thresholds:
    return Thresholds(rules.live_limit, rules.total_limit, highest_live_ratio(rules), rules.review_limit)


@lru_cache(maxsize=64)
def threshold_table(rules: Rules) -> Floats:
    """As the kernels take them: a row of `thresholds`, and one for a beam with half-joints."""
    return np.array([thresholds(rules), thresholds(without_dead_load_credit(rules))], dtype=np.float64)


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
