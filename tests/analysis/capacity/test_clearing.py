"""What a verified member may clear: only what is on record, within the method, and built to the sources' limits."""

import math

import pytest

from analysis import Effect, Traffic, Vehicle
from analysis.capacity.members import Doubt
from analysis.capacity.piers.actions import centrifugal_kn
from benchmarks import shear_distribution
from tests.analysis.capacity.bridges import SECTION, SEGMENT, STEEL, concrete, lowest, members, noted, piers, structure
from tests.analysis.capacity.test_steel import BRIDGE, COMPOSITE, rated

WHOLE_GIRDER = SECTION | {"at_m": 0, "to_m": 20}
SPLICE = {
    **{"at_m": 2, "grade": "A325", "bolt_mm": 22, "top_bolts": 16, "bottom_bolts": 16, "holes_across": 4},
    **{"top_plates_cm2": 90, "bottom_plates_cm2": 90, "web_lines": 2, "web_bolts_per_line": 12},
    **{"pitch_mm": 80, "gauge_mm": 75, "edge_mm": 60, "web_plates_mm": 16},
}
THIN_WEB = SEGMENT | {"web_mm": 7.5}
STIFFENERS = {"width_mm": 150, "thickness_mm": 16, "end_panel_mm": 1000}


def broken(member):
    return {step.label: step.limit for _, step in member.unmet}


def spliced(**changes):
    return STEEL | {"unspliced": False, "splices": [SPLICE | changes]}


@pytest.mark.parametrize("gap_m", [0.1, 1.5, 4])
def test_no_gap_between_steel_segments_is_bridged(gap_m):
    member = rated(STEEL | {"segments": [SEGMENT | {"to_m": 7}, SEGMENT | {"from_m": 7 + gap_m}]})
    assert member.verifications and not member.settled and member.doubts == (Doubt.SEGMENT_MISSING,)


def test_a_span_with_all_its_segments_clears_though_the_next_has_none():
    member = rated(STEEL, structure(system="steel_girder", dead_load_kn_m=None, scheme="continuous", spans_m=(20, 20)))
    assert {stretch.span for stretch in member.settled} == {1}


def test_splices_that_are_unknown_are_not_none():
    unknown = rated(STEEL | {"unspliced": False})
    assert unknown.doubts == (Doubt.SPLICES_UNKNOWN,) and unknown.conclusive and not unknown.settled
    assert rated(STEEL).settled and rated(spliced()).settled


def test_a_prestressed_girder_is_not_verified_and_its_piers_are():
    girder, *supports = members(concrete(WHOLE_GIRDER) | piers(), structure(prestressed=True))
    assert not girder.blocks and girder.doubts == (Doubt.PRESTRESSED,)
    assert all(support.settled for support in supports)


@pytest.mark.parametrize(
    ("changes", "doubt"), [({"prestressed": None}, Doubt.PRESTRESS_UNKNOWN), ({"fill_depth_m": 1.2}, Doubt.UNDER_FILL)]
)
def test_outside_the_method_it_neither_clears_nor_refuses(changes, doubt):
    (member,) = members(concrete(WHOLE_GIRDER), structure(**changes))
    assert member.doubts == (doubt,) and not member.settled and not member.conclusive


def test_the_shear_of_a_slab_is_not_cleared():
    strip = WHOLE_GIRDER | {"height_cm": 60, "web_cm": 700, "bottom_depth_cm": 55, "bottom_steel_cm2": 500}
    (member,) = members(concrete(strip), structure(system="slab", girders=None, girder_spacing_m=None))
    assert {stretch.effect for stretch in member.settled} == {Effect.SAGGING} and lowest(member, "shear")


def test_the_peak_in_a_short_gap_between_concrete_stretches_is_verified():
    (member,) = members(concrete(WHOLE_GIRDER | {"to_m": 9.2}, WHOLE_GIRDER | {"at_m": 10.8}))
    assert lowest(member, "sagging").step.value == pytest.approx(1.35 * 50 * 20**2 / 8 + 1.5 * 200 * 20 / 4)


