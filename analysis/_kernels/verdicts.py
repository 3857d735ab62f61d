"""From runs to effects on girders, and from effects to the measures that decide."""

from typing import Any

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import REACTION, SHEAR
from analysis._kernels.sweep import AREA, AXLES, BEAM, CLEARED, GROUP, KIND, SCOPE_DOWN, SCOPE_UP
from analysis.loading import Floats, Ints, Scope

# A section's measures, each the worst over girders and signs. All grow with danger.
LIVE = 0
TOTAL = 1  # under the lightest or the heaviest dead load, whichever is higher
SEVERITY = 2  # the total ratio, or the live one where that is under 1; plus EXCEEDS where the section does not pass
OVERLOAD = 3  # 1 / the factor on the axles that would just pass, were the vehicle to keep its position
UPLIFT = 4  # over 1 where a support lifts that the design load leaves down
HIDDEN = 5  # the excess that the floor hides, as a share of the floor
MOST_OVERLOAD = 6  # a bound on the overload from any position, for a section that does not pass
MEASURES = 7
EXCEEDS = 1000.0
ROUNDING = 1e-7
_HOGGING, _PIER_HOGGING = int(Scope.HOGGING), int(Scope.PIER_HOGGING)


# Layers of a permit effect: the whole, the part of the vehicle's axles, and what would remain if they weighed nothing.
EFFECT, OF_AXLES, OF_TRAFFIC = range(3)
# Columns of a load's factors, which have a row for each girder.
SHARE, LANE, CLEARED_LANE, FOOTWAY, STATIC_SHARE = range(5)


@inner
def girder_effect(
    run: Floats, weights: Floats, row: int, side: int, factors: Floats, girder: int, scale: float
) -> float:
    """`weights` are each section's factors on axles, lane loads and footways."""
    share = weights[0, row] * factors[girder, SHARE] * scale + factors[girder, STATIC_SHARE]
    cleared = weights[1, row] * factors[girder, CLEARED_LANE] * run[row, side, CLEARED]
    lanes = weights[1, row] * factors[girder, LANE] + weights[2, row] * factors[girder, FOOTWAY]
    return max(share * run[row, side, AXLES] - cleared, 0.0) + lanes * run[row, side, AREA]


@kernel
def keep_worse(effects: Floats, run: Floats, table: Ints, factors: Floats, weights: Floats, scope: int) -> None:
    """Put a design case into effects[girder, section, sign] where it is worse, and where its axles have a weight."""
    for row in range(len(table)):
        for side in range(2):
            own = table[row, SCOPE_DOWN if side else SCOPE_UP]
            if own == _PIER_HOGGING and run[row, 0, AREA] >= run[row, 1, AREA]:
                own = _HOGGING
            if own & scope and weights[0, row]:
                for girder in range(len(factors)):
                    effect = girder_effect(run, weights, row, side, factors, girder, 1.0)
                    effects[girder, row, side] = max(effects[girder, row, side], effect)


@kernel
def add_case(permit: Floats, run: Floats, factors: Floats, weights: Floats, is_own: bool, scale: float) -> None:
    """Add a case to each layer of `permit`, by girder, section and sign. The vehicle's own axles take `scale`."""
    for girder in range(len(factors)):
        own_share = factors[girder, SHARE] * scale * is_own
        for row in range(len(run)):
            for side in range(2):
                effect = girder_effect(run, weights, row, side, factors, girder, scale if is_own else 1.0)
                permit[EFFECT, girder, row, side] += effect
                permit[OF_AXLES, girder, row, side] += weights[0, row] * own_share * run[row, side, AXLES]
                alone = girder_effect(run, weights, row, side, factors, girder, 0.0) if is_own else effect
                permit[OF_TRAFFIC, girder, row, side] += alone


@inner
def greatest_near(design: Floats, x_m: Floats, row: int, side: int, end: int, reach: float) -> float:
    """The greatest design effect within reach of a section, towards the row `end`, linear between sections."""
    step, greatest, near = 1 if end > row else -1, design[row, side], 0.0
    for other in range(row + step, end + step if end != row else row + step, step):
        far = abs(x_m[other] - x_m[row])
        if far > reach:
            last = design[other - step, side]
            return max(greatest, last + (design[other, side] - last) * (reach - near) / (far - near))
        greatest, near = max(greatest, design[other, side]), far
    return greatest


@kernel
def floors(
    design: Floats,
    table: Ints,
    x_m: Floats,
    span_m: Floats,
    share: float,
    reach_share: float,
    reach_m: float,
    reach_span_m: float,
) -> Floats:
    """The least design effect that a ratio may divide by, from the greatest of the section's group and those near."""
    floor = np.empty(design.shape)
    for girder in range(len(design)):
        own, first, greatest = design[girder], 0, 0.0
        for last in range(len(table)):
            greatest = max(greatest, max(own[last, 0], own[last, 1]))
            if last + 1 == len(table) or table[last + 1, GROUP] != table[last, GROUP]:
                for row in range(first, last + 1):
                    reach = reach_m * min(3 - 2 * span_m[row] / reach_span_m, 1.0)
                    for side in range(2):
                        near = 0.0
                        if reach > 0 and own[row, side] < reach_share * greatest:
                            before = greatest_near(own, x_m, row, side, first, reach)
                            near = max(before, greatest_near(own, x_m, row, side, last, reach))
                        floor[girder, row, side] = max(max(share * greatest, min(near, reach_share * greatest)), 1e-3)
                first, greatest = last + 1, 0.0
    return floor


