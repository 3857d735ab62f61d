"""The checks of a steel girder over a bearing and at a bolted splice. Stresses are in kN/cm²."""

import math

from analysis.capacity.schema import N_
from analysis.capacity.steel import joints, web
from analysis.capacity.steel.records import Splice
from analysis.capacity.steel.stresses import COMPRESSION, TENSION, LoadedSection
from analysis.capacity.steps import Block, Demand, LinearCase, Step, solved_factor


def verify_bearing(block: Block, loaded: LoadedSection, reaction_kn: Demand) -> None:
    """The girder over a support, under its reaction."""
    profile = loaded.profile
    plate = loaded.steel.bearing_stiffeners
    fy_kn_cm2 = loaded.fy_kn_cm2
    if plate is None:
        stress = reaction_kn.over(profile.web_area_cm2)
        label = N_("Web without bearing stiffeners")
        case = loaded.case(label, "fv", stress, 0.75 * 0.33 * fy_kn_cm2, "0.75 × 0.33 Fy")
        block.verify_linear("bearing_stiffener", case)
        return

    column_cm2, allowable = web.bearing_column(profile, plate, fy_kn_cm2)
    stress = reaction_kn.over(column_cm2)
    case = loaded.case(N_("Bearing stiffeners as a column"), "fa", stress, allowable, "K = 1; FS = 2.12")
    block.verify_linear("bearing_stiffener", case)

    stress = reaction_kn.over(web.bearing_contact_cm2(profile, plate))
    case = loaded.case(N_("Crushing of the bearing stiffeners"), "fa", stress, 0.8 * fy_kn_cm2, "0.80 Fy")
    block.verify_linear("bearing_contact", case)

    needed_mm = plate.width_mm / 12 * math.sqrt(fy_kn_cm2 / 22.8)
    label = N_("Thickness of the bearing stiffeners")
    block.require(Step(label, "ts", plate.thickness_mm, "mm", "bs √(Fy / 22.8) / 12", needed_mm, at_least=True))


def verify_splice(block: Block, loaded: LoadedSection, splice: Splice) -> None:
    """The bolts and plates of both flanges and of the web."""
    _verify_flange_splices(block, loaded, splice)
    _verify_web_splice(block, loaded, splice)


def _verify_flange_splices(block: Block, loaded: LoadedSection, splice: Splice) -> None:
    condition = loaded.applied.condition
    bolt_cases = []
    plate_cases = []
    for flange, bolts, plates_cm2 in (
        (loaded.profile.top, splice.top_bolts, splice.top_plates_cm2),
        (loaded.profile.bottom, splice.bottom_bolts, splice.bottom_plates_cm2),
    ):
        bolts_kn = condition * bolts * joints.bolt_resistance_kn(splice, flange.thickness_cm, loaded.fu_kn_cm2)
        gross_kn = condition * 0.55 * loaded.fy_kn_cm2 * plates_cm2
        net_cm2 = joints.net_share(flange, splice) * min(flange.area_cm2, plates_cm2)
        net_kn = condition * 0.46 * loaded.fu_kn_cm2 * net_cm2
        for sense, plates_kn in ((TENSION, min(gross_kn, net_kn)), (COMPRESSION, gross_kn)):
            force_kn = loaded.stress(flange.centre_cm, sense).times(flange.area_cm2)
            label = N_("Bolts of a flange splice")
            bolt_cases.append(LinearCase.of(label, "F", force_kn, "kN", "n × 2 × 0.125 Fu Ab", bolts_kn))
            label = N_("Plates of a flange splice")
            plate_cases.append(LinearCase.of(label, "F", force_kn, "kN", "0.55 Fy Ag; 0.46 Fu An", plates_kn))
    block.verify_worst("splice_flange_bolts", bolt_cases)
    block.verify_worst("splice_flange_plates", plate_cases)


def _verify_web_splice(block: Block, loaded: LoadedSection, splice: Splice) -> None:
    profile = loaded.profile
    top_cm = profile.height_cm - profile.top.thickness_cm
    bottom_cm = profile.bottom.thickness_cm
    dead_top = loaded.dead_stress(top_cm)
    dead_bottom = loaded.dead_stress(bottom_cm)
    # Under the most sagging, and under the most hogging.
    live_edges = list(zip(loaded.live_stresses(top_cm), loaded.live_stresses(bottom_cm), strict=True))

    def corner_bolt_kn(scale: float) -> float:
        shear_kn = max(shear.dead + scale * shear.live for shear in loaded.effects.shears_kn())
        forces_kn = []
        for live_top, live_bottom in live_edges:
            top = dead_top + scale * live_top
            bottom = dead_bottom + scale * live_bottom
            moment_kncm, axial_kn = joints.web_forces(profile, top, bottom)
            forces_kn.append(joints.web_bolt_kn(splice, shear_kn, moment_kncm, axial_kn))
        return max(forces_kn)

    thinnest_cm = min(profile.web_cm, splice.web_plates_mm / 10)
    limit_kn = loaded.applied.condition * joints.bolt_resistance_kn(splice, thinnest_cm, loaded.fu_kn_cm2)
    step = Step(N_("Bolts of a web splice"), "F", corner_bolt_kn(1), "kN", "2 × 0.125 Fu Ab; 0.5 Lc t Fu", limit_kn)
    block.verify("splice_web_bolts", solved_factor(lambda scale: corner_bolt_kn(scale) / limit_kn), step)

    plates_cm2 = splice.web_plates_mm * splice.web_bolts_per_line * splice.pitch_mm / 100
    label = N_("Area of the web's splice plates")
    block.require(Step(label, "A", plates_cm2, "cm²", "h tw", profile.web_area_cm2, at_least=True))