@pytest.mark.parametrize(
    ("steel", "label", "limit"),
    [
        (STEEL | {"brace_spacing_m": 8}, "Distance between cross-frames", 7.6),
        (COMPOSITE | {"segments": [SEGMENT | {"connector_spacing_mm": 650}]}, "Connector spacing", 600),
        (STEEL | {"segments": [THIN_WEB]}, "Slenderness of a web without stiffeners", 150),
        (STEEL | {"transverse_stiffeners": STIFFENERS | {"end_panel_mm": 1900}}, "Length of the end panel", 1.5 * 1200),
        (
            STEEL | {"transverse_stiffeners": STIFFENERS, "segments": [THIN_WEB | {"stiffener_spacing_mm": 3300}]},
            "Stiffener spacing",
            1200 * (260 / 160) ** 2,
        ),
        (
            COMPOSITE | {"studs": {"diameter_mm": 22, "height_mm": 120, "per_row": 5}},
            "Flange width that a row of studs needs",
            400,
        ),
        (spliced(top_bolts=10), "Strength of the top flange's splice", 0.75 * 0.55 * 35 * 80),
        (spliced(bottom_plates_cm2=55), "Strength of the bottom flange's splice", 0.75 * 0.55 * 35 * 80),
        (spliced(web_lines=1), "Strength of the web's splice", 0.75 * 0.33 * 35 * 144),
    ],
)
def test_a_steel_girder_beyond_a_detailing_limit_clears_nothing(steel, label, limit):
    member = rated(steel, BRIDGE)
    assert broken(member)[label] == pytest.approx(limit)
    assert not member.settled and member.conclusive


@pytest.mark.parametrize(
    ("change", "label", "limit"),
    [
        ({"steel_cm2": 40}, "Least steel", 0.008 * 80 * 80),
        ({"steel_cm2": 400}, "Greatest steel", 0.06 * 80 * 80),
        ({"rubber_cm": 6}, "Total rubber thickness", 5),
        ({"height_m": 9.8}, "Slenderness along the road", 80),  # λ = 2 × 9.8 √12 / 0.8 = 85
    ],
)
def test_a_support_beyond_a_detailing_limit_clears_nothing(change, label, limit):
    member = members(piers(each=change))[0]
    assert broken(member)[label] == pytest.approx(limit) and not member.settled


@pytest.mark.parametrize(("steel_cm2", "label", "limit"), [(8, "Least steel", 9), (250, "Greatest steel", 240)])
def test_a_concrete_girder_beyond_a_detailing_limit_clears_nothing(steel_cm2, label, limit):
    (member,) = members(concrete(WHOLE_GIRDER | {"bottom_steel_cm2": steel_cm2}))
    assert broken(member) == {label: pytest.approx(limit)} and not member.settled


def test_splitting_under_a_bearing_by_hand():
    small_pad = {"along_cm": 50, "across_cm": 50, "steel_cm2": 40, "pad_along_cm": 20, "pad_across_cm": 40}
    tie_kn = 0.28 * (1.35 * 500 + 1.5 * 200) * (50 - 20) / 50
    of_concrete_kn = 0.56 * 0.21 * 25 ** (2 / 3) / 1.4 * 1000 * 0.5**2
    step = lowest(members(piers(each=small_pad))[0], "splitting").step
    assert (step.value, step.limit) == pytest.approx((tie_kn, of_concrete_kn))

    heavy = Vehicle((900,))
    unknown = members(piers(each=small_pad), vehicle=heavy)[0]
    assert unknown.missing == ("splitting_steel_cm2",) and not unknown.settled
    reinforced = members(piers(each=small_pad | {"splitting_steel_cm2": 8}), vehicle=heavy)[0]
    assert lowest(reinforced, "splitting").step.limit == pytest.approx(8 * 50 / 1.15) and not reinforced.missing


