"""Every check of a steel or composite girder at one section. Stresses are in kN/cm²."""

import math

from analysis.capacity.schema import N_
from analysis.capacity.steel import joints, web
from analysis.capacity.steel.records import Plate, TransverseStiffener
from analysis.capacity.steel.section import Flange
from analysis.capacity.steel.stresses import COMPRESSION, HOGGING_KNM, TENSION, LoadedSection
from analysis.capacity.steps import Block, Demand, LinearCase, State, Step


def verify_section(block: Block, loaded: LoadedSection, *, end_panel: bool) -> Block:
    """Add to the block every check that the section's parts call for, and return it."""
    profile = loaded.profile
    _note_stages(block, loaded)
    _verify_flanges(block, loaded)
    _verify_buckling_in_bending(block, loaded)
    if loaded.steel.longitudinal_stiffener is not None:
        _require_longitudinal_stiffener(block, loaded, loaded.steel.longitudinal_stiffener)
    _verify_web_shear(block, loaded, end_panel)
    if profile.slab:
        _verify_slab(block, loaded)
    if profile.segment.weld_mm:
        _verify_welds(block, loaded, joints.weld_throat_cm(profile.segment.weld_mm))
    if loaded.applied.cycles is not None:
        _verify_detail_fatigue(block, loaded, loaded.applied.cycles)
        _verify_connector_fatigue(block, loaded, loaded.applied.cycles)
    return block


def _note_stages(block: Block, loaded: LoadedSection) -> None:
    """The section at each stage. A stress is the sum of M c / I over them, with c from their neutral axes."""
    profile = loaded.profile
    stages = [(N_("Inertia of the steel alone"), "a", profile.bare, "")]
    if profile.slab:
        bare_knm = loaded.bare_share * loaded.effects.dead_moment_knm
        block.note(N_("Dead-load moment on the steel alone"), "Mg1", bare_knm, "kN·m", "fb = Σ M c / I")
        for label, suffix, stage in (
            (N_("Inertia under lasting loads"), "3n", profile.long_term),
            (N_("Inertia under traffic"), "n", profile.short_term),
        ):
            stages.append((label, suffix, stage, f"b = {profile.slab.width_cm:g} cm; n = {stage.modular_ratio:g}"))
        if min(loaded.effects.dead_moment_knm, loaded.effects.min_moment_knm) < HOGGING_KNM:
            stages.append((N_("Inertia under hogging"), "s", profile.cracked, ""))
    for label, suffix, stage, rule in stages:
        block.note(label, f"I{suffix}", stage.inertia_cm4, "cm⁴", rule)
        block.note(N_("Its neutral axis, above the soffit"), f"y{suffix}", stage.centroid_cm, "cm")


def _verify_flanges(block: Block, loaded: LoadedSection) -> None:
    allowable = 0.55 * loaded.fy_kn_cm2
    for check, label, flange in (
        ("top_flange", N_("Stress in the top flange"), loaded.profile.top),
        ("bottom_flange", N_("Stress in the bottom flange"), loaded.profile.bottom),
    ):
        stresses = [loaded.stress(flange.face_cm, sense) for sense in (TENSION, COMPRESSION)]
        block.verify_worst(check, [loaded.case(label, "fb", stress, allowable, "0.55 Fy") for stress in stresses])


def _verify_buckling_in_bending(block: Block, loaded: LoadedSection) -> None:
    """Of each flange that some load compresses, and of the web beside it."""
    profile = loaded.profile
    stiffened = loaded.steel.longitudinal_stiffener is not None
    lateral_cases = []
    local_cases = []
    web_cases = []
    for flange in (profile.top, profile.bottom):
        stress = loaded.stress(flange.face_cm, COMPRESSION)
        if stress.dead <= 0 and stress.live <= 0:
            continue
        allowable = web.bend_buckling(profile, stiffened=stiffened)
        rule = "(1200 tw / h)²" if stiffened else "(600 tw / h)²"
        web_cases.append(loaded.case(N_("Buckling of the web in bending"), "fb", stress, allowable, rule))

        held_by_slab = profile.slab is not None and flange == profile.top
        if not held_by_slab:
            lateral_cases.append(_lateral_buckling(loaded, flange, stress))
            local_cases.append(_local_buckling(loaded, flange, stress))
            block.require(Step(N_("Flange width over thickness"), "b/t", flange.slenderness, limit=24))

    for check, cases in (
        ("lateral_buckling", lateral_cases),
        ("flange_buckling", local_cases),
        ("web_bending", web_cases),
    ):
        if cases:
            block.verify_worst(check, cases)
    most_slender = 340 if stiffened else 170
    block.require(Step(N_("Web height over thickness"), "h/tw", profile.web_slenderness, limit=most_slender))


