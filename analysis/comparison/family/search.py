"""The worst and the best member of a family."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from analysis._kernels.pruning import LIGHTER_SCALES
from analysis.caching import sized_cache
from analysis.comparison.family import parts, refinement
from analysis.comparison.family.girders import critical_girders
from analysis.comparison.governing import GoverningCase, Place, governing_case, worst_of
from analysis.comparison.limits import Limits, line_beam_limits
from analysis.comparison.ratios import Respect, by_section, first_greatest, proven_ratios, ratios_of
from analysis.comparison.readings import line_beam_reading
from analysis.comparison.weight_limit import overload, overloads_of
from analysis.incomplete import margins
from analysis.incomplete.family import Family, Traits
from analysis.line_beam.design_effects import DesignEffects, design_effects
from analysis.line_beam.permit_effects import PermitEffects, PermitLoad, permit_effects
from analysis.line_beam.sections import SharedRows
from analysis.loading import Flags, Floats, Ints
from analysis.results import Reading
from analysis.vehicle import Vehicle

# The weight limit is read from a few trial weights, on the sections that a full weight picked out. So that the limit
# passes when it is tried itself, it stays below their estimate, and the margin grows as the weight falls.
_SCALE_GUARD = 0.997
_LIGHTER_MARGIN = 0.02
_WEIGHTLESS = Vehicle((1e-3,), front_overhang_m=0.0, rear_overhang_m=0.0)


@dataclass(frozen=True, eq=False)
class _LoadedPart:
    """One part of a family with one vehicle on it, ready to be asked about any length and scheme."""

    part: parts.Part
    # At the sections that govern for some length and scheme:
    beams: Ints
    design: DesignEffects
    ratios: Floats  # as `ratios_of`, on the worst girder alone
    worst_girders: Ints
    overloads: Floats
    least_fullness: Floats  # as `refinement.fullness`, with only the margin that refining leaves
    # For each of the part's whole beams, on its mildest girder:
    proven_ratios: Floats
    # Those asked for so far. One section governs bridges of many lengths.
    readings: dict[Place, Reading] = field(default_factory=dict)

    @property
    def nbytes(self) -> int:
        return self.design.nbytes + self.part.nbytes + 2 * self.ratios.nbytes + self.proven_ratios.nbytes


def governing_member(family: Family, load: PermitLoad) -> GoverningCase | None:
    """The governing case among all of a family's members, with its margin. Only one of cantilevers can have none."""
    case = _search(family, load)
    if case and not case.passes and (refined := _passing_once_refined(family, load)):
        return replace(refined, hidden_excess=case.hidden_excess, best_total_ratio=case.best_total_ratio)
    if case and 0 < case.max_scale < 1:
        # The sections that the traffic overloads by itself need not be those where this vehicle is worst.
        traffic_alone = replace(load, vehicle=_WEIGHTLESS, traffic=replace(load.traffic, convoy_gap_m=None))
        of_traffic = _search(family, traffic_alone)
        if of_traffic and of_traffic.max_scale < 1:
            return replace(case, max_scale=0.0)
        # Where it leaves little to spare, even a light vehicle is too much.
        if nearly_full := _search(family, load, ranked_by=traffic_alone):
            return replace(case, max_scale=min(case.max_scale, nearly_full.max_scale))
    return case


@lru_cache(maxsize=2048)
def _passing_once_refined(family: Family, load: PermitLoad) -> GoverningCase | None:
    """None, at next to no cost, unless it is the margin alone that stops the vehicle."""
    if not refinement.can_refine(family, load):
        return None
    for part in parts.parts_up_to(family.step):
        loaded = _loaded_part(family.traits, load, part, None)
        if loaded and (loaded.least_fullness[loaded.part.members_of(family)[loaded.beams]] > 1).any():
            return None

    of_tips = _search_part(family, load, parts.TIPS_PART, None)
    if of_tips and not of_tips.passes:
        return None
    of_beams = refinement.refined_pass(family, load)
    return worst_of([of_beams, of_tips]) if of_beams and of_tips else of_beams


# benchmarks.assessment, 3,000 bridges: saves about 7 s.
@lru_cache(maxsize=2048)
def _search(family: Family, load: PermitLoad, ranked_by: PermitLoad | None = None) -> GoverningCase | None:
    """On the sections that can govern under `ranked_by`, which is usually the load itself."""

    def search_part(part: int) -> GoverningCase | None:
        # Every longer bridge asks the same of a shorter part.
        return _search_part(replace(family, step=min(family.step, parts.last_step(part))), load, part, ranked_by)

    of_tips = search_part(parts.TIPS_PART)
    of_beams = [search_part(part) for part in parts.parts_up_to(family.step)] if family.has_whole_beams else []

    if not family.has_whole_beams:
        return of_tips
    if not any(of_beams):
        # A bridge shorter than every member of its scheme is taken as the shortest of them.
        return _search(replace(family, step=family.step + 1), load, ranked_by)
    return worst_of([case for case in (of_tips, *of_beams) if case])


