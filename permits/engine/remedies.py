"""The highest gross weight that passes."""

import math
from collections.abc import Callable, Sequence

from permits.engine.findings import Finding, Note

STEPS_PER_TONNE = 10


def rounded_down_t(gross_t: float) -> float | None:
    """None where nothing is left."""
    return math.floor(gross_t * STEPS_PER_TONNE + 1e-8) / STEPS_PER_TONNE or None


def highest_gross_t(
    gross_t: float, stops: Sequence[Finding], passes_at: Callable[[float], bool], *, search: bool = False
) -> float | None:
    """From the findings' own limits where each has one, and by bisection otherwise."""
    scales = [finding.max_scale for finding in stops if finding.max_scale is not None]
    if len(scales) == len(stops) and not search:
        return rounded_down_t(gross_t * min(scales))
    if 0 in scales and not search:
        return None
    # A lighter vehicle never does worse, so the weights that pass are all below those that do not.
    good, bad = 0, math.ceil(gross_t * STEPS_PER_TONNE)
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if passes_at(middle / STEPS_PER_TONNE) else (good, middle)
    return good / STEPS_PER_TONNE or None


def why_no_weight(stops: Sequence[Finding]) -> Note:
    hopeless = [finding for finding in stops if finding.max_scale == 0] or stops
    if all(finding.code == "class_unknown" for finding in hopeless):
        return Note("no_weight_without_class")
    if all(finding.check == "comparison" and "effect" in finding.values for finding in hopeless):
        return Note("no_weight_with_traffic")
    return Note("no_weight", {"checks": list(dict.fromkeys(finding.check for finding in hopeless))})
