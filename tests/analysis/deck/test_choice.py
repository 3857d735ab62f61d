from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import InputError, Structure, Vehicle, compare
from analysis.comparison.cross_beams import compare_cross_beams
from analysis.deck import METHOD_NAMES, governing_girders, missing_deck_fields
from analysis.deck_sections import DECK_FIELDS, DECK_RANGES, DeckSections
from analysis.line_beam.cross_beams import cross_beam_lines

DECK = Structure(system="girder", roadway_width_m=8.2, deck_width_m=10, girders=5, girder_spacing_m=2)
BRIDGE = replace(DECK, design_class="TB-45", scheme="simple", spans_m=(24,), cantilevers_m=(0, 0))
SIZES = {"slab_thickness_m": 0.2, "girder_depth_m": 1.5, "web_thickness_m": 0.3, "cross_beams": 0}
STIFF = {**SIZES, "cross_beams": 3, "cross_beam_depth_m": 1.3, "cross_beam_width_m": 0.3}


@pytest.mark.parametrize(
    ("changes", "span_m", "methods"),
    [
        ({"girders": 2, "deck": STIFF}, 30, ["lever"]),
        ({}, 30, ["courbon"]),
        ({}, 12, ["courbon", "lever"]),
        ({"deck": {"cross_beams": 0}}, 30, ["courbon", "lever"]),
        ({"deck": STIFF}, 30, ["courbon"]),
        ({"deck": SIZES}, 30, ["guyon_massonnet"]),
        ({"deck": SIZES, "girders": 3}, 30, ["leonhardt"]),
        ({"deck": {**SIZES, "girder_inertia_ratios": [2, 1, 1, 1, 2]}}, 30, ["leonhardt"]),
        ({"design_class": "HS20"}, 30, ["s_over", "lever"]),
        ({"design_class": "HS20", "girders": 3, "girder_spacing_m": 4.5}, 30, ["lever"]),
        ({"system": "voided_slab"}, 15, ["slab_strip"]),
        ({"system": "box"}, 30, ["cellular_strip"]),
        ({"system": "box", "girders": 2}, 30, ["whole_deck"]),
        ({"system": "box", "girders": None}, 30, ["whole_deck"]),
    ],
)
def test_the_method_follows_the_deck(changes, span_m, methods):
    found = list(dict.fromkeys(girder.method for girder in governing_girders(replace(DECK, **changes), span_m)))
    assert found == methods
    assert set(found) <= set(METHOD_NAMES)


def test_the_method_is_named_in_the_result():
    assert compare(replace(BRIDGE, deck=SIZES), Vehicle((100,))).governing.method == "guyon_massonnet"


def test_every_distinct_girder_comes_with_the_most_loaded_first():
    girders = governing_girders(DECK, 30)
    assert [girder.standard_share for girder in girders] == approx([0.2 + 2.6 * 4 / 40, 0.2 + 2.6 * 2 / 40, 0.2])
    assert girders[0] is governing_girders(replace(DECK, design_class="TB-36"), 35)[0]


def test_an_offset_deck_has_no_mirror_girders():
    offset = replace(DECK, girders=2, girder_spacing_m=None, deck={"girder_offsets_m": [-3, 2]})
    assert missing_deck_fields(offset) == ()
    girders = governing_girders(offset, 30)
    assert [girder.standard_share for girder in girders] == approx([5.6 / 5, 4.6 / 5])
    assert [girder.dead_share for girder in girders] == approx([0.6, 0.4])


def test_listed_girders_count_themselves_on_a_record_that_is_otherwise_bare():
    bare = Structure("TB-45", "girder", length_m=20, deck={"girder_offsets_m": [-3, 0, 2.5]})
    assert bare.girders == 3
    assert "roadway_width_m" in compare(bare, Vehicle((100,))).missing


def test_the_real_gauge_decides_how_near_the_kerb_a_vehicle_gets():
    (girder,) = governing_girders(replace(DECK, girders=2, girder_spacing_m=5.2), 30)
    assert girder.worst_centre_m(1.8, 0.5) == approx(2.7)
    assert girder.worst_centre_m(3.0, 0.5) == approx(2.1)
    assert girder.worst_centre_m(9.0, 0.5) == 0
    assert girder.roadway_strip_m == approx(6.7**2 / 2 / 5.2)


