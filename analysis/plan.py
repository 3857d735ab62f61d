"""From a record to what must be analysed: one beam, a few, or a family. All of it is independent of the vehicle."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.bench import Bench
from analysis.caching import sized_cache
from analysis.codes import DesignLoad, design_load
from analysis.codes.brazil import BrazilianLoad
from analysis.dead_load import DeadLoad
from analysis.deck import missing_deck_fields
from analysis.errors import InputError
from analysis.family import margins
from analysis.family.beams import possible_beams
from analysis.family.decks import deck_of
from analysis.family.parts import KINDS, TIPS, length_step
from analysis.family.search import Family, Search
from analysis.family.shapes import ANY_SHAPE
from analysis.girder_loads import Girders, placed
from analysis.results import Assumption
from analysis.rules import Rules
from analysis.sections import TENTHS, TENTHS_AND_PEAKS, Sections
from analysis.structure import LINE_BEAMS, STEEL, Scheme, Structure


@dataclass(frozen=True, slots=True)
class Plan:
    code: DesignLoad
    deck: Structure
    dead_load: DeadLoad
    steel: bool
    missing: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    only_a_bound: bool  # the structure is not a line beam, so an excess proves nothing
    sections: Sections | None = None  # of the beams that fit the recorded spans
    bench: Bench | None = None  # those sections, where the deck is known too
    margin: float = 0.0
    has_peaks: bool = False
    search: Search | None = None

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self.sections, self.bench) if part is not None)


@sized_cache(0.65)
def plan(structure: Structure, rules: Rules) -> Plan:
    if structure.design_class is None:
        raise InputError("The comparison needs a design class.")
    code = design_load(structure.design_class, structure.year_built)
    deck, steel, ranges = deck_of(structure), structure.system in STEEL, rules.family
    missing = list(missing_deck_fields(structure if structure.system in LINE_BEAMS else deck))
    assumptions = _deck_assumptions(structure, missing, rules)
    margin_scale = ranges.margin_scale * (1.0 if isinstance(code, BrazilianLoad) else margins.OTHER_CODES)
    deck_margin = margins.DECKS if missing else 0.0
    not_a_beam = _not_a_line_beam(structure, rules)
    dead_load = DeadLoad(0.0, rules.steel_dead_load) if not_a_beam else DeadLoad.of(structure, rules)
    if not_a_beam and structure.system is not None:
        missing = [field for field in missing if field == "roadway_width_m" or structure.system in LINE_BEAMS]
    sections = bench = wanted = None
    margin, has_peaks, unknown_spans = 0.0, False, structure.spans_m is None

    if structure.spans_m is not None:
        fitting = possible_beams(structure, ranges)
        unknown_spans = fitting.contradicted
        if not not_a_beam or structure.system in LINE_BEAMS:
            sections = Sections.of(fitting.beams, near_peak=TENTHS if len(fitting.beams) > 15 else TENTHS_AND_PEAKS)
            margin = margin_scale * (deck_margin + margins.LAYOUTS * fitting.spread)
            if not missing:
                girders = Girders.of(placed(structure, structure.spans_m), dead_load, code)
                bench = Bench(sections, girders, rules, steel=steel)
                has_peaks = set(fitting.missing) <= {"cantilevers_m"}
            if "cantilevers_m" in fitting.missing:
                longest_m = max(max(beam.cantilevers_m) for beam in fitting.beams)
                length_m = longest_m + max(longest_m / ranges.max_cantilever_ratio, ranges.min_simple_span_m)
                family = Family(None, deck, dead_load, steel, margin)
                wanted = Search(family, length_step(length_m), tuple(kind == TIPS for kind, _ in KINDS))
            missing += fitting.missing
            assumptions += fitting.assumptions
    if unknown_spans or not_a_beam:
        wanted = _search(structure, rules, deck, dead_load, margin_scale * margins.SPANS, any_shape=bool(not_a_beam))
        if structure.spans_m is None:
            unknown = ["length_m"] if structure.length_m is None else []
            missing = ["spans_m", *([] if structure.scheme or not_a_beam else ["scheme"]), *unknown, *missing]
        assumptions += _span_assumptions(structure, wanted, rules) if unknown_spans else []

    assumptions += not_a_beam or _line_assumptions(structure, dead_load, rules)
    if applied := max(margin, wanted.family.margin if wanted else 0.0):
        assumptions.append(Assumption("margin", {"percent": round(100 * applied, 1)}))
    return Plan(
        code=code,
        deck=deck,
        dead_load=dead_load,
        steel=steel,
        missing=tuple(dict.fromkeys(missing)),
        assumptions=tuple(assumptions),
        only_a_bound=bool(not_a_beam),
        sections=sections,
        bench=bench,
        margin=margin,
        has_peaks=has_peaks,
        search=wanted,
    )


def _search(
    structure: Structure, rules: Rules, deck: Structure, dead_load: DeadLoad, margin: float, *, any_shape: bool
) -> Search:
    recorded_m = sum(structure.spans_m or ()) + sum(structure.cantilevers_m or ())
    length_m = None if structure.length_m is None else max(structure.length_m, recorded_m)
    span_range_m = structure.span_range_m if structure.spans_m is None else None
    if structure.spans_m and max(structure.spans_m) > rules.family.max_span_m:
        span_range_m = (rules.family.min_simple_span_m, max(structure.spans_m))
    if length_m is None and structure.spans_m and any_shape:
        length_m = recorded_m
    schemes = {str(scheme) for scheme in Scheme}
    if any_shape:
        schemes.add(ANY_SHAPE)
    elif structure.scheme and structure.spans_m is None:
        # A single span may be on record under any scheme, and Gerber beams come close to both of the others.
        schemes = schemes if structure.scheme is Scheme.GERBER else {str(structure.scheme), str(Scheme.SIMPLE)}
    if length_m and structure.spans_m is None and (longest_m := max(structure.cantilevers_m or (0.0,))):
        ratio = rules.family.max_cantilever_ratio
        if longest_m > ratio * (length_m - recorded_m):
            # The recorded cantilever is longer than any member of this length has.
            schemes, length_m = {*schemes, ANY_SHAPE}, max(length_m, longest_m * (2 + 1 / ratio))
    cantilevers = any_shape or structure.cantilevers_m != (0.0, 0.0)
    family = Family(span_range_m, deck, dead_load, structure.system in STEEL, margin)
    kinds = tuple(kind in {*schemes, TIPS} and (cantilevers or not ends) for kind, ends in KINDS)
    return Search(family, length_step(length_m), kinds)


def _not_a_line_beam(structure: Structure, rules: Rules) -> list[Assumption]:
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


def _deck_assumptions(structure: Structure, missing: list[str], rules: Rules) -> list[Assumption]:
    ranges, found = rules.family, []
    if "roadway_width_m" in missing:
        most_m = structure.deck_width_m or ranges.max_roadway_m
        found.append(Assumption("roadway", {"min_m": min(ranges.min_roadway_m, most_m), "max_m": most_m}))
    if {"girders", "girder_spacing_m"} & set(missing):
        found.append(Assumption("girders", {"min_spread": ranges.min_girder_spread}))
    return found


def _span_assumptions(structure: Structure, wanted: Search, rules: Rules) -> list[Assumption]:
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


def _line_assumptions(structure: Structure, dead_load: DeadLoad, rules: Rules) -> list[Assumption]:
    found = [Assumption("line_beam")] if structure.system is None else []
    if structure.skew_deg is None:
        found.append(Assumption("square_and_straight"))
    if not structure.stiffness and structure.scheme is Scheme.CONTINUOUS and len(structure.spans_m or (0, 0)) > 1:
        found.append(Assumption("uniform_stiffness"))
    if dead_load.recorded_kn_m is None:
        longest_m = min(structure.length_m or math.inf, rules.family.max_span_m)
        spans_m = structure.spans_m or structure.span_range_m or (rules.family.min_simple_span_m, longest_m)
        low, high = dead_load.intensity(np.array([min(spans_m), max(spans_m)])).round(1).tolist()
        found.append(Assumption("dead_load", {"low_kn_m2": low, "high_kn_m2": high}))
    return found
