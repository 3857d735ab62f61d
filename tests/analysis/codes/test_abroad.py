from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from analysis import Structure, Vehicle
from analysis.codes import DESIGN_CLASSES, aashto_standard, design_load, eurocode, ohbdc
from analysis.codes.lanes import Lanes
from analysis.deck import Girder
from analysis.line_beam.envelopes import girder_envelopes
from tests.analysis.codes.decks import design, edge_girder, end_shear_kn, midspan_knm, pier_ordinate_m

KIP_KN, FOOT_M = 4.44822, 0.3048


def aashto_impact(span_m):
    return 1 + min(0.3, 15.24 / (span_m + 38.1))


@pytest.mark.parametrize(("span_ft", "shear_kip"), [(40, 55.2), (50, 58.6), (60, 60.8), (70, 62.4)])
def test_hs20_gives_the_shears_of_its_table(span_ft, shear_kip):
    span_m = span_ft * FOOT_M
    assert end_shear_kn("HS20", span_m, 4) / aashto_impact(span_m) == approx(shear_kip * KIP_KN, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "scale"), [("H10", 0.5), ("H15", 0.75), ("HS15", 0.75), ("H20", 1), ("HS20", 1), ("HS25", 1.25)]
)
def test_the_lane_load_governs_a_long_span_with_a_knife_for_each_effect(name, scale):
    assert midspan_knm(name, 60, 4) == approx(scale * aashto_impact(60) * (9.34 * 450 + 80 * 15))
    assert end_shear_kn(name, 60, 4) == approx(scale * aashto_impact(60) * (9.34 * 30 + 116))


@pytest.mark.parametrize(("name", "kips"), [("H10", 16), ("H15", 24), ("HS15", 24), ("H20", 32)])
def test_the_rear_axle_governs_a_short_span(name, kips):
    assert midspan_knm(name, 6, 4) == approx(1.3 * kips * 4.448 * 1.5, rel=1e-3)


def test_only_the_military_classes_have_the_military_load():
    assert midspan_knm("HS20", 6, 4) == approx(1.3 * 142.3 * 1.5)
    assert midspan_knm("HS20-MIL", 6, 4) == approx(1.3 * 106.8 * (1.5 + 0.89))


@pytest.mark.parametrize("spans_m", [(40, 40), (25, 50), (55, 30), (70, 70)])
def test_the_second_knife_stands_in_the_other_span(spans_m):
    first, second = spans_m
    lane = 9.34 * (first**3 + second**3) / 8 / (first + second)
    knives = 80 * (first**2 + second**2) / (3 * 3**0.5) / (first + second)
    ours = design("HS20", spans_m, 4, [first, first]).min_moment_knm[int(second > first)]
    assert 0.95 < -ours / aashto_impact(max(spans_m)) / (lane + knives) <= 1


def test_the_rear_axle_is_moved_back_over_short_continuous_spans():
    hogging = -design("HS20", (8, 8), 4, [8]).min_moment_knm[0] / 1.3
    assert hogging >= 2 * 142.3 * pier_ordinate_m(3.35, 8)


@pytest.mark.parametrize(
    ("name", "lanes"),
    [
        ("HS20", {6.2: 2, 7.4: 2, 11: 3 * 0.9, 15: 4 * 0.75}),
        ("HL-93", {7.4: 2 / 1.2, 11: 3 * 0.85 / 1.2, 15: 4 * 0.65 / 1.2}),
        ("OHBDC", {6: 1, 6.1: 2 * 0.9, 10: 2 * 0.9, 13.5: 3 * 0.8, 17: 4 * 0.7, 28: 8 * 0.55}),
        ("T44", {6.1: 1, 6.2: 2 * 0.9, 9.3: 3 * 0.8, 19: 6 * 0.55}),
    ],
)
def test_lanes_and_their_presence_factors(name, lanes):
    one_lane = midspan_knm(name, 30, 4)
    assert {width_m: midspan_knm(name, 30, width_m) / one_lane for width_m in lanes} == approx(lanes)


def test_hl93_adds_its_lane_load_without_impact():
    assert midspan_knm("HL-93", 30, 4) == approx(1.2 * (1.33 * (145 * 7.5 + 180 * 5.35) + 9.3 * 112.5))
    assert midspan_knm("HL-93", 8, 4) == approx(1.2 * (1.33 * 110 * (2 + 1.4) + 9.3 * 8))


