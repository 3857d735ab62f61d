"""Every check of a steel or composite girder at one section. Formulas work in kN/cm², and steps show MPa."""

import math
from dataclasses import dataclass

from analysis.capacity.factors import AppliedFactors
from analysis.capacity.schema import N_
from analysis.capacity.steel import joints, web
from analysis.capacity.steel.records import Steel
from analysis.capacity.steel.section import Flange, Profile, Stage
from analysis.capacity.steps import Block, Effects, State, Step


@dataclass(frozen=True)
class LoadedSection:
    """A profile under its effects, with the dead load split between the bare steel and the finished section."""

    steel: Steel
    profile: Profile
    effects: Effects
    applied: AppliedFactors

    @property
    def fy(self) -> float:
        return self.steel.fy_mpa / 10

    @property
    def bare_share(self) -> float:
        steel = self.steel
        return 0.0 if steel.propped else steel.dead_before_kn_m / (steel.dead_before_kn_m + steel.dead_after_kn_m)

    @property
    def lasting(self) -> Stage:
        return self.profile.long_term if self.effects.dead_moment_knm >= 0 else self.profile.cracked

    def dead_stress(self, height_cm: float) -> float:
        moment_kncm, share = 100 * self.effects.dead_moment_knm, self.bare_share
        bare = self.profile.bare.stress(share * moment_kncm, height_cm)
        return bare + self.lasting.stress((1 - share) * moment_kncm, height_cm)

    def live_stresses(self, height_cm: float) -> tuple[float, float]:
        """Under the most sagging and the most hogging."""
        return (
            self.profile.short_term.stress(100 * max(self.effects.max_moment_knm, 0), height_cm),
            self.profile.cracked.stress(100 * min(self.effects.min_moment_knm, 0), height_cm),
        )

    def stresses(self, height_cm: float, sign: int) -> tuple[float, float]:
        """Dead and live stress, counted positive in tension (sign 1) or in compression (sign -1)."""
        return sign * self.dead_stress(height_cm), max(0.0, *(sign * live for live in self.live_stresses(height_cm)))

    @property
    def shear_range_kn(self) -> float:
        return max(self.effects.max_shear_kn, 0) - min(self.effects.min_shear_kn, 0)

    def case(self, label: str, symbol: str, parts: tuple[float, float], limit: float, rule: str) -> tuple[float, Step]:
        """A dead and a live stress against an allowable one, which the condition reduces."""
        return 10 * parts[0], Step(label, symbol, 10 * sum(parts), "MPa", rule, 10 * self.applied.condition * limit)


def verify_section(block: Block, loaded: LoadedSection, *, end_panel: bool) -> Block:
    profile = loaded.profile
    block.note(N_("Inertia of the steel alone"), "Ia", profile.bare.inertia_cm4, "cm⁴")
    if profile.slab:
        for label, symbol, stage in (
            (N_("Inertia under lasting loads"), "I3n", profile.long_term),
            (N_("Inertia under traffic"), "In", profile.short_term),
        ):
            block.note(
                label, symbol, stage.inertia_cm4, "cm⁴", f"b = {profile.slab.width_cm:g} cm; n = {stage.ratio:g}"
            )
    _verify_flanges(block, loaded)
    _verify_web(block, loaded, end_panel)
    if profile.slab:
        _verify_slab(block, loaded)
    if profile.segment.weld_mm:
        _verify_welds(block, loaded, joints.weld_throat_cm(profile.segment.weld_mm))
    if loaded.applied.cycles is not None:
        _verify_fatigue(block, loaded, loaded.applied.cycles)
    return block


