"""Of the hundreds of girders that an unknown deck could have, the few that speak for all."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis._kernels import verdicts
from analysis.caching import sized_cache
from analysis.codes import DesignLoad
from analysis.dead_load import DeadLoad
from analysis.incomplete.decks import SPANS_M, lane_changes_m, possible_girders, spacings_for
from analysis.incomplete.shapes import hinged
from analysis.line_beam.effects import Bench
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.permit_load import Crossing
from analysis.line_beam.sections import Sections
from analysis.rules import Rules
from analysis.structure import Structure

# A girder speaks for another whose ratios it comes this close to. The margins cover the difference.
CLOSE = 0.003


@lru_cache(maxsize=1)
def _probe() -> Sections:
    """A few sections of every sort and size."""
    ends = np.array([0.0, 0.5, 1.0])
    return Sections.of([hinged((span_m, span_m), (0.3 * span_m, 0.0), (), 0.0) for span_m in SPANS_M], *[ends] * 4)


def every_girder(deck: Structure, dead_load: DeadLoad, code: DesignLoad, rules: Rules) -> Girders:
    changes_m = lane_changes_m(code, rules.family) if deck.roadway_width_m is None else ()
    classed = replace(deck, design_class=code.name) if code.uses_wheel_fractions else deck
    return Girders.of(possible_girders(classed, rules.family, changes_m, spacings_for(code, deck)), dead_load, code)


@sized_cache(0.15)
def _probe_bench(deck: Structure, dead_load: DeadLoad, code: DesignLoad, rules: Rules) -> Bench:
    return Bench(_probe(), every_girder(deck, dead_load, code, rules), rules, steel=False, shared=True)


@lru_cache(maxsize=4096)
def telling_girders(deck: Structure, dead_load: DeadLoad, crossing: Crossing, close: float = CLOSE) -> Girders:
    """Enough girders that one is close to the worst at every section of the probe, and one to the best."""
    bench = _probe_bench(deck, dead_load, crossing.code, crossing.rules)
    girders = bench.girders
    if len(girders.girders) <= 2:
        return girders
    trial = crossing.trial(bench)
    found = np.unique(trial.which[: verdicts.OVERLOAD + 1] // 2)
    permit, design = trial.effects[found], np.maximum(bench.design[found], bench.floor[found])
    adverse = np.maximum(np.stack([bench.unit_dead, -bench.unit_dead], axis=1), 0.0)
    light, heavy = (adverse * factor[:, None, None] for factor in girders.dead_factors[found].T)
    applies = (bench.sections.main_span_m <= girders.longest_spans_m[found, None])[:, :, None]
    ratios = np.stack([applies * (permit + dead) / (design + dead) for dead in (0.0, light, heavy)], axis=1)
    ratios = ratios.reshape(len(found), -1)
    covers, kept = ratios >= (1 - close) * ratios.max(axis=0), set()
    while covers.size:
        most = int(covers.sum(axis=1).argmax())
        kept.add(int(found[most]))
        covers = covers[:, ~covers[most]]
    if close <= CLOSE:
        kept.update(trial.of_beams.argmin(axis=0)[trial.of_beams.min(axis=0) > 0].tolist())
    return girders.only(sorted(kept))
