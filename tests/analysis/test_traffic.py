from dataclasses import replace

import pytest
from pytest import approx

from analysis import (
    InputError,
    Outcome,
    Structure,
    Traffic,
    Vehicle,
    compare,
    german_variant,
    girder_envelopes,
    least_gap_m,
    mildest_conditions,
)
from benchmarks.samples import RODOTREM

AXLE = Vehicle((100,), front_overhang_m=1.0, rear_overhang_m=1.0)
# 60 m of span has no impact under NBR 7188:1984, and its midspan influence line is a triangle 15 m high.
BOX = Structure("TB-45", "box", "simple", 60, (60,), roadway_width_m=11.5)
TWO_GIRDERS = replace(BOX, system="girder", roadway_width_m=8, girders=2, girder_spacing_m=5)
AREA_M2, CLEARED_M2 = 450, 2 * 14.75


def midspan_knm(structure, vehicle=AXLE, **traffic):
    chosen = traffic.pop("variant", None) or Traffic(**traffic)
    return girder_envelopes(structure, vehicle, traffic=chosen, at_m=[structure.spans_m[0] / 2]).permit.max_moment_knm[
        0
    ]


def test_normal_traffic_and_none():
    assert midspan_knm(BOX) == approx(1500 + 5 * 11.5 * AREA_M2 - 15 * CLEARED_M2)
    assert midspan_knm(BOX, other_traffic=False) == approx(1500)


def test_the_worst_place_across_the_roadway_uses_the_real_gauge():
    assert midspan_knm(TWO_GIRDERS, other_traffic=False) == approx(1500 * (0.5 + 2.5 / 5))
    assert midspan_knm(TWO_GIRDERS, replace(AXLE, gauge_m=3), other_traffic=False) == approx(1500 * (0.5 + 2 / 5))
    assert midspan_knm(TWO_GIRDERS, other_traffic=False, centre_line=True) == approx(1500 * (0.5 + 0.5 / 5))


def test_a_crawl_has_no_impact():
    short = replace(BOX, length_m=20, spans_m=(20,))
    assert midspan_knm(short, other_traffic=False) == approx(500 * 1.26)
    assert midspan_knm(short, other_traffic=False, crawl=True) == approx(500)


def test_a_convoy():
    assert midspan_knm(BOX, other_traffic=False, convoy_gap_m=18) == approx(100 * (15 + 2 * 5))


def test_side_by_side_where_two_fit():
    assert midspan_knm(TWO_GIRDERS, other_traffic=False, side_by_side=True) == approx(1500 * (1.0 + 0.4))
    assert midspan_knm(replace(BOX, roadway_width_m=5.5), other_traffic=False, side_by_side=True) == approx(1500)


def test_the_german_variants():
    beside_knm = 100 * (15 + 2 * 14.25) + 9 * (AREA_M2 - 6 * 14.25)
    own_knm = 1500 + 15 * (AREA_M2 - CLEARED_M2)
    assert midspan_knm(BOX, variant=german_variant("A")) == approx(own_knm + beside_knm + 3 * 5.5 * AREA_M2)
    convoy_knm, cars_knm = 100 * (15 + 2 * 9 + 2 * 3), 2 / 3 * 5.5 * AREA_M2
    assert midspan_knm(BOX, variant=german_variant("B")) == approx(convoy_knm + 1500 + cars_knm)
    assert midspan_knm(BOX, variant=german_variant("C")) == approx(2 * convoy_knm + cars_knm)
    with pytest.raises(InputError, match="A, B and C"):
        german_variant("D")


@pytest.mark.parametrize(
    ("axle_kn", "conditions", "outcome"),
    [
        (400, (), "pass"),
        (520, ("alone",), "pass"),
        (900, ("alone", "centre_line"), "pass"),
        (1050, ("alone", "centre_line", "crawl"), "pass"),
        (4000, ("alone", "centre_line", "crawl"), "fail"),
    ],
)
def test_the_mildest_condition_that_passes(axle_kn, conditions, outcome):
    # The reverse shear at 0.4 of the span governs: 0.35 W against 186 kN by design. So W may be 548 kN when alone,
    # that over 0.6 within 0.5 m of the centre line, and 1.19 times more at a crawl.
    bridge = replace(TWO_GIRDERS, length_m=30, spans_m=(30,), skew_deg=0, radius_m=1e6)
    found, comparison = mildest_conditions(bridge, Vehicle((axle_kn / 3,) * 3, (1.5, 1.5)))
    assert (found, comparison.outcome) == (conditions, outcome)


def test_the_least_gap_passes_with_every_wider_one_and_a_narrower_does_not():
    bridge = replace(BOX, scheme="continuous", length_m=50, spans_m=(25, 25), roadway_width_m=7)
    gap_m = least_gap_m(bridge, RODOTREM)

    def passes(at_m):
        return compare(bridge, RODOTREM, traffic=Traffic(convoy_gap_m=at_m)).outcome is Outcome.PASS

    assert not passes(gap_m - 1)
    assert all(passes(gap_m + more_m) for more_m in (0, 0.5, 3.3, 11, 40))


def test_no_gap_is_given_for_a_vehicle_that_fails_or_a_record_that_is_incomplete():
    assert least_gap_m(replace(BOX, design_class="TB-12"), RODOTREM) is None
    assert least_gap_m(replace(BOX, roadway_width_m=None), RODOTREM) is None
