import math
from dataclasses import replace

import pytest

from analysis.capacity.factors import AppliedFactors
from analysis.capacity.steel.connections import verify_splice
from analysis.capacity.steel.records import Segment, Slab
from analysis.capacity.steel.section import Profile
from analysis.capacity.steel.stresses import COMPRESSION
from analysis.capacity.steps import Block, Effects
from analysis.loading import Effect
from benchmarks.validation import steel as manual
from tests.analysis.capacity.bridges import SEGMENT, STEEL, lowest, members, structure

BRIDGE = structure(system="steel_girder", dead_load_kn_m=None)
INERTIA_CM4 = 1.2 * 120**3 / 12 + 2 * (80 * 61**2 + 40 * 2**3 / 12)
COMPOSITE = STEEL | {
    "dead_before_kn_m": 13,
    "slab": {"width_cm": 200, "thickness_cm": 20, "fck_mpa": 30},
    "studs": {"diameter_mm": 22, "height_mm": 120, "per_row": 3},
    "segments": [SEGMENT | {"connector_spacing_mm": 250}],
}


def rated(steel, bridge=BRIDGE, cycles=None):
    return members({"steel": steel}, bridge, applied=AppliedFactors(cycles=cycles))[0]


def test_a_plain_girder_by_hand():
    member = rated(STEEL, cycles=5e5)
    dead, live = (moment_knm * 100 * 62 / INERTIA_CM4 for moment_knm in (10 * 20**2 / 8, 200 * 20 / 4))
    assert lowest(member, "bottom_flange").factor == pytest.approx((0.55 * 35 - dead) / live)
    assert lowest(member, "detail_fatigue").factor == pytest.approx(11.2 / live)
    assert lowest(member, "web_shear").factor == pytest.approx((5.05 * 144 - 100) / 200, rel=1e-4)
    assert lowest(member, "bearing_contact").factor == pytest.approx((28 * 2 * 12.5 * 2 - 100) / 200)
    flow = 80 * 61 / INERTIA_CM4
    assert lowest(member, "flange_weld").step.value == pytest.approx(10 * 300 * flow / (2 * 0.707 * 0.8), rel=1e-4)
    assert {(s.effect, s.start, s.end) for s in member.settled} == {(e, 0, 1) for e in list(Effect)[:3]}


def test_deflection_from_the_envelope_bounds_the_true_one():
    true_cm = 200 * 2000**3 / (48 * 20_500 * INERTIA_CM4)
    assert lowest(rated(STEEL, cycles=5e5), "deflection").step.value == pytest.approx(1.25 * true_cm, rel=2e-3)


def test_lateral_buckling_is_the_elastic_moment_over_a_safety_factor():
    modulus, length_cm = 20_000, 1500
    lateral_cm4, torsion_cm4 = 2 * 2 * 40**3 / 12, (2 * 40 * 2**3 + 120 * 1.2**3) / 3
    warping = (math.pi * modulus / length_cm * lateral_cm4 * 62) ** 2
    critical = math.pi / length_cm * math.sqrt(modulus * lateral_cm4 * modulus / 2.6 * torsion_cm4 + warping)
    limit_mpa = lowest(rated(STEEL | {"brace_spacing_m": 15}), "lateral_buckling").step.limit
    assert limit_mpa == pytest.approx(10 * critical * 62 / INERTIA_CM4 / 1.82, rel=0.01)


def test_propping_puts_all_dead_load_on_the_composite_section():
    propped = replace(manual.MIDSPAN_40, steel=replace(manual.STEEL_40, propped=True))
    assert propped.dead_stress(0) == pytest.approx((472_245 + 188_951) / 75_937, rel=1e-3)


def test_under_hogging_only_the_slab_bars_work():
    hogged = replace(manual.MIDSPAN_40, effects=Effects(-1000, 0, -2000))
    assert hogged.stress(0, COMPRESSION) == pytest.approx((100_000 / 63_149, 200_000 / 63_149), rel=1e-3)
    barred = Profile(replace(manual.CENTRE.segment, slab_steel_cm2=60), manual.CENTRE.slab).cracked
    assert barred.inertia_cm4 == pytest.approx(4_341_482 + 60 * 642.88 / 702.88 * (218.75 - 68.75) ** 2, rel=1e-3)


def test_concrete_below_the_neutral_axis_is_left_out():
    light = Segment.read(SEGMENT | {"height_mm": 200, "web_mm": 5, "top_width_mm": 100, "bottom_width_mm": 100})
    stage = Profile(light, Slab(width_cm=240, thickness_cm=25, fck_mpa=30)).short_term
    depth_cm = (-48 + math.sqrt(48**2 + 2 * 30 * 48 * 35)) / 30
    assert 45 - stage.centroid_cm == pytest.approx(depth_cm, rel=1e-4)


def test_a_slab_holds_the_top_flange_and_needs_its_connectors():
    member = rated(COMPOSITE, cycles=5e5)
    checks = {verification.check for _, verification in member.verifications}
    assert {"slab", "connector_fatigue"} <= checks and "lateral_buckling" not in checks and member.settled
    sparse = rated(COMPOSITE | {"segments": [SEGMENT | {"connector_spacing_mm": 600}]})
    ((_, step),) = sparse.unmet
    assert step.value == pytest.approx(10_000 / 600)
    assert not sparse.settled


def test_a_heavier_deck_on_record_counts():
    heavier = rated(STEEL, replace(BRIDGE, dead_load_kn_m=30))
    assert lowest(heavier, "web_shear").step.value == pytest.approx(10 * (150 + 200) / 144, rel=1e-4)


def test_the_end_panel_takes_no_tension_field():
    stiffeners = {"width_mm": 150, "thickness_mm": 12, "end_panel_mm": 1200}
    member = rated(
        STEEL | {"transverse_stiffeners": stiffeners, "segments": [SEGMENT | {"stiffener_spacing_mm": 1200}]}
    )
    share = 160 * math.sqrt(10 / 35) / 100
    assert lowest(member, "web_shear").step.limit == pytest.approx(350 / 3 * share)
    assert lowest(member, "bending_with_shear").step.limit == pytest.approx(0.754 * 350)


def test_the_manuals_splice_is_rated_as_it_was_sized():
    block = Block(7.8)
    verify_splice(block, manual.JOINT_40, manual.BOLTS)
    steps = {verification.check: verification.step for verification in block.verifications}
    assert (steps["splice_flange_bolts"].value, steps["splice_flange_bolts"].limit) == pytest.approx(
        (3701, 96 * 40.1), rel=0.01
    )
    # The manual does not check the web's bearing at its edge distance, which governs.
    assert steps["splice_web_bolts"].limit == pytest.approx(0.5 * (4.0 - 1.21) * 0.95 * 48.5)
    assert not steps["splice_web_bolts"].met and not block.unmet
