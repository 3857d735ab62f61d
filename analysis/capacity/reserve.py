"""The rating factor that a member needs before it clears a vehicle, where a line beam may under-read its effect.

Between three or more girders a load is shared by approximate methods. `benchmarks.shear_distribution` measures them
against a grillage, and these reserves cover the worst that it finds. A factor between 1 and the reserve neither
clears nor refuses.
"""

from collections.abc import Iterable

import numpy as np

from analysis.capacity.members import LoadedBridge
from analysis.capacity.places import Place
from analysis.capacity.steps import Block, State
from analysis.loading import Effect

IN_BENDING = 1.07
AT_A_SUPPORT = 1.04
# A cross-beam props the girder, so the shear beside it rises as it does beside a support. It shows most at midspan.
IN_SHEAR_AT_MIDSPAN = 1.7
RISES_FROM = 0.2  # of the span

_OF_SHEAR = ("shear", "strut", "web_shear", "transverse_stiffener", "flange_weld", "bearing_")


def needed_factor(effect: Effect, fraction: float = 0.0) -> float:
    """At this fraction of a span."""
    if effect in (Effect.SAGGING, Effect.HOGGING):
        return IN_BENDING
    from_support = min(fraction, 1 - fraction)
    return float(np.interp(from_support, (RISES_FROM, 0.5), (AT_A_SUPPORT, IN_SHEAR_AT_MIDSPAN)))


def least_factor(block: Block, effect: Effect) -> float:
    """Of the block's checks of strength that this effect bears on. A reaction bears on all of a support's."""
    factors = []
    for verification in block.verifications:
        is_of_shear = verification.check.startswith(_OF_SHEAR)
        is_relevant = effect is Effect.REACTION or is_of_shear == (effect is Effect.SHEAR)
        if verification.state is State.STRENGTH and is_relevant:
            factors.append(verification.factor)
    return min(factors, default=np.inf)


def without_reserve(bridge: LoadedBridge, blocks: Iterable[tuple[Place, Block]]) -> set[tuple[int, Effect]]:
    """The spans, each with an effect, on which some section of a girder has less than the factor needed."""
    if not bridge.shares_approximately:
        return set()
    lacking = set()
    for place, block in blocks:
        is_cantilever = not 1 <= place.span <= len(bridge.beam.spans_m)
        for effect in (Effect.SAGGING, Effect.HOGGING, Effect.SHEAR):
            if least_factor(block, effect) < needed_factor(effect, 0.0 if is_cantilever else place.fraction):
                lacking.add((place.span, effect))
    return lacking
