"""The comparison where two structural units meet. Each unit alone shows only its own half of the pier's load."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

import numpy as np

from analysis._kernels import lines
from analysis.beam import SAME_POINT_M, Beam
from analysis.codes import DesignLoad
from analysis.comparison.acceptance import without_dead_load_credit
from analysis.comparison.family.girders import critical_girders
from analysis.comparison.governing import governing_case
from analysis.comparison.limits import line_beam_limits
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.comparison.ratios import proven_ratios, ratios_of
from analysis.comparison.readings import line_beam_reading
from analysis.comparison.weight_limit import line_beam_scale
from analysis.incomplete import margins
from analysis.incomplete.allowances import silent_fields
from analysis.incomplete.beams import possible_beams
from analysis.line_beam.design_effects import design_effects
from analysis.line_beam.model import bridge_model
from analysis.line_beam.permit_effects import PermitLoad, permit_effects
from analysis.line_beam.sections import Sections
from analysis.results import Comparison
from analysis.rules import DEFAULT_RULES, FamilyRanges, Rules
from analysis.structure import LINE_BEAMS, Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle

# Bearings this close together stand on one pier. Further apart, a cantilever reaches out to the other unit.
_WIDEST_PIER_M = 3.0
# Where a unit's end is in doubt: the ratio between the end spans that are tried, and the most beams that are.
_SPAN_STEP = 1.2
_MOST_BEAMS = 12


@dataclass(frozen=True)
class _Joint:
    """Pairs of beams joined end to end, with the sections of the first unit that the joint bears on."""

    sections: Sections
    in_doubt: bool  # the pairs are a sample of what the two records allow


def compare_shared_pier(
    unit: Structure,
    neighbour: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    *,
    neighbour_follows: bool = True,
    reference: DesignLoad | None = None,
) -> Comparison:
    """The vehicle on both units, against `unit`'s design load on both, with `unit`'s deck and dead load.

    Nobody records whose class the pier was built to, so the caller asks once for each of the two units. Where a
    cantilever carries the joint there is no pier under it, and all of `unit` is compared under the other's load.
    The readings are on the joined beam, which starts in `unit`. A `reference` load takes the design load's place.
    """
    joint = _joint(unit, neighbour, neighbour_follows, rules.family)
    own_cantilever_m, other_cantilever_m = _facing_cantilevers_m(unit, neighbour, neighbour_follows)
    if is_half_joint(*((unit, neighbour) if neighbour_follows else (neighbour, unit))):
        rules = without_dead_load_credit(rules)

    model = bridge_model(unit, rules, reference) if reference else bridge_model(unit, rules)
    load = PermitLoad(vehicle, traffic, model.code, rules)
    girders = model.design.girders if model.design else critical_girders(model.deck, model.dead_load, load)
    margin = model.beams_margin
    if joint.in_doubt:
        margin = max(margin, margins.scale_for(model.code, rules) * margins.SPANS)

    design = design_effects(joint.sections, girders, rules, steel=model.steel)
    effects = permit_effects(design, load)
    limits = line_beam_limits(design, margin, allowances=model.allowances)
    case = governing_case(
        ratios=ratios_of(effects.whole, limits),
        read=lambda place: line_beam_reading(effects, limits, place),
        max_scale=line_beam_scale(effects, limits),
        best_total_ratio=float(proven_ratios(effects.whole, limits, margin, joint.sections).min()),
    )

    # Two cantilevers may be keyed together at their tips, or not touch at all.
    may_be_apart = min(own_cantilever_m, other_cantilever_m) > 0 and not _share_a_pier(
        unit, neighbour, neighbour_follows
    )
    only_a_bound = model.only_a_bound or may_be_apart
    silent = silent_fields(unit) if case.exceeds and model.allowances.silent else {}
    incomplete = joint.in_doubt or bool(model.missing)
    return Comparison(
        outcome=case.outcome(rules, incomplete=incomplete, only_a_bound=only_a_bound),
        standard=model.code.standard,
        live_ratio=case.live_ratio,
        total_ratio=case.total_ratio,
        governing=case.governing,
        max_scale=None if case.passes else case.max_scale,
        uplift=case.uplift,
        missing=tuple(dict.fromkeys((*model.missing, *_missing_at_the_ends(neighbour, rules.family)))),
        only_a_bound=only_a_bound,
        margin=margin,
        silent_causes=case.silent_causes(silent, rules),
    )


def compare_row(
    unit: Structure,
    row: Sequence[Structure],
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    *,
    reference: DesignLoad | None = None,
) -> Comparison:
    """The bound on a `row` of like units that are no line beams, as one structure with `unit`'s class and deck.

    No beam shows how such units act on each other, as a row of arches does by its thrust.
    """
    lengths_m = [each.length_m or sum(each.spans_m or ()) for each in row]
    spans_m = tuple(span_m for each in row for span_m in each.spans_m or ())
    whole = replace(
        unit,
        length_m=sum(lengths_m) if all(lengths_m) else None,
        spans_m=spans_m if all(each.spans_m for each in row) else None,
        span_range_m=None,
        cantilevers_m=None,
        hinges_m=None,
        stiffness=None,
    )
    return compare_line_beam(whole, vehicle, rules, traffic, (), reference=reference)


def is_half_joint(first: Structure, second: Structure) -> bool:
    """Whether one of two consecutive units rests on the other's cantilever."""
    return not _share_a_pier(first, second, True) and min(_facing_cantilevers_m(first, second, True)) == 0


