from dataclasses import replace
from random import Random

import pytest

from analysis import InputError, Outcome, Rules, Structure, Vehicle, compare
from analysis.formula.calibration.calibrating import over_structures
from analysis.formula.coverage import curves_for, digest
from analysis.formula.curves import ANY, Curve, Domain
from benchmarks.formula_cases import seeded_vehicle

RULES = Rules()
NARROW = Structure("TB-36", "girder", "continuous", 50, (25, 25), (0, 0), None, 9, 7.2, None, 2, 5.2)
CURVE = Curve("TB-45", "NBR 7188:1984", ANY, None, 100, (170, 255, 300, 450, 570, 650))


def test_the_limit_is_the_lower_of_the_axles_and_the_line():
    assert [CURVE.limit_kn(*run) for run in ((1, 0), (2, 1.2), (2, 9), (5, 9))] == [100, 170, 200, 375]
    assert CURVE.segments[2] == (6, 12, 150, 25)


def test_an_inner_run_can_govern():
    run = CURVE.governing(Vehicle((20, 95, 95, 20), (5, 1.2, 5)))
    assert (run.first, run.last, run.exceeded) == (2, 3, True)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({}, None),
        ({"spacings_m": (1.19,)}, "spacing"),
        ({"spacings_m": (30.1,)}, "wheelbase"),
        ({"gauge_m": 1.8}, "gauge"),
        ({"gauge_m": 3.0}, "gauge"),
        ({"rear_overhang_m": 0.5}, "overhang"),
    ],
)
def test_the_domain(changes, cause):
    assert Domain().excludes(replace(Vehicle((50, 50), (1.2,), 2.0, 1.2, 1.2), **changes)) == cause


def test_an_agency_s_own_bridges_get_a_sound_curve_that_covers_no_other():
    partly_known = Structure("TB-36", "girder", length_m=8, roadway_width_m=7.2, girders=2, girder_spacing_m=5.2)
    own = over_structures([NARROW, partly_known, Structure("TB-36", "arch"), Structure()], RULES, 0.05)
    assert len(own.structures) == 2
    random = Random(5)
    for structure, count in ((NARROW, 100), (partly_known, 2)):
        curve = curves_for(own, structure, RULES, 0.05)[-1]
        vehicles = [seeded_vehicle(random, curve, own.domain).scaled(1.05) for _ in range(count)]
        assert {compare(structure, vehicle).outcome for vehicle in vehicles} == {Outcome.PASS}
    curve = curves_for(over_structures([NARROW], RULES, 0.05), NARROW, RULES, 0.05)[0]
    heavier = [seeded_vehicle(random, curve, own.domain).scaled(1.05 * 1.35) for _ in range(60)]
    assert {compare(NARROW, vehicle).outcome for vehicle in heavier} != {Outcome.PASS}
    assert curves_for(own, replace(NARROW, roadway_width_m=8.2), RULES, 0.05) == "structure"


def test_a_record_with_no_room_is_left_out_and_spoils_no_curve():
    wide = replace(NARROW, length_m=40, spans_m=(20, 20), deck_width_m=17, roadway_width_m=16, girder_spacing_m=9)
    wide = replace(wide, system="box", girders=None, girder_spacing_m=None)
    assert compare(wide, Vehicle((50,) * 6, (1.3, 5, 1.3, 5, 1.3))).outcome is not Outcome.PASS
    assert over_structures([wide, NARROW], RULES, 0.05) == over_structures([NARROW], RULES, 0.05)


def test_with_no_usable_bridge_it_says_so():
    with pytest.raises(InputError, match="nothing to calibrate on"):
        over_structures([Structure(length_m=20), Structure("TB-45", "truss")], RULES, 0.05)


def test_a_bridge_keeps_the_name_that_release_0_1_0_gave_it_in_a_calibration():
    bridge = Structure("TB-45", "box", spans_m=(20,), roadway_width_m=7, deck={"slab_thickness_m": 0.2})
    assert digest(bridge) == "67906dd84464"
    assert digest(replace(bridge, year_strengthened=2010)) != digest(bridge)
