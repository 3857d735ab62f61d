"""The comparison on a grillage: every girder against its own design effects."""

from collections.abc import Sequence
from functools import partial

from analysis.comparison.governing import governing_case
from analysis.comparison.limits import grillage_limits
from analysis.comparison.ratios import ratios_of
from analysis.comparison.readings import grillage_reading, peaks
from analysis.comparison.weight_limit import grillage_scale
from analysis.grillage.model import grillage_of, straightened_model
from analysis.grillage.permit_effects import grillage_effects
from analysis.incomplete.allowances import silent_fields
from analysis.results import Comparison, Settled
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle


def compare_grillage(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    settled: Sequence[Settled] = (),
) -> Comparison:
    """As `analysis.compare`, but always on a grillage. The record must lack none of `missing_grillage_fields`."""
    line_model = straightened_model(structure, rules)
    assert line_model.design is not None
    grillage = grillage_of(structure, rules)

    effects = grillage_effects(grillage, vehicle, traffic)
    silent = silent_fields(structure) if line_model.allowances.silent else {}
    limits = grillage_limits(grillage, line_model.design, settled, max(silent.values(), default=0.0))
    ratios = ratios_of(effects.whole, limits)
    case = governing_case(ratios, partial(grillage_reading, grillage, effects, limits))

    assumptions = line_model.assumptions
    if structure.radius_m is not None:
        # The line model is straightened, but a deck that is modelled as curved has both skew and radius on record.
        assumptions = tuple(each for each in assumptions if each.code != "square_and_straight")

    return Comparison(
        outcome=case.outcome(rules),
        standard=line_model.code.standard,
        live_ratio=case.live_ratio,
        total_ratio=case.total_ratio,
        governing=case.governing,
        max_scale=None if case.passes else grillage_scale(grillage, vehicle, traffic, effects.whole, limits),
        uplift=case.uplift,
        hidden_excess=case.hidden_excess,
        peaks=peaks(effects.whole.max(axis=0), grillage.design.max(axis=0), grillage.sections.kinds),
        assumptions=assumptions,
        silent_causes=case.silent_causes(silent, rules),
    )