@pytest.mark.parametrize(("radius_m", "share"), [(100, 0.4), (200, 0.4), (400, 0.2), (1500, 80 / 1500), (1501, 0)])
@pytest.mark.parametrize("of_policy", [0.4, 0.25])
def test_the_centrifugal_force_of_nbr_7188(radius_m, share, of_policy):
    assert centrifugal_kn(450, radius_m, of_policy) == pytest.approx(450 * share)


def test_shear_takes_the_lever_rule_and_the_moment_does_not():
    # On the centre line of three girders 4 m apart, Courbon gives the middle one a third, and the lever rule 3/4.
    deck = structure(girders=3, girder_spacing_m=4, roadway_width_m=9)
    (member,) = members(concrete(WHOLE_GIRDER), deck, Vehicle((400,), gauge_m=2))
    assert lowest(member, "shear").step.value == pytest.approx(1.35 * 1000 / 3 + 1.5 * 400 * 0.75, rel=1e-4)
    assert lowest(member, "sagging").step.value == pytest.approx((1.35 * 5000 + 1.5 * 2000) / 3)


@pytest.mark.parametrize("sizes", [(15, 3, 4.0, 1.0, 0), (25, 4, 3.5, -0.5, 1), (40, 3, 4.0, 1.0, 1)])
def test_with_its_reserve_no_effect_is_below_the_grillage_s(sizes):
    ratios = shear_distribution.over_grillage(shear_distribution.deck(*sizes), shear_distribution.RODOTREM)
    del ratios[shear_distribution.WITHOUT_LEVER]
    assert min(ratio * reserve for ratio, reserve in ratios.values()) >= 1


@pytest.mark.parametrize(("factor", "clears"), [(1.03, False), (1.12, True)])
def test_between_many_girders_a_bare_pass_does_not_clear(factor, clears):
    deck = structure(girders=3, girder_spacing_m=4, roadway_width_m=9)
    at_400_kn = lowest(members(concrete(WHOLE_GIRDER), deck)[0], "sagging").factor
    (member,) = members(concrete(WHOLE_GIRDER), deck, Vehicle((400 * at_400_kn / factor,)))
    assert any(stretch.effect is Effect.SAGGING for stretch in member.settled) == clears


def test_a_sheet_shows_the_neutral_axis_and_the_lever_arm():
    (member,) = members(concrete(SECTION | {"at_m": 10, "bottom_steel_cm2": 40}))
    (block,) = member.blocks
    axis_cm = 40 * 50 / 1.15 / (0.85 * 2.5 / 1.4 * 40 * 0.8)
    assert noted(block, "Depth of the neutral axis", "x") == pytest.approx(axis_cm)
    assert noted(block, "Lever arm", "z") == pytest.approx(140 - 0.4 * axis_cm)


def test_a_sheet_shows_how_the_live_moment_arises():
    (member,) = members(concrete(SECTION | {"at_m": 10}), vehicle=Vehicle((400,), gauge_m=2), traffic=Traffic())
    moment = member.blocks[0].live_effects()[0]
    # The lever rule, for a girder at 2.5 m, wheels at 3.5 and 1.5 m, and a roadway that ends at 4 m.
    lane_kn_m = 5 * 1.3 * 6.5 / 2
    displaced_kn_m = 5 * 3 * 1.0
    assert (moment.share, moment.axles, moment.front_axle_m) == pytest.approx((1.0, 400 * 5, 10))
    assert (moment.impact, moment.lane_kn_m, moment.displaced_kn_m) == pytest.approx((1.26, lane_kn_m, displaced_kn_m))
    assert moment.traffic == pytest.approx(lane_kn_m * 20**2 / 8 - displaced_kn_m * 3 * (5 + 4.25) / 2)
    assert math.isclose(moment.total, noted(member.blocks[0], "Highest live moment", "Mq"))
