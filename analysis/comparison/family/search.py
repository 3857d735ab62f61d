"""The worst and the best of a family without known spans."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

import numpy as np

from analysis._kernels import pruning, sweep, verdicts
from analysis.comparison.family import parts
from analysis.comparison.family.girders import telling_girders
from analysis.comparison.governing import Worst
from analysis.dead_load import DeadLoad
from analysis.hashing import hashed_once
from analysis.line_beam.effects import Bench, Trial
from analysis.line_beam.permit_load import Crossing
from analysis.loading import Floats, Ints
from analysis.results import Reading
from analysis.structure import Structure

# The weight limit is read from a few trial weights, on the sections that a full weight picked out. So that the limit
# passes when it is tried itself, it is kept below their estimate, and the margin grows as the weight falls.
_SCALE_GUARD, _LIGHTER_MARGIN = 0.997, 0.02


@hashed_once
@dataclass(frozen=True)
class Family:
    """What is known apart from length and scheme."""

    span_range_m: tuple[float, ...] | None
    deck: Structure
    dead_load: DeadLoad
    steel: bool | None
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
    overload = measures.item(verdicts.OVERLOAD, measures[verdicts.OVERLOAD].argmax())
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

    _look_lighter(bench, trial, telling.kinds[beams], family.margin)
    rows = np.flatnonzero(pruning.sets_record(trial.worst, telling.kinds[beams]))
    overload, bench = trial.worst[verdicts.OVERLOAD, rows], bench.part(rows)
    trial = bench.trial(trial.loads, trial.crawl, family.margin)
    np.maximum(trial.worst[verdicts.OVERLOAD], overload, out=trial.worst[verdicts.OVERLOAD])
    reading = cache(partial(bench.reading, trial))
    return _Tried(reading, trial.worst, telling.steps[beams[rows]], telling.kinds[beams[rows]], tuple(best))


def _look_lighter(bench: Bench, trial: Trial, kinds: Ints, margin: float) -> None:
    """A lighter vehicle may do its worst from another position, so raise the overloads to what it shows there."""
    overload = trial.worst[verdicts.OVERLOAD]
    rows = pruning.could_set_limit(trial.worst, kinds, _LIGHTER_MARGIN).nonzero()[0]
    for scale in pruning.LIGHTER:
        if not len(rows):
            return
        wider = margin + _LIGHTER_MARGIN * (1 - scale)
        lighter = bench.part(rows, shared=True).trial(trial.loads, trial.crawl, wider, scale).worst[verdicts.OVERLOAD]
        overload[rows] = np.maximum(overload[rows], lighter / scale)
        rows = rows[(lighter > 1) & (lighter < np.inf)]
