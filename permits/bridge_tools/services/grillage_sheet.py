"""The calculation sheet of a deck's sections: the grillage that they make, and the comparison on it."""

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as N_

from analysis import InputError, Structure, Traffic
from analysis.capacity.steps import Block, Step
from analysis.comparison.on_grillage import compare_grillage
from analysis.deck_sections import DECK_FIELDS
from analysis.grillage import influence_surface, missing_grillage_fields
from analysis.grillage.mesh import Mesh
from analysis.grillage.scope import can_model
from analysis.loading import Effect
from analysis.results import GrillageReading
from inventory.records import BridgeRecord, UnitRecord
from permits.bridge_tools.services.sheet import CalculationSheet
from permits.drawings.influence_surface import influence_svg
from permits.engine.checks import comparison
from permits.engine.trips import Trip
from permits.wording.words import field_label, listed, place, term

_PEAKS = {
    "sagging": (N_("Sagging moment"), "kN·m"),
    "hogging": (N_("Hogging moment"), "kN·m"),
    "shear": (N_("Greatest shear"), "kN"),
}


def grillage_sheet(trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> CalculationSheet:
    structure = unit.structure
    rules = trip.policy.rules
    _refuse_incomplete(structure, trip)
    result = compare_grillage(structure, trip.loaded, rules, traffic)
    reading = result.governing
    assert isinstance(reading, GrillageReading)
    decided = comparison.check(trip, bridge.label, structure, traffic)
    sheet = CalculationSheet(list(decided.findings), assumptions=list(decided.assumptions))
    sheet.figure = influence_svg(structure, trip.loaded, rules, traffic)
    sheet.blocks.append((gettext("The model"), _model(influence_surface(structure, reading, rules).mesh)))

    peaks = Block(0)
    for effect, peak in (result.peaks or {}).items():
        label, unit_name = _PEAKS[effect]
        peaks.note(label, "Sp", peak.permit, unit_name, gettext("with the vehicle"))
        peaks.note(label, "Sd", peak.design, unit_name, gettext("by design"))
    sheet.blocks.append((gettext("Peak live effects on any girder"), peaks))

    worst = Block(reading.section.x_m)
    unit_name = "kN·m" if reading.effect in (Effect.SAGGING, Effect.HOGGING) else "kN"
    worst.note(N_("Front axle, from the deck's start"), "x", reading.front_axle_m, "m")
    worst.note(N_("Vehicle, from the centre line"), "y", reading.centre_m, "m")
    worst.note(N_("Impact factor"), "φ", reading.impact)
    worst.note(N_("Effect of the vehicle and its traffic"), "Sp", reading.permit, unit_name)
    worst.note(N_("Effect of the design load"), "Sd", reading.floored_design, unit_name, result.standard)
    worst.note(N_("Effect of the dead load"), "Sg", reading.dead, unit_name)
    worst.note(N_("Ratio of live loads"), "", reading.live_ratio, "", "Sp / Sd")
    label = N_("Ratio with dead load")
    worst.steps.append(Step(label, "", reading.total_ratio, "", "(Sp + Sg) / (Sd + Sg)", rules.total_limit))
    where = {"effect": term(reading.effect), "place": place(vars(reading.section)), "girder": reading.girder}
    sheet.blocks.append((gettext("Governing: {effect} {place}, girder {girder}").format(**where), worst))
    return sheet


def _refuse_incomplete(structure: Structure, trip: Trip) -> None:
    missing = list(missing_grillage_fields(structure, trip.policy.rules))
    if structure.design_class is None:
        missing.insert(0, "design_class")
    if missing:
        names = (gettext(DECK_FIELDS[name]) if name in DECK_FIELDS else field_label(name) for name in missing)
        raise InputError("The grillage needs more of the record: {fields}.", fields=listed(names))
    if not can_model(structure):
        raise InputError("This structure is beyond what the grillage can model.")


def _model(mesh: Mesh) -> Block:
    block = Block(0)
    section = mesh.section
    block.note(N_("Nodes of the mesh"), "", len(mesh.xy_m))
    girders = zip(section.lines_m.tolist(), section.along.tolist(), strict=True)
    for number, (y_m, (inertia_m4, torsion_m4)) in enumerate(girders, 1):
        block.note(N_("Inertia of a girder or strip"), f"I{number}", inertia_m4, "m⁴", f"y = {y_m:.2f} m")
        block.note(N_("Its torsion constant"), f"J{number}", torsion_m4, "m⁴")
    block.note(N_("Inertia of the slab, across"), "i", section.across_per_m[0], "m⁴/m")
    if section.cross_beams and section.cross_beam[0]:
        block.note(N_("Inertia of a cross-beam"), "It", section.cross_beam[0], "m⁴")
    if section.support_beam[0]:
        block.note(N_("Inertia of a support cross-beam"), "It", section.support_beam[0], "m⁴")
    return block
