"""Every check of one reinforced concrete section."""

from dataclasses import dataclass

from analysis.capacity.concrete import bending, shear
from analysis.capacity.concrete.bending import Flexure
from analysis.capacity.concrete.records import Concrete, ConcreteSection
from analysis.capacity.concrete.shear import Web
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.schema import N_
from analysis.capacity.steps import Block, Effects, State, Step, solved_factor
from analysis.loading import Effect

LEAST_STEEL_RATIO = 0.0015
# An envelope's rounding, or a hair of reversal at a simple support, is no reason to refuse a face without bars.
NEGLIGIBLE_KNM = 0.01


@dataclass(frozen=True)
class _Face:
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


def flexures(section: ConcreteSection) -> tuple[Flexure | None, Flexure | None]:
    """The section under sagging and under hogging; None where those bars are not on record."""
    bottom = (section.bottom_steel_cm2, section.bottom_depth_cm)
    top = (section.top_steel_cm2, section.top_depth_cm)
    sagging, hogging = (
        None
        if steel_cm2 is None or depth_cm is None
        else Flexure(
            section.web_cm / 100,
            (width_cm or section.web_cm) / 100,
            (thickness_cm or 0) / 100,
            depth_cm / 100,
            steel_cm2 / 1e4,
            (far_cm2 or 0) / 1e4,
            (section.height_cm - (far_depth_cm or depth_cm)) / 100,
        )
        for (steel_cm2, depth_cm), (far_cm2, far_depth_cm), width_cm, thickness_cm in (
            (bottom, top, section.flange_width_cm, section.flange_thickness_cm),
            (top, bottom, section.bottom_width_cm, section.bottom_thickness_cm),
        )
    )
    return sagging, hogging


def web_of(concrete: Concrete, section: ConcreteSection, applied: AppliedFactors) -> Web:
    depth_cm = min(depth for depth in (section.bottom_depth_cm, section.top_depth_cm) if depth is not None)
    fywk_mpa = concrete.stirrup_fyk_mpa or concrete.fyk_mpa
    factors = applied.factors
    return Web(
        section.web_cm / 100, depth_cm / 100, concrete.fck_mpa, fywk_mpa, factors.concrete_factor, factors.rebar_factor
    )


def covered_effects(section: ConcreteSection) -> set[Effect]:
    known = (
        (Effect.SAGGING, section.bottom_steel_cm2),
        (Effect.HOGGING, section.top_steel_cm2),
        (Effect.SHEAR, section.stirrups_cm2_m),
    )
    return {effect for effect, steel in known if steel is not None}


def verify_section(
    block: Block, concrete: Concrete, section: ConcreteSection, effects: Effects, applied: AppliedFactors
) -> Block:
    sagging, hogging = flexures(section)
    for face, own, reverse in ((BOTTOM, sagging, hogging), (TOP, hogging, sagging)):
        if own is not None:
            least_m2 = LEAST_STEEL_RATIO * section.web_cm * section.height_cm / 1e4
            _verify_face(block, face, concrete, own, reverse, effects, applied, least_m2)
    if section.stirrups_cm2_m is not None:
        # The bars that help a web without stirrups are those that the dead load pulls.
        pulled = hogging if effects.dead_moment_knm < 0 else sagging
        web = web_of(concrete, section, applied)
        _verify_shear(block, web, section.stirrups_cm2_m, pulled.steel_m2 if pulled else 0.0, effects, applied)
    return block


