"""Elastic properties of an I girder at each stage: bare, and with its slab under lasting and under passing loads."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.capacity.steel.records import Segment, Slab
from analysis.loading import Floats

MODULUS_KN_CM2 = 20_500.0
CREEP_FACTOR = 3
_MODULAR_RATIOS = ((42, 6), (32, 7), (25, 8), (20, 9), (16, 10), (0, 11))  # from this fck in MPa


def modular_ratio(fck_mpa: float) -> int:
    return next(ratio for least_mpa, ratio in _MODULAR_RATIOS if fck_mpa >= least_mpa)


def effective_width_cm(slab: Slab, span_m: float, spacing_m: float | None) -> float:
    return min(slab.width_cm, 25 * span_m, 100 * (spacing_m or math.inf), 12 * slab.thickness_cm)


@dataclass(frozen=True)
class Stage:
    """A section in equivalent steel. Heights run up from the girder's soffit."""

    area_cm2: float
    centroid_cm: float
    inertia_cm4: float
    deck_cm2: float = 0.0  # what the slab or its bars add
    deck_height_cm: float = 0.0
    ratio: float = math.inf  # steel's modulus over the concrete's; infinite where no concrete works

    def stress(self, moment_kncm: float, height_cm: float) -> float:
        """Tension is positive."""
        return moment_kncm * (self.centroid_cm - height_cm) / self.inertia_cm4

    def flow(self, area_cm2: float = 0.0, height_cm: float = 0.0, *, deck: bool) -> float:
        """Shear flow in kN/cm for each kN of shear, under an area and, if asked, the deck above it."""
        moment_cm3 = area_cm2 * (height_cm - self.centroid_cm)
        moment_cm3 += deck * self.deck_cm2 * (self.deck_height_cm - self.centroid_cm)
        return abs(moment_cm3) / self.inertia_cm4

    def joined(self, area_cm2: float, height_cm: float, own_cm4: float = 0.0, ratio: float = math.inf) -> "Stage":
        total_cm2 = self.area_cm2 + area_cm2
        centroid_cm = (self.area_cm2 * self.centroid_cm + area_cm2 * height_cm) / total_cm2
        shift_cm4 = self.area_cm2 * (self.centroid_cm - centroid_cm) ** 2 + area_cm2 * (height_cm - centroid_cm) ** 2
        return Stage(total_cm2, centroid_cm, self.inertia_cm4 + own_cm4 + shift_cm4, area_cm2, height_cm, ratio)


@dataclass(frozen=True)
class Flange:
    width_cm: float
    thickness_cm: float
    centre_cm: float
    face_cm: float

    @property
    def area_cm2(self) -> float:
        return self.width_cm * self.thickness_cm


@dataclass(frozen=True)
class Profile:
    segment: Segment
    slab: Slab | None = None  # with its effective width

    @property
    def height_cm(self) -> float:
        return self.segment.height_mm / 10

    @property
    def web_cm(self) -> float:
        return self.segment.web_mm / 10

    @cached_property
    def web_height_cm(self) -> float:
        return self.height_cm - self.top.thickness_cm - self.bottom.thickness_cm

    @property
    def web_slenderness(self) -> float:
        return self.web_height_cm / self.web_cm

    @property
    def web_area_cm2(self) -> float:
        return self.web_height_cm * self.web_cm

    @cached_property
    def top(self) -> Flange:
        thickness_cm = self.segment.top_thickness_mm / 10
        return Flange(self.segment.top_width_mm / 10, thickness_cm, self.height_cm - thickness_cm / 2, self.height_cm)

    @cached_property
    def bottom(self) -> Flange:
        thickness_cm = self.segment.bottom_thickness_mm / 10
        return Flange(self.segment.bottom_width_mm / 10, thickness_cm, thickness_cm / 2, 0.0)

    @cached_property
    def bare(self) -> Stage:
        height_cm = self.web_height_cm
        stage = Stage(self.web_area_cm2, self.bottom.thickness_cm + height_cm / 2, self.web_cm * height_cm**3 / 12)
        for flange in (self.top, self.bottom):
            stage = stage.joined(flange.area_cm2, flange.centre_cm, flange.area_cm2 * flange.thickness_cm**2 / 12)
        return Stage(stage.area_cm2, stage.centroid_cm, stage.inertia_cm4)

    @cached_property
    def short_term(self) -> Stage:
        return self._composite(1)

    @cached_property
    def long_term(self) -> Stage:
        return self._composite(CREEP_FACTOR)

    @cached_property
    def cracked(self) -> Stage:
        """Under hogging, where only the slab's bars work."""
        if self.slab is None:
            return self.bare
        return self.bare.joined(self.segment.slab_steel_cm2 or 0.0, self.slab_top_cm - self.slab.thickness_cm / 2)

    @property
    def slab_top_cm(self) -> float:
        return self.height_cm + (self.slab.haunch_cm + self.slab.thickness_cm if self.slab else 0.0)

    def _composite(self, creep: int) -> Stage:
        if self.slab is None:
            return self.bare
        ratio = creep * modular_ratio(self.slab.fck_mpa)
        # Concrete below the neutral axis is cracked, so the slab's working depth settles by iteration.
        depth_cm = self.slab.thickness_cm
        for _ in range(8):
            area_cm2 = self.slab.width_cm * depth_cm / ratio
            stage = self.bare.joined(area_cm2, self.slab_top_cm - depth_cm / 2, area_cm2 * depth_cm**2 / 12, ratio)
            depth_cm = min(self.slab.thickness_cm, self.slab_top_cm - stage.centroid_cm)
        return stage

    def lateral_buckling_kn_cm2(self, flange: Flange, unbraced_cm: float) -> float:
        """The allowable stress in a compressed flange that nothing holds between braces, under a uniform moment."""
        lateral_cm4 = flange.thickness_cm * flange.width_cm**3 / 12
        plates = [(part.width_cm, part.thickness_cm) for part in (self.top, self.bottom)]
        torsion_cm4 = sum(b * t**3 for b, t in (*plates, (self.web_height_cm, self.web_cm))) / 3
        root = math.sqrt(0.772 * torsion_cm4 / lateral_cm4 + 9.87 * (self.height_cm / unbraced_cm) ** 2)
        # AASHTO's 50 × 10⁶ psi.
        return 34_470 * abs(self.bare.stress(1, flange.face_cm)) * lateral_cm4 / unbraced_cm * root


def midspan_deflection_cm(x_m: Floats, moments_knm: Floats, inertias_cm4: Floats) -> float:
    """By virtual work, from the moments along one span. An envelope in place of a diagram gives an upper bound."""
    unit_m = np.minimum(x_m - x_m[0], x_m[-1] - x_m) / 2
    return float(np.trapezoid(moments_knm * unit_m / inertias_cm4, x_m) * 1e6 / MODULUS_KN_CM2)
