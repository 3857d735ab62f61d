"""A closer look at the members that only the margin takes over a limit.

The margin stands for the structures between the members. Where it alone stops a vehicle, those structures are sought
out: each such member's proportions are moved towards the worse, in ever shorter steps. A smaller margin then remains.
"""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from analysis.codes import BRAZILIAN_CLASSES
from analysis.comparison.family import parts
from analysis.comparison.family.girders import critical_girders
from analysis.comparison.governing import GoverningCase, governing_case
from analysis.comparison.limits import Limits, line_beam_limits
from analysis.comparison.ratios import Respect, by_section, ratios_of
from analysis.comparison.readings import line_beam_reading
from analysis.incomplete import margins
from analysis.incomplete.family import ANY_SHAPE_KIND, Family, Traits
from analysis.incomplete.neighbours import neighbours
from analysis.incomplete.shapes import Member, Shape
from analysis.line_beam.design_effects import DesignEffects, design_effects
from analysis.line_beam.permit_effects import PermitEffects, PermitLoad, permit_effects
from analysis.line_beam.sections import Sections, SharedRows
from analysis.loading import Flags, Floats, Ints

_REACHES = (1.0, 0.5, 0.25)
# A whole part on twenty girders at once would take 300 MB, and is slower too.
_ROWS_AT_ONCE = 4000


@dataclass(frozen=True, eq=False)
class _RefinedPart:
    """By member. One that was refined is represented by the worst structure that was found near it."""

    part: parts.Part
    worst: dict[int, Member]  # for those that were refined
    fullness: Floats
    live_ratios: Floats
    total_ratios: Floats


def can_refine(family: Family, load: PermitLoad) -> bool:
    """The smaller margin is measured only for beams under a Brazilian class."""
    return family.has_whole_beams and not family.kinds[ANY_SHAPE_KIND] and load.code.name in BRAZILIAN_CLASSES


def refined_limits(design: DesignEffects, traits: Traits) -> Limits:
    return line_beam_limits(design, margins.refined(traits.margin), allowances=traits.allowances)


def fullness(effects: PermitEffects, limits: Limits) -> Floats:
    """By section: the share of what passes that the load takes. It is infinite where that is not a number."""
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = effects.whole * limits.counted / limits.ceiling
    return by_section(np.where(np.isnan(shares), np.inf, shares))


def refined_pass(family: Family, load: PermitLoad) -> GoverningCase | None:
    """The governing case of the family's whole beams, if they all pass once refined."""
    fullest = 0.0
    governing = None
    live_ratio = total_ratio = 0.0
    for part_index in parts.parts_up_to(family.step):
        refined = _refined_part(family.traits, load, part_index)
        if refined is None:
            continue
        is_member = refined.part.members_of(family)
        if not (refined.fullness[is_member] <= 1).all():
            return None

        live_ratio = refined.live_ratios[is_member].max(initial=live_ratio)
        total_ratio = refined.total_ratios[is_member].max(initial=total_ratio)
        for index, member in refined.worst.items():
            if is_member[index] and refined.fullness[index] > fullest:
                fullest = refined.fullness[index]
                governing = member
    if governing is None:
        return None

    effects = _effects(Sections.of([governing.beam]), family.traits, load)
    limits = refined_limits(effects.design, family.traits)
    case = governing_case(ratios_of(effects.whole, limits), partial(line_beam_reading, effects, limits))
    return replace(case, live_ratio=float(live_ratio), total_ratio=float(total_ratio)) if case.passes else None


# Bridges of every length and scheme share it.
@lru_cache(maxsize=32)
def _refined_part(traits: Traits, load: PermitLoad, part_index: int) -> _RefinedPart | None:
    part = parts.whole_part(traits.ranges, traits.span_range_m, part_index)
    if part is None:
        return None

    batches = [_unrefined(part.sections, rows, traits, load) for rows in part.sections.batches(_ROWS_AT_ONCE)]
    measures = np.hstack([measures for measures, _ in batches])
    with_least_margin = np.hstack([least for _, least in batches])

    doubtful = np.flatnonzero(_is_worth_refining(part, measures[0] > 1, with_least_margin > 1)).tolist()
    worst = _climbed([part.members[index] for index in doubtful], with_least_margin[doubtful], traits, load)
    if worst:
        effects = _effects(Sections.of([member.beam for member in worst]), traits, load)
        measures[:, doubtful] = _measures(effects, refined_limits(effects.design, traits))
    return _RefinedPart(part, dict(zip(doubtful, worst, strict=True)), *measures)


