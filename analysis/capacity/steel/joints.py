"""Fatigue details, shear connectors, fillet welds and slip-critical bolts. Stresses are in kN/cm²."""

import math

from analysis.capacity.steel.records import Channels, Splice, Studs
from analysis.capacity.steel.section import Flange, Profile

# Each table has a column for up to these cycles, and one for more.
CYCLE_COLUMNS = (100_000, 500_000, 2_000_000)
_REDUNDANT = {
    "A": (44.3, 26.0, 16.9, 16.9),
    "B": (34.5, 20.4, 12.7, 11.2),
    "B'": (27.4, 16.2, 10.2, 8.4),
    "C": (24.6, 14.8, 9.1, 7.0),
    "D": (19.7, 11.2, 7.0, 4.9),
    "E": (15.5, 9.1, 5.6, 3.2),
    "E'": (11.2, 6.5, 4.1, 1.8),
    "F": (10.5, 8.4, 6.3, 5.6),
}
_FRACTURE_CRITICAL = {
    "A": (35.2, 20.4, 16.9, 16.9),
    "B": (27.4, 16.2, 11.2, 11.2),
    "B'": (21.8, 12.7, 7.7, 7.7),
    "C": (19.7, 11.2, 7.0, 6.3),
    "D": (15.5, 9.1, 5.6, 3.5),
    "E": (12.0, 7.0, 4.2, 1.6),
    "E'": (8.4, 4.8, 2.8, 0.9),
    "F": (8.4, 6.3, 4.9, 4.2),
}
# Zr = α d² for a stud, and B w for a channel, with lengths in cm.
_STUD_ALPHA = (9.0, 7.3, 5.4, 3.8)
_CHANNEL_B = (7.0, 5.3, 4.2, 3.7)
_STUD_STRENGTH_KN_CM2 = 41.5
_BOLT_STRENGTH_KN_CM2 = {"A325": 82.5, "A490": 103.5}
_BOLT_SHEAR_KN_CM2 = {"A325": 13.1, "A490": 16.5}  # allowable
ELECTRODE_STRENGTH_KN_CM2 = 48.5  # E70
CONNECTOR_REDUCTION = 0.85
HOLE_CLEARANCE_CM = 0.2  # of a standard hole
HOLE_ALLOWANCE_CM = 0.3  # in a net section
HALF_GAP_CM = 0.5  # between the two webs of a splice
FREE_HOLE_SHARE = 0.15  # of a flange's width


def _column(cycles: float) -> int:
    return sum(cycles > most for most in CYCLE_COLUMNS)


def fatigue_range(category: str, cycles: float, *, redundant: bool) -> float:
    """The stress range that a detail of this category may take."""
    table = _REDUNDANT if redundant else _FRACTURE_CRITICAL
    return table[category][_column(cycles)]


def connector_fatigue_kn(connector: Studs | Channels, cycles: float) -> float:
    """The range of force that one row of studs, or one channel, may take."""
    if isinstance(connector, Studs):
        return connector.per_row * _STUD_ALPHA[_column(cycles)] * (connector.diameter_mm / 10) ** 2
    return _CHANNEL_B[_column(cycles)] * connector.length_mm / 10


def connector_strength_kn(connector: Studs | Channels, fck_mpa: float) -> float:
    """The ultimate strength of a row of studs, 0.5 A √(fck Ec) each, or of a channel, 0.3 (tf + tw/2) w √(fck Ec)."""
    concrete_modulus_kn_cm2 = 480 * math.sqrt(fck_mpa)
    concrete_kn_cm2 = math.sqrt(fck_mpa / 10 * concrete_modulus_kn_cm2)
    if isinstance(connector, Studs):
        stress_kn_cm2 = min(0.5 * concrete_kn_cm2, _STUD_STRENGTH_KN_CM2)
        return connector.per_row * _circle_cm2(connector.diameter_mm) * stress_kn_cm2
    thickness_cm = (connector.flange_mm + connector.web_mm / 2) / 10
    length_cm = connector.length_mm / 10
    return 0.3 * thickness_cm * length_cm * concrete_kn_cm2


