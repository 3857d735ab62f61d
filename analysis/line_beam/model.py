"""From a record to what must be analysed: one beam, a few, or a family. All of it is independent of the vehicle."""

from dataclasses import dataclass

from analysis.caching import sized_cache
from analysis.codes import BRAZILIAN_CLASSES, DesignLoad, design_load
from analysis.comparison.family.parts import KINDS, TIPS, length_step
from analysis.comparison.family.search import Family, Search
from analysis.dead_load import DeadLoad
from analysis.deck import missing_deck_fields
from analysis.errors import InputError
from analysis.incomplete import assumptions, margins
from analysis.incomplete.beams import Beams, possible_beams
from analysis.incomplete.decks import deck_of
from analysis.incomplete.shapes import ANY_SHAPE
from analysis.line_beam.effects import Bench
from analysis.line_beam.girder_loads import Girders, placed
from analysis.line_beam.sections import TENTHS, TENTHS_AND_PEAKS, Sections
from analysis.results import Assumption
from analysis.rules import Rules
from analysis.structure import LINE_BEAMS, STEEL, Scheme, Structure


@dataclass(slots=True)
class Plan:
    """Shared by every caller, so only `plan` may change it."""

    code: DesignLoad
    deck: Structure
    dead_load: DeadLoad
    steel: bool | None  # None where the system is unknown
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
    deck, not_a_beam = deck_of(structure), assumptions.not_a_line_beam(structure, rules)
    missing = list(missing_deck_fields(structure if structure.system in LINE_BEAMS else deck))
    planned = Plan(
        code=design_load(structure.design_class, structure.year_built),
        deck=deck,
        dead_load=DeadLoad(0.0, rules.steel_dead_load) if not_a_beam else DeadLoad.of(structure, rules),
        steel=_is_steel(structure),
        missing=tuple(missing),
        assumptions=tuple(assumptions.of_deck(structure, missing, rules)),
        only_a_bound=bool(not_a_beam),
    )
    if structure.system is not None and structure.system not in LINE_BEAMS:
        planned.missing = tuple(field for field in missing if field == "roadway_width_m")
    unknown_spans = True
    if structure.spans_m is not None:
        fitting = possible_beams(structure, rules.family)
        unknown_spans = fitting.contradicted
        if not not_a_beam or structure.system in LINE_BEAMS:
            _add_beams(planned, structure, fitting, rules)
    if unknown_spans or not_a_beam:
        _add_family(planned, structure, rules, unknown_spans=unknown_spans)
    planned.assumptions += tuple(not_a_beam or assumptions.of_line(structure, planned.dead_load, rules))
    planned.assumptions += tuple(assumptions.of_design_load(structure, planned.code))
    if applied := max(planned.margin, planned.search.family.margin if planned.search else 0.0):
        planned.assumptions += (Assumption("margin", {"percent": round(100 * applied, 1)}),)
    planned.missing = tuple(dict.fromkeys(planned.missing))
    return planned


def _is_steel(structure: Structure) -> bool | None:
    return None if structure.system is None else structure.system in STEEL


def _margin_scale(code: DesignLoad, rules: Rules) -> float:
    return rules.family.margin_scale * margins.factor_for(code)


def _add_beams(planned: Plan, structure: Structure, fitting: Beams, rules: Rules) -> None:
    """The beams that fit the recorded spans. So far, only the deck's fields can be missing."""
    assert structure.spans_m is not None
    ranges, deck_margin = rules.family, margins.DECKS if planned.missing else 0.0
    # For many beams the full margin covers the peaks between tenth points, but not under every foreign code's loads.
    coarse = len(fitting.beams) > 15 and fitting.spread == 1 and planned.code.name in BRAZILIAN_CLASSES
    planned.sections = Sections.of(fitting.beams, near_peak=TENTHS if coarse else TENTHS_AND_PEAKS)
    planned.margin = _margin_scale(planned.code, rules) * (deck_margin + margins.LAYOUTS * fitting.spread)
    if not planned.missing:
        girders = Girders.of(placed(structure, structure.spans_m), planned.dead_load, planned.code)
        planned.bench = Bench(planned.sections, girders, rules, steel=planned.steel)
        planned.has_peaks = set(fitting.missing) <= {"cantilevers_m"}
    if "cantilevers_m" in fitting.missing:
        longest_m = max(max(beam.cantilevers_m) for beam in fitting.beams)
        length_m = longest_m + max(longest_m / ranges.max_cantilever_ratio, ranges.min_simple_span_m)
        family = Family(None, planned.deck, planned.dead_load, planned.steel, planned.margin)
        planned.search = Search(family, length_step(length_m), tuple(kind == TIPS for kind, _ in KINDS))
    planned.missing += fitting.missing
    planned.assumptions += fitting.assumptions


def _add_family(planned: Plan, structure: Structure, rules: Rules, *, unknown_spans: bool) -> None:
    margin, any_shape = _margin_scale(planned.code, rules) * margins.SPANS, planned.only_a_bound
    planned.search = _search(structure, rules, planned.deck, planned.dead_load, margin, any_shape=any_shape)
    if structure.spans_m is None:
        scheme = () if structure.scheme or any_shape else ("scheme",)
        length = ("length_m",) if structure.length_m is None else ()
        planned.missing = ("spans_m", *scheme, *length, *planned.missing)
    if unknown_spans:
        planned.assumptions += tuple(assumptions.of_spans(structure, planned.search, rules))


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
    family = Family(span_range_m, deck, dead_load, _is_steel(structure), margin)
    kinds = tuple(kind in {*schemes, TIPS} and (cantilevers or not ends) for kind, ends in KINDS)
    return Search(family, length_step(length_m), kinds)
