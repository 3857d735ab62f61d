"""From a record to what must be analysed: one beam, a few, or a family. All of it is independent of the vehicle."""

from dataclasses import dataclass, replace

from analysis.caching import sized_cache
from analysis.codes import BRAZILIAN_CLASSES, DesignLoad, design_load
from analysis.dead_load import DeadLoad
from analysis.deck import missing_deck_fields
from analysis.deck.placement import placed_girders
from analysis.errors import InputError
from analysis.incomplete import assumptions, margins
from analysis.incomplete.allowances import Allowances, allowances_of, by_simple_span
from analysis.incomplete.beams import PossibleBeams, possible_beams
from analysis.incomplete.decks import deck_of
from analysis.incomplete.family import Family, Traits, cantilever_family, family_of, ranges_of, span_range_of
from analysis.line_beam.design_effects import DesignEffects, design_effects
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.sections import TENTHS, TENTHS_AND_PEAKS, Sections
from analysis.loading import Floats
from analysis.results import Assumption
from analysis.rules import Rules
from analysis.structure import LINE_BEAMS, Structure

_MANY_BEAMS = 15


@dataclass(slots=True)
class BridgeModel:
    """What a record is analysed as. Every caller shares it, so only this module may change it."""

    code: DesignLoad
    deck: Structure  # the cross-section alone
    dead_load: DeadLoad
    steel: bool | None  # None where the system is unknown
    missing: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    only_a_bound: bool  # the structure is not a line beam, so an excess proves nothing
    allowances: Allowances  # for skew, curvature and haunches
    sections: Sections | None = None  # of the beams that fit the recorded spans
    design: DesignEffects | None = None  # at those sections, where the deck is known too
    beams_margin: float = 0.0  # for what falls between those beams and their decks
    section_allowances: Floats | None = None  # in place of `allowances.recorded`, where the spans differ in it
    has_peaks: bool = False
    family: Family | None = None  # the structures to search besides those beams

    @property
    def margin(self) -> float:
        """The greatest share that is added to a permit effect."""
        return max(self.beams_margin, self.family.traits.margin if self.family else 0.0)

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self.sections, self.design) if part is not None)


# benchmarks.assessment, 3,000 bridges: saves about 1.4 s.
@sized_cache
def bridge_model(structure: Structure, rules: Rules, reference: DesignLoad | None = None) -> BridgeModel:
    """The model of a record under its design class, or under a `reference` load in its place."""
    code = reference or _design_load_of(structure)

    deck = deck_of(structure)
    has_beam_system = structure.system in LINE_BEAMS
    why_not_a_beam = assumptions.not_a_line_beam(structure, rules)
    missing = list(missing_deck_fields(structure if has_beam_system else deck))
    allowances = allowances_of(structure, rules.family)
    if why_not_a_beam or reference:
        # A bound never fails. A reference load has no band of review, so every near pass would be near to failing.
        allowances = allowances._replace(silent=0.0)
    model = BridgeModel(
        code=code,
        deck=deck,
        dead_load=DeadLoad(0.0, rules.steel_dead_load) if why_not_a_beam else DeadLoad.credited(structure, rules),
        steel=None if structure.system is None else structure.has_steel_deck,
        missing=tuple(missing),
        assumptions=tuple(assumptions.of_deck(structure, missing, rules)),
        only_a_bound=bool(why_not_a_beam),
        allowances=allowances,
    )
    if structure.system is not None and not has_beam_system:
        # An arch or a truss has no girders to record.
        model.missing = tuple(field for field in missing if field == "roadway_width_m")

    spans_in_doubt = True
    if structure.spans_m is not None:
        possible = possible_beams(structure, rules.family)
        spans_in_doubt = possible.contradicted
        if has_beam_system or not model.only_a_bound:
            _add_beams(model, structure, possible, rules)
    if spans_in_doubt or model.only_a_bound:
        _add_family(model, structure, rules, spans_in_doubt=spans_in_doubt)

    model.assumptions += tuple(why_not_a_beam or assumptions.of_line(structure, model.dead_load, rules))
    model.assumptions += tuple(assumptions.of_plan(structure))
    model.assumptions += tuple(assumptions.of_edges(structure))
    if reference is None:
        model.assumptions += tuple(assumptions.of_design_load(structure, model.code))
    if allowances.recorded:
        model.assumptions += (Assumption("allowance", {"percent": round(100 * allowances.recorded, 1)}),)
    if model.margin:
        model.assumptions += (Assumption("margin", {"percent": round(100 * model.margin, 1)}),)
    model.missing = tuple(dict.fromkeys(model.missing))
    return model