def test_hl93_puts_two_trucks_over_a_pier_and_nowhere_else():
    behind_m = np.array([0, 4.3, 8.6, 23.6, 27.9, 32.2])
    ordinates = pier_ordinate_m(abs(np.linspace(0, 30, 3001)[:, None] - behind_m).clip(max=30), 30)
    trucks = (ordinates @ [35, 145, 145, 35, 145, 145]).max()
    hogging = design("HL-93", (30, 30), 4, [30]).min_moment_knm[0]
    assert -hogging == approx(1.2 * 0.9 * (1.33 * trucks + 9.3 * 112.5), rel=1e-4)
    assert midspan_knm("HL-93", 100, 4) == approx(1.2 * (1.33 * (145 * 25 + 180 * 22.85) + 9.3 * 1250))


def test_hl93_counts_a_loaded_footway_as_a_lane():
    traffic = midspan_knm("HL-93", 30, 4) / 1.2
    assert midspan_knm("HL-93", 30, 4, footway_width_m=3) == approx(traffic + 3.6 * 6 * 112.5)


@pytest.mark.parametrize(
    ("name", "span_m", "kn_m2"),
    [
        ("HS20", 7, 4.07),
        ("HS20", 20, 2.87),
        ("HS20", 200 * FOOT_M, (30 + 3000 / 200) * (55 - 2 / FOOT_M) / 50 * 0.04788),
        ("OHBDC", 10, 0.8 * 5),
        ("OHBDC", 40, 0.8 * (6.2 - 80 / 25)),
        ("OHBDC", 100, 0.8 * 2),
        ("T44", 20, 0),
        ("LM1", 20, 5),
        ("DIN-60", 20, 3),
    ],
)
def test_footway_loads(name, span_m, kn_m2):
    extra = midspan_knm(name, span_m, 4, footway_width_m=2) - midspan_knm(name, span_m, 4)
    assert extra == approx(kn_m2 * 4 * span_m**2 / 8, rel=2e-3)


def test_ontario_impact_goes_by_the_axles_that_act():
    assert midspan_knm("OHBDC", 2, 4) == approx(1.4 * 200 * 0.5)
    assert midspan_knm("OHBDC", 6, 4) == approx(1.3 * 160 * (1.5 + 0.9))
    truck = 160 * (25 + 24.4 + 18.4) + 200 * 22 + 60 * 22.6
    assert midspan_knm("OHBDC", 100, 4) == approx(1.25 * 0.7 * truck + 1.1 * 10 * 1250)


def test_l44_governs_long_spans_and_is_absent_from_short_ones():
    assert midspan_knm("T44", 80, 4) == approx(1.4 * (12.5 * 800 + 150 * 20))
    assert midspan_knm("T44", 2, 4) == approx(1.2 * 96 * 0.5)
    assert midspan_knm("T44", 20, 4) == approx(1.2 * (96 * (5 + 4.4 + 3.5 + 2.9) + 48 * 2.55))


@pytest.mark.parametrize(("name", "axle_kn"), [("HLP320", 200), ("HLP400", 250)])
def test_a_platform_has_sixteen_axles_and_its_own_impact(name, axle_kn):
    assert end_shear_kn(name, 40, 7) == approx(1.1 * axle_kn * 16 * (1 - 13.5 / 40))
    assert end_shear_kn(name, 40, 3.5) == approx(end_shear_kn("T44", 40, 3.5))


def test_a_platform_splits_over_a_pier():
    from_pier_m = 7.5 + 1.8 * np.arange(8)
    hogging = design("HLP320", (35, 35), 7, [35]).min_moment_knm[0]
    assert -hogging == approx(1.1 * 400 * pier_ordinate_m(from_pier_m, 35).sum(), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "roadway_m", "axles_kn", "lanes_kn_m"),
    [
        ("LM1", 5, 300, 27 + 2 * 2.5),
        ("LM1", 5.6, 500, 2.8 * 11.5),
        ("LM1", 13, 600, 27 + 10 * 2.5),
        ("DIN-FB101", 13, 400, 27 + 10 * 2.5),
        ("FLM1", 13, 0.7 * 600, 0.3 * 52),
        ("LM4", 13, 0, 65),
    ],
)
def test_tandems_and_uniform_loads_by_lane(name, roadway_m, axles_kn, lanes_kn_m):
    assert midspan_knm(name, 20, roadway_m) == approx(axles_kn * (5 + 4.4) + lanes_kn_m * 50)


