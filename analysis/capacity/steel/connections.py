"""The checks of a steel girder over a bearing and at a bolted splice."""

import math

from analysis.capacity.schema import N_
from analysis.capacity.steel import joints, web
from analysis.capacity.steel.records import Splice
from analysis.capacity.steel.verification import LoadedSection
from analysis.capacity.steps import Block, Step, solved_factor


def verify_bearing(block: Block, loaded: LoadedSection, dead_kn: float, live_kn: float) -> None:
    """The girder over a support, under its reaction."""
    profile, plate, fy = loaded.profile, loaded.steel.bearing_stiffeners, loaded.fy
    if plate is None:
        label, area_cm2 = N_("Web without bearing stiffeners"), profile.web_area_cm2
        parts = (dead_kn / area_cm2, live_kn / area_cm2)
        block.verify_linear("bearing_stiffener", *loaded.case(label, "fv", parts, 0.75 * 0.33 * fy, "0.75 × 0.33 Fy"))
        return
    for check, label, area_cm2, limit, rule in (
        (
            "bearing_stiffener",
            N_("Bearing stiffeners as a column"),
            *web.bearing_column(profile, plate, fy),
            "K = 1; FS = 2.12",
        ),
        (
            "bearing_contact",
            N_("Crushing of the bearing stiffeners"),
            web.bearing_contact_cm2(profile, plate),
            0.8 * fy,
            "0.80 Fy",
        ),
    ):
        block.verify_linear(check, *loaded.case(label, "fa", (dead_kn / area_cm2, live_kn / area_cm2), limit, rule))
    label, needed_mm = N_("Thickness of the bearing stiffeners"), plate.width_mm / 12 * math.sqrt(fy / 22.8)
    block.require(Step(label, "ts", plate.thickness_mm, "mm", "bs √(Fy / 22.8) / 12", needed_mm, at_least=True))


def verify_splice(block: Block, loaded: LoadedSection, splice: Splice) -> None:
    profile, condition, fu = loaded.profile, loaded.applied.condition, loaded.steel.fu_mpa / 10
    bolts, plates = [], []
    for flange, count, plates_cm2 in (
        (profile.top, splice.top_bolts, splice.top_plates_cm2),
        (profile.bottom, splice.bottom_bolts, splice.bottom_plates_cm2),
    ):
        bolt_kn = min(2 * joints.slip_kn(splice), joints.bolt_bearing_kn(splice, flange.thickness_cm, fu))
        for sign in (1, -1):
            dead_kn, live_kn = (stress * flange.area_cm2 for stress in loaded.stresses(flange.centre_cm, sign))
            limit_kn = condition * count * bolt_kn
            bolts.append(
                (
                    dead_kn,
                    Step(N_("Bolts of a flange splice"), "F", dead_kn + live_kn, "kN", "n × 2 × 0.125 Fu Ab", limit_kn),
                )
            )
            net_kn = 0.46 * fu * joints.net_share(flange, splice) * min(flange.area_cm2, plates_cm2)
            limit_kn = condition * min(0.55 * loaded.fy * plates_cm2, net_kn if sign > 0 else math.inf)
            plates.append(
                (
                    dead_kn,
                    Step(
                        N_("Plates of a flange splice"),
                        "F",
                        dead_kn + live_kn,
                        "kN",
                        "0.55 Fy Ag; 0.46 Fu An",
                        limit_kn,
                    ),
                )
            )
    block.verify_worst("splice_flange_bolts", bolts)
    block.verify_worst("splice_flange_plates", plates)
    _verify_web_splice(block, loaded, splice)


def _verify_web_splice(block: Block, loaded: LoadedSection, splice: Splice) -> None:
    profile, condition = loaded.profile, loaded.applied.condition
    edges_cm = (profile.height_cm - profile.top.thickness_cm, profile.bottom.thickness_cm)
    edges = [(loaded.dead_stress(height_cm), loaded.live_stresses(height_cm)) for height_cm in edges_cm]

    def bolt_kn(scale: float) -> float:
        shear_kn = max(dead + scale * live for dead, live in loaded.effects.shears())
        stresses = ([dead + scale * live[sense] for dead, live in edges] for sense in (0, 1))
        return max(joints.web_bolt_kn(splice, shear_kn, *joints.web_forces(profile, *pair)) for pair in stresses)

    thinnest_cm = min(profile.web_cm, splice.web_plates_mm / 10)
    bearing_kn = joints.bolt_bearing_kn(splice, thinnest_cm, loaded.steel.fu_mpa / 10)
    limit_kn = condition * min(2 * joints.slip_kn(splice), bearing_kn)
    step = Step(N_("Bolts of a web splice"), "F", bolt_kn(1), "kN", "2 × 0.125 Fu Ab; 0.5 Lc t Fu", limit_kn)
    block.verify("splice_web_bolts", solved_factor(lambda scale: bolt_kn(scale) / limit_kn), step)
    area_cm2 = splice.web_plates_mm * splice.web_bolts_per_line * splice.pitch_mm / 100
    label = N_("Area of the web's splice plates")
    block.require(Step(label, "A", area_cm2, "cm²", "h tw", profile.web_area_cm2, at_least=True))
