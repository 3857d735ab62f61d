"""The rankings of a family's sections, each as a whole array."""

from itertools import product

import numpy as np

from analysis._kernels.lines import REACTION
from analysis._kernels.pruning import DEAD_MULTIPLES, HEADROOM, LIGHTER_SCALES, STRICT_DEAD_SHARE, WORTH_LIGHTENING
from analysis._kernels.sweep import BEAM, KIND, MIRROR
from analysis.loading import LEAST_EFFECT, SAME_RATIO, SIGNS, Flags, Floats, Ints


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
    effect, of_axles, of_traffic = permit
    floored = np.maximum(design, floor)
    signed_dead = unit_dead[:, None] * SIGNS * dead_factors[:, None, None]
    dead = np.maximum(signed_dead, 0.0)
    beams = table[:, BEAM]
    is_original = (table[:, MIRROR] == 0)[:, None]

    rankings = [(effect + multiple * dead) / (floored + multiple * dead) for multiple in DEAD_MULTIPLES]
    with_most_dead = rankings[-1] * is_original
    worst_of_beams = np.array([with_most_dead[:, beams == beam].max(axis=(1, 2)) for beam in range(len(steps))]).T

    is_uplift = np.outer(table[:, KIND] == REACTION, SIGNS < 0)
    holding_down = np.maximum(np.maximum(-signed_dead, design), LEAST_EFFECT)
    rankings.append(is_uplift * effect / holding_down)
    strict = np.minimum(floored + STRICT_DEAD_SHARE * dead, np.where(is_uplift, holding_down, np.inf))
    for scale in LIGHTER_SCALES:
        by_tangent = effect - (1 - scale) * of_axles
        by_chord = of_traffic + scale * (effect - of_traffic)
        for reference in (floored + HEADROOM * (floored + dead), strict):
            lighter = (by_tangent + by_chord) / 2 / reference
            rankings.append(lighter * (lighter >= WORTH_LIGHTENING))

    chosen = np.zeros((len(table), 2), np.bool_)
    for ranking, girder, kind in product(rankings, range(len(design)), np.unique(kinds)):
        ratios = ranking[girder] * is_original * (effect[girder] > 0)
        record = 0.0
        for step in np.unique(steps):
            competing = ratios * ((steps[beams] == step) & (kinds[beams] == kind))[:, None]
            if competing.max() * (1 + near) > record:
                chosen.flat[(competing * (1 + SAME_RATIO) >= competing.max()).argmax()] = True
            record = max(record, competing.max())
    return chosen, worst_of_beams
