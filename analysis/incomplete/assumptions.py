"""What the comparison takes for granted about a record, for the decision to print."""

import math

from analysis.codes import DesignLoad, editions
from analysis.comparison.family.search import Search
from analysis.dead_load import DeadLoad
from analysis.results import Assumption
from analysis.rules import Rules
from analysis.structure import LINE_BEAMS, Scheme, Structure


def not_a_line_beam(structure: Structure, rules: Rules) -> list[Assumption]:
    if structure.system is not None and structure.system not in LINE_BEAMS:
        return [Assumption("any_shape", {"system": str(structure.system)})]
    found = []
    if abs(structure.skew_deg or 0.0) > rules.max_skew_deg:
        found.append(Assumption("skew", {"skew_deg": abs(structure.skew_deg or 0.0)}))
    if structure.radius_m is not None:
        longest_m = (structure.span_range_m or (rules.family.max_span_m,))[-1]
        span_m = max(structure.spans_m or (min(structure.length_m or longest_m, longest_m),))
        if (angle_deg := math.degrees(span_m / structure.radius_m)) > rules.max_curve_deg:
            found.append(Assumption("curve", {"angle_deg": round(angle_deg, 1)}))
    return found


def of_design_load(structure: Structure, code: DesignLoad) -> list[Assumption]:
    found = [Assumption("no_footways")] if structure.footway_width_m is None else []
    if structure.year_built is None and len(editions(code.name)) > 1:
        found.append(Assumption("edition", {"standard": code.standard}))
    return found


def of_deck(structure: Structure, missing: list[str], rules: Rules) -> list[Assumption]:
    ranges, found = rules.family, []
    if "roadway_width_m" in missing:
        most_m = structure.deck_width_m or ranges.max_roadway_m
        found.append(Assumption("roadway", {"min_m": min(ranges.min_roadway_m, most_m), "max_m": most_m}))
    if {"girders", "girder_spacing_m"} & set(missing):
        found.append(Assumption("girders", {"min_spread": ranges.min_girder_spread}))
    return found


def of_spans(structure: Structure, wanted: Search, rules: Rules) -> list[Assumption]:
    ranges = rules.family
    least_m, most_m = wanted.family.span_range_m or (ranges.min_simple_span_m, ranges.max_span_m)
    spans = {
        "min_m": least_m,
        "min_continuous_m": least_m if wanted.family.span_range_m else ranges.min_continuous_span_m,
        "max_m": min(most_m, max((structure.length_m or most_m, *(structure.spans_m or ())))),
        "min_ratio": ranges.min_span_ratio,
    }
    found = [Assumption("spans", dict(spans))]
    found += [] if structure.scheme else [Assumption("schemes")]
    return found + [Assumption("cantilevers", {"max_ratio": ranges.max_cantilever_ratio})] * wanted.kinds[-1]


def of_line(structure: Structure, dead_load: DeadLoad, rules: Rules) -> list[Assumption]:
    found = [Assumption("line_beam")] if structure.system is None else []
    if structure.skew_deg is None or structure.radius_m is None:
        found.append(Assumption("square_and_straight"))
    if not structure.stiffness and structure.scheme is Scheme.CONTINUOUS and len(structure.spans_m or (0, 0)) > 1:
        found.append(Assumption("uniform_stiffness"))
    if dead_load.recorded_kn_m is None:
        longest_m = min(structure.length_m or math.inf, rules.family.max_span_m)
        spans_m = structure.spans_m or structure.span_range_m or (rules.family.min_simple_span_m, longest_m)
        low, high = (round(10 * dead_load.rule.on_span(span_m)) / 10 for span_m in (min(spans_m), max(spans_m)))
        found.append(Assumption("dead_load", {"low_kn_m2": low, "high_kn_m2": high}))
    return found
