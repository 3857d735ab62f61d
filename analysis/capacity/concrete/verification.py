"""Every check of one reinforced concrete section."""

from dataclasses import dataclass

from analysis.capacity.concrete import bending, fatigue
from analysis.capacity.concrete.bending import Flexure
from analysis.capacity.concrete.records import Concrete, ConcreteSection
from analysis.capacity.concrete.shear import Web
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.schema import N_
from analysis.capacity.steps import Block, Demand, Effects, LinearCase, State, Step, solved_factor
from analysis.loading import Effect

LEAST_STEEL_RATIO = 0.0015  # of the web
GREATEST_STEEL_RATIO = 0.04  # of the whole section, both faces together
# An envelope's rounding, or a hair of reversal at a simple support, is no reason to refuse a face without bars.
NEGLIGIBLE_KNM = 0.01


@dataclass(frozen=True)
class _Face:
    """The bottom or the top bars: the moment that pulls them, and their labels on the sheet."""

    name: str
    sign: int
    bending: str
    required: str
    existing: str
    fatigue: str
    cracking: str


BOTTOM = _Face(
    "sagging",
    1,
    N_("Sagging moment"),
    N_("Bottom steel required"),
    N_("Bottom steel"),
    N_("Fatigue of the bottom bars"),
    N_("Crack control, bottom bars"),
)
TOP = _Face(
    "hogging",
    -1,
    N_("Hogging moment"),
    N_("Top steel required"),
    N_("Top steel"),
    N_("Fatigue of the top bars"),
    N_("Crack control, top bars"),
)


def verify_section(
    block: Block, concrete: Concrete, section: ConcreteSection, effects: Effects, applied: AppliedFactors
) -> Block:
    """Add to the block the checks of whichever bars and stirrups are on record, and return it."""
    sagging = _flexure(section, BOTTOM)
    hogging = _flexure(section, TOP)
    least_steel_m2 = LEAST_STEEL_RATIO * section.web_cm * section.height_cm / 1e4
    steel_cm2 = (section.bottom_steel_cm2 or 0) + (section.top_steel_cm2 or 0)
    greatest_cm2 = GREATEST_STEEL_RATIO * section.area_cm2
    block.require(Step(N_("Greatest steel"), "As + As′", steel_cm2, "cm²", "4 % Ac", greatest_cm2))
    for face, own, reverse in ((BOTTOM, sagging, hogging), (TOP, hogging, sagging)):
        if own is None:
            continue
        moments = _Moments.on(face, effects)
        _verify_bending(block, face, concrete, own, moments, applied, least_steel_m2)
        if applied.cycles is not None and own.steel_m2 >= bending.NO_STEEL_M2:
            _verify_bar_fatigue(block, face, concrete, own, reverse, moments, applied)
            _verify_cracking(block, face, concrete, own, moments, applied)

    if section.stirrups_cm2_m is not None:
        # The bars that help a web without stirrups are those that the dead load pulls.
        pulled = hogging if effects.dead_moment_knm < 0 else sagging
        web = web_of(concrete, section, applied)
        _verify_shear(block, web, section.stirrups_cm2_m, pulled.steel_m2 if pulled else 0.0, effects, applied)
        if applied.cycles is not None and section.stirrups_cm2_m:
            _verify_stirrup_fatigue(block, web, section.stirrups_cm2_m, effects, applied)
    return block


def covered_effects(section: ConcreteSection) -> set[Effect]:
    """The effects whose steel is on record. No steel at all counts as a record."""
    steel_for = {
        Effect.SAGGING: section.bottom_steel_cm2,
        Effect.HOGGING: section.top_steel_cm2,
        Effect.SHEAR: section.stirrups_cm2_m,
    }
    return {effect for effect, steel in steel_for.items() if steel is not None}


def web_of(concrete: Concrete, section: ConcreteSection, applied: AppliedFactors) -> Web:
    """The section as shear meets it, with the lesser of its effective depths."""
    depths_cm = [depth_cm for depth_cm in (section.bottom_depth_cm, section.top_depth_cm) if depth_cm is not None]
    return Web(
        width_m=section.web_cm / 100,
        depth_m=min(depths_cm) / 100,
        fck_mpa=concrete.fck_mpa,
        fywk_mpa=concrete.stirrup_fyk_mpa or concrete.fyk_mpa,
        concrete_factor=applied.factors.concrete_factor,
        rebar_factor=applied.factors.rebar_factor,
    )


