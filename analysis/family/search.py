"""The search over a family: which girders and sections can govern for one vehicle, and what they say.

Running a vehicle over every section of every member is the costly step. It is done once for all classes and
bridges. Each class then keeps the few sections that come near to governing, and each bridge consults only those.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.beam import Beam
from analysis.bench import Bench, Trial
from analysis.codes import DesignLoad
from analysis.dead_load import DeadLoad
from analysis.family.decks import lane_changes_m, possible_girders
from analysis.family.shapes import ANY_SHAPE, hinged, lengths_m, members
from analysis.girder_loads import Girders
from analysis.kernels import sweep, verdicts
from analysis.loading import Floats, Ints
from analysis.rules import FamilyRanges, Rules
from analysis.sections import TENTHS, Sections
from analysis.structure import Scheme, Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

# Each scheme without and with cantilevers, then the shapes of other systems.
KINDS = (*((str(scheme), ends) for scheme in Scheme for ends in (False, True)), (ANY_SHAPE, True))
# The family is searched in parts, by deck length, so that a short bridge does not pay for the long ones.
_PART_ENDS_M = (32.0, 64.0, 160.0, float("inf"))
# A section is kept if this much more load would make it govern.
_NEAR = 0.015
_ON_ARMS = np.array([0.0, 0.25, 0.5, 0.75, 1.0])
_LIGHTER = (0.75, 0.5, 0.3, 0.15)


@dataclass(frozen=True)
class Crossing:
    """What is tried, on what class, under which rules."""

    vehicle: Vehicle
    traffic: Traffic
    code: DesignLoad
    rules: Rules

    def __hash__(self) -> int:
        return hash((self.vehicle, self.code.name))

    def trial(self, bench: Bench, margin: float = 0.0) -> Trial:
        loads = bench.girders.permit_loads(self.vehicle, self.rules, self.traffic, bench.sections.longest_deck_m)
        return bench.trial(loads, self.traffic.crawl, margin)


@dataclass(frozen=True, eq=False)
class Part:
    sections: Sections
    steps: Ints  # for each beam: its step of `lengths_m`
    kinds: Ints  # and its place in KINDS
    whole: Ints  # the beams that have all their sections here


def sampled_sections(beams: list[Beam] | tuple[Beam, ...]) -> Sections:
    return Sections.of(beams, TENTHS, _ON_ARMS, TENTHS)


def length_step(length_m: float | None) -> int:
    return len(lengths_m()) if length_m is None else bisect_left(lengths_m(), length_m)


def last_step(part: int) -> int:
    return length_step(_PART_ENDS_M[part])


def parts_up_to(step: int) -> range:
    return range(next(part for part in range(len(_PART_ENDS_M)) if step <= last_step(part)) + 1)


@lru_cache(maxsize=32)
def _whole_part(ranges: FamilyRanges, span_range_m: tuple[float, ...] | None, part: int) -> Part | None:
    first, last = last_step(part - 1) if part else -1, last_step(part)
    chosen = [member for member in members(ranges, span_range_m) if first < member[0] <= last]
    if not chosen:
        return None
    return Part(
        sections=sampled_sections([shape.beam(longest_m) for _, shape, longest_m in chosen]),
        steps=np.array([step for step, _, _ in chosen]),
        kinds=np.array([KINDS.index((shape.kind, any(shape.cantilevers))) for _, shape, _ in chosen]),
        whole=np.arange(len(chosen)),
    )


@lru_cache(maxsize=1)
def _probe() -> Sections:
    """A few sections of every sort and size, to tell which decks matter."""
    ends = np.array([0.0, 0.5, 1.0])
    beams = [hinged((span_m, span_m), (0.3 * span_m, 0.0), (), 0.0) for span_m in (2, 5, 10, 20, 40, 80, 200)]
    return Sections.of(beams, ends, ends, ends)


@lru_cache(maxsize=4096)
def _probe_bench(deck: Structure, dead_load: DeadLoad, code: DesignLoad, rules: Rules) -> Bench:
    changes_m = lane_changes_m(code, rules.family) if deck.roadway_width_m is None else ()
    girders = Girders.of(possible_girders(deck, rules.family, changes_m), dead_load, code)
    return Bench(_probe(), girders, rules, steel=False, shared=True)


@lru_cache(maxsize=4096)
def telling_girders(deck: Structure, dead_load: DeadLoad, crossing: Crossing) -> Girders:
    """Of all the girders that a deck could have, those that are the worst or the best somewhere."""
    bench = _probe_bench(deck, dead_load, crossing.code, crossing.rules)
    trial = crossing.trial(bench)
    worst = np.unique(trial.which[: verdicts.OVERLOAD + 1] // 2).tolist()
    return bench.girders.only(sorted({*worst, *trial.of_beams.argmin(axis=0).tolist()}))


@lru_cache(maxsize=512)
def _telling_part(crossing: Crossing, span_range_m: tuple[float, ...] | None, part: int) -> Part | None:
    rules = crossing.rules
    whole = _whole_part(rules.family, span_range_m, part)
    if whole is None:
        return None
    sections = whole.sections
    beams, groups = sections.table[:, sweep.BEAM], sections.table[:, sweep.GROUP]
    kinds = whole.kinds[beams]
    bench = Bench(
        sections,
        telling_girders(Structure(), DeadLoad.of(Structure(), rules), crossing),
        rules,
        steel=False,
        shared=True,
    )
    loads = bench.girders.permit_loads(crossing.vehicle, rules, crossing.traffic, sections.longest_deck_m)
    kept = np.zeros(len(sections), dtype=np.bool_)
    best = np.zeros(len(whole.steps), dtype=np.bool_)
    trial = bench.trial(loads, crossing.traffic.crawl, margin=1e-9)
    verdicts.near_records(
        kept,
        (trial.effects, bench.floor, bench.design, bench.unit_dead, bench.girders.dead_factors),
        sections.table,
        kinds,
        _NEAR,
    )
    for kind in range(len(KINDS)):
        own = np.flatnonzero(whole.kinds == kind)
        # The best member so far, wherever it improves by a hundredth.
        lowest = np.minimum.accumulate(np.floor(trial.of_beams.min(axis=0)[own] * 100))
        best[own[np.flatnonzero(np.diff(lowest, prepend=np.inf))]] = True
    kept |= best[beams]
    # A floor comes from the greatest design effect of its group, so that section must come along.
    greatest = bench.design[0].max(axis=1)
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    sets_floor = greatest == np.repeat(np.maximum.reduceat(greatest, starts), np.diff(starts, append=len(groups)))
    kept |= sets_floor & np.isin(groups, groups[kept])
    return Part(sections.take(np.flatnonzero(kept)), whole.steps, whole.kinds, np.flatnonzero(best))


@dataclass(frozen=True, eq=False)
class Searched:
    """One part of a family with one vehicle on it, ready to be asked about any length."""

    bench: Bench
    trial: Trial
    steps: Ints  # for each section
    kinds: Ints
    overload: Floats
    best: tuple[tuple[int, int, float], ...]  # step, kind and lowest total ratio of each whole member


@lru_cache(maxsize=4096)
def searched(
    crossing: Crossing,
    deck: Structure,
    dead_load: DeadLoad,
    span_range_m: tuple[float, ...] | None,
    part: int,
    steel: bool,
    margin: float,
) -> Searched | None:
    telling = _telling_part(crossing, span_range_m, part)
    if telling is None:
        return None
    girders = telling_girders(deck, dead_load, crossing)
    bench = Bench(telling.sections, girders, crossing.rules, steel=steel, shared=True)
    trial = crossing.trial(bench, margin)
    overload = trial.worst[verdicts.OVERLOAD]
    # A lighter vehicle may do its worst from another position, so look again at the weights that matter.
    for scale in _LIGHTER:
        if np.any((overload > 0.85 / scale) & np.isfinite(overload)):
            lighter = bench.trial(trial.loads, trial.crawl, margin, scale).worst[verdicts.OVERLOAD]
            overload = np.where(overload > 1, np.maximum(overload, lighter / scale), overload)
    beams = telling.sections.table[:, sweep.BEAM]
    lowest = trial.of_beams.min(axis=0)[telling.whole - beams[0]]
    best = zip(
        telling.steps[telling.whole].tolist(), telling.kinds[telling.whole].tolist(), lowest.tolist(), strict=True
    )
    return Searched(bench, trial, telling.steps[beams], telling.kinds[beams], overload, tuple(best))
