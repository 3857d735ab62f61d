from dataclasses import replace

import numpy as np
import pytest

from analysis import Outcome, Structure, System, UnstableModelError, Vehicle, compare
from analysis.incomplete.beams import beam_fits
from analysis.incomplete.family import kind_of
from analysis.incomplete.neighbours import neighbours
from analysis.incomplete.shapes import ANY_SHAPE, LENGTHS_M, members
from analysis.line_beam.model import bridge_model
from analysis.rules import FamilyRanges, Rules
from benchmarks.family import survey
from benchmarks.refinement import completed, heaviest_refined, near
from benchmarks.samples import RODOTREM, blanked

DECK = {"system": "girder", "roadway_width_m": 8.2, "girders": 2, "girder_spacing_m": 5.2}
# The ranges of a policy that was published under 0.1.0.
WIDE = Rules(
    family=FamilyRanges(
        max_cantilever_ratio=0.35, min_continuous_girder_span_m=0, min_gerber_span_m=0
    ).with_any_cantilever()
)
# A shorter cantilever holds both axles of a tandem, and only one of the design vehicle.
NO_STUBS = Rules(family=FamilyRanges(min_cantilever_m=1.5))


def codes(comparison):
    return {assumption.code for assumption in comparison.assumptions}


def test_a_blanked_record_is_bounded_and_never_passes_where_the_full_one_does_not():
    for blank, tally in survey(seed=11, vehicles=2, bridges=40, classes=("TB-36", "TB-45"), rules=NO_STUBS).items():
        assert (blank, tally.under, tally.wrong, tally.heavy) == (blank, 0, 0, 0)
        assert tally.passed > 0


@pytest.mark.parametrize("length_m", [1, 10, 30, 45])
def test_a_rodotrem_clears_class_45_on_length_alone(length_m):
    result = compare(Structure("TB-45", length_m=length_m), RODOTREM, NO_STUBS)
    assert (result.outcome, result.peaks) == (Outcome.PASS, None)
    assert {"spans", "schemes", "cantilevers", "roadway", "line_beam", "dead_load", "margin"} <= codes(result)


@pytest.mark.parametrize(
    ("field", "code"),
    [
        ("skew_deg", "square_and_straight"),
        ("radius_m", "square_and_straight"),
        ("footway_width_m", "no_footways"),
        ("year_built", "edition"),
        ("dead_load_kn_m", "dead_load"),
        ("stiffness", "uniform_stiffness"),
    ],
)
def test_a_field_that_is_presumed_and_not_searched_is_printed(field, code):
    plan_view = {"skew_deg": 0, "radius_m": 1e6, "footway_width_m": 0}
    rest = {"year_built": 2026, "dead_load_kn_m": 120, "stiffness": ((0, 1), (40, 1))}
    full = Structure(
        "TB-450", scheme="continuous", length_m=40, spans_m=(20, 20), cantilevers_m=(0, 0), **DECK, **plan_view, **rest
    )
    assert codes(compare(full, RODOTREM)) == set()
    assert codes(compare(replace(full, **{field: None}), RODOTREM)) == {code}


def test_a_cantilever_that_just_holds_a_tandem_governs_on_length_alone():
    result = compare(Structure("TB-45", length_m=30), RODOTREM)
    assert result.outcome is Outcome.REVIEW
    assert result.governing.beam.cantilevers_m == pytest.approx((1.3, 0), abs=1e-3)
    assert result.governing.live_ratio == pytest.approx(2 * 89.25 / 150, rel=0.01)


def test_a_review_that_a_possible_cantilever_governs_names_the_cantilevers_first():
    unknown = Structure("TB-45", length_m=30)
    assert compare(unknown, RODOTREM).missing[0] == "cantilevers_m"
    assert compare(replace(unknown, cantilevers_m=(0, 0)), RODOTREM).outcome is Outcome.PASS


@pytest.mark.parametrize("blank", ["scheme", "spans"])
def test_half_joints_that_are_not_on_record_earn_no_credit_for_dead_load(blank):
    full = Structure("TB-36", "slab", "gerber", 119.7, (55.3, 64.4), (0, 0), (45.5,), 6.05, 4.64)
    partial = replace(blanked(full, blank), scheme=None)
    truck = Vehicle((73, *[81.9] * 6), (5.06, 1.36, 6.44, 1.27, 4.95, 3.19), 2.0, 1.1, 1.58)
    assert compare(partial, truck).max_scale <= compare(full, truck).max_scale < 1


