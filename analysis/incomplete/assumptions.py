"""What the comparison takes for granted about a record, for the decision to print."""

import math

from analysis.codes import DesignLoad, editions
from analysis.codes.eras import may_predate_1960
from analysis.dead_load import DeadLoad
from analysis.incomplete.allowances import curve_deg, may_be_continuous, silent_fields
from analysis.incomplete.family import Family
from analysis.results import Assumption
from analysis.rules import ANY_CANTILEVER_M, FamilyRanges, Rules
from analysis.structure import LINE_BEAMS, Scheme, Structure


def not_a_line_beam(structure: Structure, rules: Rules) -> list[Assumption]:
    """Why a beam can only bound this structure. Empty for one that a beam can model."""
    if structure.system is not None and structure.system not in LINE_BEAMS:
        return [Assumption("any_shape", {"system": str(structure.system)})]

    found = []
    skew_deg = abs(structure.skew_deg or 0.0)
    if skew_deg > rules.max_skew_deg:
        found.append(Assumption("skew", {"skew_deg": skew_deg}))
    if structure.radius_m is not None:
        angle_deg = curve_deg(structure, rules.family)
        if angle_deg > rules.max_curve_deg:
            found.append(Assumption("curve", {"angle_deg": round(angle_deg, 1)}))
    return found


def of_plan(structure: Structure) -> list[Assumption]:
    """A skew or a curve on record would add its allowance, to a bound as to a beam."""
    is_silent = silent_fields(structure).keys() & {"skew_deg", "radius_m"}
    return [Assumption("square_and_straight")] if is_silent else []


def of_edges(structure: Structure) -> list[Assumption]:
    """What lies beside the roadway, which bears on a comparison with any load."""
    found = []
    if structure.footway_width_m is None:
        found.append(Assumption("no_footways"))
    # The deck's width decides how a slab, or three girders or more, share a load.
    if structure.deck_width_m is None and structure.roadway_width_m is not None and structure.girders not in (1, 2):
        found.append(Assumption("no_edges"))
    return found


def of_design_load(structure: Structure, code: DesignLoad) -> list[Assumption]:
    found = []
    if structure.design_year is None and may_predate_1960(code.name):
        found.append(Assumption("since_1960", {"design_class": code.name}))
    if structure.design_year is None and len(editions(code.name)) > 1:
        found.append(Assumption("edition", {"standard": code.standard}))
    return found


def of_deck(structure: Structure, missing: list[str], rules: Rules) -> list[Assumption]:
    """The ranges that are searched for the `missing` fields of the cross-section."""
    ranges = rules.family
    found = []
    if "roadway_width_m" in missing:
        most_m = structure.deck_width_m or ranges.max_roadway_m
        found.append(Assumption("roadway", {"min_m": min(ranges.min_roadway_m, most_m), "max_m": most_m}))
    if "girders" in missing or "girder_spacing_m" in missing:
        found.append(Assumption("girders", {"min_spread": ranges.min_girder_spread}))
    return found


def of_spans(structure: Structure, family: Family) -> list[Assumption]:
    """The ranges of spans, schemes and cantilevers that the family covers."""
    ranges = family.traits.ranges
    span_range_m = family.traits.span_range_m
    least_m, most_m = span_range_m or (ranges.min_simple_span_m, ranges.max_span_m)
    longest_recorded_m = max((structure.length_m or most_m, *(structure.spans_m or ())))
    spans = {
        "min_m": least_m,
        "min_continuous_m": least_m if span_range_m else ranges.min_continuous_span_m,
        "max_m": min(most_m, longest_recorded_m),
        "min_ratio": ranges.min_span_ratio,
    }
    found = [Assumption("spans", spans)]
    if not structure.scheme:
        found += of_schemes(ranges)
    elif structure.scheme is Scheme.GERBER:
        found += _of_gerber_spans(ranges)
    if structure.scheme is not Scheme.SIMPLE and ranges.min_continuous_girder_span_m:
        found.append(Assumption("continuous_girders", {"min_m": ranges.min_continuous_girder_span_m}))
    if family.has_cantilevers:
        found += of_cantilevers(ranges)
    return found


def of_schemes(ranges: FamilyRanges) -> list[Assumption]:
    return [Assumption("schemes"), *_of_gerber_spans(ranges)]


def _of_gerber_spans(ranges: FamilyRanges) -> list[Assumption]:
    return [Assumption("gerber_spans", {"min_m": ranges.min_gerber_span_m})] if ranges.min_gerber_span_m else []


def of_cantilevers(ranges: FamilyRanges) -> list[Assumption]:
    found = [Assumption("cantilevers", {"max_ratio": ranges.max_cantilever_ratio})]
    if ranges.min_cantilever_span_m or ranges.max_cantilever_m < ANY_CANTILEVER_M:
        sizes = {"min_span_m": ranges.min_cantilever_span_m, "max_m": ranges.max_cantilever_m}
        found.append(Assumption("cantilever_sizes", sizes))
    if ranges.min_cantilever_m:
        found.append(Assumption("presumed_cantilevers", {"min_m": ranges.min_cantilever_m}))
    return found


def of_line(structure: Structure, dead_load: DeadLoad, rules: Rules) -> list[Assumption]:
    """What is presumed in taking the structure as a uniform beam."""
    found = []
    if structure.system is None:
        found.append(Assumption("line_beam"))
    if may_be_continuous(structure) and not structure.stiffness:
        found.append(Assumption("uniform_stiffness"))

    if dead_load.recorded_kn_m is None:
        longest_m = min(structure.length_m or math.inf, rules.family.max_span_m)
        spans_m = structure.spans_m or structure.span_range_m or (rules.family.min_simple_span_m, longest_m)
        low_kn_m2 = round(10 * dead_load.rule.on_span(min(spans_m))) / 10
        high_kn_m2 = round(10 * dead_load.rule.on_span(max(spans_m))) / 10
        found.append(Assumption("dead_load", {"low_kn_m2": low_kn_m2, "high_kn_m2": high_kn_m2}))
    return found
