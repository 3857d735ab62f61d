"""Bending of T and rectangular sections: at the ultimate limit, and cracked under service loads."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

REBAR_MODULUS_MPA = 210_000.0
CRUSHING_STRAIN = 0.0035
BLOCK_SHARE = 0.8  # of the neutral axis's depth
FATIGUE_MODULAR_RATIO = 10.0
CRACKING_MODULAR_RATIO = 15.0
# NBR 6118, by bar diameter in mm: the stress range of straight bars at 2 million cycles, and the highest stress
# that keeps cracks narrow without calculating their width.
_FATIGUE_RANGES_MPA = {16: 190, 20: 185, 22: 180, 25: 175, 32: 165, 40: 150}
_CRACK_STRESSES_MPA = {10: 360, 12.5: 320, 16: 280, 20: 240, 25: 200, 32: 160, 40: 128}


def bar_fatigue_range_mpa(bar_mm: float) -> float:
    return float(np.interp(bar_mm, list(_FATIGUE_RANGES_MPA), list(_FATIGUE_RANGES_MPA.values())))


def crack_stress_mpa(bar_mm: float) -> float:
    return float(np.interp(bar_mm, list(_CRACK_STRESSES_MPA), list(_CRACK_STRESSES_MPA.values())))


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

    def _zone(self, depth_m: float) -> tuple[float, float]:
        """The area of concrete down to a depth, and its first moment about the compressed face."""
        wing_m, inside_m = self.flange_m - self.web_m, min(depth_m, self.flange_thickness_m)
        return self.web_m * depth_m + wing_m * inside_m, (self.web_m * depth_m**2 + wing_m * inside_m**2) / 2

    def _block(self, axis_m: float, fcd_mpa: float) -> tuple[float, float]:
        """The rectangular block's force in kN, and its moment about the tension steel in kN·m."""
        area_m2, moment_m3 = self._zone(BLOCK_SHARE * axis_m)
        return 850 * fcd_mpa * area_m2, 850 * fcd_mpa * (area_m2 * self.depth_m - moment_m3)

    def _steel_mpa(self, axis_m: float, fyd_mpa: float) -> float:
        return min(fyd_mpa, REBAR_MODULUS_MPA * CRUSHING_STRAIN * (self.depth_m - axis_m) / axis_m)

    def resistance_knm(self, fcd_mpa: float, fyd_mpa: float) -> float:
        """Compressed bars are left out, which errs low."""
        if self.steel_m2 < 1e-7:
            return 0.0
        axis_m = scipy.optimize.brentq(
            lambda x_m: self._block(x_m, fcd_mpa)[0] - 1000 * self.steel_m2 * self._steel_mpa(x_m, fyd_mpa),
            1e-12,
            self.depth_m,
        )
        return self._block(axis_m, fcd_mpa)[1]

    def required_steel_m2(self, moment_knm: float, fcd_mpa: float, fyd_mpa: float) -> float:
        """Infinite where the concrete would crush first."""
        if moment_knm <= 1e-3:
            return 0.0
        deepest_m = 0.999 * self.depth_m
        if not moment_knm < self._block(deepest_m, fcd_mpa)[1]:
            return math.inf
        axis_m = scipy.optimize.brentq(lambda x_m: self._block(x_m, fcd_mpa)[1] - moment_knm, 0, deepest_m)
        return self._block(axis_m, fcd_mpa)[0] / (1000 * self._steel_mpa(max(axis_m, 1e-12), fyd_mpa))

    def cracked(self, modular_ratio: float) -> tuple[float, float]:
        """MPa in the tension steel and in the compressed steel for each kN·m, with the concrete carrying no tension."""
        bars = [
            (modular_ratio * self.steel_m2, self.depth_m),
            (modular_ratio * self.compressed_steel_m2, self.compressed_depth_m),
        ]

        def first_moment_m3(x_m: float) -> float:
            area_m2, moment_m3 = self._zone(x_m)
            return area_m2 * x_m - moment_m3 - sum(bar_m2 * (depth_m - x_m) for bar_m2, depth_m in bars)

        axis_m = scipy.optimize.brentq(first_moment_m3, 0, self.depth_m)
        below_m = max(axis_m - self.flange_thickness_m, 0)
        inertia_m4 = (self.flange_m * axis_m**3 - (self.flange_m - self.web_m) * below_m**3) / 3
        inertia_m4 += sum(bar_m2 * (depth_m - axis_m) ** 2 for bar_m2, depth_m in bars)
        scale = modular_ratio / inertia_m4 / 1000
        return scale * (self.depth_m - axis_m), scale * (self.compressed_depth_m - axis_m)

    @cached_property
    def under_fatigue(self) -> tuple[float, float]:
        return self.cracked(FATIGUE_MODULAR_RATIO)


def bar_stress_mpa(moment_knm: float, own: Flexure, reverse: Flexure | None) -> float:
    """Fatigue stress in the bars that a positive moment pulls. `reverse` is the section bent the other way."""
    if moment_knm >= 0:
        return moment_knm * own.under_fatigue[0]
    if reverse is None or not reverse.steel_m2:
        # Nothing is known of the far face: let the stress swing as far into compression, which errs high.
        return moment_knm * own.under_fatigue[0]
    return -moment_knm * reverse.under_fatigue[1]
