"""The worst and the best of a family without known spans."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

import numpy as np

from analysis.bench import Bench
from analysis.dead_load import DeadLoad
from analysis.family import parts
from analysis.family.crossing import Crossing
from analysis.family.girders import telling_girders
from analysis.hashing import hashed_once
from analysis.kernels import sweep, verdicts
from analysis.loading import Floats, Ints
from analysis.results import Reading
from analysis.structure import Structure
from analysis.worst import Worst

_LIGHTER = (0.7, 0.4, 0.15)
# The weight limit is read from those few trial weights, so it is kept this far below their estimate.
_SCALE_GUARD = 0.997


@hashed_once
@dataclass(frozen=True)
class Family:
    """What is known apart from length and scheme."""

    span_range_m: tuple[float, ...] | None
    deck: Structure
    dead_load: DeadLoad
    steel: bool
    margin: float


@dataclass(frozen=True)
class Search:
    """Bridges with equal searches share their result."""

    family: Family
    step: int  # of `shapes.lengths_m`
    kinds: tuple[bool, ...]  # which of `parts.KINDS` fit the record


@dataclass(frozen=True, eq=False)
class _Tried:
    """One part of a family with one vehicle on it, ready to be asked about any length and scheme."""

    reading: Callable[[int, int], Reading]
    worst: Floats
    steps: Ints  # for each section
    kinds: Ints
    best: tuple[tuple[int, int, float], ...]  # step, kind and lowest total ratio of each whole member


@lru_cache(maxsize=1 << 14)
def search(wanted: Search, crossing: Crossing) -> Worst:
    # Every longer bridge asks the same of a shorter part.
    found = [
        _part_up_to(wanted.family, min(wanted.step, parts.last_step(part)), wanted.kinds, crossing, part)
        for part in parts.parts_up_to(wanted.step)
        if part == parts.TIPS_PART or any(wanted.kinds[:-1])
    ]
    if any(found[1:] or found):
        return Worst.of_all([worst for worst in found if worst])
    # A bridge shorter than every member of its scheme is taken as the shortest of them.
    return search(replace(wanted, step=wanted.step + 1), crossing)


@lru_cache(maxsize=1 << 14)
def _part_up_to(family: Family, step: int, kinds: tuple[bool, ...], crossing: Crossing, part: int) -> Worst | None:
    tried = _tried(family, crossing, part)
    if tried is None:
        return None
    fits = (tried.steps <= step) & np.array(kinds)[tried.kinds]
    if not fits.any():
        return None
    measures = np.where(fits, tried.worst, -1.0)
    overload = float(measures[verdicts.OVERLOAD].max())
    best = min((ratio for at, kind, ratio in tried.best if at <= step and kinds[kind]), default=math.inf)
    return Worst.of(tried.reading, measures, _SCALE_GUARD / overload if overload > 1 else 1.0, best)


@lru_cache(maxsize=1024)
def _tried(family: Family, crossing: Crossing, part: int) -> _Tried | None:
    telling = parts.telling_part(crossing, family.span_range_m, part)
    if telling is None:
        return None
    girders = telling_girders(family.deck, family.dead_load, crossing)
    bench = Bench(telling.sections, girders, crossing.rules, steel=family.steel, shared=True)
    trial = crossing.trial(bench, family.margin)
    beams, whole = telling.sections.table[:, sweep.BEAM], telling.whole
    lowest = trial.of_beams.min(axis=0)[whole - beams[0]]
    best = zip(telling.steps[whole].tolist(), telling.kinds[whole].tolist(), lowest.tolist(), strict=True)

    rows = np.flatnonzero(verdicts.sets_record(trial.worst, telling.kinds[beams]))
    bench = bench.part(rows)
    trial = bench.trial(trial.loads, trial.crawl, family.margin)
    overload = trial.worst[verdicts.OVERLOAD]
    # A lighter vehicle may do its worst from another position, so look again at the weights that matter.
    for scale in _LIGHTER:
        if np.any((overload > 0.8 / scale) & np.isfinite(overload)):
            lighter = bench.trial(trial.loads, trial.crawl, family.margin, scale).worst[verdicts.OVERLOAD]
            np.maximum(overload, lighter / scale, out=overload, where=overload > 1)
    reading = cache(partial(bench.reading, trial))
    return _Tried(reading, trial.worst, telling.steps[beams[rows]], telling.kinds[beams[rows]], tuple(best))
