"""The comparison for the cross-beams within a span."""

from dataclasses import dataclass

from analysis.codes import design_load
from analysis.deck import missing_deck_fields
from analysis.line_beam.cross_beams import cross_beam_design_effects, greatest_in_cross_beams
from analysis.line_beam.permit_effects import PermitLoad, permit_effects
from analysis.loading import LEAST_EFFECT, Effect
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import STEEL, Structure, System
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

_MOMENTS = (Effect.SAGGING, Effect.HOGGING)


@dataclass(frozen=True)
class CrossBeamComparison:
    """Live load with impact. The moments are magnitudes, of the sign in which the vehicle fares worse."""

    span_m: float
    permit_moment_knm: float
    design_moment_knm: float
    permit_shear_kn: float
    design_shear_kn: float

    @property
    def ratio(self) -> float:
        return max(self.permit_moment_knm / self.design_moment_knm, self.permit_shear_kn / self.design_shear_kn)


def compare_cross_beams(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES, other_traffic: bool = True
) -> CrossBeamComparison | None:
    """On the span that fares worst. None unless the class, spans, girders and their cross-beams are on record."""
    if not (structure.design_class and structure.spans_m and structure.deck and structure.deck.cross_beams):
        return None
    if structure.system not in STEEL | {System.GIRDER} or structure.girders == 1 or missing_deck_fields(structure):
        return None

    code = design_load(structure.design_class, structure.design_year)
    load = PermitLoad(vehicle, Traffic(other_traffic=other_traffic), code, rules)
    by_span = [_on_span(structure, span_m, load) for span_m in sorted(set(structure.spans_m))]
    return max(by_span, key=lambda comparison: comparison.ratio)


def _on_span(structure: Structure, span_m: float, load: PermitLoad) -> CrossBeamComparison:
    design = cross_beam_design_effects(structure, span_m, load.code, load.rules)
    permit = permit_effects(design, load).whole
    of_permit = {effect: greatest_in_cross_beams(permit, design, effect) for effect in (*_MOMENTS, Effect.SHEAR)}
    of_design = {effect: greatest_in_cross_beams(design.live, design, effect) for effect in of_permit}

    floor_knm = max(load.rules.floor_share * max(of_design[moment] for moment in _MOMENTS), LEAST_EFFECT)
    floored_knm = {moment: max(of_design[moment], floor_knm) for moment in _MOMENTS}
    worse = max(_MOMENTS, key=lambda moment: of_permit[moment] / floored_knm[moment])
    return CrossBeamComparison(
        span_m=span_m,
        permit_moment_knm=of_permit[worse],
        design_moment_knm=floored_knm[worse],
        permit_shear_kn=of_permit[Effect.SHEAR],
        design_shear_kn=max(of_design[Effect.SHEAR], LEAST_EFFECT),
    )