def _share_a_pier(unit: Structure, neighbour: Structure, neighbour_follows: bool) -> bool:
    return sum(_facing_cantilevers_m(unit, neighbour, neighbour_follows)) <= _WIDEST_PIER_M


def _facing_cantilevers_m(unit: Structure, neighbour: Structure, neighbour_follows: bool) -> tuple[float, float]:
    """Of the unit and of its neighbour, at their joint. One that is not on record is taken as none."""
    own_start_m, own_end_m = unit.cantilevers_m or (0.0, 0.0)
    other_start_m, other_end_m = neighbour.cantilevers_m or (0.0, 0.0)
    return (own_end_m, other_start_m) if neighbour_follows else (own_start_m, other_end_m)


def _missing_at_the_ends(structure: Structure, ranges: FamilyRanges) -> tuple[str, ...]:
    return possible_beams(structure, ranges).missing if structure.spans_m else ("spans_m",)


# Each rung of the escort ladder, and each weight that is tried, asks for the same joint.
@lru_cache(maxsize=256)
def _joint(unit: Structure, neighbour: Structure, neighbour_follows: bool, ranges: FamilyRanges) -> _Joint:
    on_a_pier = _share_a_pier(unit, neighbour, neighbour_follows)
    own_beams = _ends(unit, ranges, at_its_start=not neighbour_follows, on_a_pier=on_a_pier)
    other_beams = _ends(neighbour, ranges, at_its_start=neighbour_follows, on_a_pier=on_a_pier)
    pairs = list(product(own_beams, other_beams))

    sections = Sections.of([_joined(own, _reversed(other)) for own, other in pairs])
    joints_m = np.array([own.length_m for own, _ in pairs])[sections.beam_indices]
    if on_a_pier:
        is_judged = (sections.kinds == lines.REACTION) & (abs(sections.x_m - joints_m) < SAME_POINT_M)
    else:
        is_judged = sections.x_m < joints_m + SAME_POINT_M
    return _Joint(sections.take(np.flatnonzero(is_judged)), in_doubt=len(pairs) > 1)