def _lateral_buckling(loaded: LoadedSection, flange: Flange, stress: Demand) -> LinearCase:
    allowable = loaded.profile.lateral_buckling_kn_cm2(flange, 100 * loaded.steel.brace_spacing_m)
    return loaded.case(N_("Lateral buckling"), "fb", stress, allowable, "Cb = 1; AASHTO 10.32.1A")


def _local_buckling(loaded: LoadedSection, flange: Flange, stress: Demand) -> LinearCase:
    allowable = (85 / flange.slenderness) ** 2
    return loaded.case(N_("Local buckling of a flange"), "fb", stress, allowable, "(85 t / b)²")


def _require_longitudinal_stiffener(block: Block, loaded: LoadedSection, plate: Plate) -> None:
    spacing_mm = loaded.profile.segment.stiffener_spacing_mm or 1000 * loaded.steel.brace_spacing_m
    needed_cm4 = web.longitudinal_inertia_needed_cm4(loaded.profile, spacing_mm / 10)
    label = N_("Inertia of the longitudinal stiffener")
    rule = "h tw³ (2.4 (d0 / h)² − 0.13)"
    block.require(Step(label, "Is", web.plate_inertia_cm4(plate), "cm⁴", rule, needed_cm4, at_least=True))

    needed_mm = plate.width_mm * math.sqrt(loaded.fy_kn_cm2) / 70
    label = N_("Thickness of the longitudinal stiffener")
    block.require(Step(label, "ts", plate.thickness_mm, "mm", "bs √Fy / 70", needed_mm, at_least=True))


def _verify_web_shear(block: Block, loaded: LoadedSection, end_panel: bool) -> None:
    profile = loaded.profile
    stiffener = loaded.steel.transverse_stiffeners
    spacing_cm = (profile.segment.stiffener_spacing_mm or math.inf) / 10
    shears = [shear_kn.over(profile.web_area_cm2) for shear_kn in loaded.effects.shears_kn()]
    unstiffened = web.unstiffened_shear(profile, loaded.fy_kn_cm2)
    label = N_("Shear stress in the web")
    if stiffener is None or spacing_cm > web.widest_spacing_cm(profile):
        rule = "50500 (tw / h)² ≤ 0.33 Fy"
        block.verify_worst("web_shear", [loaded.case(label, "fv", shear, unstiffened, rule) for shear in shears])
        return

    panel_cm = stiffener.end_panel_mm / 10 if end_panel else spacing_cm
    buckling_share = web.buckling_share(profile, panel_cm, loaded.fy_kn_cm2)
    allowable = max(web.panel_shear(profile, panel_cm, loaded.fy_kn_cm2, end_panel=end_panel), unstiffened)
    rule = "C Fy / 3" if end_panel else "Fy / 3 (C + 0.87 (1 − C) / √(1 + (d0 / h)²))"
    block.note(N_("Buckling share of the panel"), "C", buckling_share)
    block.verify_worst("web_shear", [loaded.case(label, "fv", shear, allowable, rule) for shear in shears])

    inertia_cm4 = web.plate_inertia_cm4(stiffener, paired=stiffener.paired)
    needed_cm4 = web.transverse_inertia_needed_cm4(profile, panel_cm)
    label = N_("Inertia of a transverse stiffener")
    block.require(Step(label, "Is", inertia_cm4, "cm⁴", "d0 tw³ J", needed_cm4, at_least=True))

    # A tension field pulls on the stiffeners, and takes some of the web's strength in bending.
    if not end_panel and buckling_share < 1:
        usages = [shear.over(allowable) for shear in shears]
        _verify_stiffener_area(block, loaded, stiffener, panel_cm, usages)
        _verify_bending_with_shear(block, loaded, usages)


def _verify_stiffener_area(
    block: Block, loaded: LoadedSection, stiffener: TransverseStiffener, panel_cm: float, shear_usages: list[Demand]
) -> None:
    """`shear_usages` are fv / Fv in each sense."""

    def needed_cm2(usage: float) -> float:
        return web.transverse_area_needed_cm2(loaded.profile, stiffener, panel_cm, loaded.fy_kn_cm2, usage)

    plates = 2 if stiffener.paired else 1
    area_cm2 = loaded.applied.condition * plates * stiffener.width_mm * stiffener.thickness_mm / 100
    label = N_("Area that a transverse stiffener needs")
    rule = "(0.15 B (h / tw) (1 − C) fv / Fv − 18) tw² Fy / Fcr"
    cases = []
    for usage in shear_usages:
        step = Step(label, "As", needed_cm2(usage.total), "cm²", rule, area_cm2)
        cases.append(LinearCase(needed_cm2(usage.dead), step))
    block.verify_worst("transverse_stiffener", cases)