def _verify_flanges(block: Block, loaded: LoadedSection) -> None:
    profile, steel, case = loaded.profile, loaded.steel, loaded.case
    lateral, local, bending = [], [], []
    stiffened = steel.longitudinal_stiffener is not None
    for check, label, flange in (
        ("top_flange", N_("Stress in the top flange"), profile.top),
        ("bottom_flange", N_("Stress in the bottom flange"), profile.bottom),
    ):
        pulled, pushed = (loaded.stresses(flange.face_cm, sign) for sign in (1, -1))
        block.verify_worst(check, [case(label, "fb", parts, 0.55 * loaded.fy, "0.55 Fy") for parts in (pulled, pushed)])
        if max(pushed) <= 0:
            continue
        limit = web.bend_buckling(profile, stiffened=stiffened)
        rule = "(1200 tw / h)²" if stiffened else "(600 tw / h)²"
        bending.append(case(N_("Buckling of the web in bending"), "fb", pushed, limit, rule))
        if flange is profile.top and profile.slab:
            continue
        limit = profile.lateral_buckling_kn_cm2(flange, 100 * steel.brace_spacing_m)
        lateral.append(case(N_("Lateral buckling"), "fb", pushed, limit, "Cb = 1; AASHTO 10.32.1A"))
        limit = (85 * flange.thickness_cm / flange.width_cm) ** 2
        local.append(case(N_("Local buckling of a flange"), "fb", pushed, limit, "(85 t / b)²"))
        block.require(Step(N_("Flange width over thickness"), "b/t", flange.width_cm / flange.thickness_cm, limit=24))
    for check, cases in (("lateral_buckling", lateral), ("flange_buckling", local), ("web_bending", bending)):
        if cases:
            block.verify_worst(check, cases)
    block.require(
        Step(N_("Web height over thickness"), "h/tw", profile.web_slenderness, limit=340 if stiffened else 170)
    )
    if (plate := steel.longitudinal_stiffener) is not None:
        spacing_cm = (profile.segment.stiffener_spacing_mm or 1000 * steel.brace_spacing_m) / 10
        needed_cm4 = web.longitudinal_inertia_needed_cm4(profile, spacing_cm)
        label, rule = N_("Inertia of the longitudinal stiffener"), "h tw³ (2.4 (d0 / h)² − 0.13)"
        block.require(Step(label, "Is", web.plate_inertia_cm4(plate), "cm⁴", rule, needed_cm4, at_least=True))
        label, needed_mm = N_("Thickness of the longitudinal stiffener"), plate.width_mm * math.sqrt(loaded.fy) / 70
        block.require(Step(label, "ts", plate.thickness_mm, "mm", "bs √Fy / 70", needed_mm, at_least=True))


def _verify_web(block: Block, loaded: LoadedSection, end_panel: bool) -> None:
    profile, stiffener, fy = loaded.profile, loaded.steel.transverse_stiffeners, loaded.fy
    shears = [(dead / profile.web_area_cm2, live / profile.web_area_cm2) for dead, live in loaded.effects.shears()]
    plain = web.unstiffened_shear(profile, fy)
    spacing_cm = (profile.segment.stiffener_spacing_mm or math.inf) / 10
    label = N_("Shear stress in the web")
    if stiffener is None or spacing_cm > web.widest_spacing_cm(profile):
        rule = "50500 (tw / h)² ≤ 0.33 Fy"
        block.verify_worst("web_shear", [loaded.case(label, "fv", parts, plain, rule) for parts in shears])
        return
    spacing_cm = stiffener.end_panel_mm / 10 if end_panel else spacing_cm
    limit = max(web.panel_shear(profile, spacing_cm, fy, end_panel=end_panel), plain)
    rule = "C Fy / 3" if end_panel else "Fy / 3 (C + 0.87 (1 − C) / √(1 + (d0 / h)²))"
    block.note(N_("Buckling share of the panel"), "C", web.buckling_share(profile, spacing_cm, fy))
    block.verify_worst("web_shear", [loaded.case(label, "fv", parts, limit, rule) for parts in shears])
    inertia_cm4 = web.plate_inertia_cm4(stiffener, paired=stiffener.paired)
    needed_cm4 = web.transverse_inertia_needed_cm4(profile, spacing_cm)
    label = N_("Inertia of a transverse stiffener")
    block.require(Step(label, "Is", inertia_cm4, "cm⁴", "d0 tw³ J", needed_cm4, at_least=True))
    if end_panel or web.buckling_share(profile, spacing_cm, fy) >= 1:
        return
    # A tension field pulls on the stiffeners, and takes some of the web's strength in bending.
    area_cm2 = loaded.applied.condition * (1 + stiffener.paired) * stiffener.width_mm * stiffener.thickness_mm / 100
    areas, mixes = [], []
    bends = [loaded.stresses(height_cm, sign) for height_cm in (0.0, profile.height_cm) for sign in (1, -1)]
    for dead, live in shears:
        dead_cm2, total_cm2 = (
            web.transverse_area_needed_cm2(profile, stiffener, spacing_cm, fy, fv / limit) for fv in (dead, dead + live)
        )
        label, rule = (
            N_("Area that a transverse stiffener needs"),
            "(0.15 B (h / tw) (1 − C) fv / Fv − 18) tw² Fy / Fcr",
        )
        areas.append((dead_cm2, Step(label, "As", total_cm2, "cm²", rule, area_cm2)))
        for dead_fb, live_fb in bends:
            parts = (dead_fb + 0.34 * fy * dead / limit, live_fb + 0.34 * fy * live / limit)
            label, rule = N_("Bending with shear"), "fb + 0.34 Fy fv / Fv ≤ 0.754 Fy"
            mixes.append(loaded.case(label, "f", parts, 0.754 * fy, rule))
    block.verify_worst("transverse_stiffener", areas)
    block.verify_worst("bending_with_shear", mixes)


