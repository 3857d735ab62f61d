"""Which curve, if any, speaks for a bridge. Outside what it was calibrated for, the formula says nothing."""

import hashlib
import math
from dataclasses import fields, replace
from functools import lru_cache

import numpy as np

from analysis.beam import Beam
from analysis.codes import class_name
from analysis.codes.eras import loads_are_unknown
from analysis.dead_load import DeadLoad
from analysis.formula.curves import ANY, SIMPLE, Calibration, Curve
from analysis.grillage.scope import uses_grillage
from analysis.incomplete import margins
from analysis.incomplete.beams import beam_fits
from analysis.incomplete.widening import suspected_design_roadway_m
from analysis.line_beam.model import BridgeModel, bridge_model
from analysis.rules import FamilyRanges, Rules
from analysis.structure import Scheme, Structure

_NEARLY = 1 + 1e-9
# The extent of the search's decks: how much wider than the roadway, and how many girders.
_EDGES_M = 3.0
_MOST_GIRDERS = 10
_LAST_RELEASED_FIELD = "deck"


def curves_for(
    calibration: Calibration, structure: Structure, rules: Rules, weight_tolerance: float
) -> tuple[Curve, ...] | str:
    """The curves that hold, any of which is enough; or why there is none: policy, class, structure or no_room."""
    if weight_tolerance != calibration.weight_tolerance or not _holds_under(rules, calibration.rules):
        return "policy"
    if structure.design_class is None or loads_are_unknown(class_name(structure.design_class), structure.design_year):
        return "class"
    if not is_line_beam(structure, rules) or _has_rules_of_its_own(structure):
        return "structure"

    model = bridge_model(structure, rules)
    sizes = list(sizes_m(structure, rules).items())
    if calibration.structures is None:
        is_covered = _in_family(structure, model, rules)
    else:
        is_covered = digest(structure) in calibration.structures
        # A curve for any scheme holds for a family's simple spans too, but not for an agency's, which it never saw.
        sizes = sizes[:1]
    if not is_covered:
        return "structure"

    code = model.code
    curves = calibration.curves_of(code)
    fitting = tuple(
        curve
        for scheme, size_m in sizes
        for curve in curves
        if curve.scheme == scheme and size_m <= (curve.up_to_m or math.inf)
    )
    if fitting:
        return fitting
    is_full = any((each.design_class, each.standard) == (code.name, code.standard) for each in calibration.no_room)
    return "no_room" if curves or is_full else "class"


# Each bridge of a route asks.
@lru_cache(maxsize=64)
def _holds_under(rules: Rules, calibrated_for: Rules) -> bool:
    """A curve holds for every structure of its family, and so for those of a narrower one."""
    same_otherwise = replace(rules, family=calibrated_for.family) == calibrated_for
    return same_otherwise and rules.family.are_within(calibrated_for.family)


def might_hold(curve: Curve, structure: Structure) -> bool:
    """By size alone, which costs far less than `curves_for`."""
    size_m = _longest_span_m(structure) if curve.scheme == SIMPLE else deck_length_m(structure)
    return size_m <= (curve.up_to_m or math.inf)


def _longest_span_m(structure: Structure) -> float:
    if structure.spans_m:
        return max(structure.spans_m)
    longest_m = structure.span_range_m[1] if structure.span_range_m else math.inf
    return min(deck_length_m(structure), longest_m)


def sizes_m(structure: Structure, rules: Rules) -> dict[str, float]:
    """The schemes of curve that could speak for a record, each with the size that picks one of its curves."""
    model = bridge_model(structure, rules)
    if model.family is None and model.sections is not None:
        is_simple = all(beam == Beam.simple(beam.spans_m) for beam in model.sections.beams)
    else:
        is_simple = structure.scheme is Scheme.SIMPLE and structure.cantilevers_m == (0, 0) and not structure.spans_m
    if is_simple:
        return {SIMPLE: _longest_span_m(structure), ANY: deck_length_m(structure)}
    return {ANY: deck_length_m(structure)}


def deck_length_m(structure: Structure) -> float:
    """The longest reading of the record."""
    if structure.length_m is None and (structure.spans_m is None or structure.cantilevers_m is None):
        return math.inf
    return max(structure.length_m or 0.0, sum(structure.spans_m or ()) + sum(structure.cantilevers_m or ()))