def _ends(structure: Structure, ranges: FamilyRanges, *, at_its_start: bool, on_a_pier: bool) -> list[Beam]:
    """The beams that a unit could be, each turned so that it ends at the joint."""
    start_m, end_m = structure.cantilevers_m or (0.0, 0.0)
    facing_m = start_m if at_its_start else end_m

    beams = []
    spans_in_doubt = True
    if structure.spans_m is not None and structure.system in {*LINE_BEAMS, None}:
        possible = possible_beams(structure, ranges)
        spans_in_doubt = possible.contradicted
        turned = [_reversed(beam) if at_its_start else beam for beam in possible.beams]
        reaching = [beam for beam in turned if beam.cantilevers_m[1] == facing_m] or turned[:1]
        beams = list(dict.fromkeys(map(_last_part, reaching)))
        beams = beams[:: -(-len(beams) // _MOST_BEAMS)]
    if spans_in_doubt:
        beams += [Beam((span_m,), (0.0, facing_m)) for span_m in _end_spans_m(structure, ranges)]
    return [_borne_at_its_end(beam) for beam in beams] if on_a_pier else beams


def _end_spans_m(structure: Structure, ranges: FamilyRanges) -> Iterator[float]:
    """From the longest down. The end of a continuous beam bears as a somewhat shorter simple span does."""
    _, longest_m = structure.span_range_m or (0.0, ranges.max_span_m)
    span_m = min(longest_m, max(structure.length_m or 0.0, sum(structure.spans_m or ())) or longest_m)
    yield span_m
    while span_m > ranges.min_simple_span_m:
        span_m = max(span_m / _SPAN_STEP, ranges.min_simple_span_m)
        yield span_m


def _reversed(beam: Beam) -> Beam:
    length_m = beam.length_m
    return Beam(
        spans_m=beam.spans_m[::-1],
        cantilevers_m=beam.cantilevers_m[::-1],
        hinges_m=tuple(length_m - hinge_m for hinge_m in beam.hinges_m),
        stiffness=tuple((max(length_m - x_m, 0.0), ei) for x_m, ei in reversed(beam.stiffness)),
    )


def _last_part(beam: Beam) -> Beam:
    """From the last joint on a pier onward. No load before that reaches the beam's end."""
    joints = [support for support, at_m in enumerate(beam.supports_m) if at_m in beam.hinges_m]
    if not joints or beam.stiffness:
        return beam
    start_m = beam.supports_m[joints[-1]]
    hinges_m = tuple(hinge_m - start_m for hinge_m in beam.hinges_m if hinge_m > start_m)
    return Beam(beam.spans_m[joints[-1] :], (0.0, beam.cantilevers_m[1]), hinges_m)


def _borne_at_its_end(beam: Beam) -> Beam:
    """With the short stretch past its last bearing taken into the last span, since one pier carries it all."""
    first_m, last_m = beam.cantilevers_m
    return replace(beam, spans_m=(*beam.spans_m[:-1], beam.spans_m[-1] + last_m), cantilevers_m=(first_m, 0.0))


def _joined(first: Beam, second: Beam) -> Beam:
    """One after the other, with a hinge between. Where neither has a cantilever there, they share a support."""
    joint_m = first.length_m
    between_m = first.cantilevers_m[1] + second.cantilevers_m[0]
    if first.cantilevers_m[1] and second.cantilevers_m[0]:
        spans_m = (*first.spans_m, between_m, *second.spans_m)
    elif first.cantilevers_m[1]:
        spans_m = (*first.spans_m, between_m + second.spans_m[0], *second.spans_m[1:])
    else:
        spans_m = (*first.spans_m[:-1], first.spans_m[-1] + between_m, *second.spans_m)

    stiffness: tuple[tuple[float, float], ...] = ()
    if first.stiffness or second.stiffness:
        stiffness = (*_relative_stiffness(first, 0.0), *_relative_stiffness(second, joint_m))
    return Beam(
        spans_m=spans_m,
        cantilevers_m=(first.cantilevers_m[0], second.cantilevers_m[1]),
        hinges_m=(*first.hinges_m, joint_m, *(joint_m + hinge_m for hinge_m in second.hinges_m)),
        stiffness=stiffness,
    )


def _relative_stiffness(beam: Beam, start_m: float) -> list[tuple[float, float]]:
    """Over the whole of a beam that starts there, as a share of its greatest."""
    points = beam.stiffness or ((0.0, 1.0),)
    greatest = max(ei for _, ei in points)
    from_end_to_end = [(0.0, points[0][1]), *points, (beam.length_m, points[-1][1])]
    return [(start_m + min(x_m, beam.length_m), ei / greatest) for x_m, ei in from_end_to_end]
