"""The manual's limits on a steel girder's layout, and on a splice's least strength. None depends on the vehicle."""

from collections.abc import Sequence

from analysis.capacity.schema import N_
from analysis.capacity.steel import joints, web
from analysis.capacity.steel.records import Segment, Splice
from analysis.capacity.steel.stresses import LoadedSection
from analysis.capacity.steps import Block, Step

WIDEST_CROSS_FRAMES_M = 7.6
WIDEST_CONNECTORS_MM = 600.0
STUD_DIAMETERS_APART = 4
STUD_EDGE_MM = 25.0
LONGEST_END_PANEL = 1.5  # heights of the web
MOST_SLENDER_BARE_WEB = 150.0
LEAST_SPLICE_SHARE = 0.75


def require_detailing(block: Block, loaded: LoadedSection, *, end_panel: bool) -> None:
    """Add the limits on cross-frames, stiffeners and connectors at one section."""
    steel = loaded.steel
    profile = loaded.profile
    segment = profile.segment
    label = N_("Distance between cross-frames")
    block.require(Step(label, "Lb", steel.brace_spacing_m, "m", limit=WIDEST_CROSS_FRAMES_M))

    if profile.web_slenderness > MOST_SLENDER_BARE_WEB:
        spacing_mm = segment.stiffener_spacing_mm
        if spacing_mm is None:
            label = N_("Slenderness of a web without stiffeners")
            block.require(Step(label, "h/tw", profile.web_slenderness, limit=MOST_SLENDER_BARE_WEB))
        else:
            widest_mm = 10 * web.widest_spacing_cm(profile)
            block.require(Step(N_("Stiffener spacing"), "d0", spacing_mm, "mm", "h (260 tw / h)²", widest_mm))
    if end_panel and steel.transverse_stiffeners:
        longest_mm = LONGEST_END_PANEL * 10 * profile.web_height_cm
        panel_mm = steel.transverse_stiffeners.end_panel_mm
        block.require(Step(N_("Length of the end panel"), "d0", panel_mm, "mm", "1.5 h", longest_mm))

    if steel.slab and segment.connector_spacing_mm:
        label = N_("Connector spacing")
        block.require(Step(label, "s", segment.connector_spacing_mm, "mm", limit=WIDEST_CONNECTORS_MM))
    if steel.studs:
        diameters = STUD_DIAMETERS_APART * (steel.studs.per_row - 1) + 1
        row_mm = diameters * steel.studs.diameter_mm + 2 * STUD_EDGE_MM
        label = N_("Flange width that a row of studs needs")
        block.require(Step(label, "b", row_mm, "mm", "(4 (n − 1) + 1) d + 2 × 25 mm", segment.top_width_mm))


def require_splice_strength(block: Block, loaded: LoadedSection, splice: Splice, joined: Sequence[Segment]) -> None:
    """However light its load, a splice develops 75 % of the weaker of the parts that it joins."""
    fu_kn_cm2 = loaded.fu_kn_cm2
    allowable = 0.55 * loaded.fy_kn_cm2
    top = min((segment.top_cm2, segment.top_thickness_mm) for segment in joined)
    bottom = min((segment.bottom_cm2, segment.bottom_thickness_mm) for segment in joined)
    for label, (flange_cm2, thickness_mm), bolts, plates_cm2 in (
        (N_("Strength of the top flange's splice"), top, splice.top_bolts, splice.top_plates_cm2),
        (N_("Strength of the bottom flange's splice"), bottom, splice.bottom_bolts, splice.bottom_plates_cm2),
    ):
        bolts_kn = bolts * joints.bolt_strength_kn(splice, thickness_mm / 10, fu_kn_cm2)
        strength_kn = min(bolts_kn, allowable * plates_cm2)
        least_kn = LEAST_SPLICE_SHARE * allowable * flange_cm2
        block.require(Step(label, "F", strength_kn, "kN", "0.75 × 0.55 Fy Af", least_kn, at_least=True))

    web_cm2 = min(segment.area_cm2 - segment.top_cm2 - segment.bottom_cm2 for segment in joined)
    thinnest_mm = min(splice.web_plates_mm, *(segment.web_mm for segment in joined))
    bolts = splice.web_lines * splice.web_bolts_per_line
    strength_kn = bolts * joints.bolt_strength_kn(splice, thinnest_mm / 10, fu_kn_cm2)
    least_kn = LEAST_SPLICE_SHARE * 0.33 * loaded.fy_kn_cm2 * web_cm2
    label = N_("Strength of the web's splice")
    block.require(Step(label, "V", strength_kn, "kN", "0.75 × 0.33 Fy h tw", least_kn, at_least=True))