def digest(structure: Structure) -> str:
    """Names a record in a calibration, so that any change to it takes it out.

    Calibrations are stored in policies. So a field that came after the first release counts only where it is set.
    """
    names = [field.name for field in fields(structure)]
    later = names[names.index(_LAST_RELEASED_FIELD) + 1 :]
    values = {name: getattr(structure, name) for name in names}
    listed = ", ".join(f"{name}={value!r}" for name, value in values.items() if value is not None or name not in later)
    return hashlib.sha256(f"Structure({listed})".encode()).hexdigest()[:12]


def is_line_beam(structure: Structure, rules: Rules) -> bool:
    """Whether the record has a class, and is compared as a beam: not bounded, and not as a grillage."""
    if structure.design_class is None or bridge_model(structure, rules).only_a_bound:
        return False
    return not uses_grillage(structure, rules)


def _has_rules_of_its_own(structure: Structure) -> bool:
    """The calibration knows nothing of widening, fill or half-joints."""
    may_be_widened = structure.is_widened or suspected_design_roadway_m(structure) is not None
    return may_be_widened or structure.is_buried or structure.has_half_joints


def _in_family(structure: Structure, model: BridgeModel, rules: Rules) -> bool:
    """Whether all that the record could describe lies within the family that was calibrated on."""
    ranges = rules.family
    # Where hinges or cantilevers are in doubt, the comparison adds more than the calibration did.
    if model.margin > ranges.margin_scale * margins.SPANS:
        return False

    span_m = min(max(structure.spans_m or (deck_length_m(structure),)), ranges.max_span_m)
    if model.allowances.recorded or structure.stiffness:
        return False

    return (
        _spans_fit(structure, model, ranges)
        and _deck_fits(structure, ranges)
        and _is_heavy_enough(structure, model.dead_load, span_m, rules)
    )


def _spans_fit(structure: Structure, model: BridgeModel, ranges: FamilyRanges) -> bool:
    if structure.spans_m is not None:
        beams = model.sections.beams if model.sections else ()
        return model.family is None and all(beam_fits(beam, structure.system, ranges) for beam in beams)
    if any(structure.cantilevers_m or ()) or (model.family and model.family.traits.ranges != ranges):
        return False
    if structure.span_range_m is None:
        return True
    least_m, most_m = structure.span_range_m
    shortest_m = ranges.min_simple_span_m if structure.scheme is Scheme.SIMPLE else ranges.min_continuous_span_m
    return shortest_m <= least_m and most_m <= ranges.max_span_m


def _deck_fits(structure: Structure, ranges: FamilyRanges) -> bool:
    roadway_m = structure.roadway_width_m
    count = structure.girders
    spacing_m = structure.girder_spacing_m
    if structure.footway_width_m or structure.deck or (count or 0) > _MOST_GIRDERS:
        return False
    if roadway_m is None:
        return structure.deck_width_m is None and spacing_m is None
    widest_m = (roadway_m + _EDGES_M) * _NEARLY
    if not ranges.min_roadway_m <= roadway_m <= ranges.max_roadway_m or (structure.deck_width_m or 0) > widest_m:
        return False
    if spacing_m is None or count == 1:
        return True
    spread_m = ((count or 0) - 1) * spacing_m
    return spacing_m >= ranges.min_girder_spacing_m and ranges.min_girder_spread * roadway_m <= spread_m <= widest_m


def _is_heavy_enough(structure: Structure, dead_load: DeadLoad, span_m: float, rules: Rules) -> bool:
    """At least as heavy as the deck of unknown system that the calibration took."""
    spans_m = np.linspace(0, span_m, 20)
    taken = DeadLoad.of(Structure(), rules).intensity(spans_m)
    if dead_load.recorded_kn_m is None:
        return bool((dead_load.intensity(spans_m) >= taken).all())
    if structure.roadway_width_m is None:
        return False
    widest_m = structure.deck_width_m or structure.roadway_width_m + _EDGES_M
    return bool(dead_load.recorded_kn_m >= taken.max() * widest_m)
