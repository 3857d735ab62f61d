"""Shear buckling of a web, and its transverse, longitudinal and bearing stiffeners. Stresses are in kN/cm²."""

import math

from analysis.capacity.steel.records import Plate, TransverseStiffener
from analysis.capacity.steel.section import MODULUS_KN_CM2, Profile

COLUMN_SAFETY = 2.12
CLIP_CM = 2.5  # of a bearing stiffener, to clear the flange weld


def unstiffened_shear(profile: Profile, fy_kn_cm2: float) -> float:
    """The allowable shear stress of a web without transverse stiffeners."""
    return min(50_500 / profile.web_slenderness**2, 0.33 * fy_kn_cm2)


def buckling_share(profile: Profile, spacing_cm: float, fy_kn_cm2: float) -> float:
    """C: the panel's buckling stress over its yield stress in shear."""
    aspect = spacing_cm / profile.web_height_cm
    k = 5 + 5 / aspect**2
    slenderness = profile.web_slenderness * math.sqrt(fy_kn_cm2 / k)
    if slenderness <= 200:
        return min(1.0, 160 / slenderness)
    return 31_000 / slenderness**2


def panel_shear(profile: Profile, spacing_cm: float, fy_kn_cm2: float, *, end_panel: bool) -> float:
    """The allowable shear stress between stiffeners. An end panel has nothing to anchor a tension field."""
    buckling = buckling_share(profile, spacing_cm, fy_kn_cm2)
    aspect = spacing_cm / profile.web_height_cm
    tension_field = 0.0 if end_panel else 0.87 * (1 - buckling) / math.hypot(1, aspect)
    return min(fy_kn_cm2 / 3 * (buckling + tension_field), 0.33 * fy_kn_cm2)


def widest_spacing_cm(profile: Profile) -> float:
    """Stiffeners further apart than this do not count."""
    return profile.web_height_cm * min(3.0, (260 / profile.web_slenderness) ** 2)


def bend_buckling(profile: Profile, *, stiffened: bool) -> float:
    """The compressive flange stress that the web's thickness allows."""
    constant = 1200 if stiffened else 600
    return (constant / profile.web_slenderness) ** 2


def plate_inertia_cm4(plate: Plate, *, paired: bool = False) -> float:
    """Of a stiffener about the web: t b³ / 3 for each plate."""
    plates = 2 if paired else 1
    return plates * plate.thickness_mm * plate.width_mm**3 / 3 / 1e4


def transverse_inertia_needed_cm4(profile: Profile, spacing_cm: float) -> float:
    j = max(2.5 * (profile.web_height_cm / spacing_cm) ** 2 - 2, 0.5)
    return spacing_cm * profile.web_cm**3 * j


def transverse_area_needed_cm2(
    profile: Profile, stiffener: TransverseStiffener, spacing_cm: float, fy_kn_cm2: float, shear_usage: float
) -> float:
    """Linear in `shear_usage`, the web's stress over its allowable one, and negative where any plate will do."""
    plate_slenderness = stiffener.width_mm / stiffener.thickness_mm
    fcr_kn_cm2 = min(6222 / plate_slenderness**2, fy_kn_cm2)
    b = 1.0 if stiffener.paired else 2.4
    c = buckling_share(profile, spacing_cm, fy_kn_cm2)
    pull = 0.15 * b * profile.web_slenderness * (1 - c) * shear_usage
    return (pull - 18) * fy_kn_cm2 / fcr_kn_cm2 * profile.web_cm**2


def longitudinal_inertia_needed_cm4(profile: Profile, spacing_cm: float) -> float:
    aspect = spacing_cm / profile.web_height_cm
    return profile.web_height_cm * profile.web_cm**3 * (2.4 * aspect**2 - 0.13)


def bearing_column(profile: Profile, plate: Plate, fy_kn_cm2: float) -> tuple[float, float]:
    """The area in cm² of a pair of plates with 18 thicknesses of web, and its allowable stress as a column."""
    pair_width_cm = 2 * plate.width_mm / 10
    thickness_cm = plate.thickness_mm / 10
    strip_cm = 18 * profile.web_cm
    area_cm2 = pair_width_cm * thickness_cm + strip_cm * profile.web_cm
    inertia_cm4 = (thickness_cm * pair_width_cm**3 + strip_cm * profile.web_cm**3) / 12

    euler_kn_cm2 = math.pi**2 * MODULUS_KN_CM2 * inertia_cm4 / area_cm2 / profile.web_height_cm**2
    critical_kn_cm2 = euler_kn_cm2
    if euler_kn_cm2 > fy_kn_cm2 / 2:
        critical_kn_cm2 = fy_kn_cm2 * (1 - fy_kn_cm2 / (4 * euler_kn_cm2))
    return area_cm2, critical_kn_cm2 / COLUMN_SAFETY


def bearing_contact_cm2(profile: Profile, plate: Plate) -> float:
    """The area on which a pair of bearing stiffeners stands on the flange."""
    reach_cm = min(plate.width_mm / 10, (profile.bottom.width_cm - profile.web_cm) / 2)
    return 2 * max(reach_cm - CLIP_CM, 0.1) * plate.thickness_mm / 10
