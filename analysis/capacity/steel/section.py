"""Elastic properties of an I girder at each stage: bare, and with its slab under lasting and under passing loads."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.capacity.steel.records import Segment, Slab
from analysis.loading import Floats

MODULUS_KN_CM2 = 20_500.0
CREEP_FACTOR = 3
_SLAB_ITERATIONS = 8
_MODULAR_RATIOS = ((42, 6), (32, 7), (25, 8), (20, 9), (16, 10), (0, 11))  # from this fck in MPa


def modular_ratio(fck_mpa: float) -> int:
    """n, the modulus of steel over that of the concrete."""
    return next(ratio for least_mpa, ratio in _MODULAR_RATIOS if fck_mpa >= least_mpa)


def effective_width_cm(slab: Slab, span_m: float, spacing_m: float | None) -> float:
    """The least of the recorded width, a quarter of the span, the girder spacing and 12 thicknesses."""
    return min(slab.width_cm, 25 * span_m, 100 * (spacing_m or math.inf), 12 * slab.thickness_cm)


@dataclass(frozen=True)
class Stage:
    """A section in equivalent steel. Heights run up from the girder's soffit."""

    area_cm2: float
    centroid_cm: float
    inertia_cm4: float
    deck_cm2: float = 0.0  # what the slab or its bars add
    deck_height_cm: float = 0.0
    modular_ratio: float = math.inf  # infinite where no concrete works

    def stress(self, moment_kncm: float, height_cm: float) -> float:
        """Tension is positive."""
        return moment_kncm * (self.centroid_cm - height_cm) / self.inertia_cm4

    def flow(self, area_cm2: float = 0.0, height_cm: float = 0.0, *, deck: bool) -> float:
        """Shear flow in kN/cm for each kN of shear, under an area and, if asked, the deck above it."""
        moment_cm3 = area_cm2 * (height_cm - self.centroid_cm)
        if deck:
            moment_cm3 += self.deck_cm2 * (self.deck_height_cm - self.centroid_cm)
        return abs(moment_cm3) / self.inertia_cm4

    def joined(self, area_cm2: float, height_cm: float, own_cm4: float = 0.0, ratio: float = math.inf) -> "Stage":
        """This section with an area added at a height, which has `own_cm4` about its own centre."""
        total_cm2 = self.area_cm2 + area_cm2
        centroid_cm = (self.area_cm2 * self.centroid_cm + area_cm2 * height_cm) / total_cm2
        shift_cm4 = self.area_cm2 * (self.centroid_cm - centroid_cm) ** 2 + area_cm2 * (height_cm - centroid_cm) ** 2
        return Stage(total_cm2, centroid_cm, self.inertia_cm4 + own_cm4 + shift_cm4, area_cm2, height_cm, ratio)


@dataclass(frozen=True)
class Flange:
    width_cm: float
    thickness_cm: float
    centre_cm: float  # above the soffit
    face_cm: float  # likewise, of its outer face

    @property
    def area_cm2(self) -> float:
        return self.width_cm * self.thickness_cm

    @property
    def slenderness(self) -> float:
        return self.width_cm / self.thickness_cm


class Profile:
    """A segment's plates in cm, and its section at each stage. `slab` has its effective width."""

    def __init__(self, segment: Segment, slab: Slab | None = None) -> None:
        self.segment = segment
        self.slab = slab
        self.height_cm = segment.height_mm / 10
        self.slab_top_cm = self.height_cm + (slab.haunch_cm + slab.thickness_cm if slab else 0.0)

        top_cm = segment.top_thickness_mm / 10
        bottom_cm = segment.bottom_thickness_mm / 10
        self.top = Flange(segment.top_width_mm / 10, top_cm, self.height_cm - top_cm / 2, self.height_cm)
        self.bottom = Flange(segment.bottom_width_mm / 10, bottom_cm, bottom_cm / 2, 0.0)

        self.web_cm = segment.web_mm / 10
        self.web_height_cm = self.height_cm - top_cm - bottom_cm
        self.web_slenderness = self.web_height_cm / self.web_cm
        self.web_area_cm2 = self.web_height_cm * self.web_cm

        self.bare = self._bare()
        self.short_term = self._composite(creep=1)
        self.long_term = self._composite(creep=CREEP_FACTOR)
        self.cracked = self._cracked()

    def lateral_buckling_kn_cm2(self, flange: Flange, unbraced_cm: float) -> float:
        """The allowable stress in a compressed flange that nothing holds between braces, under a uniform moment.

        Fb = 50 × 10⁶ psi / Sxc × (Iyc / l) × √(0.772 J / Iyc + 9.87 (d / l)²)
        """
        modulus_cm3 = self.bare.inertia_cm4 / abs(self.bare.centroid_cm - flange.face_cm)
        lateral_cm4 = flange.thickness_cm * flange.width_cm**3 / 12
        of_flanges_cm4 = sum(plate.width_cm * plate.thickness_cm**3 for plate in (self.top, self.bottom))
        torsion_cm4 = (of_flanges_cm4 + self.web_height_cm * self.web_cm**3) / 3
        root = math.sqrt(0.772 * torsion_cm4 / lateral_cm4 + 9.87 * (self.height_cm / unbraced_cm) ** 2)
        return 34_470 / modulus_cm3 * lateral_cm4 / unbraced_cm * root

    def _bare(self) -> Stage:
        web_centre_cm = self.bottom.thickness_cm + self.web_height_cm / 2
        stage = Stage(self.web_area_cm2, web_centre_cm, self.web_cm * self.web_height_cm**3 / 12)
        for flange in (self.top, self.bottom):
            stage = stage.joined(flange.area_cm2, flange.centre_cm, flange.area_cm2 * flange.thickness_cm**2 / 12)
        return Stage(stage.area_cm2, stage.centroid_cm, stage.inertia_cm4)

    def _composite(self, creep: int) -> Stage:
        if self.slab is None:
            return self.bare
        ratio = creep * modular_ratio(self.slab.fck_mpa)
        # Concrete below the neutral axis is cracked, so the slab's working depth settles by iteration.
        depth_cm = self.slab.thickness_cm
        for _ in range(_SLAB_ITERATIONS):
            area_cm2 = self.slab.width_cm * depth_cm / ratio
            stage = self.bare.joined(area_cm2, self.slab_top_cm - depth_cm / 2, area_cm2 * depth_cm**2 / 12, ratio)
            depth_cm = min(self.slab.thickness_cm, self.slab_top_cm - stage.centroid_cm)
        return stage

    def _cracked(self) -> Stage:
        """Under hogging, where only the slab's bars work."""
        if self.slab is None:
            return self.bare
        return self.bare.joined(self.segment.slab_steel_cm2 or 0.0, self.slab_top_cm - self.slab.thickness_cm / 2)


def midspan_deflection_cm(x_m: Floats, moments_knm: Floats, inertias_cm4: Floats) -> float:
    """By virtual work, from the moments along one span. An envelope in place of a diagram gives an upper bound."""
    of_unit_load_m = np.minimum(x_m - x_m[0], x_m[-1] - x_m) / 2
    integral = np.trapezoid(moments_knm * of_unit_load_m / inertias_cm4, x_m)
    cm3_per_m3 = 1e6
    return float(integral * cm3_per_m3 / MODULUS_KN_CM2)
