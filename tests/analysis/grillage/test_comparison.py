from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Effect, InputError, Outcome, Rules, Vehicle, compare
from analysis.comparison.conditions import mildest_grillage_conditions
from analysis.comparison.on_grillage import compare_grillage
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.grillage import (
    grillage_envelopes,
    influence_surface,
    missing_grillage_fields,
    needs_grillage,
)
from analysis.line_beam.envelopes import girder_envelopes
from analysis.results import Settled
from analysis.traffic import Traffic, german_variant
from benchmarks.validation.grillage_effects import bridge_rows
from benchmarks.validation.santos_bridges import CARRAPATO, CURVED, SKEW, VEHICLES

RODOTREM, ALONE = VEHICLES["RT 74/20"], Traffic(other_traffic=False)
# Without torsion, two girders share a load by the lever rule, so the line beam is an independent check.
LEVER = replace(CARRAPATO, footway_width_m=0.9, deck=replace(CARRAPATO.deck, torsion_factor=0))
TWO_SPANS = replace(LEVER, scheme="continuous", spans_m=(18, 24), cantilevers_m=(0, 0))
SHORT_SKEW = replace(SKEW, design_class="TB-45", scheme="simple", spans_m=(22,), roadway_width_m=8.2)


def assert_same_peaks(structure, traffic=ALONE, rel=0.015):
    ours, line = (method(structure, RODOTREM, Rules(), traffic) for method in (compare_grillage, compare_line_beam))
    for kind, peak in line.peaks.items():
        assert (ours.peaks[kind].permit, ours.peaks[kind].design) == approx((peak.permit, peak.design), rel=rel, abs=1)
    return ours, line


def test_carrapato_is_within_a_tenth_of_santos():
    assert max(abs(row.difference) for row in bridge_rows("Carrapato")) < 0.10


def test_santos_verdicts_on_his_skew_and_curved_bridges():
    skew, curved = (compare_grillage(replace(bridge, dead_load_kn_m=210), RODOTREM) for bridge in (SKEW, CURVED))
    assert (skew.outcome, curved.outcome) == (Outcome.FAIL, Outcome.PASS)
    assert skew.peaks["hogging"].permit / skew.peaks["hogging"].design == approx(3010 / 2418, rel=0.03)


@pytest.mark.parametrize(
    "traffic",
    [Traffic(), Traffic(other_traffic=False, centre_line=True, crawl=True), Traffic(convoy_gap_m=4)],
    ids=["normal", "escorted", "convoy"],
)
def test_without_torsion_two_girders_give_the_line_beam(traffic):
    ours, line = assert_same_peaks(LEVER, traffic)
    assert ours.total_ratio == approx(line.total_ratio, abs=0.015)


@pytest.mark.parametrize("traffic", [Traffic(side_by_side=True), german_variant("A")], ids=["twin", "variant A"])
def test_a_vehicle_alongside_loads_no_less_than_on_the_line_beam(traffic):
    ours, line = (
        method(LEVER, RODOTREM, Rules(), traffic).peaks["sagging"] for method in (compare_grillage, compare_line_beam)
    )
    assert 0.995 < ours.permit / line.permit < 1.06


@pytest.mark.parametrize("name", ["TB-450", "HS20", "HL-93", "OHBDC", "HLP320", "DIN-60/30", "LM1", "LM4"])
def test_each_kind_of_code_is_laid_out_on_the_surfaces(name):
    assert_same_peaks(replace(TWO_SPANS, design_class=name), rel=0.03)


def test_a_long_viaduct_is_modelled_pier_by_pier():
    viaduct = replace(LEVER, spans_m=(15,) * 14 + (28, 15), cantilevers_m=(0, 2))
    ours, line = (method(viaduct, RODOTREM) for method in (grillage_envelopes, girder_envelopes))
    assert ours.permit.max_reactions_kn == approx(line.permit.max_reactions_kn, rel=0.01)
    assert ours.design.max_moment_knm == approx(line.design.max_moment_knm, rel=0.01, abs=6)
    assert ours.dead_shear_kn == approx(line.dead_shear_kn, abs=3)


def test_the_reported_position_reproduces_the_effect():
    reading = compare_grillage(SHORT_SKEW, RODOTREM, Rules(), ALONE).governing
    surface = influence_surface(SHORT_SKEW, reading, Rules(), lines=152)
    stations = [
        abs(surface.s_m - reading.front_axle_m + reading.direction * at_m).argmin() for at_m in RODOTREM.offsets_m
    ]
    lines = [abs(surface.y_m - reading.centre_m - side).argmin() for side in (-1, 1)]
    wheels = surface.ordinates[lines][:, stations].mean(axis=0) @ RODOTREM.axle_loads_kn
    assert wheels * reading.impact == approx(reading.permit, rel=0.02)


