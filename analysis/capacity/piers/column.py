"""A reinforced concrete column: its strength under axial force with bending, and its second-order moment."""

import math

import numpy as np

from analysis.capacity.concrete.bending import BLOCK_STRESS_SHARE, CRUSHING_STRAIN, KPA_PER_MPA, REBAR_MODULUS_MPA
from analysis.loading import Floats

PEAK_STRAIN = 0.002
MAX_STEEL_STRAIN = 0.010
STOCKY_SLENDERNESS = 40.0
_STATES_PER_PIVOT = 60
_STRIPS = 100
_BAR_LAYERS = 20
# NB-1's β in %, which turns bending about two axes into bending about one: a row for each ω, a column for each ν.
_OMEGAS = (0.0, 0.25, 0.5, 0.75, 1.0)
_NUS = np.arange(1, 16) / 10
_BETAS = (
    (31, 46, 53, 57, 57, 51, 41, 40, 40, 40, 40, 40, 40, 40, 40),
    (57, 69, 76, 76, 67, 61, 55, 50, 42, 40, 40, 40, 40, 40, 40),
    (66, 79, 85, 83, 73, 68, 63, 58, 52, 48, 40, 40, 40, 40, 40),
    (71, 83, 88, 86, 78, 73, 68, 63, 60, 55, 51, 47, 40, 40, 40),
    (80, 87, 91, 89, 80, 76, 72, 69, 65, 61, 58, 53, 50, 46, 40),
)