def test_where_only_the_margin_stops_a_vehicle_the_search_is_refined():
    partial = Structure("TB-45", length_m=60, **DECK)
    coarse_limit = 2 * compare(partial, RODOTREM.scaled(2), NO_STUBS).max_scale
    heaviest, gained = heaviest_refined(partial, RODOTREM)
    result = compare(partial, heaviest, NO_STUBS)
    assert gained > 1.01
    assert result.governing.raised_by == pytest.approx(0.003)
    assert compare(partial, RODOTREM.scaled(1.15 * coarse_limit), NO_STUBS).outcome is Outcome.REVIEW

    rng = np.random.default_rng(14)
    beams = [near(rng, result.governing.beam) for _ in range(150)]
    beams = [beam for beam in beams if beam.length_m <= 60 and beam_fits(beam, partial.system, NO_STUBS.family)]
    assert len(beams) > 5
    assert {compare(completed(rng, partial, beam), heaviest, NO_STUBS).outcome for beam in beams} == {Outcome.PASS}


def test_a_members_neighbours_lie_within_the_ranges_and_its_step_of_length():
    ranges = NO_STUBS.family
    for member in members(ranges, None)[::37]:
        if member.shape.scheme == ANY_SHAPE or not beam_fits(member.beam, None, ranges):
            continue
        for neighbour in neighbours(member, None, reach=1.0):
            assert beam_fits(neighbour.beam, None if member.is_slab_only else System.GIRDER, ranges)
            assert neighbour.beam.length_m <= max(member.beam.length_m, LENGTHS_M[member.step]) + 1e-6


@pytest.mark.parametrize(
    ("changed", "is_within"),
    [
        ({"min_cantilever_m": 1.5, "max_span_m": 60}, True),
        ({"min_cantilever_m": 1.5, "max_cantilever_m": 9}, False),
        ({"min_gerber_span_m": 10}, False),
        ({"margin_scale": 2}, False),
    ],
)
def test_ranges_are_within_others_only_if_they_add_no_structure_and_no_margin(changed, is_within):
    assert FamilyRanges(**changed).are_within(FamilyRanges()) is is_within


def test_a_class_with_one_edition_presumes_none():
    assert "edition" not in codes(compare(Structure("TB-45", length_m=10), RODOTREM))


def test_class_36_needs_real_spans():
    result = compare(Structure("TB-36", length_m=40), RODOTREM)
    assert result.outcome is Outcome.REVIEW
    assert {"spans_m", "scheme", "system", "roadway_width_m"} <= set(result.missing)
    assert (
        compare(Structure("TB-36", scheme="simple", length_m=8, spans_m=(8,), **DECK), RODOTREM).outcome is Outcome.PASS
    )


def test_the_familys_weight_limit_passes():
    bridge = Structure("TB-30", length_m=25)
    assert compare(bridge, RODOTREM.scaled(compare(bridge, RODOTREM).max_scale)).outcome is Outcome.PASS


def test_the_weight_limit_holds_for_members_that_govern_only_with_lighter_axles():
    """At full weight a short span governs. Near the limit it is long spans, where the traffic does most of the work."""
    truck = Vehicle((73, *[97.4] * 6), (3.6, 7.36, 7.17, 1.6, 4.99, 1.53), 2.0, 1.0, 0.78)
    deck = {"deck_width_m": 7.53, "roadway_width_m": 5.0, "girders": 2, "girder_spacing_m": 4.99}
    partial = Structure("TB-24", "girder", "continuous", 75.56, skew_deg=0, radius_m=1e6, **deck)
    # The usual 5 kN/m² would by itself pull on a class 24 bearing as hard as the design load does.
    rules = Rules(traffic_kn_m2=4.5)
    lightened = truck.scaled(compare(partial, truck, rules).max_scale)
    for bridge in (partial, replace(partial, spans_m=(25.64, 49.92))):
        assert compare(bridge, lightened, rules).outcome is Outcome.PASS


def test_a_german_class_takes_the_foreign_margin_though_its_load_has_the_brazilian_form():
    slab = {"system": "slab", "length_m": 4, "roadway_width_m": 7}
    brazilian, german = (compare(Structure(name, **slab), RODOTREM).assumptions[-1] for name in ("TB-45", "DIN-45"))
    assert (brazilian.code, brazilian.values, german.values) == ("margin", {"percent": 2.0}, {"percent": 5.0})


def test_unknown_hinges_are_bounded_for_a_class_that_is_a_vehicle_alone():
    truck = Vehicle((60, *[101.5] * 8), (4.78, 1.32, 4.59, 1.6, 1.6, 5.36, 6.78, 1.23), 2.0, 0.84, 0.91)
    partial = Structure("LM3-3600/200/200", "slab", None, 27.6, (7.7, 7, 5, 7.9), (0, 0), None, 6.92, 4.59)
    full = compare(replace(partial, scheme="gerber", hinges_m=(9.77, 12.72, 20.71)), truck)
    assert compare(partial, truck, WIDE).live_ratio >= full.live_ratio


