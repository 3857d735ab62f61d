"""Shear buckling of a web, and its transverse, longitudinal and bearing stiffeners. Stresses are in kN/cm²."""

import math

from analysis.capacity.steel.records import Plate, TransverseStiffener
from analysis.capacity.steel.section import MODULUS_KN_CM2, Profile

COLUMN_SAFETY = 2.12
CLIP_CM = 2.5  # of a bearing stiffener, to clear the flange weld


def unstiffened_shear(profile: Profile, fy: float) -> float:
    return min(50_500 / profile.web_slenderness**2, 0.33 * fy)


def buckling_share(profile: Profile, spacing_cm: float, fy: float) -> float:
    """C: the panel's buckling stress over its yield stress in shear."""
    k = 5 + 5 / (spacing_cm / profile.web_height_cm) ** 2
    slenderness = profile.web_slenderness * math.sqrt(fy / k)
    return min(1.0, 160 / slenderness) if slenderness <= 200 else 31_000 / slenderness**2


def panel_shear(profile: Profile, spacing_cm: float, fy: float, *, end_panel: bool) -> float:
    """An end panel has nothing to anchor a tension field."""
    share = buckling_share(profile, spacing_cm, fy)
    tension_field = 0.87 * (1 - share) / math.hypot(1, spacing_cm / profile.web_height_cm)
    return min(fy / 3 * (share + (0.0 if end_panel else tension_field)), 0.33 * fy)


def widest_spacing_cm(profile: Profile) -> float:
    return profile.web_height_cm * min(3.0, (260 / profile.web_slenderness) ** 2)


def bend_buckling(profile: Profile, *, stiffened: bool) -> float:
    """The compressive flange stress that the web's thickness allows."""
    return ((1200 if stiffened else 600) / profile.web_slenderness) ** 2


def plate_inertia_cm4(plate: Plate, *, paired: bool = False) -> float:
    return (2 if paired else 1) * plate.thickness_mm * plate.width_mm**3 / 3e4


def transverse_inertia_needed_cm4(profile: Profile, spacing_cm: float) -> float:
    return spacing_cm * profile.web_cm**3 * max(2.5 * (profile.web_height_cm / spacing_cm) ** 2 - 2, 0.5)


def transverse_area_needed_cm2(
    profile: Profile, stiffener: TransverseStiffener, spacing_cm: float, fy: float, shear_usage: float
) -> float:
    """Linear in `shear_usage`, the web's stress over its allowable one, and negative where any plate will do."""
    buckling = min(6222 / (stiffener.width_mm / stiffener.thickness_mm) ** 2, fy)
    pull = 0.15 * (1.0 if stiffener.paired else 2.4) * profile.web_slenderness
    pull *= (1 - buckling_share(profile, spacing_cm, fy)) * shear_usage
    return (pull - 18) * fy / buckling * profile.web_cm**2


def longitudinal_inertia_needed_cm4(profile: Profile, spacing_cm: float) -> float:
    return profile.web_height_cm * profile.web_cm**3 * (2.4 * (spacing_cm / profile.web_height_cm) ** 2 - 0.13)


def bearing_column(profile: Profile, plate: Plate, fy: float) -> tuple[float, float]:
    """The area in cm² of a pair of plates with 18 thicknesses of web, and its allowable stress as a column."""
    width_cm, thickness_cm, strip_cm = plate.width_mm / 10, plate.thickness_mm / 10, 18 * profile.web_cm
    area_cm2 = 2 * width_cm * thickness_cm + strip_cm * profile.web_cm
    inertia_cm4 = (thickness_cm * (2 * width_cm) ** 3 + strip_cm * profile.web_cm**3) / 12
    euler = math.pi**2 * MODULUS_KN_CM2 * inertia_cm4 / area_cm2 / profile.web_height_cm**2
    return area_cm2, (fy * (1 - fy / (4 * euler)) if euler > fy / 2 else euler) / COLUMN_SAFETY


def bearing_contact_cm2(profile: Profile, plate: Plate) -> float:
    reach_cm = min(plate.width_mm / 10, (profile.bottom.width_cm - profile.web_cm) / 2)
    return 2 * max(reach_cm - CLIP_CM, 0.1) * plate.thickness_mm / 10
