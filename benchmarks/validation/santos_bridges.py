"""The bridges and vehicles of Santos's study. Their drawings are lost: what the text does not give is assumed."""

from analysis import Scheme, Structure, System, Vehicle
from analysis.deck_sections import DeckSections

# With the 5 % weighing tolerance. The spacings are assumed.
VEHICLES = {
    "RT 74/20": Vehicle((57, *[90] * 8), (3.2, 1.3, 3.4, 1.3, 3.0, 1.3, 2.9, 1.3), 2.0, 1.2, 0.9),
    "RT 74/25": Vehicle((57, *[90] * 8), (3.5, 1.3, 5.2, 1.3, 3.4, 1.3, 5.2, 1.3), 2.0, 1.3, 1.2),
    "BT 74/25": Vehicle((57, *[90] * 8), (3.5, 1.3, 6.1, 1.25, 1.25, 6.6, 1.25, 1.25), 2.0, 1.2, 1.2),
    "BB 48/14": Vehicle((60, *[90] * 5), (3.2, 1.3, 3.8, 1.25, 1.25), 2.0, 1.3, 1.4),
}
CARRAPATO = Structure(
    design_class="TB-36",
    system=System.GIRDER,
    scheme=Scheme.SIMPLE,
    spans_m=(24.0,),
    cantilevers_m=(6.0, 6.0),
    deck_width_m=10.0,
    roadway_width_m=8.2,
    girders=2,
    girder_spacing_m=5.2,
    skew_deg=0.0,
    deck=DeckSections(
        slab_thickness_m=0.2,
        girder_depth_m=2.2,
        web_thickness_m=0.4,
        cross_beams=2,
        cross_beam_depth_m=1.7,
        cross_beam_width_m=0.25,
        support_beam_depth_m=1.7,
        support_beam_width_m=0.25,
    ),
)
SKEW = Structure(
    design_class="TB-36",
    system=System.GIRDER,
    scheme=Scheme.CONTINUOUS,
    spans_m=(29.0, 29.0),
    cantilevers_m=(0.0, 0.0),
    deck_width_m=15.2,
    roadway_width_m=12.0,
    girders=4,
    girder_spacing_m=3.6,
    skew_deg=49.0,
    deck=DeckSections(
        slab_thickness_m=0.2,
        girder_depth_m=1.45,
        web_thickness_m=0.55,
        cross_beams=2,
        cross_beam_depth_m=1.15,
        cross_beam_width_m=0.4,
        support_beam_depth_m=1.45,
        support_beam_width_m=0.5,
    ),
)
CURVED = Structure(
    design_class="TB-45",
    system=System.BOX,
    scheme=Scheme.SIMPLE,
    spans_m=(42.0,),
    cantilevers_m=(0.0, 0.0),
    deck_width_m=13.0,
    roadway_width_m=8.2,
    girders=2,
    girder_spacing_m=5.3,
    skew_deg=0.0,
    radius_m=160.0,
    deck=DeckSections(
        slab_thickness_m=0.22,
        girder_depth_m=1.8,
        web_thickness_m=0.5,
        bottom_flange_thickness_m=0.18,
        cross_beams=1,
        cross_beam_depth_m=1.5,
        cross_beam_width_m=0.3,
        support_beam_depth_m=1.8,
        support_beam_width_m=0.5,
    ),
)
# His live-load effects: sagging, hogging and shear (tables 3.9, 3.21, 4.6 and 4.7).
EFFECTS = {
    "Carrapato": {"TB-36": (3670, 1842, 623), "RT 74/20": (4310, 1458, 754)},
    "Skew 1": {
        "TB-36": (2096, 2418, 532),
        "RT 74/20": (2590, 3010, 656),
        "BT 74/25": (2139, 2589, 556),
        "BB 48/14": (2364, 2700, 582),
    },
    "Curved": {
        "TB-45": (16065, 0, 1555),
        "RT 74/20": (16537, 0, 1612),
        "BT 74/25": (15432, 0, 1519),
        "BB 48/14": (15220, 0, 1481),
    },
}
BRIDGES = {"Carrapato": CARRAPATO, "Skew 1": SKEW, "Curved": CURVED}
KINDS = ("sagging", "hogging", "shear")