def _verify_face(
    block: Block,
    face: _Face,
    concrete: Concrete,
    own: Flexure,
    reverse: Flexure | None,
    effects: Effects,
    applied: AppliedFactors,
    least_m2: float,
) -> None:
    factors = applied.factors
    fcd_mpa, fyd_mpa = concrete.fck_mpa / factors.concrete_factor, concrete.fyk_mpa / factors.rebar_factor
    dead_knm = face.sign * effects.dead_moment_knm
    moments_knm = (face.sign * effects.max_moment_knm, face.sign * effects.min_moment_knm, 0.0)
    high_knm, low_knm = max(moments_knm), min(moments_knm)
    design_knm = factors.on_dead(dead_knm) + factors.live_factor * high_knm
    required_m2 = max(own.required_steel_m2(design_knm, fcd_mpa, fyd_mpa), least_m2)
    block.note(face.required, "As,req", required_m2 * 1e4, "cm²", "0.85 fcd, 0.8 x; ≥ 0.15 % bw h")
    block.note(face.existing, "As", own.steel_m2 * 1e4, "cm²")
    resistance_knm = applied.condition * own.resistance_knm(fcd_mpa, fyd_mpa) + NEGLIGIBLE_KNM
    step = Step(face.bending, "Md", design_knm, "kN·m", "γg Mg + γq Mq ≤ MRd", resistance_knm)
    block.verify_linear(face.name, factors.on_dead(dead_knm), step)
    if applied.cycles is None or own.steel_m2 < 1e-7:
        return

    def range_mpa(scale: float) -> float:
        share = scale * factors.frequent_share
        high_mpa, low_mpa = (bending.bar_stress_mpa(dead_knm + share * m, own, reverse) for m in (high_knm, low_knm))
        return abs(high_mpa - low_mpa)

    reference_mpa = applied.condition * bending.bar_fatigue_range_mpa(concrete.bar_mm)
    limit_mpa = shear.allowed_range_mpa(applied.cycles, reference_mpa, factors.fatigue_slope)
    block.verify(
        f"{face.name}_fatigue",
        solved_factor(lambda scale: range_mpa(scale) / limit_mpa),
        Step(face.fatigue, "Δσs", range_mpa(1), "MPa", "Mg + ψ1 Mq; n = 10", limit_mpa),
        State.FATIGUE,
        shear.allowed_cycles(range_mpa(1), reference_mpa, factors.fatigue_slope),
    )
    per_knm = own.cracked(bending.CRACKING_MODULAR_RATIO)[0]
    stress_mpa = per_knm * (dead_knm + factors.frequent_share * high_knm)
    if stress_mpa > 0:
        limit_mpa = applied.condition * bending.crack_stress_mpa(concrete.bar_mm)
        step = Step(face.cracking, "σs", stress_mpa, "MPa", "Mg + ψ1 Mq; n = 15", limit_mpa)
        block.verify_linear(f"{face.name}_cracking", per_knm * dead_knm, step, State.CRACKING)


def _verify_shear(
    block: Block, web: Web, stirrups_cm2_m: float, steel_m2: float, effects: Effects, applied: AppliedFactors
) -> None:
    factors = applied.factors
    demands = [(factors.on_dead(dead), factors.live_factor * live) for dead, live in effects.shears()]
    if stirrups_cm2_m >= web.least_stirrups_cm2_m:
        concrete_kn, rule = web.concrete_kn, "0.6 fctd bw d"
    else:
        concrete_kn, rule = web.without_stirrups_kn(steel_m2), "0.25 fctd (1.2 + 40 ρ) bw d"
    required_cm2_m = max(web.required_stirrups_cm2_m(max(map(sum, demands))), web.least_stirrups_cm2_m)
    block.note(N_("Shear taken by the concrete"), "Vc", concrete_kn, "kN", rule)
    block.note(N_("Stirrups required"), "Asw,req", required_cm2_m, "cm²/m", "(Vsd − Vc) / (0.9 d fywd)")
    block.note(N_("Stirrups, all legs"), "Asw", stirrups_cm2_m, "cm²/m")
    for check, label, resistance_kn, rule in (
        ("strut", N_("Crushing of the web"), web.strut_kn, "Vsd ≤ 0.27 αv fcd bw d"),
        ("shear", N_("Shear strength"), concrete_kn + web.stirrups_kn(stirrups_cm2_m), "Vsd ≤ Vc + Vsw"),
    ):
        block.verify_worst(
            check,
            [
                (dead, Step(label, "Vsd", dead + live, "kN", rule, applied.condition * resistance_kn))
                for dead, live in demands
            ],
        )
    if applied.cycles is None or not stirrups_cm2_m:
        return

    def range_mpa(scale: float) -> float:
        share, dead_kn = scale * factors.frequent_share, effects.dead_shear_kn
        most_kn, least_kn = web.stirrup_forces_kn(
            dead_kn + share * max(effects.max_shear_kn, 0), dead_kn + share * min(effects.min_shear_kn, 0)
        )
        return web.stirrup_stress_mpa(most_kn - least_kn, stirrups_cm2_m)

    reference_mpa = applied.condition * shear.STIRRUP_RANGE_MPA
    limit_mpa = shear.allowed_range_mpa(applied.cycles, reference_mpa, factors.fatigue_slope)
    block.note(N_("Stirrups required for fatigue"), "Asw,fad", stirrups_cm2_m * range_mpa(1) / limit_mpa, "cm²/m")
    block.verify(
        "stirrup_fatigue",
        solved_factor(lambda scale: range_mpa(scale) / limit_mpa),
        Step(N_("Fatigue of the stirrups"), "Δσsw", range_mpa(1), "MPa", "Vg + ψ1 Vq − 0.5 Vc", limit_mpa),
        State.FATIGUE,
        shear.allowed_cycles(range_mpa(1), reference_mpa, factors.fatigue_slope),
    )