def _verify_slab(block: Block, loaded: LoadedSection) -> None:
    profile, stage = loaded.profile, loaded.profile.short_term
    assert profile.slab is not None
    # The concrete is stressed most before it creeps.
    per_knm = -stage.stress(100, profile.slab_top_cm) / stage.ratio
    dead_knm = (1 - loaded.bare_share) * loaded.effects.dead_moment_knm
    parts = (per_knm * dead_knm, per_knm * max(loaded.effects.max_moment_knm, 0))
    block.verify_linear(
        "slab", *loaded.case(N_("Stress in the slab"), "fc", parts, profile.slab.fck_mpa / 25, "0.40 fck")
    )


def weld_flows(loaded: LoadedSection, flange: Flange) -> tuple[float, float]:
    """kN/cm between a flange and the web, for each kN of dead shear and of live shear."""
    profile, share = loaded.profile, loaded.bare_share
    bare, lasting, passing, cracked = (
        stage.flow(flange.area_cm2, flange.centre_cm, deck=flange is profile.top)
        for stage in (profile.bare, loaded.lasting, profile.short_term, profile.cracked)
    )
    return share * bare + (1 - share) * lasting, max(passing, cracked if loaded.effects.min_moment_knm < -1 else 0)


def _verify_welds(block: Block, loaded: LoadedSection, throat_cm: float) -> None:
    flows = [weld_flows(loaded, flange) for flange in (loaded.profile.top, loaded.profile.bottom)]
    label, limit = N_("Stress in the flange welds"), joints.weld_stress(loaded.steel.fu_mpa / 10)
    cases = [
        loaded.case(label, "fw", (dead * on_dead / throat_cm, live * on_live / throat_cm), limit, "V Q / I; 0.27 Fu")
        for dead, live in loaded.effects.shears()
        for on_dead, on_live in flows
    ]
    block.verify_worst("flange_weld", cases)
    if loaded.applied.cycles is not None:
        swing = loaded.shear_range_kn * max(on_live for _, on_live in flows) / throat_cm
        limit = joints.fatigue_range("F", loaded.applied.cycles, redundant=loaded.steel.redundant)
        case = loaded.case(N_("Fatigue of the flange welds"), "Δfw", (0, swing), limit, "AASHTO 10.3.1A: F")
        block.verify_linear("weld_fatigue", *case, State.FATIGUE)


def _verify_fatigue(block: Block, loaded: LoadedSection, cycles: float) -> None:
    profile, steel = loaded.profile, loaded.steel
    # A flange that never sees tension does not crack.
    swings = [
        abs(sagging - hogging)
        for height_cm in (0.0, profile.height_cm)
        for sagging, hogging in [loaded.live_stresses(height_cm)]
        if sum(loaded.stresses(height_cm, 1)) > 0
    ]
    if swings:
        category = profile.segment.detail_category
        limit = joints.fatigue_range(category, cycles, redundant=steel.redundant)
        case = loaded.case(
            N_("Fatigue of the worst detail"), "Δf", (0, max(swings)), limit, f"AASHTO 10.3.1A: {category}"
        )
        block.verify_linear("detail_fatigue", *case, State.FATIGUE)
    if (connector := steel.studs or steel.channels) and profile.segment.connector_spacing_mm:
        force_kn = (
            loaded.shear_range_kn * profile.short_term.flow(deck=True) * profile.segment.connector_spacing_mm / 10
        )
        limit_kn = loaded.applied.condition * joints.connector_fatigue_kn(connector, cycles)
        step = Step(N_("Fatigue of the shear connectors"), "Sr s", force_kn, "kN", "Vr Q s / I ≤ ΣZr", limit_kn)
        block.verify_linear("connector_fatigue", 0.0, step, State.FATIGUE)