# benchmarks.assessment, 3,000 bridges: saves about 0.5 s.
@lru_cache(maxsize=2048)
def _search_part(family: Family, load: PermitLoad, part: int, ranked_by: PermitLoad | None) -> GoverningCase | None:
    """None if the part has no member of the family."""
    loaded = _loaded_part(family.traits, load, part, ranked_by)
    if loaded is None:
        return None

    is_member = loaded.part.members_of(family)
    rows = np.flatnonzero(is_member[loaded.beams])
    if not len(rows):
        return None

    def read(place: Place) -> Reading:
        in_part = place._replace(row=rows.item(place.row))
        if in_part not in loaded.readings:
            effects = permit_effects(loaded.design.take(rows[[place.row]]), load)
            limits = _limits(effects.design, family.traits)
            loaded.readings[in_part] = line_beam_reading(effects, limits, place._replace(row=0))
        return loaded.readings[in_part]

    greatest_overload = float(loaded.overloads[rows].max())
    proven = loaded.proven_ratios[is_member[loaded.part.whole_beams]]
    return governing_case(
        ratios=loaded.ratios.take(rows, axis=2),
        read=read,
        max_scale=_SCALE_GUARD / greatest_overload if greatest_overload > 1 else 1.0,
        best_total_ratio=float(proven.min(initial=math.inf)),
        worst_girders=loaded.worst_girders.take(rows, axis=1),
    )


# benchmarks.assessment, 3,000 bridges: saves about 20 s.
@sized_cache
def _loaded_part(traits: Traits, load: PermitLoad, part_index: int, ranked_by: PermitLoad | None) -> _LoadedPart | None:
    part = parts.critical_part(ranked_by or load, traits, part_index)
    if part is None:
        return None

    girders = critical_girders(traits.deck, traits.dead_load, load)
    design = design_effects(part.sections, girders, load.rules, steel=traits.steel, shared=SharedRows(part.sections))
    effects = permit_effects(design, load)
    limits = _limits(design, traits)
    proven = proven_ratios(effects.whole, limits, traits.margin, part.sections)

    beams = part.sections.beam_indices
    kinds = part.kinds[beams]
    overloads = _overloads(effects, limits, kinds, traits)
    rows = np.flatnonzero(_sets_a_record(ratios_of(effects.whole, limits), overloads, kinds))

    # Cached envelopes place the vehicle only nearly at its worst, so the few sections that matter are run again.
    effects = permit_effects(design.take(rows), load)
    limits = limits.take(rows)
    ratios = ratios_of(effects.whole, limits)
    return _LoadedPart(
        part=replace(part, sections=effects.design.sections),
        beams=beams[rows],
        design=effects.design,
        ratios=ratios.max(axis=1, keepdims=True),
        worst_girders=first_greatest(ratios, axis=1).astype(np.int16),
        overloads=np.maximum(by_section(overload(effects, limits)), overloads[rows]),
        least_fullness=refinement.fullness(effects, refinement.refined_limits(effects.design, traits)),
        proven_ratios=proven.min(axis=0)[part.whole_beams],
    )


def _limits(design: DesignEffects, traits: Traits, extra_margin: float = 0.0) -> Limits:
    margin = margins.by_section(traits.margin, design.girders.code, design.sections.sites)
    return line_beam_limits(design, margin + extra_margin, allowances=traits.allowances)


def _overloads(effects: PermitEffects, limits: Limits, kinds: Ints, traits: Traits) -> Floats:
    """By section. A lighter vehicle may do its worst from another position, so lighter ones are tried too."""
    overloads, bounds = by_section(overloads_of(effects, limits))
    to_beat = _earlier_record(overloads, kinds, initial=1.0)
    rows = np.flatnonzero((bounds * (1 + _LIGHTER_MARGIN) > to_beat) & (overloads < np.inf))

    for scale in LIGHTER_SCALES:
        if not len(rows):
            break
        design = effects.design.take(rows, shared=True)
        wider_limits = _limits(design, traits, _LIGHTER_MARGIN * (1 - scale))
        lighter = by_section(overload(permit_effects(design, effects.load, scale), wider_limits))
        overloads[rows] = np.maximum(overloads[rows], lighter / scale)
        rows = rows[(lighter > 1) & (lighter < np.inf)]
    return overloads


def _sets_a_record(ratios: Floats, overloads: Floats, kinds: Ints) -> Flags:
    """By section: whether it is worse, in some respect, than all earlier ones of its kind. No other can govern."""
    respects = np.vstack([by_section(ratios), overloads])
    # Once a section exceeds its limit, no later one can govern by its usage.
    respects[Respect.USAGE, respects[Respect.EXCESS] > 0] = np.inf
    beats_earlier = respects > _earlier_record(respects, kinds, initial=-1.0)
    return np.logical_or.reduce(beats_earlier)


def _earlier_record(values: Floats, kinds: Ints, initial: float) -> Floats:
    """For each section, which is the last axis: the greatest value among the earlier sections of its kind."""
    records = np.full(values.shape, initial)
    for kind in np.flatnonzero(np.bincount(kinds)):
        rows = np.flatnonzero(kinds == kind)
        records[..., rows[1:]] = np.fmax.accumulate(values.take(rows[:-1], axis=-1), axis=-1)
    return np.maximum(records, initial)
