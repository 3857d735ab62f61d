"""Bending of T and rectangular sections: at the ultimate limit, and cracked under service loads."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

KPA_PER_MPA = 1000
REBAR_MODULUS_MPA = 210_000.0
CRUSHING_STRAIN = 0.0035
# The rectangular stress block: 0.85 fcd, over 0.8 of the neutral axis's depth.
BLOCK_STRESS_SHARE = 0.85
BLOCK_DEPTH_SHARE = 0.8
FATIGUE_MODULAR_RATIO = 10.0
CRACKING_MODULAR_RATIO = 15.0
NO_STEEL_M2 = 1e-7
# NBR 6118, by bar diameter in mm: the highest stress that keeps cracks narrow without calculating their width.
_CRACK_STRESSES_MPA = {10: 360, 12.5: 320, 16: 280, 20: 240, 25: 200, 32: 160, 40: 128}


def crack_stress_mpa(bar_mm: float) -> float:
    return float(np.interp(bar_mm, list(_CRACK_STRESSES_MPA), list(_CRACK_STRESSES_MPA.values())))


class BarStresses(NamedTuple):
    """The stress in each layer of bars under 1 kN·m, with tension positive."""

    pulled_mpa: float
    compressed_mpa: float
    axis_m: float  # the neutral axis's depth
    inertia_m4: float  # of the cracked section, in concrete


class Ultimate(NamedTuple):
    """A section as its concrete crushes: MRd = As σsd z."""

    axis_m: float  # the neutral axis's depth
    lever_arm_m: float
    steel_mpa: float
    moment_knm: float


@dataclass(frozen=True)
class Flexure:
    """A section bent one way. The flange is the compressed one, and depths run from the compressed face."""

    web_m: float
    flange_m: float
    flange_thickness_m: float
    depth_m: float
    steel_m2: float
    compressed_steel_m2: float = 0.0
    compressed_depth_m: float = 0.0

    def resistance_knm(self, fcd_mpa: float, fyd_mpa: float) -> float:
        """MRd. Compressed bars are left out, which errs low."""
        return self.ultimate(fcd_mpa, fyd_mpa).moment_knm

    def ultimate(self, fcd_mpa: float, fyd_mpa: float) -> Ultimate:
        """The state in which the stress block balances the tension steel."""
        if self.steel_m2 < NO_STEEL_M2:
            return Ultimate(0.0, self.depth_m, 0.0, 0.0)

        def unbalanced_kn(axis_m: float) -> float:
            steel_kn = KPA_PER_MPA * self.steel_m2 * self._steel_stress_mpa(axis_m, fyd_mpa)
            return self._block_force_kn(axis_m, fcd_mpa) - steel_kn

        axis_m = scipy.optimize.brentq(unbalanced_kn, 1e-12, self.depth_m)
        moment_knm = self._block_moment_knm(axis_m, fcd_mpa)
        lever_arm_m = moment_knm / self._block_force_kn(axis_m, fcd_mpa)
        return Ultimate(axis_m, lever_arm_m, self._steel_stress_mpa(axis_m, fyd_mpa), moment_knm)

    def required_steel_m2(self, moment_knm: float, fcd_mpa: float, fyd_mpa: float) -> float:
        """The tension steel that resists this moment. Infinite where the concrete would crush first."""
        if moment_knm <= 1e-3:
            return 0.0
        deepest_m = 0.999 * self.depth_m
        if not moment_knm < self._block_moment_knm(deepest_m, fcd_mpa):
            return math.inf
        axis_m = scipy.optimize.brentq(lambda x_m: self._block_moment_knm(x_m, fcd_mpa) - moment_knm, 0, deepest_m)
        stress_kpa = KPA_PER_MPA * self._steel_stress_mpa(max(axis_m, 1e-12), fyd_mpa)
        return self._block_force_kn(axis_m, fcd_mpa) / stress_kpa

    def cracked(self, modular_ratio: float) -> BarStresses:
        """σ = n M (d − x) / I on the transformed section, with the concrete carrying no tension."""
        layers = [
            (modular_ratio * self.steel_m2, self.depth_m),
            (modular_ratio * self.compressed_steel_m2, self.compressed_depth_m),
        ]

        def first_moment_m3(axis_m: float) -> float:
            of_concrete_m3 = self._area_m2(axis_m) * axis_m - self._first_moment_m3(axis_m)
            of_bars_m3 = sum(area_m2 * (depth_m - axis_m) for area_m2, depth_m in layers)
            return of_concrete_m3 - of_bars_m3

        axis_m = scipy.optimize.brentq(first_moment_m3, 0, self.depth_m)
        below_flange_m = max(axis_m - self.flange_thickness_m, 0)
        inertia_m4 = (self.flange_m * axis_m**3 - (self.flange_m - self.web_m) * below_flange_m**3) / 3
        inertia_m4 += sum(area_m2 * (depth_m - axis_m) ** 2 for area_m2, depth_m in layers)
        mpa_per_m = modular_ratio / inertia_m4 / KPA_PER_MPA
        pulled_mpa = mpa_per_m * (self.depth_m - axis_m)
        compressed_mpa = mpa_per_m * (self.compressed_depth_m - axis_m)
        return BarStresses(pulled_mpa, compressed_mpa, axis_m, inertia_m4)

    def _area_m2(self, depth_m: float) -> float:
        """Of the concrete down to a depth."""
        in_flange_m = min(depth_m, self.flange_thickness_m)
        return self.web_m * depth_m + (self.flange_m - self.web_m) * in_flange_m

    def _first_moment_m3(self, depth_m: float) -> float:
        """Of that area, about the compressed face."""
        in_flange_m = min(depth_m, self.flange_thickness_m)
        return (self.web_m * depth_m**2 + (self.flange_m - self.web_m) * in_flange_m**2) / 2

    def _block_force_kn(self, axis_m: float, fcd_mpa: float) -> float:
        return KPA_PER_MPA * BLOCK_STRESS_SHARE * fcd_mpa * self._area_m2(BLOCK_DEPTH_SHARE * axis_m)

    def _block_moment_knm(self, axis_m: float, fcd_mpa: float) -> float:
        """About the tension steel."""
        block_m = BLOCK_DEPTH_SHARE * axis_m
        about_steel_m3 = self._area_m2(block_m) * self.depth_m - self._first_moment_m3(block_m)
        return KPA_PER_MPA * BLOCK_STRESS_SHARE * fcd_mpa * about_steel_m3

    def _steel_stress_mpa(self, axis_m: float, fyd_mpa: float) -> float:
        """When the concrete crushes."""
        strain = CRUSHING_STRAIN * (self.depth_m - axis_m) / axis_m
        return min(fyd_mpa, REBAR_MODULUS_MPA * strain)


def fatigue_stresses(own: Flexure, reverse: Flexure | None) -> tuple[float, float]:
    """MPa for each kN·m in the bars that `own` pulls: under a positive moment, and under a negative one.

    `reverse` is the section bent the other way.
    """
    when_positive = own.cracked(FATIGUE_MODULAR_RATIO).pulled_mpa
    if reverse is None or not reverse.steel_m2:
        # Nothing is known of the far face: let the stress swing as far into compression, which errs high.
        return when_positive, when_positive
    return when_positive, -reverse.cracked(FATIGUE_MODULAR_RATIO).compressed_mpa