def _flexure(section: ConcreteSection, pulled: _Face) -> Flexure | None:
    """The section bent so as to pull one face. None where that face's bars are not on record."""
    if pulled is BOTTOM:
        steel_cm2 = section.bottom_steel_cm2
        depth_cm = section.bottom_depth_cm
        far_steel_cm2 = section.top_steel_cm2
        far_depth_cm = section.top_depth_cm
        flange_cm = section.flange_width_cm
        flange_thickness_cm = section.flange_thickness_cm
    else:
        steel_cm2 = section.top_steel_cm2
        depth_cm = section.top_depth_cm
        far_steel_cm2 = section.bottom_steel_cm2
        far_depth_cm = section.bottom_depth_cm
        flange_cm = section.bottom_width_cm
        flange_thickness_cm = section.bottom_thickness_cm
    if steel_cm2 is None or depth_cm is None:
        return None
    return Flexure(
        web_m=section.web_cm / 100,
        flange_m=(flange_cm or section.web_cm) / 100,
        flange_thickness_m=(flange_thickness_cm or 0) / 100,
        depth_m=depth_cm / 100,
        steel_m2=steel_cm2 / 1e4,
        compressed_steel_m2=(far_steel_cm2 or 0) / 1e4,
        compressed_depth_m=(section.height_cm - (far_depth_cm or depth_cm)) / 100,
    )


@dataclass(frozen=True)
class _Moments:
    """Signed so that a positive one pulls the face in hand. The live range includes the empty bridge."""

    dead_knm: float
    highest_live_knm: float
    lowest_live_knm: float

    @classmethod
    def on(cls, face: _Face, effects: Effects) -> "_Moments":
        live_knm = (face.sign * effects.max_moment_knm, face.sign * effects.min_moment_knm, 0.0)
        return cls(face.sign * effects.dead_moment_knm, max(live_knm), min(live_knm))


def _verify_bending(
    block: Block,
    face: _Face,
    concrete: Concrete,
    flexure: Flexure,
    moments: _Moments,
    applied: AppliedFactors,
    least_steel_m2: float,
) -> None:
    factors = applied.factors
    fcd_mpa = concrete.fck_mpa / factors.concrete_factor
    fyd_mpa = concrete.fyk_mpa / factors.rebar_factor
    design_knm = Demand(factors.on_dead(moments.dead_knm), factors.live_factor * moments.highest_live_knm)

    required_m2 = max(flexure.required_steel_m2(design_knm.total, fcd_mpa, fyd_mpa), least_steel_m2)
    block.note(face.required, "As,req", required_m2 * 1e4, "cm²", "0.85 fcd, 0.8 x; ≥ 0.15 % bw h")
    block.note(face.existing, "As", flexure.steel_m2 * 1e4, "cm²")

    ultimate = flexure.ultimate(fcd_mpa, fyd_mpa)
    if design_knm.total > 0:
        block.note(N_("Depth of the neutral axis"), "x", 100 * ultimate.axis_m, "cm", "0.85 fcd Ac(0.8 x) = As σsd")
        block.note(N_("Lever arm"), "z", 100 * ultimate.lever_arm_m, "cm", f"d = {100 * flexure.depth_m:g} cm")
        block.note(N_("Stress in the bars"), "σsd", ultimate.steel_mpa, "MPa", "Es 3.5 ‰ (d − x) / x ≤ fyk / γs")

    resistance_knm = applied.condition * ultimate.moment_knm + NEGLIGIBLE_KNM
    case = LinearCase.of(face.bending, "Md", design_knm, "kN·m", "γg Mg + γq Mq ≤ φc As σsd z", resistance_knm)
    block.verify_linear(face.name, case)

    # Less than the least steel may snap as the concrete cracks. It serves only where it resists twice the moment.
    if 2 * design_knm.total > resistance_knm:
        steel_cm2 = flexure.steel_m2 * 1e4
        least_cm2 = least_steel_m2 * 1e4
        block.require(Step(N_("Least steel"), "As", steel_cm2, "cm²", "0.15 % bw h", least_cm2, at_least=True))


def _verify_bar_fatigue(
    block: Block,
    face: _Face,
    concrete: Concrete,
    own: Flexure,
    reverse: Flexure | None,
    moments: _Moments,
    applied: AppliedFactors,
) -> None:
    assert applied.cycles is not None
    factors = applied.factors
    when_positive, when_negative = bending.fatigue_stresses(own, reverse)

    def stress_mpa(moment_knm: float) -> float:
        return moment_knm * (when_positive if moment_knm >= 0 else when_negative)

    def range_mpa(scale: float) -> float:
        live_share = scale * factors.frequent_share
        highest_mpa = stress_mpa(moments.dead_knm + live_share * moments.highest_live_knm)
        lowest_mpa = stress_mpa(moments.dead_knm + live_share * moments.lowest_live_knm)
        return abs(highest_mpa - lowest_mpa)

    cracked = own.cracked(bending.FATIGUE_MODULAR_RATIO)
    if moments.dead_knm + factors.frequent_share * moments.highest_live_knm > 0:
        _note_cracked(block, cracked, bending.FATIGUE_MODULAR_RATIO)
    reference_mpa = applied.condition * fatigue.bar_range_mpa(concrete.bar_mm)
    limit_mpa = fatigue.allowed_range_mpa(applied.cycles, reference_mpa, factors.fatigue_slope)
    block.verify(
        f"{face.name}_fatigue",
        solved_factor(lambda scale: range_mpa(scale) / limit_mpa),
        Step(face.fatigue, "Δσs", range_mpa(1), "MPa", "Mg + ψ1 Mq; n = 10", limit_mpa),
        State.FATIGUE,
        fatigue.allowed_cycles(range_mpa(1), reference_mpa, factors.fatigue_slope),
    )