def _verify_bending_with_shear(block: Block, loaded: LoadedSection, shear_usages: list[Demand]) -> None:
    fy_kn_cm2 = loaded.fy_kn_cm2
    faces_cm = (0.0, loaded.profile.height_cm)
    bendings = [loaded.stress(face_cm, sense) for face_cm in faces_cm for sense in (TENSION, COMPRESSION)]
    rule = "fb + 0.34 Fy fv / Fv ≤ 0.754 Fy"
    cases = []
    for usage in shear_usages:
        of_shear = usage.times(0.34 * fy_kn_cm2)
        for bending in bendings:
            combined = Demand(bending.dead + of_shear.dead, bending.live + of_shear.live)
            cases.append(loaded.case(N_("Bending with shear"), "f", combined, 0.754 * fy_kn_cm2, rule))
    block.verify_worst("bending_with_shear", cases)


def _verify_slab(block: Block, loaded: LoadedSection) -> None:
    profile = loaded.profile
    assert profile.slab is not None
    # The concrete is stressed most before it creeps.
    stage = profile.short_term
    stress_per_knm = -stage.stress(100, profile.slab_top_cm) / stage.modular_ratio
    dead_knm = (1 - loaded.bare_share) * loaded.effects.dead_moment_knm
    live_knm = max(loaded.effects.max_moment_knm, 0)
    stress = Demand(dead_knm, live_knm).times(stress_per_knm)
    allowable = 0.40 * profile.slab.fck_mpa / 10
    block.verify_linear("slab", loaded.case(N_("Stress in the slab"), "fc", stress, allowable, "0.40 fck"))


def _verify_welds(block: Block, loaded: LoadedSection, throat_cm: float) -> None:
    flows = [loaded.weld_flows(flange) for flange in (loaded.profile.top, loaded.profile.bottom)]
    allowable = joints.weld_stress(loaded.fu_kn_cm2)
    cases = []
    for shear_kn in loaded.effects.shears_kn():
        for flow in flows:
            stress = Demand(shear_kn.dead * flow.dead, shear_kn.live * flow.live).over(throat_cm)
            cases.append(loaded.case(N_("Stress in the flange welds"), "fw", stress, allowable, "V Q / I; 0.27 Fu"))
    block.verify_worst("flange_weld", cases)

    if loaded.applied.cycles is not None:
        stress_range = Demand(0, loaded.shear_range_kn * max(flow.live for flow in flows) / throat_cm)
        allowable = joints.fatigue_range("F", loaded.applied.cycles, redundant=loaded.steel.redundant)
        case = loaded.case(N_("Fatigue of the flange welds"), "Δfw", stress_range, allowable, "AASHTO 10.3.1A: F")
        block.verify_linear("weld_fatigue", case, State.FATIGUE)


def _verify_detail_fatigue(block: Block, loaded: LoadedSection, cycles: float) -> None:
    ranges = []
    for face_cm in (0.0, loaded.profile.height_cm):
        # A flange that never sees tension does not crack.
        if loaded.stress(face_cm, TENSION).total > 0:
            sagging, hogging = loaded.live_stresses(face_cm)
            ranges.append(abs(sagging - hogging))
    if ranges:
        category = loaded.profile.segment.detail_category
        allowable = joints.fatigue_range(category, cycles, redundant=loaded.steel.redundant)
        label = N_("Fatigue of the worst detail")
        case = loaded.case(label, "Δf", Demand(0, max(ranges)), allowable, f"AASHTO 10.3.1A: {category}")
        block.verify_linear("detail_fatigue", case, State.FATIGUE)


def _verify_connector_fatigue(block: Block, loaded: LoadedSection, cycles: float) -> None:
    connector = loaded.steel.connector
    spacing_mm = loaded.profile.segment.connector_spacing_mm
    if connector and spacing_mm:
        range_kn = Demand(0, loaded.shear_range_kn * loaded.profile.short_term.flow(deck=True) * spacing_mm / 10)
        limit_kn = loaded.applied.condition * joints.connector_fatigue_kn(connector, cycles)
        label = N_("Fatigue of the shear connectors")
        case = LinearCase.of(label, "Sr s", range_kn, "kN", "Vr Q s / I ≤ ΣZr", limit_kn)
        block.verify_linear("connector_fatigue", case, State.FATIGUE)