def test_the_highest_weight_passes_and_a_little_more_does_not():
    heavy = RODOTREM.scaled(1.3)
    scale = compare_grillage(SHORT_SKEW, heavy).max_scale
    assert compare_grillage(SHORT_SKEW, heavy.scaled(scale)).outcome is Outcome.PASS
    assert compare_grillage(SHORT_SKEW, heavy.scaled(scale * 1.01)).outcome is not Outcome.PASS


def test_an_escort_is_asked_for_no_more_than_it_needs():
    conditions, comparison = mildest_grillage_conditions(SHORT_SKEW, RODOTREM.scaled(1.2))
    assert comparison.outcome is Outcome.PASS
    assert conditions[:1] == ("alone",) and "crawl" not in conditions


def test_what_another_check_settles_is_left_out():
    effects = (Effect.SAGGING, Effect.HOGGING, Effect.SHEAR, Effect.REACTION)
    settled = [Settled(effect, span) for effect in effects for span in range(3)]
    assert compare_grillage(CARRAPATO, RODOTREM).outcome is Outcome.FAIL
    assert compare_grillage(CARRAPATO, RODOTREM, settled=settled).outcome is Outcome.PASS


def test_a_bearing_that_lifts_is_a_review():
    lenient = Rules(live_limit=3, total_limit=3, review_limit=3)
    balanced = replace(LEVER, spans_m=(10,), cantilevers_m=(4, 0), dead_load_kn_m=130)
    result = compare_grillage(balanced, Vehicle((400, 400), (1.3,)), lenient, ALONE)
    assert (result.outcome, result.uplift.section.support) == (Outcome.REVIEW, 2)


@pytest.mark.parametrize(
    ("changes", "needed"),
    [
        ({}, False),
        ({"skew_deg": -25}, True),
        ({"radius_m": 100}, True),
        ({"radius_m": 500}, False),
        ({"system": "slab", "spans_m": (6,)}, True),
        ({"skew_deg": 60, "system": "arch"}, False),
        ({"skew_deg": 84}, False),
        ({"skew_deg": 60, "scheme": "continuous", "spans_m": (20,) * 40}, False),
        ({"skew_deg": 60, "spans_m": (20,) * 40}, True),
    ],
)
def test_which_decks_call_for_a_grillage(changes, needed):
    assert needs_grillage(replace(CARRAPATO, **changes)) is needed


@pytest.mark.parametrize(
    ("structure", "missing"),
    [
        (replace(SKEW, deck=None), ("slab_thickness_m", "cross_beams", "girder_depth_m", "web_thickness_m")),
        (replace(SKEW, system="composite_girder"), ("girder_inertia_m4",)),
        (replace(SKEW, spans_m=None), ("spans_m",)),
        (replace(CURVED, girders=None, skew_deg=None), ("skew_deg", "girders")),
    ],
)
def test_missing_data_is_named_and_never_guessed(structure, missing):
    assert missing_grillage_fields(structure) == missing
    with pytest.raises(InputError, match=missing[0]):
        compare_grillage(structure, RODOTREM)


def test_a_mechanism_is_refused():
    # Two curved girders with neither torsion nor a cross-beam to speak of would roll over.
    limp = {"slab_thickness_m": 0.08, "girder_inertia_m4": 1e4, "torsion_factor": 0, "cross_beams": 0}
    rolling = replace(CARRAPATO, spans_m=(2000,), cantilevers_m=(0, 0), radius_m=2000 / np.pi, deck=limp)
    with pytest.raises(InputError, match="stable grillage"):
        compare_grillage(rolling, RODOTREM)


@pytest.mark.parametrize(("radius_m", "printed"), [(None, True), (200, False)])
def test_a_deck_is_said_to_be_straight_only_where_its_radius_is_unknown(radius_m, printed):
    result = compare_grillage(replace(LEVER, radius_m=radius_m), RODOTREM)
    assert ("square_and_straight" in [note.code for note in result.assumptions]) == printed


def test_compare_picks_the_grillage_only_where_the_deck_calls_for_it_and_the_record_allows():
    assert compare(SHORT_SKEW, RODOTREM).governing.method == "grillage"
    assert compare(CARRAPATO, RODOTREM).governing.method != "grillage"
    assert compare(CARRAPATO, RODOTREM).grillage_fields == ()

    without_sizes = compare(replace(SHORT_SKEW, deck=None, skew_deg=30), RODOTREM)
    assert without_sizes.governing.method != "grillage"
    assert "slab_thickness_m" in without_sizes.grillage_fields
    assert not without_sizes.only_a_bound
    assert compare(replace(SHORT_SKEW, deck=None, skew_deg=60), RODOTREM).only_a_bound
