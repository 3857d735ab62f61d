"""The permit and design envelopes of a bridge, plotted together. `permits/envelopes.html` shows them."""

from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis import GirderEnvelopes, InputError, Structure, Traffic, girder_envelopes
from analysis.comparison.escort_ladder import ESCORT_LADDER
from inventory.drawing.elevation import elevation
from inventory.drawing.envelopes import Band, envelope_plot
from permits.engine import Assessment
from permits.engine.checks.references import Reference, references


class Figure(NamedTuple):
    caption: str
    svg: SafeString


class UnitPlots(NamedTuple):
    name: str  # empty for a bridge of one unit
    design_class: str | None
    figures: list[Figure]
    rating: str = ""  # where it is drawn in the design load's place


def envelope_figures(envelopes: GirderEnvelopes) -> list[Figure]:
    def band(load: object, effect: str) -> Band:
        return Band(getattr(load, f"min_{effect}").tolist(), getattr(load, f"max_{effect}").tolist())

    def figure(caption: str, effect: str) -> Figure:
        svg = envelope_plot(
            envelopes.x_m.tolist(),
            band(envelopes.permit, effect),
            None if envelopes.design is None else band(envelopes.design, effect),
            supports_m=envelopes.beam.supports_m,
            description=caption,
            positive_down=effect == "moment_knm",
        )
        return Figure(caption, svg)

    return [figure(_("Bending moment (kN·m), sagging downwards"), "moment_knm"), figure(_("Shear (kN)"), "shear_kn")]


def _traffic(assessment: Assessment) -> Traffic:
    """The conditions that the verdict was reached under."""
    conditions = {note.code for note in assessment.conditions}
    return [traffic for needed, traffic in ESCORT_LADDER if conditions.issuperset(needed)][-1]


def unit_plots(assessment: Assessment) -> list[UnitPlots]:
    """For each unit whose record fixes one beam and deck, and for each load that it was compared with."""
    if assessment.passage.relation == "over":
        return []
    trip = assessment.trip
    units = assessment.bridge.units
    plots = []
    for number, (unit, structure) in enumerate(zip(units, assessment.structures, strict=True), 1):
        name = (unit.name or _("Unit %s") % number) if len(units) > 1 else ""
        traffic = _traffic(assessment)
        alone = Reference("", structure, trip.loaded, trip.policy.rules, traffic, None)
        for each in references(trip, assessment.bridge, structure, traffic) or [alone]:
            try:
                envelopes = girder_envelopes(
                    each.structure, each.vehicle, each.rules, each.traffic, reference=each.load
                )
            except InputError:
                continue  # the findings name the cause
            if envelopes:
                rating = each.name if each.load else ""
                plots.append(UnitPlots(name, structure.design_class, envelope_figures(envelopes), rating))
    return plots


def worst_member(assessment: Assessment) -> SafeString | None:
    """The elevation of the beam that governs among those that an incomplete record could describe."""
    families = [found for found in assessment.comparisons if "spans_m" in found.missing]
    if not families or any(note.code == "any_shape" for note in assessment.assumptions):
        return None
    beam = max(families, key=lambda found: found.total_ratio).governing.beam
    return elevation(Structure(spans_m=beam.spans_m, cantilevers_m=beam.cantilevers_m, hinges_m=beam.hinges_m))
