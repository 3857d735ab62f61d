"""Which of a family's many sections could govern, so that only those are judged. It ranks, and decides nothing.

One ranking must serve every deck and policy, so sections are ranked in several ways: with four weights of dead load,
for uplift, and with three weights of lighter axles.
"""

import numpy as np

from analysis._kernels.girder_effects import OF_AXLES, OF_TRAFFIC, WHOLE
from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import REACTION
from analysis._kernels.sweep import BEAM, KIND, MIRROR
from analysis.loading import LEAST_EFFECT, SAME_RATIO, Flags, Floats, Ints

DEAD_MULTIPLES = (0.0, 0.4, 1.0, 4.0)
# Other members set the weight that passes than set the verdict: with lighter axles, those that feel the traffic.
LIGHTER_SCALES = (0.7, 0.4, 0.15)
# Lighter axles are ranked against the design effect and this share of the total, and only from this ratio up.
HEADROOM = 0.03
WORTH_LIGHTENING = 0.8
# They are ranked again by the limits that give no headroom: that on uplift, and that of a silent record, which leaves
# about this share of the dead load.
STRICT_DEAD_SHARE = 0.1

_UPLIFT = len(DEAD_MULTIPLES)
_FIRST_LIGHTER = _UPLIFT + 1
_FIRST_STRICT = _FIRST_LIGHTER + len(LIGHTER_SCALES)
_RANKINGS = _FIRST_STRICT + len(LIGHTER_SCALES)


@inner
def _challenge(leading: Floats, leaders: Ints, kind: int, ranking: int, above: float, below: float, place: int) -> None:
    """Make `place` the leader of a ranking if its ratio, `above` / `below`, beats the leader's."""
    if above > leading[kind, ranking] * below * (1 + SAME_RATIO):
        leading[kind, ranking] = above / below
        leaders[kind, ranking] = place


@kernel
def near_records(
    permit: Floats,
    design: Floats,
    floor: Floats,
    unit_dead: Floats,
    dead_factors: Floats,
    table: Ints,
    steps: Ints,
    kinds: Ints,
    near: float,
) -> tuple[Flags, Floats]:
    """By section and sign: whether it leads a ranking among the beams of its step and kind, on some girder, and comes
    within `near` of the record of the earlier steps. Also, by girder and beam, the worst ratio with the most dead load.
    """
    chosen = np.zeros(2 * len(table), np.bool_)
    worst_of_beams = np.zeros((len(design), len(steps)))
    for girder in range(len(design)):
        records = np.zeros((kinds.max() + 1, _RANKINGS))
        leading = np.zeros(records.shape)
        leaders = np.zeros(records.shape, np.int64)
        for row in range(len(table)):
            beam = table[row, BEAM]
            kind = kinds[beam]
            for side in range(2 if table[row, MIRROR] == 0 else 0):
                place = 2 * row + side
                effect = permit[WHOLE, girder, row, side]
                floored = max(design[girder, row, side], floor[girder, row, side])
                signed_dead = unit_dead[row] * (1 - 2 * side) * dead_factors[girder]
                dead = max(signed_dead, 0.0)

                most_dead = DEAD_MULTIPLES[-1] * dead
                if effect + most_dead > worst_of_beams[girder, beam] * (floored + most_dead):
                    worst_of_beams[girder, beam] = (effect + most_dead) / (floored + most_dead)
                if not effect > 0:
                    continue

                for ranking in range(_UPLIFT):
                    weight = DEAD_MULTIPLES[ranking] * dead
                    _challenge(leading, leaders, kind, ranking, effect + weight, floored + weight, place)

                strict = floored + STRICT_DEAD_SHARE * dead
                if side and table[row, KIND] == REACTION:
                    holding_down = max(max(-signed_dead, design[girder, row, side]), LEAST_EFFECT)
                    _challenge(leading, leaders, kind, _UPLIFT, effect, holding_down, place)
                    strict = min(strict, holding_down)

                # The effect is convex in the scale, so it lies between its tangent and its chord. Take their mean.
                slope = (permit[OF_AXLES, girder, row, side] + effect - permit[OF_TRAFFIC, girder, row, side]) / 2
                reference = floored + HEADROOM * (floored + dead)
                for index in range(len(LIGHTER_SCALES)):
                    lighter = effect - (1 - LIGHTER_SCALES[index]) * slope
                    if lighter >= WORTH_LIGHTENING * reference:
                        _challenge(leading, leaders, kind, _FIRST_LIGHTER + index, lighter, reference, place)
                    if lighter >= WORTH_LIGHTENING * strict:
                        _challenge(leading, leaders, kind, _FIRST_STRICT + index, lighter, strict, place)

            step_ends = row + 1 == len(table) or steps[table[row + 1, BEAM]] != steps[beam]
            for ended in range(len(records) if step_ends else 0):
                for ranking in range(_RANKINGS):
                    if leading[ended, ranking] * (1 + near) > records[ended, ranking]:
                        chosen[leaders[ended, ranking]] = True
                    records[ended, ranking] = max(records[ended, ranking], leading[ended, ranking])
                    leading[ended, ranking] = 0.0
    return chosen.reshape(-1, 2), worst_of_beams