@pytest.mark.parametrize(
    ("bridge", "blank", "loads_kn", "spacings_m"),
    [
        (
            Structure("TB-30", "girder", "simple", 7.342, (2.376, 2, 2), (0.755, 0.211), (), 6.02, 5.45, None, 4, 1.92),
            "cantilevers",
            (58.8, *[82.6] * 6),
            (6.348, 5.436, 4.744, 1.518, 1.518, 2.854),
        ),
        (
            Structure("TB-36", "box", "continuous", 15.192, (5.022, 8.126), (1.478, 0.566), (), 12.52, 10.88),
            "spans",
            (75,) * 6,
            (2.881, 1.235, 1.235, 4.795, 3.166),
        ),
        (
            Structure(
                "TB-240", "composite_girder", "simple", 391.8, (191.8, 200), (0, 0), (), 8.25, 8.16, None, 4, 1.22
            ),
            "deck",
            (65.4, *[75.6] * 6),
            (4.8, 1.22, 6.59, 4.37, 1.5, 1.5),
        ),
    ],
    ids=["a narrow peak between cantilevers", "a cantilever on the short span", "a floored shear on an unknown deck"],
)
def test_bridges_far_from_the_usual_members_are_bounded(bridge, blank, loads_kn, spacings_m):
    truck = Vehicle(loads_kn, spacings_m, 2.0, 1.4, 1.0)
    full, partial = compare(bridge, truck), compare(blanked(bridge, blank), truck, WIDE)
    assert partial.live_ratio >= full.live_ratio
    assert partial.total_ratio >= full.total_ratio


def test_a_short_cantilever_on_the_shorter_of_two_continuous_spans_is_bounded():
    full = Structure("TB-24", "composite_girder", "continuous", 28.18, (12.02, 14.66), (1.5, 0), (), 4.28, 4.05)
    full = replace(full, girders=3, girder_spacing_m=1.52)
    truck = Vehicle((70.9, 83), (4.76,), 2.0, 1.35, 2.0)
    exact, bound = compare(full, truck), compare(blanked(full, "spans"), truck)
    assert bound.total_ratio >= exact.total_ratio
    assert bound.max_scale <= exact.max_scale


def test_a_short_span_with_a_little_length_to_spare_is_still_checked_between_tenth_points():
    partial = bridge_model(Structure("TB-45", scheme="simple", length_m=3.05, spans_m=(3,), **DECK), Rules())
    assert partial.beams_margin < 0.01
    assert any(x_m == pytest.approx(3 * 14 / 30) for x_m in partial.sections.x_m)


def test_it_fails_only_where_the_best_member_fails():
    crane = Vehicle((240,) * 6, (1.4,) * 5)
    assert compare(Structure("TB-24", length_m=30), crane).outcome is Outcome.FAIL
    assert compare(Structure("TB-24", length_m=30), RODOTREM).outcome is Outcome.REVIEW
    assert compare(Structure("TB-12", scheme="simple", length_m=30, spans_m=(30,)), RODOTREM).outcome is Outcome.FAIL


def test_it_does_not_fail_where_a_longer_member_does_better_than_the_shortest():
    truck = Vehicle((60, *[102] * 8), (4.78, 1.32, 4.59, 1.6, 1.6, 5.36, 6.78, 1.23), 2.0, 0.84, 0.91)
    partial = Structure("DIN-30/30", "girder", "simple", 27.8, None, None, None, 5.71, 4.04, None, 5, 1.42)
    eight_metres = compare(replace(partial, length_m=8, spans_m=(8,)), truck)
    assert (eight_metres.outcome, compare(partial, truck).outcome) == (Outcome.PASS, Outcome.REVIEW)


def searched_beams(structure, rules):
    family = bridge_model(structure, rules).family
    found = members(family.traits.ranges, family.traits.span_range_m)
    return [member.beam for member in found if member.step <= family.step and family.kinds[kind_of(member)]]


@pytest.mark.parametrize(("system", "continuous_from_m"), [("girder", 10), ("slab", 5), (None, 5)])
def test_only_structures_that_get_built_are_searched(system, continuous_from_m):
    beams = searched_beams(Structure("TB-45", system, length_m=150), Rules())
    gerbers = [beam for beam in beams if set(beam.hinges_m) - set(beam.supports_m)]
    continuous = [beam for beam in beams if len(beam.spans_m) > 1 and not beam.hinges_m]
    ends = [
        (beam.cantilevers_m[end], beam.spans_m[end]) for beam in beams for end in (0, -1) if beam.cantilevers_m[end]
    ]

    assert min(min(beam.spans_m) for beam in gerbers) == pytest.approx(15)
    assert min(min(beam.spans_m) for beam in continuous) == pytest.approx(continuous_from_m)
    assert max(max(beam.spans_m) for beam in beams if beam.stiffness) == pytest.approx(12)
    assert min(span_m for _, span_m in ends) == pytest.approx(10)
    assert max(length_m for length_m, _ in ends) == pytest.approx(7.5)
    assert max(length_m / span_m for length_m, span_m in ends) == pytest.approx(0.3)


