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
_STUD_FATIGUE = (9.0, 7.3, 5.4, 3.8)
_CHANNEL_FATIGUE = (7.0, 5.3, 4.2, 3.7)
_BOLT_STRENGTH = {"A325": 82.5, "A490": 103.5}
ELECTRODE_STRENGTH = 48.5  # E70
CONNECTOR_REDUCTION = 0.85
HOLE_ALLOWANCE_CM = 0.3
HALF_GAP_CM = 0.5  # between the two webs of a splice
FREE_HOLE_SHARE = 0.15  # of a flange's width


def _column(cycles: float) -> int:
    return sum(cycles > most for most in CYCLE_COLUMNS)


def fatigue_range(category: str, cycles: float, *, redundant: bool) -> float:
    return (_REDUNDANT if redundant else _FRACTURE_CRITICAL)[category][_column(cycles)]


def connector_fatigue_kn(connector: Studs | Channels, cycles: float) -> float:
    """The range of force that one row of studs, or one channel, may take."""
    if isinstance(connector, Studs):
        return connector.per_row * _STUD_FATIGUE[_column(cycles)] * (connector.diameter_mm / 10) ** 2
    return _CHANNEL_FATIGUE[_column(cycles)] * connector.length_mm / 10


def connector_strength_kn(connector: Studs | Channels, fck_mpa: float) -> float:
    """The ultimate strength of one row of studs, or of one channel."""
    concrete = math.sqrt(fck_mpa / 10 * 480 * math.sqrt(fck_mpa))
    if isinstance(connector, Studs):
        return connector.per_row * math.pi * connector.diameter_mm**2 / 400 * min(0.5 * concrete, 41.5)
    return 0.3 * (connector.flange_mm + connector.web_mm / 2) / 10 * connector.length_mm / 10 * concrete


def slab_force_kn(profile: Profile, fy: float) -> float:
    """What the connectors between the peak moment and a support must be able to develop."""
    assert profile.slab is not None
    slab_kn = 0.085 * profile.slab.fck_mpa * profile.slab.width_cm * profile.slab.thickness_cm
    return min(profile.bare.area_cm2 * fy, slab_kn)


def weld_throat_cm(leg_mm: float) -> float:
    """Of the two fillets that join a flange to the web."""
    return 2 * 0.707 * leg_mm / 10


def weld_stress(fu: float) -> float:
    return 0.27 * min(fu, ELECTRODE_STRENGTH)


def slip_kn(splice: Splice) -> float:
    """One bolt on one plane, in a standard hole, on a class A surface."""
    return 0.125 * _BOLT_STRENGTH[splice.grade] * math.pi * splice.bolt_mm**2 / 400


def bolt_bearing_kn(splice: Splice, thickness_cm: float, fu: float) -> float:
    """The bolt nearest the joint, against the plate that it bears on."""
    diameter_cm = splice.bolt_mm / 10
    clear_cm = splice.edge_mm / 10 - (diameter_cm + 0.2) / 2
    return min(0.5 * clear_cm, diameter_cm) * fu * thickness_cm


def net_share(flange: Flange, splice: Splice) -> float:
    holes = splice.holes_across * (splice.bolt_mm / 10 + HOLE_ALLOWANCE_CM) / flange.width_cm
    return 1 - max(holes - FREE_HOLE_SHARE, 0)


def web_forces(profile: Profile, top: float, bottom: float) -> tuple[float, float]:
    """The web's moment about its mid-height in kN·cm and its axial force in kN, from the stresses at its edges."""
    area_cm2 = profile.web_area_cm2
    return abs(bottom - top) * area_cm2 * profile.web_height_cm / 12, abs(bottom + top) / 2 * area_cm2


def web_bolt_kn(splice: Splice, shear_kn: float, moment_kncm: float, axial_kn: float) -> float:
    """The force on the corner bolt of the web's group, both planes together."""
    lines, per_line = splice.web_lines, splice.web_bolts_per_line
    gauge_cm, pitch_cm, count = splice.gauge_mm / 10, splice.pitch_mm / 10, lines * per_line
    across_cm, along_cm = (lines - 1) * gauge_cm / 2, (per_line - 1) * pitch_cm / 2
    polar_cm2 = count * ((lines**2 - 1) * gauge_cm**2 + (per_line**2 - 1) * pitch_cm**2) / 12
    twist = (moment_kncm + shear_kn * (HALF_GAP_CM + splice.edge_mm / 10 + across_cm)) / polar_cm2
    return math.hypot(twist * along_cm + axial_kn / count, twist * across_cm + shear_kn / count)
