"""Small synthetic bridges whose answers can be derived by hand."""

from analysis import Rules, Structure, Vehicle
from analysis.capacity.appraisal import appraise
from analysis.capacity.details import read_details
from analysis.capacity.factors import AppliedFactors
from analysis.traffic import Traffic

ALONE = Traffic(other_traffic=False, centre_line=True, crawl=True)
EXACT = Rules(centre_line_tolerance_m=0)  # so that each of two girders takes half
AXLE = Vehicle((400,))
SECTION = {"height_cm": 150, "web_cm": 40, "bottom_steel_cm2": 80, "bottom_depth_cm": 140, "stirrups_cm2_m": 12}
SEGMENT = {
    **{"from_m": 0, "to_m": 20, "height_mm": 1240, "web_mm": 12, "weld_mm": 8, "detail_category": "C"},
    **{"top_width_mm": 400, "top_thickness_mm": 20, "bottom_width_mm": 400, "bottom_thickness_mm": 20},
}
STEEL = {
    **{"fy_mpa": 350, "fu_mpa": 480, "dead_before_kn_m": 8, "dead_after_kn_m": 2, "brace_spacing_m": 2},
    **{"bearing_stiffeners": {"width_mm": 150, "thickness_mm": 20}, "segments": [SEGMENT], "unspliced": True},
}
PIER = {
    **{"shape": "rectangle", "columns": 2, "column_spacing_m": 5, "height_m": 4, "along_cm": 80, "across_cm": 80},
    **{"steel_cm2": 80, "foundation_kn": 3000, "bearing": "neoprene", "bearings": 2, "bearing_spacing_m": 5},
    **{"pad_along_cm": 40, "pad_across_cm": 50, "rubber_cm": 3},
}


def structure(**changes):
    """A simple span of 20 m on two girders, each with 50 kN/m."""
    fields = {"design_class": "TB-36", "system": "girder", "spans_m": (20,), "cantilevers_m": (0, 0), "skew_deg": 0}
    deck = {"roadway_width_m": 8, "girders": 2, "girder_spacing_m": 5, "dead_load_kn_m": 100}
    return Structure(**(fields | deck | {"prestressed": False} | changes))


def concrete(*sections, **changes):
    return {"concrete": {"fck_mpa": 25, "fyk_mpa": 500, "bar_mm": 25, "sections": list(sections), **changes}}


def piers(count=2, *, each=None, **changes):
    rows = [PIER | {"support": number} | (each or {}) for number in range(1, count + 1)]
    fields = {"fck_mpa": 25, "fyk_mpa": 500, "deck_height_m": 2, "curtain_height_m": 0, "supports": rows}
    return {"piers": fields | changes}


def members(details, bridge=None, vehicle=AXLE, applied=None, traffic=ALONE):
    bridge = bridge or structure()
    return appraise(bridge, read_details(details, bridge), vehicle, applied or AppliedFactors(), EXACT, traffic)


def lowest(member, check):
    return min(
        (verification for _, verification in member.verifications if verification.check == check),
        key=lambda verification: verification.factor,
    )


def noted(block, label, symbol):
    return next(step.value for step in block.steps if (step.label, step.symbol) == (label, symbol))
