"""The members of a family without known spans, in parts, and the sections of each that can govern for a vehicle.

Running a vehicle over every section of every member is the costly step, and is done once for all classes and bridges.
Each class then keeps the few sections that come near to governing, and each bridge consults only those.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from analysis._kernels import lines, pruning, sweep
from analysis.beam import Beam
from analysis.comparison.family.girders import telling_girders
from analysis.dead_load import DeadLoad
from analysis.incomplete.shapes import ANY_SHAPE, lengths_m, members
from analysis.line_beam.effects import Bench
from analysis.line_beam.permit_load import Crossing
from analysis.line_beam.sections import FIFTHS, TENTHS, THIRDS, Sections
from analysis.loading import Flags, Ints
from analysis.rules import FamilyRanges
from analysis.structure import Scheme, Structure
from analysis.vehicle import Vehicle

# Shear on a cantilever jumps with each axle that fits, so the vehicle's own axle runs are tried as cantilevers.
TIPS = "tips"
TIPS_PART = -1
# Each scheme without and with cantilevers, then the shapes of other systems, then the tips.
KINDS = (*((str(scheme), ends) for scheme in Scheme for ends in (False, True)), (ANY_SHAPE, True), (TIPS, True))
# Parts go by deck length, so that a short bridge does not pay for the long ones.
_PART_ENDS_M = (64.0, 160.0, float("inf"))
# A section is kept if it comes this near to governing, on girders that are roughly the worst.
_NEAR, _ROUGHLY = 0.015, 0.06


@dataclass(frozen=True, eq=False)
class Part:
    sections: Sections
    steps: Ints  # for each beam: its step of `lengths_m`
    kinds: Ints  # and its place in KINDS
    whole: Ints  # the beams that have all their sections here


def length_step(length_m: float | None) -> int:
    return len(lengths_m()) if length_m is None else bisect_left(lengths_m(), length_m)


def last_step(part: int) -> int:
    return length_step(_PART_ENDS_M[part])


def parts_up_to(step: int) -> range:
    return range(TIPS_PART, next(part for part in range(len(_PART_ENDS_M)) if step <= last_step(part)) + 1)


def telling_part(crossing: Crossing, span_range_m: tuple[float, ...] | None, part: int) -> Part | None:
    if part == TIPS_PART:
        return _tips(crossing.vehicle, crossing.rules.family, span_range_m)
    return _pruned_part(crossing, span_range_m, part)


@lru_cache(maxsize=32)
def _whole_part(ranges: FamilyRanges, span_range_m: tuple[float, ...] | None, part: int) -> Part | None:
    first, last = last_step(part - 1) if part else -1, last_step(part)
    chosen = [member for member in members(ranges, span_range_m) if first < member[0] <= last]
    if not chosen:
        return None
    return Part(
        sections=Sections.of([shape.beam(longest_m) for _, shape, longest_m in chosen], TENTHS, THIRDS, FIFTHS, TENTHS),
        steps=np.array([step for step, _, _ in chosen]),
        kinds=np.array([KINDS.index((shape.kind, any(shape.cantilevers))) for _, shape, _ in chosen]),
        whole=np.arange(len(chosen)),
    )


@lru_cache(maxsize=64)
def _tips(vehicle: Vehicle, ranges: FamilyRanges, span_range_m: tuple[float, ...] | None) -> Part | None:
    """The root shear of a cantilever just long enough for each run of axles, on the lightest span that can hold it."""
    least_m, most_m = span_range_m or (ranges.min_simple_span_m, ranges.max_span_m)
    offsets_m, ratio = np.array(vehicle.offsets_m), ranges.max_cantilever_ratio
    runs_m = np.unique(np.abs(offsets_m[:, None] - offsets_m).round(4)) + 1e-4
    beams: Sequence[Beam] = [
        Beam((max(run_m / ratio, least_m),), (run_m, 0.0)) for run_m in runs_m[runs_m <= ratio * most_m].tolist()
    ]
    sections = Sections.of(beams, *[np.ones(1)] * 4)
    roots = (sections.table[:, sweep.KIND] == lines.SHEAR) & (sections.table[:, sweep.LEFT] == 0)
    steps = np.array([length_step(beam.length_m) for beam in beams])
    return Part(sections.take(np.flatnonzero(roots)), steps, np.full(len(beams), len(KINDS) - 1), np.arange(0))


@lru_cache(maxsize=512)
def _pruned_part(crossing: Crossing, span_range_m: tuple[float, ...] | None, part: int) -> Part | None:
    rules = crossing.rules
    whole = _whole_part(rules.family, span_range_m, part)
    if whole is None:
        return None
    sections, unknown = whole.sections, Structure()
    girders = telling_girders(unknown, DeadLoad.of(unknown, rules), crossing, _ROUGHLY)
    bench = Bench(sections, girders, rules, steel=False, shared=True)
    permit = crossing.permit(bench)
    beams = sections.table[:, sweep.BEAM]
    baseline = (bench.design, bench.floor, bench.unit_dead, girders.dead_factors)
    kept, of_beams = pruning.near_records(permit, baseline, sections.table, whole.steps, whole.kinds, _NEAR)
    best = np.zeros(len(whole.steps), dtype=np.bool_)
    # Which member is best depends on the deck, so it is sought on the mildest girder and on the worst.
    for ratios, kind in product((of_beams.min(axis=0), of_beams.max(axis=0)), range(len(KINDS))):
        own = np.flatnonzero(whole.kinds == kind)
        # The best member so far, wherever it improves by two hundredths, until one is within the design load.
        lowest = np.minimum.accumulate(np.floor(np.maximum(ratios[own], 0.99) * 50))
        best[own[np.flatnonzero(np.diff(lowest, prepend=np.inf))]] = True
    rows = best[beams] | _with_floors(kept, bench)
    return Part(sections.take(np.flatnonzero(rows)), whole.steps, whole.kinds, np.flatnonzero(best))


def _with_floors(kept: Flags, bench: Bench) -> Flags:
    """Floors come from the greatest design effect of a group and, for a small effect, from the sections around it."""
    groups, design = bench.sections.table[:, sweep.GROUP], bench.design[0]
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    greatest = np.maximum(design[:, 0], design[:, 1])
    peak = np.maximum.reduceat(greatest, starts)[groups]
    small = kept & (design < 1.2 * bench.rules.floor_reach_share * peak[:, None])
    rows, has_small = kept[:, 0] | kept[:, 1], np.logical_or.reduceat(small[:, 0] | small[:, 1], starts)
    return rows | has_small[groups] | (greatest == peak) & np.logical_or.reduceat(rows, starts)[groups]
