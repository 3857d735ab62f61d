"""Of the hundreds of girders that an unknown deck could have, the few that speak for all."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis.caching import sized_cache
from analysis.codes import DesignLoad
from analysis.comparison import acceptance
from analysis.comparison.limits import Limits, line_beam_limits
from analysis.comparison.ratios import Respect, first_greatest, proven_ratios, ratios_of, worse_sign
from analysis.comparison.weight_limit import overload
from analysis.dead_load import DeadLoad
from analysis.incomplete.decks import SPANS_M, lane_changes_m, possible_girders, spacings_for
from analysis.incomplete.shapes import hinged
from analysis.line_beam.design_effects import DesignEffects, design_effects
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.permit_effects import PermitEffects, PermitLoad, permit_effects
from analysis.line_beam.sections import Sections, SharedRows
from analysis.loading import LEAST_EFFECT, Ints
from analysis.rules import Rules
from analysis.structure import Structure

# A girder speaks for another whose ratios it comes this close to. The margins cover the difference.
CLOSE = 0.003


def every_girder(deck: Structure, dead_load: DeadLoad, code: DesignLoad, rules: Rules) -> Girders:
    """The girders of every deck that this cross-section could be."""
    changes_m = lane_changes_m(code, rules.family) if deck.roadway_width_m is None else ()
    classed = replace(deck, design_class=code.name) if code.uses_wheel_fractions else deck
    placed = possible_girders(classed, rules.family, changes_m, spacings_for(code, deck))
    return Girders.of(placed, dead_load, code)


# benchmarks.assessment, 3,000 bridges: saves about 4 s.
@lru_cache(maxsize=2048)
def critical_girders(deck: Structure, dead_load: DeadLoad, load: PermitLoad, close: float = CLOSE) -> Girders:
    """Enough girders that, at every sample section, one is `close` to the worst; and the best for each sample beam."""
    design = _sample_design_effects(deck, dead_load, load.code, load.rules)
    if len(design.girders) <= 2:
        return design.girders

    effects = permit_effects(design, load)
    limits = line_beam_limits(design)
    chosen = _covering(_worst_somewhere(effects, limits), effects, limits, close)
    if close <= CLOSE:
        proven = proven_ratios(effects.whole, limits, 0.0, design.sections)
        fails_on_every_girder = proven.min(axis=0) > 0
        chosen.update(first_greatest(-proven)[fails_on_every_girder].tolist())
        if not fails_on_every_girder.all():
            # Without a girder that does not fail, those chosen could seem to prove that all do.
            chosen.add(int(first_greatest(-proven.sum(axis=1))))
    return design.girders.only(sorted(chosen))


# `cached_envelopes` knows sections by identity, so there must be only one of these.
@lru_cache(maxsize=1)
def _sample_sections() -> Sections:
    """A few sections of every sort and size."""
    beams = [hinged((span_m, span_m), (0.3 * span_m, 0.0), (), 0.0) for span_m in SPANS_M]
    places = np.array([0.0, 0.5, 1.0])
    return Sections.of(beams, on_spans=places, on_arms=places, on_cantilevers=places, near_peak=places)


# benchmarks.assessment, 3,000 bridges: saves about 0.5 s.
@sized_cache
def _sample_design_effects(deck: Structure, dead_load: DeadLoad, code: DesignLoad, rules: Rules) -> DesignEffects:
    girders = every_girder(deck, dead_load, code, rules)
    sections = _sample_sections()
    return design_effects(sections, girders, rules, steel=False, shared=SharedRows(sections))


def _worst_somewhere(effects: PermitEffects, limits: Limits) -> Ints:
    """The girders that are the worst at some section, in some respect."""
    ratios = ratios_of(effects.whole, limits)
    excess = ratios[Respect.EXCESS]
    deciding = np.where(excess.any(axis=(0, 2))[:, None], excess, ratios[Respect.USAGE])
    respects = (ratios[Respect.LIVE], ratios[Respect.HIGHEST_TOTAL], deciding, overload(effects, limits))
    return np.unique([first_greatest(worse_sign(respect)) for respect in respects])


def _covering(candidates: Ints, effects: PermitEffects, limits: Limits, close: float) -> set[int]:
    """A greedy set cover: take the girder that is close to the worst in most places, until no place is left."""
    permit = effects.whole[candidates]
    design = limits.floored_design[candidates]
    deads = (np.zeros_like(design), limits.dead[candidates], limits.most_dead[candidates])
    respects = [acceptance.total_ratio(permit, design, dead) for dead in deads]
    if effects.design.girders.widened_shares.any():
        # The weight that a widening added lowers the limit, and shows in none of those ratios.
        respects.append(permit / np.maximum(limits.ceiling[candidates], LEAST_EFFECT))
    ratios = np.stack(respects, axis=1)
    ratios *= limits.counted[candidates, None]
    ratios = ratios.reshape(len(candidates), -1)

    covers = ratios >= (1 - close) * ratios.max(axis=0)
    chosen = set()
    while covers.size:
        widest = int(covers.sum(axis=1).argmax())
        chosen.add(int(candidates[widest]))
        covers = covers[:, ~covers[widest]]
    return chosen
