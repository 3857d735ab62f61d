"""Shear by NBR 6118's model I, with upright stirrups, and the fatigue of bars and stirrups."""

import math
from dataclasses import dataclass

STIRRUP_RANGE_MPA = 85.0
MAX_STIRRUP_MPA = 435.0
REFERENCE_CYCLES = 2e6


def allowed_cycles(range_mpa: float, reference_mpa: float, slope: float) -> float:
    """On the line range^slope × cycles = constant, through `reference_mpa` at 2 million cycles."""
    return math.inf if range_mpa < 1e-6 else REFERENCE_CYCLES * (reference_mpa / range_mpa) ** slope


def allowed_range_mpa(cycles: float, reference_mpa: float, slope: float) -> float:
    return float(reference_mpa * (REFERENCE_CYCLES / cycles) ** (1 / slope))


@dataclass(frozen=True)
class Web:
    width_m: float
    depth_m: float
    fck_mpa: float
    fywk_mpa: float
    concrete_factor: float = 1.4
    rebar_factor: float = 1.15

    @property
    def _fctd_kpa(self) -> float:
        return float(210 * self.fck_mpa ** (2 / 3) / self.concrete_factor)

    @property
    def strut_kn(self) -> float:
        return 270 * (1 - self.fck_mpa / 250) * self.fck_mpa / self.concrete_factor * self.width_m * self.depth_m

    @property
    def concrete_kn(self) -> float:
        return 0.6 * self._fctd_kpa * self.width_m * self.depth_m

    def without_stirrups_kn(self, tension_steel_m2: float) -> float:
        """NBR 6118's rule for slabs, taking no credit for a shallow section."""
        ratio = min(tension_steel_m2 / (self.width_m * self.depth_m), 0.02)
        return 0.25 * self._fctd_kpa * (1.2 + 40 * ratio) * self.width_m * self.depth_m

    @property
    def least_stirrups_cm2_m(self) -> float:
        return float(0.06 * self.fck_mpa ** (2 / 3) / self.fywk_mpa * self.width_m * 1e4)

    def stirrups_kn(self, stirrups_cm2_m: float) -> float:
        return stirrups_cm2_m * 0.09 * self.depth_m * min(self.fywk_mpa / self.rebar_factor, MAX_STIRRUP_MPA)

    def required_stirrups_cm2_m(self, shear_kn: float) -> float:
        return max(shear_kn - self.concrete_kn, 0) / self.stirrups_kn(1)

    def stirrup_forces_kn(self, high_kn: float, low_kn: float) -> tuple[float, float]:
        """The most and least that stirrups take while the shear swings, with half the concrete's share left."""
        most_kn = max(abs(high_kn), abs(low_kn))
        least_kn = min(abs(high_kn), abs(low_kn)) if high_kn * low_kn > 0 else 0.0
        return max(most_kn - self.concrete_kn / 2, 0), max(least_kn - self.concrete_kn / 2, 0)

    def stirrup_stress_mpa(self, force_kn: float, stirrups_cm2_m: float) -> float:
        return force_kn / (0.09 * self.depth_m * stirrups_cm2_m)
