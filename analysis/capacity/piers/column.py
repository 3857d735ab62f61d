"""A reinforced concrete column: its strength under axial force with bending, and its second-order moment."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.capacity.concrete.bending import CRUSHING_STRAIN, REBAR_MODULUS_MPA
from analysis.loading import Floats

PEAK_STRAIN = 0.002
MAX_STEEL_STRAIN = 0.010
STOCKY_SLENDERNESS = 40.0
# NB-1's β, which turns bending about two axes into bending about one: a row for each ω, and a column for each ν.
_OMEGAS = (0.0, 0.25, 0.5, 0.75, 1.0)
_NUS = np.arange(1, 16) / 10
_BETAS = (
    (31, 46, 53, 57, 57, 51, 41, 40, 40, 40, 40, 40, 40, 40, 40),
    (57, 69, 76, 76, 67, 61, 55, 50, 42, 40, 40, 40, 40, 40, 40),
    (66, 79, 85, 83, 73, 68, 63, 58, 52, 48, 40, 40, 40, 40, 40),
    (71, 83, 88, 86, 78, 73, 68, 63, 60, 55, 51, 47, 40, 40, 40),
    (80, 87, 91, 89, 80, 76, 72, 69, 65, 61, 58, 53, 50, 46, 40),
)


@dataclass(frozen=True)
class Column:
    """Bent so that `depth_m` is the lever's direction. The bars are spread evenly round the section."""

    depth_m: float
    width_m: float
    steel_m2: float
    cover_m: float
    fcd_mpa: float
    fyd_mpa: float
    circular: bool = False
    side_share: float = 0.5  # of the bars, on the two faces parallel to the bending

    @property
    def area_m2(self) -> float:
        return self.depth_m * self.width_m * (math.pi / 4 if self.circular else 1)

    def slenderness(self, buckling_m: float) -> float:
        return buckling_m / self.depth_m * (4 if self.circular else math.sqrt(12))

    def nu(self, axial_kn: float) -> float:
        return axial_kn / (1000 * self.fcd_mpa * self.area_m2)

    @cached_property
    def _betas(self) -> Floats:
        omega = self.steel_m2 * self.fyd_mpa / (self.area_m2 * self.fcd_mpa)
        return np.array([np.interp(omega, _OMEGAS, column) for column in zip(*_BETAS, strict=True)]) / 100

    def first_order_knm(self, axial_kn: float, moment_knm: float, other_knm: float) -> float:
        """With the moment about the other axis folded in, and the accidental eccentricity."""
        accidental_knm = max(axial_kn, 0) * max(self.depth_m / 30, 0.02)
        if self.circular:
            return math.hypot(moment_knm, other_knm) + accidental_knm
        beta = float(np.interp(self.nu(axial_kn), _NUS, self._betas))
        return moment_knm + beta * other_knm * self.depth_m / self.width_m + accidental_knm

    def second_order_knm(self, axial_kn: float, buckling_m: float) -> float:
        if self.slenderness(buckling_m) <= STOCKY_SLENDERNESS:
            return 0.0
        strains = CRUSHING_STRAIN + self.fyd_mpa / REBAR_MODULUS_MPA
        return max(axial_kn, 0) * buckling_m**2 / 10 * strains / (max(self.nu(axial_kn) + 0.5, 1) * self.depth_m)

    def resistance_knm(self, axial_kn: float) -> float:
        """Zero beyond the axial force that the section can take at all."""
        return float(np.interp(axial_kn, *self.interaction, left=0, right=0))

    @cached_property
    def interaction(self) -> tuple[Floats, Floats]:
        """Axial force and moment at each ultimate state of strain, from pure tension to pure compression."""
        steps = np.linspace(0, 1, 60)[:, None]
        reach = 1 - self.cover_m / self.depth_m
        # Strains at the compressed face and at the far one, turning about the bars, the face, and the 3/7 point.
        pulled = -MAX_STEEL_STRAIN + steps * (MAX_STEEL_STRAIN + CRUSHING_STRAIN)
        far_end = CRUSHING_STRAIN - (CRUSHING_STRAIN + MAX_STEEL_STRAIN) / reach
        near = np.vstack(
            [pulled, CRUSHING_STRAIN + 0 * steps, CRUSHING_STRAIN - steps * (CRUSHING_STRAIN - PEAK_STRAIN)]
        )
        far = np.vstack([pulled - (pulled + MAX_STEEL_STRAIN) / reach, far_end * (1 - steps) ** 2, steps * PEAK_STRAIN])
        axial_kn, moment_knm = np.zeros(len(near)), np.zeros(len(near))
        for (levers, areas_m2), is_steel in ((self._strips(), False), (self._bars(), True)):
            strains = far + (near - far) * (0.5 + levers)
            if is_steel:
                stresses = np.clip(REBAR_MODULUS_MPA * strains, -self.fyd_mpa, self.fyd_mpa)
            else:
                stresses = 0.85 * self.fcd_mpa * (1 - (1 - np.clip(strains / PEAK_STRAIN, 0, 1)) ** 2)
            axial_kn += 1000 * stresses @ areas_m2
            moment_knm += 1000 * stresses @ (areas_m2 * levers * self.depth_m)
        return np.maximum.accumulate(axial_kn), np.maximum(moment_knm, 0)

    def _strips(self) -> tuple[Floats, Floats]:
        """Levers as shares of the depth, from its middle, and their areas."""
        levers = (np.arange(100) + 0.5) / 100 - 0.5
        widths = np.sqrt(0.25 - levers**2) if self.circular else np.ones(100)
        return levers, widths / widths.sum() * self.area_m2

    def _bars(self) -> tuple[Floats, Floats]:
        edge, spread = 0.5 - self.cover_m / self.depth_m, (np.arange(20) + 0.5) / 20
        if self.circular:
            return edge * np.cos(np.pi * spread), np.full(20, self.steel_m2 / 20)
        shares = np.append(np.full(20, self.side_share / 20), [(1 - self.side_share) / 2] * 2)
        return edge * np.append(2 * spread - 1, (-1, 1)), shares * self.steel_m2