def _design_load_of(structure: Structure) -> DesignLoad:
    if structure.design_class is None:
        raise InputError("The comparison needs a design class.")
    return design_load(structure.design_class, structure.design_year)


def with_a_class(structure: Structure) -> Structure:
    """The record, with today's class if it has none. A vehicle's impact factor needs one, as does a model."""
    return structure if structure.design_class else replace(structure, design_class="TB-450")


def _add_beams(model: BridgeModel, structure: Structure, possible: PossibleBeams, rules: Rules) -> None:
    """Add the beams that fit the recorded spans."""
    assert structure.spans_m is not None
    deck_is_known = not model.missing

    # For many beams the full margin covers the peaks between tenth points, but not under every foreign code's loads.
    has_full_margin = len(possible.beams) > _MANY_BEAMS and possible.spread == 1
    tenths_suffice = has_full_margin and model.code.name in BRAZILIAN_CLASSES
    model.sections = Sections.of(possible.beams, near_peak=TENTHS if tenths_suffice else TENTHS_AND_PEAKS)

    if (by_span := by_simple_span(structure, rules.family)) and not model.only_a_bound:
        model.section_allowances = model.sections.greatest_of_spans(by_span)

    deck_margin = 0.0 if deck_is_known else margins.DECKS
    model.beams_margin = margins.scale_for(model.code, rules) * (deck_margin + margins.LAYOUTS * possible.spread)

    if deck_is_known:
        placed = placed_girders(structure, structure.spans_m, are_simple=structure.has_simple_spans)
        girders = Girders.of(placed, model.dead_load, model.code)
        model.design = design_effects(model.sections, girders, rules, steel=model.steel)
        model.has_peaks = set(possible.missing) <= {"cantilevers_m"}

    if "cantilevers_m" in possible.missing:
        # The beams show how long a cantilever can be. With no length on record, the policy says how short too.
        shortest_m = 0.0 if structure.length_m else rules.family.min_cantilever_m
        ranges = replace(rules.family.with_any_cantilever(), min_cantilever_m=shortest_m)
        traits = Traits(ranges, None, model.deck, model.dead_load, model.steel, model.beams_margin, model.allowances)
        longest_m = max(max(beam.cantilevers_m) for beam in possible.beams)
        model.family = cantilever_family(traits, longest_m)

    model.missing += possible.missing
    model.assumptions += possible.assumptions


def _add_family(model: BridgeModel, structure: Structure, rules: Rules, *, spans_in_doubt: bool) -> None:
    """Add every structure of the recorded length."""
    margin = margins.scale_for(model.code, rules) * margins.SPANS
    ranges = ranges_of(structure, rules.family, any_shape=model.only_a_bound)
    traits = Traits(
        ranges, span_range_of(structure, ranges), model.deck, model.dead_load, model.steel, margin, model.allowances
    )
    model.family = family_of(structure, traits, any_shape=model.only_a_bound)

    if structure.spans_m is None:
        missing = ["spans_m"]
        if not (structure.scheme or model.only_a_bound):
            missing.append("scheme")
        if structure.length_m is None:
            missing.append("length_m")
        model.missing = (*missing, *model.missing)
    if spans_in_doubt:
        model.assumptions += tuple(assumptions.of_spans(structure, model.family))
