"""The members of a family, in parts by length, and the sections of each part that can govern for a vehicle.

Running a vehicle over every section of every member is the costly step, and is done once for all classes and bridges.
Each class then keeps the few sections that come near to governing, and each bridge consults only those.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analysis._kernels import sweep
from analysis._kernels.pruning import near_records
from analysis.caching import sized_cache
from analysis.comparison.family.girders import critical_girders
from analysis.comparison.ratios import worse_sign
from analysis.dead_load import DeadLoad
from analysis.incomplete.family import KINDS, TIPS_KIND, Family, Traits, kind_of
from analysis.incomplete.shapes import Member, cantilever_beams, length_step, members
from analysis.line_beam.design_effects import DesignEffects, design_effects
from analysis.line_beam.permit_effects import PermitLoad, permit_effects
from analysis.line_beam.sections import Sections, SharedRows
from analysis.loading import Flags, Floats, Ints
from analysis.rules import FamilyRanges
from analysis.structure import Structure
from analysis.vehicle import Vehicle

# The cantilevers that the vehicle's own runs of axles just fit on. They are a part of their own, before the others.
TIPS_PART = -1
# The other parts go by deck length, so that a short bridge does not pay for the long ones.
_LAST_STEPS = tuple(length_step(length_m) for length_m in (64.0, 160.0, math.inf))
# A section stays if it comes this near to governing, on girders that come this near to the worst.
_NEAR_SECTION = 0.015
_NEAR_GIRDER = 0.06
# A member replaces the best so far if it is better by one of these steps of ratio.
_RATIO_STEPS = 50


@dataclass(frozen=True, eq=False)
class Part:
    sections: Sections
    steps: Ints  # for each beam, its step of `shapes.LENGTHS_M`
    kinds: Ints  # for each beam, its place in KINDS
    whole_beams: Ints  # those that have all their sections here
    members: Sequence[Member] = ()  # for each beam, except among the tips

    @property
    def nbytes(self) -> int:
        """Of its own rows. The beams belong to the whole part."""
        return self.sections.table.nbytes + self.sections.measures.nbytes

    def members_of(self, family: Family) -> Flags:
        """By beam: whether the family holds it."""
        return (self.steps <= family.step) & np.array(family.kinds)[self.kinds]


def last_step(part: int) -> int:
    """The step of a part's longest members. Cantilevers have no limit."""
    return _LAST_STEPS[-1 if part == TIPS_PART else part]


def parts_up_to(step: int) -> range:
    """The parts of whole beams that hold the members up to this step of length."""
    last_part = next(part for part, last in enumerate(_LAST_STEPS) if step <= last)
    return range(last_part + 1)


def critical_part(load: PermitLoad, traits: Traits, part: int) -> Part | None:
    """The sections of a part that can govern under this load. None if the range of spans leaves it no member."""
    if part == TIPS_PART:
        return _tips(load.vehicle, traits.ranges, traits.span_range_m)
    return _pruned_part(load, traits.ranges, traits.span_range_m, part)


# benchmarks.assessment, 3,000 bridges: saves about 0.5 s, and lets all classes share `cached_envelopes`.
@lru_cache(maxsize=12)
def whole_part(ranges: FamilyRanges, span_range_m: tuple[float, ...] | None, part: int) -> Part | None:
    """With every section of every member. None if the range of spans leaves it no member."""
    first_step = last_step(part - 1) + 1 if part else 0
    chosen = [member for member in members(ranges, span_range_m) if first_step <= member.step <= last_step(part)]
    if not chosen:
        return None
    return Part(
        sections=Sections.coarse([member.beam for member in chosen]),
        steps=np.array([member.step for member in chosen]),
        kinds=np.array([kind_of(member) for member in chosen]),
        whole_beams=np.arange(len(chosen)),
        members=chosen,
    )


# benchmarks.assessment, 3,000 bridges: saves about 0.1 s, and lets all classes share `cached_envelopes`.
@lru_cache(maxsize=64)
def _tips(vehicle: Vehicle, ranges: FamilyRanges, span_range_m: tuple[float, ...] | None) -> Part | None:
    """The root shear of a cantilever just long enough for each run of axles."""
    offsets_m = np.array(vehicle.offsets_m)
    runs_m = np.unique(np.abs(offsets_m[:, None] - offsets_m).round(4))
    beams = cantilever_beams((runs_m + 1e-4).tolist(), ranges, span_range_m)
    if not beams:
        return None
    return Part(
        sections=Sections.cantilever_roots(beams),
        steps=np.array([length_step(beam.length_m) for beam in beams]),
        kinds=np.full(len(beams), TIPS_KIND),
        whole_beams=np.arange(0),
    )


# benchmarks.assessment, 3,000 bridges: saves about 15 s.
@sized_cache
def _pruned_part(
    load: PermitLoad, ranges: FamilyRanges, span_range_m: tuple[float, ...] | None, part: int
) -> Part | None:
    whole = whole_part(ranges, span_range_m, part)
    if whole is None:
        return None

    unknown_deck = Structure()
    girders = critical_girders(unknown_deck, DeadLoad.of(unknown_deck, load.rules), load, _NEAR_GIRDER)
    design = design_effects(whole.sections, girders, load.rules, steel=False, shared=SharedRows(whole.sections))
    near_governing, worst_of_beams = near_records(
        permit_effects(design, load).layers,
        design.live,
        design.floor,
        design.unit_dead,
        girders.least_dead,
        whole.sections.table,
        whole.steps,
        whole.kinds,
        _NEAR_SECTION,
    )

    # Which member is best depends on the deck, so it is sought on the mildest girder and on the worst.
    is_best = _best_so_far(worst_of_beams.min(axis=0), whole.kinds)
    is_best |= _best_so_far(worst_of_beams.max(axis=0), whole.kinds)

    stays = is_best[whole.sections.beam_indices] | _with_their_floors(near_governing, design)
    return replace(whole, sections=whole.sections.take(np.flatnonzero(stays)), whole_beams=np.flatnonzero(is_best))


def _best_so_far(ratios: Floats, kinds: Ints) -> Flags:
    """By beam: whether it is clearly milder than all shorter ones of its kind, until one is within the design load."""
    is_best = np.zeros(len(ratios), dtype=np.bool_)
    for kind in range(len(KINDS)):
        beams = np.flatnonzero(kinds == kind)
        stepped = np.floor(np.maximum(ratios[beams], 0.99) * _RATIO_STEPS)
        improves = np.diff(np.minimum.accumulate(stepped), prepend=np.inf) != 0
        is_best[beams[improves]] = True
    return is_best


def _with_their_floors(chosen: Flags, design: DesignEffects) -> Flags:
    """By section: those `chosen` in either sign, and those that their floors come from.

    A floor comes from the peak of the section's group and, for a small effect, from the sections around it.
    """
    groups = design.sections.table[:, sweep.GROUP]
    first_rows = np.flatnonzero(np.diff(groups, prepend=-1))

    def anywhere_in_group(flags: Flags) -> Flags:
        return np.logical_or.reduceat(flags, first_rows)[groups]

    live = design.live[0]
    greatest = worse_sign(live)
    peak = np.maximum.reduceat(greatest, first_rows)[groups]
    is_small = chosen & (live < 1.2 * design.rules.floor_reach_share * peak[:, None])

    is_chosen = chosen[:, 0] | chosen[:, 1]
    is_their_peak = (greatest == peak) & anywhere_in_group(is_chosen)
    is_near_a_small_one = anywhere_in_group(is_small[:, 0] | is_small[:, 1])
    return is_chosen | is_their_peak | is_near_a_small_one
