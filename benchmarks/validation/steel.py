"""The two composite bridges of the CBCA manual's annex B and its bolted splice, from the manual's own effects."""

from collections.abc import Iterator

import numpy as np

from analysis.capacity.factors import AppliedFactors
from analysis.capacity.steel import joints, web
from analysis.capacity.steel.records import Channels, Plate, Segment, Slab, Splice, Steel, Studs, TransverseStiffener
from analysis.capacity.steel.section import Profile, midspan_deflection_cm
from analysis.capacity.steel.stresses import COMPRESSION, TENSION, LoadedSection
from analysis.capacity.steel.verification import verify_section
from analysis.capacity.steps import Block, Effects
from benchmarks.validation.table import Row

TITLE = "Composite steel girders"
ORDER = 71
NOTES = "From the manual's own girder loads. Stresses are in kN/cm², as it prints them."
LONG, SHORT, SPLICE = "CBCA, annex B, 40 m", "CBCA, annex B, 14 m", "CBCA, example 6.1"


def _segment(from_m: float, to_m: float, sizes_mm: tuple[float, ...], **rest: float) -> Segment:
    names = ("height", "web", "top_width", "top_thickness", "bottom_width", "bottom_thickness")
    sizes = {f"{name}_mm": size for name, size in zip(names, sizes_mm, strict=True)}
    return Segment.read({"from_m": from_m, "to_m": to_m, "detail_category": "C", **sizes, **rest})


STIFFENER = TransverseStiffener(width_mm=170, thickness_mm=12.5, end_panel_mm=840)
STUDS = Studs(diameter_mm=22, height_mm=150, per_row=4)
LONG_BEARING, SHORT_BEARING = Plate(width_mm=200, thickness_mm=22), Plate(width_mm=90, thickness_mm=12.5)
SHORT_CHANNEL = Channels(flange_mm=8.7, web_mm=5.1, length_mm=100)
STEEL_40 = Steel(
    fy_mpa=350,
    fu_mpa=485,
    dead_before_kn_m=24.337,
    dead_after_kn_m=9.738,
    brace_spacing_m=5.629,
    slab=Slab(width_cm=270, thickness_cm=22.5, haunch_cm=7.5, fck_mpa=25),
    studs=STUDS,
    bearing_stiffeners=LONG_BEARING,
    transverse_stiffeners=STIFFENER,
    longitudinal_stiffener=Plate(width_mm=170, thickness_mm=12.5),
    segments=(
        _segment(0, 7.8, (2000, 9.5, 450, 25, 450, 50), weld_mm=8, stiffener_spacing_mm=1300, connector_spacing_mm=410),
        _segment(
            7.8, 19.7, (2000, 9.5, 500, 25, 670, 50), weld_mm=8, stiffener_spacing_mm=3000, connector_spacing_mm=520
        ),
    ),
)
STEEL_14 = Steel(
    fy_mpa=350,
    fu_mpa=450,
    dead_before_kn_m=12.353,
    dead_after_kn_m=0.65,
    brace_spacing_m=6.8,
    rolled=True,
    slab=Slab(width_cm=168, thickness_cm=14, haunch_cm=6, fck_mpa=25),
    channels=SHORT_CHANNEL,
    bearing_stiffeners=SHORT_BEARING,
    segments=(_segment(0, 13.6, (616, 14, 325, 21.6, 325, 21.6), connector_spacing_mm=190),),
)
BOLTS = Splice(
    at_m=7.8,
    grade="A325",
    bolt_mm=22.2,
    top_bolts=20,
    bottom_bolts=48,
    holes_across=4,
    top_plates_cm2=120.3,
    bottom_plates_cm2=240,
    web_lines=2,
    web_bolts_per_line=23,
    pitch_mm=80,
    gauge_mm=75,
    edge_mm=40,
    web_plates_mm=12.7,
)
END, CENTRE = (Profile(segment, STEEL_40.slab) for segment in STEEL_40.segments)
ROLLED = Profile(STEEL_14.segments[0], STEEL_14.slab)
MIDSPAN_40 = LoadedSection(
    STEEL_40, CENTRE, Effects(4722.45 + 1889.51, 7367.79, 0, 0, 282, -282), AppliedFactors(cycles=5e5)
)
JOINT_40 = LoadedSection(
    STEEL_40, END, Effects(2999.27 + 1200.05, 4688.07, 0, 405, 546, -81), AppliedFactors(cycles=5e5)
)
SUPPORT_40 = LoadedSection(STEEL_40, END, Effects(0, 0, 0, 671.3, 753.4, 0), AppliedFactors(cycles=5e5))
MIDSPAN_14 = LoadedSection(STEEL_14, ROLLED, Effects(285.61 + 15.03, 841.23, 0, 0, 94, -94), AppliedFactors(cycles=1e5))
SUPPORT_14 = LoadedSection(STEEL_14, ROLLED, Effects(0, 0, 0, 88.4, 254, 0), AppliedFactors(cycles=1e5))