def test_the_ranges_are_printed_where_they_narrow_the_search():
    narrowing = {"gerber_spans", "continuous_girders", "cantilever_sizes"}
    assert narrowing <= codes(compare(Structure("TB-45", length_m=10), RODOTREM))
    assert not narrowing & codes(compare(Structure("TB-45", length_m=10), RODOTREM, WIDE))
    short_spans = Structure("TB-45", spans_m=(8, 8), **DECK)
    assert {"gerber_spans", "cantilever_sizes"} <= codes(compare(short_spans, RODOTREM))


@pytest.mark.parametrize(
    "recorded",
    [
        {"scheme": "gerber", "length_m": 15, "spans_m": (5, 5, 5), "cantilevers_m": (0, 0), "hinges_m": (6.5, 8.5)},
        {"scheme": "continuous", "length_m": 10, "spans_m": (5, 5), "cantilevers_m": (0, 0)},
        {"scheme": "simple", "length_m": 6.4, "spans_m": (4,), "cantilevers_m": (1.2, 1.2)},
    ],
    ids=["short Gerber spans", "short continuous girders", "cantilevers on a short span"],
)
def test_what_is_recorded_counts_outside_the_ranges(recorded):
    full = Structure("TB-45", **recorded, **DECK)
    partial = replace(full, spans_m=None, hinges_m=None)
    assert compare(partial, RODOTREM).live_ratio >= compare(full, RODOTREM).live_ratio


def test_an_unknown_length_covers_every_length():
    unknown = compare(Structure("TB-45"), RODOTREM)
    assert "length_m" in unknown.missing
    assert all(unknown.live_ratio >= compare(Structure("TB-45", length_m=m), RODOTREM).live_ratio for m in (20, 900))


def test_a_presumed_span_range_narrows_the_family():
    bridge = Structure("TB-45", length_m=900)
    assert compare(bridge, RODOTREM, NO_STUBS).outcome is Outcome.REVIEW
    assert compare(replace(bridge, span_range_m=(10, 30), scheme="simple"), RODOTREM, NO_STUBS).outcome is Outcome.PASS


@pytest.mark.parametrize("fields", [{"system": "arch"}, {"system": "timber"}, {"skew_deg": 65}, {"radius_m": 30}])
def test_what_is_not_a_line_beam_is_bounded_and_never_failed(fields):
    bridge = Structure("TB-24", scheme="simple", length_m=30, spans_m=(30,), **DECK | fields)
    result = compare(bridge, RODOTREM.scaled(3))
    assert (result.outcome, result.governing.dead) == (Outcome.REVIEW, 0)
    assert codes(result) & {"any_shape", "skew", "curve"}
    assert compare(replace(bridge, design_class="TB-45"), Vehicle((60, 100), (4,))).outcome is Outcome.PASS


def test_spans_that_do_not_fill_the_length_leave_the_rest_unknown():
    short = Structure("TB-36", scheme="simple", length_m=8, spans_m=(8,), cantilevers_m=(0, 0), **DECK)
    result = compare(replace(short, length_m=60), RODOTREM)
    assert compare(short, RODOTREM).outcome is Outcome.PASS
    assert (result.outcome, result.missing) == (Outcome.REVIEW, ("spans_m",))
    assert "length_mismatch" in codes(result)


def test_a_recorded_cantilever_beyond_the_ranges_is_still_covered():
    full = Structure("TB-45", scheme="simple", length_m=54, spans_m=(30,), cantilevers_m=(24, 0), **DECK)
    assert compare(replace(full, spans_m=None), RODOTREM).live_ratio >= compare(full, RODOTREM).live_ratio > 1.03


def test_a_family_gives_no_weight_limit_where_the_traffic_alone_overloads_a_member():
    full = Structure("TB-24", "box", "continuous", 40, (15, 25), (0, 0), roadway_width_m=15)
    assert compare(full, RODOTREM).max_scale == compare(replace(full, spans_m=None), RODOTREM).max_scale == 0


def test_hinges_that_make_a_mechanism_are_refused():
    with pytest.raises(UnstableModelError):
        compare(Structure("TB-45", scheme="gerber", length_m=20, spans_m=(20,), hinges_m=(10,), **DECK), RODOTREM)