def test_lane_one_goes_where_the_girder_takes_most():
    (case,) = design_load("LM1").cases(edge_girder(9))
    assert case.share * case.train.axle_loads_kn[0] == approx((300 * 7.5 + 200 * 4.5 + 100 * 1.5) / 9)
    assert case.lane_kn_m == approx(2.5 * 4.5 + 6.5 * 3 * 7.5 / 9)


@pytest.mark.parametrize(
    ("name", "shear_kn"),
    [
        ("LM2", 400),
        ("LM3-900/150", 900 * (1 - 3.75 / 40)),
        ("LM3-2400/240", 2400 * (1 - 6.75 / 40)),
        ("LM3-2400/200/200", 2400 * (1 - 13.5 / 40)),
        ("FLM2", 630 - (120 * (1.3 + 2.6) + 180 * 7.8 + 90 * 11) / 40),
        ("FLM3", 480 * (1 - 4.2 / 40)),
        ("FLM4", 490 - (90 * (1.3 + 2.6) + 150 * 7.8 + 70 * 11) / 40),
    ],
)
def test_single_vehicles_cross_alone(name, shear_kn):
    assert end_shear_kn(name, 40, 12) == approx(shear_kn)


def test_special_vehicles_weigh_what_their_names_say():
    names = [name for name in DESIGN_CLASSES if name.startswith("LM3")]
    assert len(names) == 17
    assert [design_load(name).vehicles[0].gross_kn for name in names] == [int(name[4:].split("/")[0]) for name in names]


@pytest.mark.parametrize(("name", "impact"), [("LM1", 1.36), ("DIN-FB101", 1.36), ("OHBDC", 1.25), ("HL-93", 1.33)])
def test_a_real_vehicle_takes_impact_even_where_the_design_load_has_it_built_in(name, impact):
    structure = Structure(name, "box", "simple", spans_m=(20,), cantilevers_m=(0, 0), roadway_width_m=7)
    assert girder_envelopes(structure, Vehicle((100,))).impact == approx(impact)


@pytest.mark.parametrize(
    ("name", "axle_kn", "second_kn"),
    [("DIN-30", 100, 0), ("DIN-45", 150, 0), ("DIN-60", 200, 0), ("DIN-30/30", 100, 100), ("DIN-60/30", 200, 100)],
)
def test_din_1072_takes_impact_in_its_main_lane_only(name, axle_kn, second_kn):
    main = axle_kn * 13.5 + 15 * (50 - 25.5)
    beside = second_kn * 13.5 + 3 * (4 * 50 - (3 * 25.5 if second_kn else 0))
    assert 0.995 < midspan_knm(name, 20, 7) / (1.24 * main + beside) < 1 + 1e-9


def test_one_lane_with_its_higher_factor_can_govern_an_edge_girder():
    girder = Girder("lever", np.array([-5.5, 2.5, 5.5]), np.array([0.0, 0.0, 1.0]), 0.2, 11)
    assert design_load("HL-93").cases(girder)[0].share == approx(1.2 * (3 - 0.61 - 1.83 / 2) / 3)


@pytest.mark.parametrize("seed", range(5))
def test_lanes_never_overlap_and_no_other_placing_loads_more(seed):
    random = np.random.default_rng(seed)
    girder = Girder("any", np.linspace(-6, 6, 6), random.uniform(-0.2, 1, 6), 0.2, 12)
    pair = Lanes(3, 3.0, 3.0, 2.0).placings(girder)[1]
    assert abs(pair[0] - pair[1]) > 3 - 1e-9 and max(map(abs, pair)) < 4.5 + 1e-9
    places_m = np.linspace(-4.5, 4.5, 37)
    shares = dict(zip(places_m, girder.share(places_m, 2.0), strict=True))
    best = max(shares[a] + shares[b] for a, b in combinations(places_m, 2) if b - a >= 3)
    assert best - 1e-9 <= girder.share(np.array(pair), 2.0).sum() <= best + 0.05


@pytest.mark.parametrize("lanes", [aashto_standard.design_lanes, ohbdc.design_lanes, eurocode.notional_lanes])
def test_every_roadway_holds_all_its_lanes(lanes):
    for roadway_m in np.arange(2, 30, 0.07):
        found = lanes(roadway_m).placings(edge_girder(roadway_m))[-1]
        assert np.isfinite(found).all() and (np.diff(sorted(found)) > 2.69).all()