@kernel
def floor_near_tips(
    floor: Floats,
    rows: Ints,
    tip_m: Floats,
    spread_m: float,
    runs_m: Floats,
    runs_kn: Floats,
    factors: Floats,
    weights: Floats,
) -> None:
    """Shear on a cantilever only counts axles. A design axle whose tyres and their spread reach it counts too.

    `runs_kn` is the heaviest run of design axles that fits in each of the rising lengths `runs_m`.
    """
    for row in rows:
        run = 0
        while run + 1 < len(runs_m) and runs_m[run + 1] <= tip_m[row] + spread_m:
            run += 1
        for girder in range(len(factors)):
            beside = (factors[girder, LANE] - factors[girder, CLEARED_LANE]) * tip_m[row] * weights[1, row]
            shear = factors[girder, SHARE] * runs_kn[run] * weights[0, row] + beside
            for side in range(2):
                floor[girder, row, side] = max(floor[girder, row, side], shear)


@inner
def allowed(design: Any, dead: Any, live_limit: float, total_limit: float) -> Any:
    """The greatest permit effect that passes. Its `py_func` takes arrays."""
    return np.maximum(live_limit * design, total_limit * (design + dead) - dead) * (1 + ROUNDING)


@inner
def keep_greater(worst: Floats, which: Ints, index: int, row: int, found: float, where: int) -> None:
    greater = found > worst[index, row]
    worst[index, row] = found if greater else worst[index, row]
    which[index, row] = where if greater else which[index, row]


@kernel
def measure(
    results: tuple[Floats, Ints, Floats],
    permit: Floats,
    baseline: tuple[Floats, Floats, Floats, Floats],
    table: Ints,
    spans_m: tuple[Floats, Floats],
    limits: tuple[float, float],
    margin: float,
) -> None:
    """Fill zeroed `results`: each section's measures; 2 × girder + sign for each; each beam's worst total ratio on
    each girder.

    `baseline` is the design effect, its floor, the signed effect of a unit dead load, and each girder's least and
    greatest dead load. The margin raises the permit effect, and lowers it for the last result, which is there to show
    that even a family's best member fails. `spans_m` holds each section's span, and the longest for each girder.
    """
    worst, which, of_beams = results
    designs, floor, unit_dead, dead_loads = baseline
    first_beam, lowered = table[0, BEAM], 1 / (1 + margin)
    for girder in range(len(designs)):
        for row in range(len(table)):
            for side in range(2):
                effect = permit[EFFECT, girder, row, side] * (1 + margin)
                if effect <= 0:
                    continue
                signed_dead = unit_dead[row] * (1 - 2 * side)
                dead = max(signed_dead, 0.0) * dead_loads[girder, 0]
                heavy = max(signed_dead, 0.0) * dead_loads[girder, 1]
                unfloored = designs[girder, row, side]
                design = max(unfloored, floor[girder, row, side])
                least, beam = permit[EFFECT, girder, row, side] * lowered, table[row, BEAM] - first_beam
                at_least = (least + heavy) / (design + heavy) if least > limits[0] * design else 0.0
                of_beams[girder, beam] = max(of_beams[girder, beam], at_least)
                if spans_m[0][row] > spans_m[1][girder]:
                    continue
                live, total, where = effect / design, (effect + dead) / (design + dead), 2 * girder + side
                limit = allowed(design, dead, limits[0], limits[1])
                severity = total + EXCEEDS if effect > limit else min(live, total)
                if unfloored < design and limit >= effect > allowed(unfloored, dead, limits[0], limits[1]):
                    keep_greater(worst, which, HIDDEN, row, (effect - unfloored) / design, where)
                held_down = -signed_dead * dead_loads[girder, 0]
                # Among a family's members there is always one whose weight just holds the design load down.
                if table[row, KIND] == REACTION and side and (margin > 0 or unfloored <= held_down):
                    lifts = max(max(held_down, allowed(unfloored, 0.0, limits[0], limits[1])), 1e-3)
                    keep_greater(worst, which, UPLIFT, row, effect / lifts, where)
                    limit = min(limit, lifts)
                axles = permit[OF_AXLES, girder, row, side] * (1 + margin)
                room = limit - (effect - axles)
                overload = axles / room if room > 0 else np.inf
                if effect > limit:
                    # The effect is convex in the axles' weight, so it lies under its chord.
                    alone = permit[OF_TRAFFIC, girder, row, side] * (1 + margin)
                    most = (effect - alone) / (limit - alone) if limit > alone else np.inf
                    keep_greater(worst, which, MOST_OVERLOAD, row, most, where)
                total = max(total, (effect + heavy) / (design + heavy))
                if not effect + design + dead < np.inf:
                    live = total = severity = overload = np.inf
                keep_greater(worst, which, LIVE, row, live, where)
                keep_greater(worst, which, TOTAL, row, total, where)
                keep_greater(worst, which, SEVERITY, row, severity, where)
                keep_greater(worst, which, OVERLOAD, row, overload, where)


@kernel
def girder_peaks(permit: Floats, design: Floats, table: Ints) -> Floats:
    """The greatest sagging, hogging and shear on the first beam: the permit's, then the design's."""
    peaks = np.zeros((3, 2))
    for row in range(len(table)):
        for side in range(2 if table[row, BEAM] == 0 and table[row, KIND] != REACTION else 0):
            effect = 2 if table[row, KIND] == SHEAR else side
            peaks[effect, 0] = max(peaks[effect, 0], permit[row, side])
            peaks[effect, 1] = max(peaks[effect, 1], design[row, side])
    return peaks