def _note_cracked(block: Block, cracked: bending.BarStresses, modular_ratio: float) -> None:
    block.note(N_("Neutral axis of the cracked section"), "x2", 100 * cracked.axis_m, "cm", f"n = {modular_ratio:g}")
    block.note(N_("Inertia of the cracked section"), "I2", cracked.inertia_m4, "m⁴", "σs = n M (d − x2) / I2")


def _verify_cracking(
    block: Block, face: _Face, concrete: Concrete, flexure: Flexure, moments: _Moments, applied: AppliedFactors
) -> None:
    frequent_knm = Demand(moments.dead_knm, applied.factors.frequent_share * moments.highest_live_knm)
    cracked = flexure.cracked(bending.CRACKING_MODULAR_RATIO)
    stress_mpa = frequent_knm.times(cracked.pulled_mpa)
    if stress_mpa.total > 0:
        _note_cracked(block, cracked, bending.CRACKING_MODULAR_RATIO)
        limit_mpa = applied.condition * bending.crack_stress_mpa(concrete.bar_mm)
        case = LinearCase.of(face.cracking, "σs", stress_mpa, "MPa", "Mg + ψ1 Mq; n = 15", limit_mpa)
        block.verify_linear(f"{face.name}_cracking", case, State.CRACKING)


def _verify_shear(
    block: Block, web: Web, stirrups_cm2_m: float, pulled_steel_m2: float, effects: Effects, applied: AppliedFactors
) -> None:
    factors = applied.factors
    design_shears_kn = [
        Demand(factors.on_dead(shear_kn.dead), factors.live_factor * shear_kn.live) for shear_kn in effects.shears_kn()
    ]
    if stirrups_cm2_m >= web.least_stirrups_cm2_m:
        concrete_kn = web.concrete_kn
        concrete_rule = "0.6 fctd bw d"
    else:
        concrete_kn = web.without_stirrups_kn(pulled_steel_m2)
        concrete_rule = "0.25 fctd (1.2 + 40 ρ) bw d"

    greatest_kn = max(shear_kn.total for shear_kn in design_shears_kn)
    required_cm2_m = max(web.required_stirrups_cm2_m(greatest_kn), web.least_stirrups_cm2_m)
    block.note(N_("Shear taken by the concrete"), "Vc", concrete_kn, "kN", concrete_rule)
    block.note(N_("Stirrups required"), "Asw,req", required_cm2_m, "cm²/m", "(Vsd − Vc) / (0.9 d fywd)")
    block.note(N_("Stirrups, all legs"), "Asw", stirrups_cm2_m, "cm²/m")
    stirrups_kn = web.stirrups_kn(stirrups_cm2_m)
    block.note(
        N_("Shear taken by the stirrups"), "Vsw", stirrups_kn, "kN", f"Asw 0.9 d fywd; d = {100 * web.depth_m:g} cm"
    )

    for check, label, resistance_kn, rule in (
        ("strut", N_("Crushing of the web"), web.strut_kn, "Vsd ≤ φc 0.27 αv fcd bw d"),
        ("shear", N_("Shear strength"), concrete_kn + stirrups_kn, "γg Vg + γq Vq ≤ φc (Vc + Vsw)"),
    ):
        limit_kn = applied.condition * resistance_kn
        cases = [LinearCase.of(label, "Vsd", shear_kn, "kN", rule, limit_kn) for shear_kn in design_shears_kn]
        block.verify_worst(check, cases)


def _verify_stirrup_fatigue(
    block: Block, web: Web, stirrups_cm2_m: float, effects: Effects, applied: AppliedFactors
) -> None:
    assert applied.cycles is not None
    factors = applied.factors

    def range_mpa(scale: float) -> float:
        live_share = scale * factors.frequent_share
        highest_kn = effects.dead_shear_kn + live_share * max(effects.max_shear_kn, 0)
        lowest_kn = effects.dead_shear_kn + live_share * min(effects.min_shear_kn, 0)
        most_kn, least_kn = web.stirrup_forces_kn(highest_kn, lowest_kn)
        return web.stirrup_stress_mpa(most_kn - least_kn, stirrups_cm2_m)

    reference_mpa = applied.condition * fatigue.STIRRUP_RANGE_MPA
    limit_mpa = fatigue.allowed_range_mpa(applied.cycles, reference_mpa, factors.fatigue_slope)
    block.note(N_("Stirrups required for fatigue"), "Asw,fad", stirrups_cm2_m * range_mpa(1) / limit_mpa, "cm²/m")
    block.verify(
        "stirrup_fatigue",
        solved_factor(lambda scale: range_mpa(scale) / limit_mpa),
        Step(N_("Fatigue of the stirrups"), "Δσsw", range_mpa(1), "MPa", "Vg + ψ1 Vq − 0.5 Vc", limit_mpa),
        State.FATIGUE,
        fatigue.allowed_cycles(range_mpa(1), reference_mpa, factors.fatigue_slope),
    )