class Column:
    """Bent so that `depth_m` is the lever's direction. The bars are spread evenly round the section."""

    def __init__(
        self,
        depth_m: float,
        width_m: float,
        steel_m2: float,
        cover_m: float,
        fcd_mpa: float,
        fyd_mpa: float,
        circular: bool = False,
        side_share: float = 0.5,
    ) -> None:
        """`side_share` is the share of the bars that lies on the two faces parallel to the bending."""
        self.depth_m = depth_m
        self.width_m = width_m
        self.steel_m2 = steel_m2
        self.cover_m = cover_m
        self.fcd_mpa = fcd_mpa
        self.fyd_mpa = fyd_mpa
        self.circular = circular
        self.side_share = side_share
        self.area_m2 = depth_m * width_m * (math.pi / 4 if circular else 1)
        omega = steel_m2 * fyd_mpa / (self.area_m2 * fcd_mpa)
        self._betas = [np.interp(omega, _OMEGAS, at_nu) / 100 for at_nu in zip(*_BETAS, strict=True)]
        self.interaction = self._interaction()

    def slenderness(self, buckling_m: float) -> float:
        """λ = le / i."""
        depth_over_gyration = 4 if self.circular else math.sqrt(12)
        return buckling_m / self.depth_m * depth_over_gyration

    def nu(self, axial_kn: float) -> float:
        """ν = Nd / (Ac fcd)."""
        return axial_kn / (KPA_PER_MPA * self.fcd_mpa * self.area_m2)

    def first_order_knm(self, axial_kn: float, moment_knm: float, other_knm: float) -> float:
        """With the moment about the other axis folded in, and the accidental eccentricity."""
        accidental_knm = max(axial_kn, 0) * max(self.depth_m / 30, 0.02)
        if self.circular:
            return math.hypot(moment_knm, other_knm) + accidental_knm
        beta = float(np.interp(self.nu(axial_kn), _NUS, self._betas))
        return moment_knm + beta * other_knm * self.depth_m / self.width_m + accidental_knm

    def second_order_knm(self, axial_kn: float, buckling_m: float) -> float:
        """Nd le² / (10 r), by the standard column with an approximate curvature."""
        if self.slenderness(buckling_m) <= STOCKY_SLENDERNESS:
            return 0.0
        yield_strain = self.fyd_mpa / REBAR_MODULUS_MPA
        curvature = (CRUSHING_STRAIN + yield_strain) / (max(self.nu(axial_kn) + 0.5, 1) * self.depth_m)
        return max(axial_kn, 0) * buckling_m**2 / 10 * curvature

    def resistance_knm(self, axial_kn: float) -> float:
        """Zero beyond the axial force that the section can take at all."""
        axial_forces_kn, moments_knm = self.interaction
        return float(np.interp(axial_kn, axial_forces_kn, moments_knm, left=0, right=0))

    def _interaction(self) -> tuple[Floats, Floats]:
        """Axial force and moment at each ultimate state of strain, from pure tension to pure compression."""
        near_face, far_face = self._ultimate_strains()
        strip_levers, strips_m2 = self._strips()
        bar_levers, bars_m2 = self._bars()

        # The parabola and rectangle for concrete, and elastic then plastic steel: [state, strip or bar].
        strip_strains = far_face + (near_face - far_face) * (0.5 + strip_levers)
        of_peak = np.clip(strip_strains / PEAK_STRAIN, 0, 1)
        strips_kn = KPA_PER_MPA * BLOCK_STRESS_SHARE * self.fcd_mpa * (1 - (1 - of_peak) ** 2) * strips_m2
        bar_strains = far_face + (near_face - far_face) * (0.5 + bar_levers)
        bars_kn = KPA_PER_MPA * np.clip(REBAR_MODULUS_MPA * bar_strains, -self.fyd_mpa, self.fyd_mpa) * bars_m2

        axial_kn = strips_kn.sum(axis=1) + bars_kn.sum(axis=1)
        moment_knm = (strips_kn @ strip_levers + bars_kn @ bar_levers) * self.depth_m
        return np.maximum.accumulate(axial_kn), np.maximum(moment_knm, 0)

    def _ultimate_strains(self) -> tuple[Floats, Floats]:
        """At the compressed face and at the far one, with compression positive and a row for each state."""
        progress = np.linspace(0, 1, _STATES_PER_PIVOT)[:, None]
        bars_at = 1 - self.cover_m / self.depth_m
        # The line of strain turns about the far bars at their greatest stretch, until the near face crushes,
        near_about_bars = -MAX_STEEL_STRAIN + progress * (MAX_STEEL_STRAIN + CRUSHING_STRAIN)
        far_about_bars = near_about_bars - (near_about_bars + MAX_STEEL_STRAIN) / bars_at
        # then about that face, until nothing is pulled,
        near_about_face = np.full_like(progress, CRUSHING_STRAIN)
        far_about_face = far_about_bars[-1] * (1 - progress) ** 2
        # and then about the point at 3/7 of the depth, until the strain is uniform.
        near_about_point = CRUSHING_STRAIN - progress * (CRUSHING_STRAIN - PEAK_STRAIN)
        far_about_point = progress * PEAK_STRAIN
        near_face = np.vstack([near_about_bars, near_about_face, near_about_point])
        far_face = np.vstack([far_about_bars, far_about_face, far_about_point])
        return near_face, far_face

    def _strips(self) -> tuple[Floats, Floats]:
        """The concrete's strips: their levers as shares of the depth, from its middle, and their areas."""
        levers = (np.arange(_STRIPS) + 0.5) / _STRIPS - 0.5
        widths = np.sqrt(0.25 - levers**2) if self.circular else np.ones(_STRIPS)
        return levers, widths / widths.sum() * self.area_m2

    def _bars(self) -> tuple[Floats, Floats]:
        """The same for the layers of bars."""
        outermost = 0.5 - self.cover_m / self.depth_m
        along = (np.arange(_BAR_LAYERS) + 0.5) / _BAR_LAYERS
        if self.circular:
            return outermost * np.cos(np.pi * along), np.full(_BAR_LAYERS, self.steel_m2 / _BAR_LAYERS)
        on_sides = np.full(_BAR_LAYERS, self.side_share / _BAR_LAYERS)
        on_each_face = (1 - self.side_share) / 2
        levers = outermost * np.append(2 * along - 1, (-1, 1))
        return levers, np.append(on_sides, (on_each_face, on_each_face)) * self.steel_m2