def test_a_narrow_slab_is_the_whole_deck_and_a_wide_one_an_endless_plate():
    narrow = governing_girders(replace(DECK, system="slab"), 100)[0]
    assert (narrow.standard_share, narrow.roadway_strip_m, narrow.dead_share) == approx((1, 8.2, 1), rel=0.01)
    middle = governing_girders(Structure(system="slab", roadway_width_m=30), 5)[-1]
    assert middle.shares.max() == approx(np.pi * 3 / 2, rel=0.03)


def test_a_wheel_fraction_covers_every_lane_at_once():
    peaks = compare(replace(BRIDGE, design_class="HS20"), Vehicle((100,))).peaks
    assert peaks["shear"].design == approx(2 / 1.676 / 2 * (1 + 15.24 / 62.1) * (320.2 - (142.3 + 71.2) * 4.27 / 24))


def test_cross_beam_lines_of_three_girders():
    girders_m = np.array([-2.0, 0, 2])
    moment, shear = cross_beam_lines(girders_m, -1e-9, girders_m, None)
    assert moment == approx([(5 / 6 - 1) * 2, 2 / 3, -2 / 6])
    assert shear == approx([5 / 6 - 1, 1 / 3, -1 / 6])


def test_a_cross_beam_between_two_girders_is_a_simple_beam():
    bridge = replace(BRIDGE, girders=2, girder_spacing_m=8.2, deck={"cross_beams": 1})
    found = compare_cross_beams(bridge, Vehicle((200,)), other_traffic=False)
    impact = 1.4 - 0.007 * 12
    assert found.permit_moment_knm == approx(impact * 100 * 3.1, rel=1e-3)
    assert found.permit_shear_kn == approx(impact * 100 * (7.7 + 5.7) / 8.2, rel=1e-3)


def test_the_design_vehicle_matches_itself_on_the_cross_beams():
    bridge, own = replace(BRIDGE, deck={"cross_beams": 2}), Vehicle((150,) * 3, (1.5, 1.5))
    assert compare_cross_beams(bridge, own).ratio == approx(1, abs=0.003)
    assert compare_cross_beams(bridge, own.scaled(1.3)).ratio > 1.15


@pytest.mark.parametrize(
    "changes", [{"deck": None}, {"deck": {"cross_beams": 0}}, {"system": "slab"}, {"girders": None}]
)
def test_cross_beams_that_are_not_on_record_are_not_compared(changes):
    assert compare_cross_beams(replace(BRIDGE, **{"deck": {"cross_beams": 2}, **changes}), Vehicle((100,))) is None


@pytest.mark.parametrize(
    ("deck", "cause"),
    [
        ([0.2], "by name"),
        ({"slab_m": 0.2}, "no field 'slab_m'"),
        ({"slab_thickness_m": 20}, "between"),
        ({"slab_thickness_m": float("nan")}, "between"),
        ({"cross_beams": 1.5}, "whole number"),
        ({"girder_offsets_m": [0, 1]}, "each of the 5 girders"),
        ({"girder_offsets_m": [-4, 0, -1, 2, 4]}, "must rise"),
        ({"girder_offsets_m": [-4, -2, 0, 2, 6]}, "outside"),
        ({"slab_thickness_m": 0.5, "girder_depth_m": 0.4}, "includes the slab"),
    ],
)
def test_impossible_sizes_are_refused_by_name(deck, cause):
    with pytest.raises(InputError, match=cause):
        replace(DECK, deck=deck)


def test_sizes_survive_a_round_trip_and_each_has_a_label():
    values = {**STIFF, "girder_inertia_ratios": [2.0, 1.0, 2.0]}
    assert DeckSections.from_dict(values).as_dict() == values
    assert list(DECK_FIELDS) == list(DECK_RANGES) == list(DeckSections.__dataclass_fields__)