def _stress(loaded: LoadedSection, check: str) -> float:
    verifications = verify_section(Block(0), loaded, end_panel=False).verifications
    return next(verification.step.value for verification in verifications if verification.check == check) / 10


def _deflection_cm(span_m: float, axle_kn: float, lane_kn_m: float, inertia_cm4: float) -> float:
    x_m = np.linspace(0, span_m, 401)
    moments_knm = lane_kn_m * x_m * (span_m - x_m) / 2
    for at_m in span_m / 2 + np.array([-1.5, 0, 1.5]):
        moments_knm += axle_kn * np.minimum(x_m * (span_m - at_m), at_m * (span_m - x_m)) / span_m
    return midspan_deflection_cm(x_m, moments_knm, np.full(401, inertia_cm4))


def _sections() -> Iterator[Row]:
    for source, name, profile, inertias in (
        (LONG, "centre", CENTRE, (4_341_482, 8_438_543, 12_206_782)),
        (SHORT, "girder", ROLLED, (145_993, 277_769, 392_576)),
    ):
        stages = {"steel alone": profile.bare, "n = 24": profile.long_term, "n = 8": profile.short_term}
        for (stage_name, stage), published in zip(stages.items(), inertias, strict=True):
            yield Row(source, f"Inertia, {name}, {stage_name} (cm⁴)", published, stage.inertia_cm4)
    yield Row(LONG, "Inertia, ends, n = 8 (cm⁴)", 9_593_764, END.short_term.inertia_cm4)
    for source, name, loaded, check, published in (
        (LONG, "Top flange, midspan", MIDSPAN_40, "top_flange", 19.3),
        (LONG, "Bottom flange, midspan", MIDSPAN_40, "bottom_flange", 19.0),
        (LONG, "Top flange, splice", JOINT_40, "top_flange", 13.2),
        (LONG, "Bottom flange, splice", JOINT_40, "bottom_flange", 16.8),
        (LONG, "Web shear, support", SUPPORT_40, "web_shear", 7.8),
        (LONG, "Stress range, midspan", MIDSPAN_40, "detail_fatigue", 9.1),
        (SHORT, "Top flange", MIDSPAN_14, "top_flange", 7.4),
        (SHORT, "Bottom flange", MIDSPAN_14, "bottom_flange", 18.2),
        (SHORT, "Slab", MIDSPAN_14, "slab", 0.7),
        (SHORT, "Web shear", SUPPORT_14, "web_shear", 4.27),
        (SHORT, "Stress range", MIDSPAN_14, "detail_fatigue", 12.0),
    ):
        yield Row(source, name, published, _stress(loaded, check))
    note = "The example takes 3n for the later dead load. The manual's rule is the higher of n and 3n, which is n."
    yield Row(LONG, "Slab, midspan", 0.71, _stress(MIDSPAN_40, "slab"), note)
    mean_cm4 = (END.short_term.inertia_cm4 + CENTRE.short_term.inertia_cm4) / 2
    yield Row(LONG, "Live deflection, with the mean inertia (cm)", 4.87, _deflection_cm(39.4, 141, 17.6, mean_cm4))
    yield Row(SHORT, "Live deflection (cm)", 1.88, _deflection_cm(13.6, 61, 13.3, ROLLED.short_term.inertia_cm4))
    note = "The example prints the column for 500,000 cycles. Its road has 100,000."
    yield Row(SHORT, "Allowable range, category C", 11.2, joints.fatigue_range("C", 1e5, redundant=False), note)


