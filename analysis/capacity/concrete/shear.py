"""Shear by NBR 6118's model I, with upright stirrups."""

from dataclasses import dataclass

from analysis.capacity.concrete.bending import KPA_PER_MPA

MAX_STIRRUP_MPA = 435.0
LEVER_ARM_SHARE = 0.9  # of the effective depth
_KN_PER_MPA_CM2 = 0.1


@dataclass(frozen=True)
class Web:
    width_m: float
    depth_m: float
    fck_mpa: float
    fywk_mpa: float
    concrete_factor: float = 1.4
    rebar_factor: float = 1.15

    @property
    def strut_kn(self) -> float:
        """VRd2 = 0.27 αv fcd bw d."""
        alpha_v = 1 - self.fck_mpa / 250
        fcd_kpa = KPA_PER_MPA * self.fck_mpa / self.concrete_factor
        return 0.27 * alpha_v * fcd_kpa * self.width_m * self.depth_m

    @property
    def concrete_kn(self) -> float:
        """Vc = 0.6 fctd bw d."""
        return 0.6 * self.fctd_kpa * self.width_m * self.depth_m

    def without_stirrups_kn(self, tension_steel_m2: float) -> float:
        """VRd1 = 0.25 fctd (1.2 + 40 ρ) bw d: the rule for slabs, taking no credit for a shallow section."""
        steel_ratio = min(tension_steel_m2 / (self.width_m * self.depth_m), 0.02)
        return 0.25 * self.fctd_kpa * (1.2 + 40 * steel_ratio) * self.width_m * self.depth_m

    @property
    def least_stirrups_cm2_m(self) -> float:
        """Asw / s = 0.2 bw fctm / fywk."""
        return 0.2 * self._fctm_mpa / self.fywk_mpa * self.width_m * 1e4

    def stirrups_kn(self, stirrups_cm2_m: float) -> float:
        """Vsw = (Asw / s) 0.9 d fywd."""
        fywd_mpa = min(self.fywk_mpa / self.rebar_factor, MAX_STIRRUP_MPA)
        return self._across_crack_cm2(stirrups_cm2_m) * fywd_mpa * _KN_PER_MPA_CM2

    def required_stirrups_cm2_m(self, shear_kn: float) -> float:
        return max(shear_kn - self.concrete_kn, 0) / self.stirrups_kn(1)

    def stirrup_forces_kn(self, high_kn: float, low_kn: float) -> tuple[float, float]:
        """The most and least that stirrups take while the shear swings, with half the concrete's share left."""
        most_kn = max(abs(high_kn), abs(low_kn))
        keeps_its_sign = high_kn * low_kn > 0
        least_kn = min(abs(high_kn), abs(low_kn)) if keeps_its_sign else 0.0
        return max(most_kn - self.concrete_kn / 2, 0), max(least_kn - self.concrete_kn / 2, 0)

    def stirrup_stress_mpa(self, force_kn: float, stirrups_cm2_m: float) -> float:
        return force_kn / self._across_crack_cm2(stirrups_cm2_m) / _KN_PER_MPA_CM2

    def _across_crack_cm2(self, stirrups_cm2_m: float) -> float:
        """The stirrups that a crack at 45° cuts."""
        return stirrups_cm2_m * LEVER_ARM_SHARE * self.depth_m

    @property
    def _fctm_mpa(self) -> float:
        return 0.3 * self.fck_mpa ** (2 / 3)

    @property
    def fctd_kpa(self) -> float:
        return KPA_PER_MPA * 0.7 * self._fctm_mpa / self.concrete_factor
