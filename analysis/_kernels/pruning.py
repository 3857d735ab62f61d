"""Which of a family's many sections could govern, so that only those are kept."""

import numpy as np

from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import REACTION
from analysis._kernels.sweep import BEAM, KIND, MIRROR
from analysis._kernels.verdicts import EFFECT, MEASURES, MOST_OVERLOAD, OF_AXLES, OF_TRAFFIC, OVERLOAD
from analysis.loading import Flags, Floats, Ints

# Other members set the weight that passes than set the verdict: with lighter axles, those that feel the traffic.
LIGHTER = (0.7, 0.4, 0.15)
_WORTH_LIGHTENING = 0.8
_WAYS = 5 + len(LIGHTER)


@inner
def lightened(effect: float, axles: float, alone: float, scale: float) -> float:
    """The effect is convex in the scale, so it lies between its tangent at full weight and its chord to no weight."""
    return effect - (1 - scale) * (axles + effect - alone) / 2


@kernel
def near_records(
    permit: Floats,
    baseline: tuple[Floats, Floats, Floats, Floats],
    table: Ints,
    steps: Ints,
    kinds: Ints,
    near: float,
) -> tuple[Flags, Floats]:
    """For each step and kind of beam: its worst section and sign, if that is near to the worst of all steps so far.

    Worst is judged on each girder, under no dead load and three weights of it, for uplift, and with lighter axles.
    Also returns each beam's worst ratio on each girder, under the heaviest.
    """
    designs, floor, unit_dead, dead_loads = baseline
    effects = permit[EFFECT]
    kept, of_beams = np.zeros((len(table), 2), np.bool_), np.zeros((len(effects), len(steps)))
    for girder in range(len(effects)):
        records, leading = np.zeros((kinds.max() + 1, _WAYS)), np.zeros((kinds.max() + 1, _WAYS))
        leaders = np.zeros(records.shape, np.int64)
        for row in range(len(table)):
            beam = table[row, BEAM]
            for side in range(2 if table[row, MIRROR] == 0 else 0):
                effect, design = effects[girder, row, side], max(designs[girder, row, side], floor[girder, row, side])
                signed_dead = unit_dead[row] * (1 - 2 * side) * dead_loads[girder, 0]
                dead = max(signed_dead, 0.0)
                lifts = max(max(-signed_dead, designs[girder, row, side]), 1e-3)
                lifting = effect if side and table[row, KIND] == REACTION else 0.0
                limit, loads = (
                    design + 0.03 * (design + dead),
                    (effect, permit[OF_AXLES, girder, row, side], permit[OF_TRAFFIC, girder, row, side]),
                )
                lighter = (lightened(*loads, LIGHTER[0]), lightened(*loads, LIGHTER[1]), lightened(*loads, LIGHTER[2]))
                above = (effect, effect + 0.4 * dead, effect + dead, effect + 4 * dead, lifting) + lighter  # noqa: RUF005
                below = (design, design + 0.4 * dead, design + dead, design + 4 * dead, lifts, limit, limit, limit)
                for index in range(_WAYS if effect > 0 else 0):
                    if index >= 5 and above[index] < _WORTH_LIGHTENING * limit:
                        break
                    if above[index] > leading[kinds[beam], index] * below[index]:
                        leading[kinds[beam], index] = above[index] / below[index]
                        leaders[kinds[beam], index] = 2 * row + side
                if above[3] > of_beams[girder, beam] * below[3]:
                    of_beams[girder, beam] = above[3] / below[3]
            if row + 1 == len(table) or steps[table[row + 1, BEAM]] != steps[beam]:
                for kind in range(len(records)):
                    for index in range(_WAYS):
                        if leading[kind, index] * (1 + near) > records[kind, index]:
                            kept[leaders[kind, index] // 2, leaders[kind, index] % 2] = True
                        records[kind, index], leading[kind, index] = max(records[kind, index], leading[kind, index]), 0
    return kept, of_beams


@kernel
def sets_record(worst: Floats, kinds: Ints) -> Flags:
    """The sections that beat all earlier ones of their kind in some measure."""
    records, sets = np.full((MEASURES, kinds.max() + 1), -1.0), np.zeros(len(kinds), np.bool_)
    for index in range(MOST_OVERLOAD):
        for row in range(len(kinds)):
            sets[row] |= worst[index, row] > records[index, kinds[row]]
            records[index, kinds[row]] = max(records[index, kinds[row]], worst[index, row])
    return sets


@kernel
def could_set_limit(worst: Floats, kinds: Ints, near: float) -> Flags:
    """The sections that do not pass, and that might allow less weight than all earlier ones of their kind."""
    records, could = np.ones(kinds.max() + 1), np.zeros(len(kinds), np.bool_)
    for row in range(len(kinds)):
        could[row] = worst[MOST_OVERLOAD, row] * (1 + near) > records[kinds[row]] and worst[OVERLOAD, row] < np.inf
        records[kinds[row]] = max(records[kinds[row]], worst[OVERLOAD, row])
    return could