def _connectors() -> Iterator[Row]:
    channel = Channels(flange_mm=8.7, web_mm=5.1, length_mm=300)
    yield Row(LONG, "Stud, fatigue (kN)", 35, joints.connector_fatigue_kn(STUDS, 5e5) / 4)
    yield Row(LONG, "Stud, strength (kN)", 147, joints.connector_strength_kn(STUDS, 25) / 4)
    yield Row(LONG, "Channel, fatigue (kN)", 159, joints.connector_fatigue_kn(channel, 5e5))
    yield Row(LONG, "Channel, strength (kN)", 784, joints.connector_strength_kn(channel, 25))
    yield Row(LONG, "Range of shear flow, support (kN/cm)", 3.4, 753.4 * END.short_term.flow(deck=True))
    yield Row(LONG, "Range of shear flow, splice (kN/cm)", 2.7, (546 + 81) * CENTRE.short_term.flow(deck=True))
    yield Row(LONG, "Force in the slab (kN)", 12_909, joints.slab_force_kn(CENTRE, 35))
    yield Row(SHORT, "Channel, fatigue (kN)", 70, joints.connector_fatigue_kn(SHORT_CHANNEL, 1e5))
    yield Row(SHORT, "Channel, strength (kN)", 261, joints.connector_strength_kn(SHORT_CHANNEL, 25))
    yield Row(SHORT, "Force in the slab (kN)", 4998, joints.slab_force_kn(ROLLED, 35))
    on_dead, on_live = SUPPORT_40.weld_flows(END.bottom)
    yield Row(LONG, "Shear flow in the bottom weld (kN/cm)", 5.9, 671.3 * on_dead + 753.4 * on_live)
    yield Row(
        "CBCA, table 6.4", "8 mm fillet, E70 (kN/cm)", 7.41, joints.weld_throat_cm(8) / 2 * joints.weld_stress(48.5)
    )


def _stiffeners() -> Iterator[Row]:
    for source, profile, plate, area in ((LONG, END, LONG_BEARING, 104), (SHORT, ROLLED, SHORT_BEARING, 58)):
        area_cm2, allowable = web.bearing_column(profile, plate, 35)
        yield Row(source, "Bearing stiffeners, area (cm²)", area, area_cm2)
        yield Row(source, "Bearing stiffeners, allowable stress", 16.3, allowable)
    yield Row(LONG, "End panel, C", 0.67, web.buckling_share(END, 84, 35))
    yield Row(LONG, "End panel, allowable shear", 7.9, web.panel_shear(END, 84, 35, end_panel=True))
    yield Row(LONG, "Centre panel, allowable shear", 6.4, web.panel_shear(CENTRE, 300, 35, end_panel=False))
    yield Row(LONG, "Widest stiffener spacing (cm)", 317, web.widest_spacing_cm(END))
    usage = _stress(SUPPORT_40, "web_shear") / web.panel_shear(END, 130, 35, end_panel=False)
    yield Row(
        LONG,
        "Transverse stiffener, area needed (cm²)",
        19.8,
        web.transverse_area_needed_cm2(END, STIFFENER, 130, 35, usage),
    )
    yield Row(LONG, "Transverse stiffener, inertia (cm⁴)", 2047, web.plate_inertia_cm4(STIFFENER))
    note = "The example takes J for panels of 130 cm with a spacing of 300 cm. With 130 cm throughout it is 388."
    yield Row(
        LONG, "Transverse stiffener, inertia needed (cm⁴)", 896, web.transverse_inertia_needed_cm4(END, 130), note
    )
    yield Row(
        LONG, "Longitudinal stiffener, inertia needed (cm⁴)", 941, web.longitudinal_inertia_needed_cm4(CENTRE, 300)
    )


def _splice() -> Iterator[Row]:
    bottom = JOINT_40.stress(END.bottom.centre_cm, TENSION).total * END.bottom.area_cm2
    top = JOINT_40.stress(END.top.centre_cm, COMPRESSION).total
    yield Row(SPLICE, "Slip resistance of a bolt (kN)", 40.1, joints.slip_kn(BOLTS))
    yield Row(SPLICE, "Mean stress in the top flange", 13.0, top)
    yield Row(SPLICE, "Force in the bottom flange (kN)", 3701, bottom)
    yield Row(SPLICE, "Force on a bottom bolt, each plane (kN)", 38.5, bottom / 2 / BOLTS.bottom_bolts)
    note = "The example subtracts wrongly: 450 − 32.5 is 417.5."
    yield Row(SPLICE, "Net width of the flange (mm)", 367.5, 450 * joints.net_share(END.bottom, BOLTS), note)
    edges = [JOINT_40.dead_stress(y_cm) + JOINT_40.live_stresses(y_cm)[0] for y_cm in (197.5, 5.0)]
    moment_kncm, axial_kn = joints.web_forces(END, *edges)
    note = "The example's neutral axis does not fit its own stresses. Here the web also carries an axial force."
    yield Row(SPLICE, "Moment in the web (kN·cm)", 94_818, moment_kncm, note)
    force_kn = joints.web_bolt_kn(BOLTS, 951, moment_kncm, axial_kn)
    yield Row(SPLICE, "Force on the web's corner bolt, each plane (kN)", 36.64, force_kn / 2)


def rows() -> Iterator[Row]:
    for part in (_sections, _connectors, _stiffeners, _splice):
        yield from part()