def _unrefined(whole: Sections, rows: Ints, traits: Traits, load: PermitLoad) -> tuple[Floats, Floats]:
    """For the beams that these rows are of: their `_measures`, and their fullness with only the least margin."""
    sections = whole.take(rows)
    effects = _effects(sections, traits, load, shared=SharedRows(whole, rows))
    margin = margins.by_section(traits.margin, load.code, sections.sites)
    measures = _measures(effects, line_beam_limits(effects.design, margin, allowances=traits.allowances))
    return measures, _by_beam(fullness(effects, refined_limits(effects.design, traits)), sections)


def _is_worth_refining(part: parts.Part, is_over: Flags, is_surely_over: Flags) -> Flags:
    """By member: whether it is over its limit with the margin, or is the next size of a shape that is."""
    is_doubtful = is_over.copy()
    was_over: dict[Shape, bool] = {}
    for index, member in enumerate(part.members):
        # The peak may lie between the two sizes, where only the longer one's search reaches.
        is_doubtful[index] |= was_over.get(member.shape, False)
        was_over[member.shape] = bool(is_over[index])

    # No family passes that holds a member which is surely over.
    for kind in np.unique(part.kinds[is_surely_over]):
        first_step = part.steps[is_surely_over & (part.kinds == kind)].min()
        is_doubtful &= (part.kinds != kind) | (part.steps < first_step)
    return is_doubtful


def _climbed(members: list[Member], of_members: Floats, traits: Traits, load: PermitLoad) -> list[Member]:
    """For each member, the fullest structure that a few steps from it reach. `of_members` is their own fullness."""
    worst = list(members)
    fullest = of_members.tolist()
    for reach in _REACHES:
        tried = [
            (index, neighbour)
            for index, member in enumerate(worst)
            for neighbour in neighbours(member, traits.span_range_m, reach)
        ]
        if not tried:
            continue
        sections = Sections.coarse([neighbour.beam for _, neighbour in tried])
        of_tried = np.hstack([_refined(sections.take(rows), traits, load) for rows in sections.batches(_ROWS_AT_ONCE)])
        for (index, neighbour), of_neighbour in zip(tried, of_tried.tolist(), strict=True):
            if of_neighbour > fullest[index]:
                worst[index] = neighbour
                fullest[index] = of_neighbour
    return worst


def _refined(sections: Sections, traits: Traits, load: PermitLoad) -> Floats:
    """By beam: its fullness with only the least margin."""
    effects = _effects(sections, traits, load)
    return _by_beam(fullness(effects, refined_limits(effects.design, traits)), sections)


def _effects(
    sections: Sections, traits: Traits, load: PermitLoad, *, shared: SharedRows | None = None
) -> PermitEffects:
    girders = critical_girders(traits.deck, traits.dead_load, load)
    return permit_effects(design_effects(sections, girders, load.rules, steel=traits.steel, shared=shared), load)


def _measures(effects: PermitEffects, limits: Limits) -> Floats:
    """Three rows, by beam: the fullness, the highest live ratio and the highest total ratio."""
    ratios = by_section(ratios_of(effects.whole, limits))
    of_sections = np.array([fullness(effects, limits), ratios[Respect.LIVE], ratios[Respect.HIGHEST_TOTAL]])
    return _by_beam(of_sections, effects.design.sections)


def _by_beam(values: Floats, sections: Sections) -> Floats:
    """The greatest among each beam's sections, which are the last axis."""
    first_rows = np.flatnonzero(np.diff(sections.beam_indices, prepend=-1))
    return np.maximum.reduceat(values, first_rows, axis=-1)
