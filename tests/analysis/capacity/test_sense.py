"""Each figure of a sound record, typed in another unit, is caught by name."""

import pytest

from analysis.capacity.details import read_details
from analysis.capacity.sense import impossibilities
from tests.analysis.capacity.bridges import SECTION, SEGMENT, STEEL, concrete, members, piers, structure
from tests.analysis.capacity.test_steel import COMPOSITE

STEEL_DECK = {"system": "steel_girder", "dead_load_kn_m": None}
STIFFENERS = {"width_mm": 150, "thickness_mm": 12, "end_panel_mm": 1200}
# 50 kN/m on a simple span of 20 m, at 5 m: w x (L − x) / 2 and w (L / 2 − x).
AT_QUARTER = SECTION | {"at_m": 5, "dead_moment_knm": 1875, "dead_shear_kn": 250}


def steel(base=STEEL, segment=None, **changes):
    return {"steel": base | {"segments": [base["segments"][0] | (segment or {})]} | changes}


def named(details, **changes):
    bridge = structure(deck_width_m=9, **changes)
    found = impossibilities(read_details(details, bridge), bridge)
    return [error.values["field"] for errors in found.values() for error in errors]


@pytest.mark.parametrize(
    ("details", "changes"),
    [
        (concrete(AT_QUARTER) | piers(), {}),
        (steel(transverse_stiffeners=STIFFENERS, segment={"stiffener_spacing_mm": 1500}), STEEL_DECK),
        (steel(COMPOSITE), STEEL_DECK),
        (steel(COMPOSITE, propped=True, dead_before_kn_m=2.5, dead_after_kn_m=12), STEEL_DECK),
    ],
)
def test_sound_data_is_let_through(details, changes):
    assert named(details, **changes) == []


@pytest.mark.parametrize(
    ("details", "changes", "field"),
    [
        (concrete(AT_QUARTER), {"dead_load_kn_m": 10}, "dead_load_kn_m"),
        (concrete(AT_QUARTER | {"dead_moment_knm": 187.5}), {}, "concrete.sections[1].dead_moment_knm"),
        (concrete(AT_QUARTER | {"dead_shear_kn": 25}), {}, "concrete.sections[1].dead_shear_kn"),
        (concrete(AT_QUARTER | {"dead_shear_kn": -250}), {}, "concrete.sections[1].dead_shear_kn"),
        (concrete(AT_QUARTER | {"web_cm": 400}), {}, "dead_load_kn_m"),
        (concrete(AT_QUARTER | {"height_cm": 1500, "bottom_depth_cm": 1400}), {}, "concrete.sections[1].height_cm"),
        (
            concrete(AT_QUARTER | {"flange_width_cm": 2500, "flange_thickness_cm": 20}),
            {},
            "concrete.sections[1].flange_width_cm",
        ),
        (steel(dead_before_kn_m=0.8), STEEL_DECK, "steel.dead_before_kn_m"),
        (steel(COMPOSITE, dead_before_kn_m=4), STEEL_DECK, "steel.dead_before_kn_m"),
        (steel(), STEEL_DECK | {"dead_load_kn_m": 2}, "dead_load_kn_m"),
        (steel(COMPOSITE, {"connector_spacing_mm": 50}), STEEL_DECK, "steel.segments[1].connector_spacing_mm"),
        (
            steel(transverse_stiffeners=STIFFENERS, segment={"stiffener_spacing_mm": 150}),
            STEEL_DECK,
            "steel.segments[1].stiffener_spacing_mm",
        ),
        (
            steel(transverse_stiffeners=STIFFENERS | {"end_panel_mm": 120}),
            STEEL_DECK,
            "steel.transverse_stiffeners.end_panel_mm",
        ),
        (piers(), {"dead_load_kn_m": 10}, "dead_load_kn_m"),
        (piers(each={"across_cm": 800}), {}, "piers.supports[1].across_cm"),
        (piers(each={"shape": "circle", "along_cm": 800}), {}, "piers.supports[1].along_cm"),
        (piers(each={"pad_along_cm": 250}), {}, "piers.supports[1].pad_along_cm"),
        (piers(each={"bearings": 4}), {}, "piers.supports[1].bearing_spacing_m"),
        (piers(each={"foundation_kn": 300_000}), {}, "piers.supports[1].foundation_kn"),
    ],
)
def test_a_slip_of_units_is_named(details, changes, field):
    assert field in named(details, **changes)


def test_impossible_data_is_not_verified_and_the_other_kind_is():
    light = steel(dead_before_kn_m=0.8, segments=[SEGMENT]) | piers()
    girder, *supports = members(light, structure(system="steel_girder"))
    assert girder.impossible and not girder.blocks and not girder.settled
    assert all(support.settled for support in supports)
