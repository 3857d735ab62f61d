"""The comparison on line beams: those that fit the recorded spans, the record's family, or both."""

import math
from collections.abc import Sequence
from functools import partial

from analysis.codes import DesignLoad
from analysis.comparison.family.girders import critical_girders
from analysis.comparison.family.search import governing_member
from analysis.comparison.governing import GoverningCase, governing_case, worst_of
from analysis.comparison.limits import line_beam_limits
from analysis.comparison.ratios import proven_ratios, ratios_of
from analysis.comparison.readings import line_beam_reading, peaks
from analysis.comparison.weight_limit import line_beam_scale
from analysis.incomplete.allowances import silent_fields
from analysis.line_beam.design_effects import DesignEffects, design_effects
from analysis.line_beam.model import BridgeModel, bridge_model
from analysis.line_beam.permit_effects import PermitEffects, PermitLoad, permit_effects
from analysis.line_beam.sections import SharedRows
from analysis.results import Comparison, Peak, Settled
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle


def compare_line_beam(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    settled: Sequence[Settled] = (),
    *,
    reference: DesignLoad | None = None,
) -> Comparison:
    """As `analysis.compare`, but never on a grillage. A `reference` load takes the design load's place."""
    model = bridge_model(structure, rules, reference) if reference else bridge_model(structure, rules)
    load = PermitLoad(vehicle, traffic, model.code, rules)
    incomplete = bool(model.missing)

    cases = []
    peak_effects = None
    if model.sections is not None:
        effects = permit_effects(model.design or _on_unknown_deck(model, load), load)
        cases.append(_governing_beam(model, effects, () if incomplete else settled))
        if model.has_peaks:
            peak_effects = _peaks(effects)
    if model.family is not None and (member := governing_member(model.family, load)):
        cases.append(member)

    case = worst_of(cases)
    silent = silent_fields(structure) if case.exceeds and model.allowances.silent else {}
    return Comparison(
        outcome=case.outcome(rules, incomplete=incomplete, only_a_bound=model.only_a_bound),
        standard=model.code.standard,
        live_ratio=case.live_ratio,
        total_ratio=case.total_ratio,
        governing=case.governing,
        max_scale=None if case.passes else min(case.max_scale, 1.0),
        best_total_ratio=(case.best_total_ratio or None) if incomplete else None,
        uplift=case.uplift,
        hidden_excess=case.hidden_excess,
        peaks=peak_effects,
        missing=_would_settle(model, structure, case),
        assumptions=model.assumptions,
        only_a_bound=model.only_a_bound,
        margin=model.margin,
        silent_causes=case.silent_causes(silent, rules),
    )


def _would_settle(model: BridgeModel, structure: Structure, case: GoverningCase) -> tuple[str, ...]:
    """What the record lacks. Cantilevers come first where a structure that has one stops the vehicle."""
    if case.passes or model.only_a_bound or structure.cantilevers_m is not None or "spans_m" not in model.missing:
        return model.missing
    if not any(case.governing.beam.cantilevers_m):
        return model.missing
    return tuple(dict.fromkeys(("cantilevers_m", *model.missing)))


def _on_unknown_deck(model: BridgeModel, load: PermitLoad) -> DesignEffects:
    """Which of the possible girders matter depends on the vehicle, so the model cannot hold these."""
    assert model.sections is not None
    girders = critical_girders(model.deck, model.dead_load, load)
    return design_effects(model.sections, girders, load.rules, steel=model.steel, shared=SharedRows(model.sections))


def _governing_beam(model: BridgeModel, effects: PermitEffects, settled: Sequence[Settled]) -> GoverningCase:
    limits = line_beam_limits(
        effects.design,
        model.beams_margin,
        settled,
        allowances=model.allowances,
        section_allowances=model.section_allowances,
    )
    passes = (effects.whole * limits.counted <= limits.ceiling).all()
    max_scale = 1.0 if passes else line_beam_scale(effects, limits)

    best_total_ratio = math.inf
    if model.missing:
        proven = proven_ratios(effects.whole, limits, model.beams_margin, effects.design.sections)
        best_total_ratio = float(proven.min())
    ratios = ratios_of(effects.whole, limits)
    return governing_case(ratios, partial(line_beam_reading, effects, limits), max_scale, best_total_ratio)


def _peaks(effects: PermitEffects) -> dict[str, Peak]:
    """On the first girder of the first beam, which is the record read at its plainest."""
    sections = effects.design.sections
    rows = int(sections.beam_indices.searchsorted(1))
    return peaks(effects.whole[0, :rows], effects.design.live[0, :rows], sections.kinds[:rows])
