"""The stresses in a steel or composite section under its effects. Formulas work in kN/cm², and steps show MPa."""

from dataclasses import dataclass

from analysis.capacity.factors import AppliedFactors
from analysis.capacity.steel.records import Steel
from analysis.capacity.steel.section import Flange, Profile, Stage
from analysis.capacity.steps import Demand, Effects, LinearCase

TENSION = 1
COMPRESSION = -1
# A moment below this hogs by more than an envelope's rounding.
HOGGING_KNM = -1.0
_MPA_PER_KN_CM2 = 10


@dataclass(frozen=True)
class LoadedSection:
    """A profile under its effects, with the dead load split between the bare steel and the finished section."""

    steel: Steel
    profile: Profile
    effects: Effects
    applied: AppliedFactors

    @property
    def fy_kn_cm2(self) -> float:
        return self.steel.fy_mpa / _MPA_PER_KN_CM2

    @property
    def fu_kn_cm2(self) -> float:
        return self.steel.fu_mpa / _MPA_PER_KN_CM2

    @property
    def bare_share(self) -> float:
        """The share of the dead load that the steel carries alone."""
        steel = self.steel
        if steel.propped:
            return 0.0
        return steel.dead_before_kn_m / (steel.dead_before_kn_m + steel.dead_after_kn_m)

    @property
    def lasting_stage(self) -> Stage:
        """The section that carries the rest of the dead load."""
        return self.profile.long_term if self.effects.dead_moment_knm >= 0 else self.profile.cracked

    @property
    def shear_range_kn(self) -> float:
        return max(self.effects.max_shear_kn, 0) - min(self.effects.min_shear_kn, 0)

    def dead_stress(self, height_cm: float) -> float:
        """At a height above the soffit, with tension positive."""
        moment_kncm = 100 * self.effects.dead_moment_knm
        on_bare_steel = self.profile.bare.stress(self.bare_share * moment_kncm, height_cm)
        on_finished_section = self.lasting_stage.stress((1 - self.bare_share) * moment_kncm, height_cm)
        return on_bare_steel + on_finished_section

    def live_stresses(self, height_cm: float) -> tuple[float, float]:
        """Under the most sagging and the most hogging."""
        sagging = self.profile.short_term.stress(100 * max(self.effects.max_moment_knm, 0), height_cm)
        hogging = self.profile.cracked.stress(100 * min(self.effects.min_moment_knm, 0), height_cm)
        return sagging, hogging

    def stress(self, height_cm: float, sense: int) -> Demand:
        """The dead stress and the worst live one, counted positive in this sense: TENSION or COMPRESSION."""
        sagging, hogging = self.live_stresses(height_cm)
        return Demand(sense * self.dead_stress(height_cm), max(0.0, sense * sagging, sense * hogging))

    def weld_flows(self, flange: Flange) -> Demand:
        """kN/cm between a flange and the web, for each kN of dead shear and for each kN of live shear."""

        def flow(stage: Stage) -> float:
            return stage.flow(flange.area_cm2, flange.centre_cm, deck=flange == self.profile.top)

        dead = self.bare_share * flow(self.profile.bare) + (1 - self.bare_share) * flow(self.lasting_stage)
        live = flow(self.profile.short_term)
        if self.effects.min_moment_knm < HOGGING_KNM:
            live = max(live, flow(self.profile.cracked))
        return Demand(dead, live)

    def case(self, label: str, symbol: str, stress: Demand, allowable: float, rule: str) -> LinearCase:
        """A stress against an allowable one, which the bridge's condition reduces."""
        limit_mpa = _MPA_PER_KN_CM2 * self.applied.condition * allowable
        return LinearCase.of(label, symbol, stress.times(_MPA_PER_KN_CM2), "MPa", rule, limit_mpa)