def slab_force_kn(profile: Profile, fy_kn_cm2: float) -> float:
    """What the connectors between the peak moment and a support must develop: the lesser of As Fy and 0.85 fck b t."""
    slab = profile.slab
    assert slab is not None
    steel_kn = profile.bare.area_cm2 * fy_kn_cm2
    concrete_kn = 0.85 * slab.fck_mpa / 10 * slab.width_cm * slab.thickness_cm
    return min(steel_kn, concrete_kn)


def weld_throat_cm(leg_mm: float) -> float:
    """Of the two fillets that join a flange to the web."""
    return 2 * 0.707 * leg_mm / 10


def weld_stress(fu_kn_cm2: float) -> float:
    """The allowable stress on a fillet's throat."""
    return 0.27 * min(fu_kn_cm2, ELECTRODE_STRENGTH_KN_CM2)


def slip_kn(splice: Splice) -> float:
    """One bolt on one plane, in a standard hole, on a class A surface."""
    return 0.125 * _BOLT_STRENGTH_KN_CM2[splice.grade] * _circle_cm2(splice.bolt_mm)


def bolt_resistance_kn(splice: Splice, thickness_cm: float, fu_kn_cm2: float) -> float:
    """The bolt nearest the joint: the lesser of slip on two planes, and bearing on a plate of this thickness."""
    return min(2 * slip_kn(splice), _bearing_kn(splice, thickness_cm, fu_kn_cm2))


def bolt_strength_kn(splice: Splice, thickness_cm: float, fu_kn_cm2: float) -> float:
    """The same bolt once it has slipped: the lesser of shear on two planes through its thread, and bearing."""
    shear_kn = _BOLT_SHEAR_KN_CM2[splice.grade] * _circle_cm2(splice.bolt_mm)
    return min(2 * shear_kn, _bearing_kn(splice, thickness_cm, fu_kn_cm2))


def _bearing_kn(splice: Splice, thickness_cm: float, fu_kn_cm2: float) -> float:
    diameter_cm = splice.bolt_mm / 10
    clear_cm = splice.edge_mm / 10 - (diameter_cm + HOLE_CLEARANCE_CM) / 2
    return min(0.5 * clear_cm, diameter_cm) * fu_kn_cm2 * thickness_cm


def net_share(flange: Flange, splice: Splice) -> float:
    """The share of a flange's width that counts beside a row of holes."""
    holes_cm = splice.holes_across * (splice.bolt_mm / 10 + HOLE_ALLOWANCE_CM)
    return 1 - max(holes_cm / flange.width_cm - FREE_HOLE_SHARE, 0)


def web_forces(profile: Profile, top_kn_cm2: float, bottom_kn_cm2: float) -> tuple[float, float]:
    """The web's moment about its mid-height in kN·cm and its axial force in kN, from the stresses at its edges."""
    moment_kncm = abs(bottom_kn_cm2 - top_kn_cm2) * profile.web_area_cm2 * profile.web_height_cm / 12
    axial_kn = abs(bottom_kn_cm2 + top_kn_cm2) / 2 * profile.web_area_cm2
    return moment_kncm, axial_kn


def web_bolt_kn(splice: Splice, shear_kn: float, moment_kncm: float, axial_kn: float) -> float:
    """The force on the corner bolt of the web's group, both planes together, by the elastic method."""
    lines = splice.web_lines
    per_line = splice.web_bolts_per_line
    bolts = lines * per_line
    gauge_cm = splice.gauge_mm / 10
    pitch_cm = splice.pitch_mm / 10
    corner_x_cm = (lines - 1) * gauge_cm / 2
    corner_y_cm = (per_line - 1) * pitch_cm / 2
    polar_cm2 = bolts * ((lines**2 - 1) * gauge_cm**2 + (per_line**2 - 1) * pitch_cm**2) / 12

    eccentricity_cm = HALF_GAP_CM + splice.edge_mm / 10 + corner_x_cm
    twist_kn_cm = (moment_kncm + shear_kn * eccentricity_cm) / polar_cm2
    horizontal_kn = twist_kn_cm * corner_y_cm + axial_kn / bolts
    vertical_kn = twist_kn_cm * corner_x_cm + shear_kn / bolts
    return math.hypot(horizontal_kn, vertical_kn)


def _circle_cm2(diameter_mm: float) -> float:
    return math.pi * diameter_mm**2 / 400
