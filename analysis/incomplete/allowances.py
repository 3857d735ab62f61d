"""How much skew, curvature and haunches can raise the live ratio over that of a square, straight, uniform beam.

The figures are the greatest rises that `benchmarks/allowances.py` measures, rounded up.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.rules import FamilyRanges
from analysis.structure import LINE_BEAMS, Scheme, Structure, System

SKEWS_DEG = (0, 20, 30, 45, 60)
ON_SKEW_GIRDERS = (0, 0.025, 0.035, 0.055, 0.065)
ON_SKEW_BOXES = (0, 0.035, 0.07, 0.09, 0.105)
# A deck that is more skew is no line beam. Like an arch, it is taken to be on record as such.
WORST_SILENT_SKEW_DEG = 50
CURVES_DEG = (0, 10, 20, 35)  # the angle that one span turns through
ON_CURVES = (0, 0.03, 0.06, 0.095)
STIFFNESSES = (1, 2, 4, 10)  # the greatest EI over the least
ON_HAUNCHES = (0, 0.015, 0.025, 0.045)  # on shorter spans than `max_haunched_span_m` they are modelled instead
# Allowances rise in steps, so that bridges which differ by a degree share a search.
_STEP = 0.005


class Allowances(NamedTuple):
    """Shares of the permit effect."""

    recorded: float = 0.0  # for what is on record and not modelled; it is added to the effect
    # The greatest of `silent_fields`. It is not added, but a pass must not be so near to failing.
    silent: float = 0.0


NO_ALLOWANCES = Allowances()


def allowances_of(structure: Structure, ranges: FamilyRanges) -> Allowances:
    """For a structure that is analysed as a line beam."""
    return Allowances(recorded_allowance(structure, ranges), max(silent_fields(structure).values(), default=0))


def recorded_allowance(structure: Structure, ranges: FamilyRanges) -> float:
    """For the skew, the curve and the haunches on record, together. Haunches on known spans are modelled instead."""
    if not _may_be_a_beam(structure):
        return 0.0
    factor = 1.0
    if structure.skew_deg:
        factor *= 1 + np.interp(abs(structure.skew_deg), SKEWS_DEG, _on_skew(structure))
    if structure.radius_m:
        factor *= 1 + np.interp(curve_deg(structure, ranges), CURVES_DEG, ON_CURVES)
    if structure.stiffness and structure.spans_m is None:
        stiffnesses = [ei for _, ei in structure.stiffness]
        factor *= 1 + np.interp(max(stiffnesses) / min(stiffnesses), STIFFNESSES, ON_HAUNCHES)
    return round(_STEP * math.ceil(round((factor - 1) / _STEP, 1)), 3)


def by_simple_span(structure: Structure, ranges: FamilyRanges) -> list[float] | None:
    """`recorded_allowance` for each of a curved row of simple spans, which turns only through its own angle.

    None for any other record, whose spans all take the same.
    """
    spans_m = structure.spans_m or ()
    if structure.radius_m is None or not structure.has_simple_spans or len(spans_m) < 2:
        return None
    alone = replace(structure, length_m=None, stiffness=None, spans_m=spans_m[:1])
    return [recorded_allowance(replace(alone, spans_m=(span_m,)), ranges) for span_m in spans_m]


def silent_fields(structure: Structure) -> dict[str, float]:
    """The fields that the record leaves out, each with the worst allowance that it could call for."""
    if not _may_be_a_beam(structure):
        return {}
    found: dict[str, float] = {}
    if structure.skew_deg is None:
        found["skew_deg"] = float(np.interp(WORST_SILENT_SKEW_DEG, SKEWS_DEG, _on_skew(structure)))
    if structure.radius_m is None:
        found["radius_m"] = ON_CURVES[-1]
    if not structure.stiffness and may_be_continuous(structure):
        found["stiffness"] = ON_HAUNCHES[-1]
    return found


def may_be_continuous(structure: Structure) -> bool:
    """Whether some pier may carry a moment that depends on the girders' stiffness."""
    if structure.scheme is Scheme.SIMPLE:
        return False
    return structure.spans_m is None or len(structure.spans_m) - 1 > len(structure.hinges_m or ())


def curve_deg(structure: Structure, ranges: FamilyRanges) -> float:
    """The angle that the longest span which the record allows turns through. The radius must be on record."""
    assert structure.radius_m is not None
    if structure.spans_m:
        return math.degrees(max(structure.spans_m) / structure.radius_m)
    longest_m = structure.span_range_m[1] if structure.span_range_m else ranges.max_span_m
    return math.degrees(min(structure.length_m or longest_m, longest_m) / structure.radius_m)


def _may_be_a_beam(structure: Structure) -> bool:
    return structure.system is None or structure.system in LINE_BEAMS


def _on_skew(structure: Structure) -> tuple[float, ...]:
    return ON_SKEW_BOXES if structure.system in (System.BOX, None) else ON_SKEW_GIRDERS
