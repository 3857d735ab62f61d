"""Records and vehicles that would pass if they were taken at their word, or one piece at a time."""

import random

import pytest
from django.utils import translation

from analysis import InputError, Structure, Vehicle, compare
from permits.engine import assess
from permits.engine.decision import trip_assumptions
from permits.engine.findings import RANK
from permits.engine.vehicles import parse_vehicle
from permits.office.forms.vehicle import VehicleForm, initial_of
from tests.permits.checks.cases import ESCORTED, bridge, finding, of, trip, vehicle

approx = pytest.approx
NO_GIRDERS = {"girders": None, "girder_spacing_m": None}
GRADED = {"inspected_on": "2025-12-01"}
MODULAR = {
    "axle_loads_t": [6, 10, 10, *[11.5] * 12],
    "spacings_m": [3.8, 1.4, 4.5, *[1.5] * 11],
    "width_m": 3.0,
    "gauge_m": 1.8,
    "tyres": [2, 4, 4, *[8] * 12],
    "cargo": "indivisible",
}


def codes(notes):
    return [note.code for note in notes]


def in_units(*units, **common):
    return bridge(units=list(units), **common)


@pytest.mark.parametrize("terms", [{}, ESCORTED], ids=["period", "escorted"])
@pytest.mark.parametrize("spans_m", [(14, 14), (9, 22), (16, 12, 16)])
def test_simple_spans_fare_the_same_as_one_unit_or_as_many(spans_m, terms):
    rodotrem = trip("rt-74-20", **terms)
    whole = assess(rodotrem, bridge(design_class="TB-36", spans_m=list(spans_m)))
    split = assess(rodotrem, in_units(*({"spans_m": [span_m]} for span_m in spans_m), design_class="TB-36"))
    assert whole.verdict != "pass"
    assert (split.verdict, split.max_gross_t) == (whole.verdict, whole.max_gross_t)
    assert (split.live_ratio, split.total_ratio) == approx((whole.live_ratio, whole.total_ratio))
    assert split.conditions == whole.conditions


def test_fill_carries_a_load_across_the_joint_between_units():
    buried = {"fill_depth_m": 1.1, "roadway_width_m": 7.2, "deck_width_m": 8.6}
    whole = assess(trip("rt-74-20"), bridge(spans_m=[10, 10], **buried))
    split = assess(trip("rt-74-20"), in_units({"spans_m": [10]}, {"spans_m": [10]}, **buried))
    assert (whole.verdict, split.verdict) == ("review", "review")


def test_a_row_of_arches_is_bounded_as_one_however_it_is_recorded():
    whole = assess(trip("rt-74-20"), bridge(system="arch", spans_m=[7, 7, 7]))
    split = assess(trip("rt-74-20"), in_units(*[{"spans_m": [7]}] * 3, system="arch"))
    assert (whole.verdict, split.verdict) == ("review", "review")
    assert split.live_ratio >= whole.live_ratio
    assert any(each.code == "row" and each.stops for each in split.findings)


def test_a_skew_raises_the_pier_between_units_as_any_other():
    whole = assess(trip("rt-74-20"), bridge(spans_m=[14, 14], skew_deg=45))
    split = assess(trip("rt-74-20"), in_units({"spans_m": [14]}, {"spans_m": [14]}, skew_deg=45))
    assert split.live_ratio == approx(whole.live_ratio)


def test_the_pier_takes_an_axle_on_each_unit():
    """Two axles of 100 kN, 16 m apart, put 120 kN on the pier of 20 + 20 m. The impact there is 1.26."""
    axles = trip({"axle_loads_kn": [100, 100], "spacings_m": [16]}, "weight_tolerance=0", "traffic_kn_m2=0")
    pier = finding(assess(axles, in_units({}, {}, system="box", **NO_GIRDERS)), "shared_pier")
    assert pier.values["permit"] == approx(120 * 1.26)


@pytest.mark.parametrize("classes", [("TB-36", "TB-45"), ("TB-45", "TB-36")])
def test_a_pier_between_two_classes_is_held_to_the_weaker(classes):
    units = [{"spans_m": [14], "design_class": name} for name in classes]
    mixed = assess(trip("rt-74-20"), in_units(*units))
    weaker = assess(trip("rt-74-20"), bridge(design_class="TB-36", spans_m=[14, 14]))
    assert (mixed.verdict, mixed.live_ratio) == (weaker.verdict, approx(weaker.live_ratio))


@pytest.mark.parametrize(
    "vague",
    [
        {"spans_m": None, "length_m": 14},
        {"cantilevers_m": None},
        {"spans_m": [13.2], "cantilevers_m": [0.4, 0.4]},
        {"system": "arch", **NO_GIRDERS},
        {"roadway_width_m": None, **NO_GIRDERS},
    ],
)
def test_no_vaguer_unit_hides_the_pier(vague):
    units = [{"spans_m": [14]} | vague] * 2
    result = assess(trip("rt-74-20"), in_units(*units, design_class="TB-36"))
    assert {outcome for outcome, _ in of(result, "shared_pier")} <= {"review", "fail"}
    assert [code for _, code in of(result, "shared_pier")].count("effect") == 2


def test_a_gerber_beam_split_at_its_half_joints_fares_no_better():
    gerber = bridge(scheme="gerber", spans_m=[24, 32, 24], hinges_m=[30, 50], **GRADED)
    anchors = [{"spans_m": [24], "cantilevers_m": ends_m} for ends_m in ([0, 6], [6, 0])]
    units = (anchors[0], {"spans_m": [20]}, anchors[1])
    whole, split = (assess(trip("rt-74-20"), record) for record in (gerber, in_units(*units, **GRADED)))
    assert RANK[split.verdict] >= RANK[whole.verdict] and split.live_ratio >= whole.live_ratio - 1e-9
    assert of(assess(trip("3c"), in_units(*units)), "condition") == [("review", "half_joints")]


def test_a_light_truck_passes_a_bridge_of_several_units():
    units = ({}, {"scheme": "continuous", "spans_m": [25, 30]}, {"spans_m": None, "length_m": 18})
    assert assess(trip("3c"), in_units(*units)).verdict == "pass"


WIDE = {"design_class": "TB-36", "roadway_width_m": 11.6, "deck_width_m": 12.4, "girder_spacing_m": 6.0}


def test_a_widened_deck_has_the_design_effects_of_the_old_one_and_the_permit_effects_of_the_new():
    old = assess(trip(), bridge(**WIDE | {"roadway_width_m": 8.2}))
    new = assess(trip(), bridge(**WIDE))
    widened = assess(trip(), bridge(**WIDE, design_roadway_width_m=8.2))
    assert widened.peaks["sagging"] == {
        "permit": new.peaks["sagging"]["permit"],
        "design": old.peaks["sagging"]["design"],
    }
    assert (new.verdict, widened.verdict) == ("pass", "fail")
    assert "not_widened" in codes(new.assumptions) and "not_widened" not in codes(widened.assumptions)


SIZES = {"slab_thickness_m": 0.2, "girder_depth_m": 1.6, "web_thickness_m": 0.4, "cross_beams": 2}
SIZES |= {"cross_beam_depth_m": 1.2, "cross_beam_width_m": 0.25}


@pytest.mark.parametrize(
    "path",
    [{"spans_m": None, "length_m": 20}, NO_GIRDERS, {"system": "truss"}, {"skew_deg": 35, "details": {"deck": SIZES}}],
    ids=["family", "decks", "bound", "grillage"],
)
def test_widening_counts_on_every_path(path):
    as_built, widened = (assess(trip("3s3"), bridge(**WIDE | path, design_roadway_width_m=m)) for m in (11.6, 7.2))
    assert widened.live_ratio > 1.1 * as_built.live_ratio and widened.verdict != "pass"


def test_a_roadway_that_was_narrowed_earns_nothing():
    assert assess(trip(), bridge(design_roadway_width_m=10)).live_ratio == assess(trip(), bridge()).live_ratio


@pytest.mark.parametrize("sign", [{"year_built": 1968}, {"girder_spacing_m": 5.0}, {"year_built": 1968, **NO_GIRDERS}])
def test_a_suspected_widening_is_a_review_that_names_the_field(sign):
    result = assess(trip(), bridge(**WIDE | sign))
    assert ("review", "may_be_widened") in of(result, "comparison") and "design_roadway_width_m" in result.missing
    settled = assess(trip(), bridge(**WIDE | sign, design_roadway_width_m=11.6))
    assert ("review", "may_be_widened") not in of(settled, "comparison")


@pytest.mark.parametrize(
    "record",
    [
        {"year_built": 1968, "year_strengthened": 1980},
        {"year_built": 1968, "girders": 5, "girder_spacing_m": 2.6},
        {"year_built": 1968, "roadway_width_m": None, "deck_width_m": None, **NO_GIRDERS},
    ],
)
def test_what_suggests_no_widening(record):
    assert "may_be_widened" not in codes(assess(trip(), bridge(**WIDE | record)).findings)


@pytest.mark.parametrize(("dead_load_kn_m", "is_a_deck"), [(12, False), (120, True), (380, True), (1200, False)])
def test_a_dead_load_that_is_no_deck_is_a_review(dead_load_kn_m, is_a_deck):
    result = assess(trip("3c"), bridge(dead_load_kn_m=dead_load_kn_m))
    assert of(result, "record") == ([] if is_a_deck else [("review", "dead_load")])


def test_dead_load_is_credited_up_to_26_kn_m2():
    totals = [
        assess(trip("rt-74-20"), bridge(dead_load_kn_m=kn_m)).comparisons[0].governing.dead for kn_m in (130, 260, 380)
    ]
    assert totals[1:] == approx([2 * totals[0]] * 2)


@pytest.mark.parametrize(("live_ratio", "outcome"), [(1.11, "pass"), (1.13, "review")])
def test_no_dead_load_passes_a_live_ratio_over_the_cap(live_ratio, outcome):
    """On a roadway of 3 m the design vehicle, made heavier, exceeds its own effects by nearly that much."""
    heavy_deck = Structure("TB-45", "box", "simple", 6, (6,), deck_width_m=100, roadway_width_m=3)
    result = compare(heavy_deck, Vehicle((150 * live_ratio,) * 3, (1.5, 1.5)))
    assert result.live_ratio == approx(live_ratio, abs=0.005) and result.outcome == outcome


@pytest.mark.parametrize(("width_m", "gauge_m", "credited_m"), [(2.6, 2.5, 2.0), (2.6, 1.8, 1.8), (3.2, 3.0, 2.6)])
def test_a_gauge_counts_only_as_far_as_the_width_has_room(width_m, gauge_m, credited_m):
    declared, credited = (trip(vehicle(width_m=width_m, gauge_m=each_m)) for each_m in (gauge_m, credited_m))
    assert assess(declared, bridge()).live_ratio == assess(credited, bridge()).live_ratio
    assert ("gauge" in codes(trip_assumptions(declared))) == (credited_m < gauge_m)


AXLE_LINES = MODULAR | {"wheel_offsets_m": [-1.25, -0.55, 0.55, 1.25]}


def test_outer_wheels_keep_a_trailer_from_the_kerb():
    """On 8.2 m its centre stands 4.1 − 0.5 − 1.25 m off the line, and by its gauge alone 4.1 − 0.5 − 0.9 m."""
    by_wheels, by_gauge = (assess(trip(spec, "traffic_kn_m2=0"), bridge()) for spec in (AXLE_LINES, MODULAR))
    ratio = by_wheels.peaks["sagging"]["permit"] / by_gauge.peaks["sagging"]["permit"]
    assert ratio == approx((0.5 + 2.35 / 5.2) / (0.5 + 2.7 / 5.2), rel=1e-4)


def test_the_editor_keeps_the_wheels():
    spec = parse_vehicle(AXLE_LINES)
    blank = VehicleForm(initial=initial_of(spec, "trailer"))
    form = VehicleForm({field.name: field.value() for field in blank})
    form.is_valid()
    assert form.cleaned_data["wheel_offsets_m"] == AXLE_LINES["wheel_offsets_m"]


def test_a_grillage_takes_the_wheels_too():
    skew = bridge(skew_deg=35, details={"deck": SIZES})
    specs = (MODULAR | {"tyres": [4] * 15, "wheel_offsets_m": [-0.9, 0.9]}, MODULAR, AXLE_LINES)
    as_a_pair, by_gauge, by_wheels = (assess(trip(spec), skew).comparisons[0] for spec in specs)
    assert by_wheels.governing.method == "grillage" and abs(by_wheels.governing.centre_m) == approx(2.35)
    assert by_wheels.live_ratio < by_gauge.live_ratio == approx(as_a_pair.live_ratio)


@pytest.mark.parametrize(
    ("offsets_m", "says"),
    [
        ([-1.25, -0.55, 0.6, 1.25], "both sides"),
        ([-1.2, 0, 1.2], "each of 8 tyres"),
        ([-1.45, -0.35, 0.35, 1.45], "do not fit"),
        ([-1.25, -0.85, 0.85, 1.25], "gauge of 2.1 m"),
    ],
)
def test_wheels_that_contradict_the_vehicle_are_refused(offsets_m, says):
    with pytest.raises(InputError, match=says):
        trip(MODULAR | {"wheel_offsets_m": offsets_m})


def test_a_rated_bridge_with_no_class_still_has_its_pier_and_its_fill_checked():
    rated = {"design_class": None, "ratings": [{"vehicle": "TB-36", "factor": 1.0, "level": "inventory"}]}
    split = assess(trip("rt-74-20"), in_units({"spans_m": [14]}, {"spans_m": [14]}, **rated))
    assert of(split, "shared_pier") == [("review", "effect")] * 2
    assert of(assess(trip(MODULAR), bridge(**CULVERT | rated, fill_depth_m=5)), "fill") == [("review", "pressure")]


BOX = {"system": "box", "scheme": "continuous", "spans_m": [36, 36], "length_m": 72, **NO_GIRDERS}


@pytest.mark.parametrize(
    "change",
    [
        *({field: None} for field in ("spans_m", "scheme", "system", "roadway_width_m", "design_class", "condition")),
        {"condition": 2},
        {"radius_m": 60},
        {"skew_deg": 40},
        {"fill_depth_m": 2},
        {"design_class": "TB-24"},
        {"length_m": None, "units": [{}, {}]},
    ],
    ids=str,
)
def test_loads_are_kept_apart_however_vague_or_poor_the_bridge(change):
    escorted = trip(**ESCORTED)
    (gap,) = assess(escorted, bridge(**BOX)).conditions
    conditions = assess(escorted, bridge(**BOX | change)).conditions
    assert gap.code == "gap"
    assert conditions == [gap] or {"alone", "one_at_a_time"} & set(codes(conditions))


def test_a_blank_class_takes_the_strictest_conditions():
    result = assess(trip(**ESCORTED), bridge(design_class=None))
    assert codes(result.conditions) == ["alone", "centre_line", "crawl"]


def test_the_weight_that_is_offered_passes_on_incomplete_decks():
    chance = random.Random(14)
    offered = 0
    for _ in range(25):
        record = bridge(
            design_class=chance.choice(["TB-24", "TB-36"]),
            system=chance.choice(["slab", "girder", None]),
            spans_m=[chance.randint(8, 30)],
            roadway_width_m=chance.choice([None, 7.2]),
            deck_width_m=None,
            **NO_GIRDERS,
        )
        if limit_t := assess(trip(), record).max_gross_t:
            offered += 1
            assert assess(trip().with_gross_t(limit_t), record).verdict == "pass"
    assert offered > 10


def test_half_joints_get_no_credit_for_dead_load():
    beam = {"system": "box", "spans_m": [24, 34, 24], **NO_GIRDERS, **GRADED}
    recorded = bridge(**beam, scheme="gerber", hinges_m=[31, 51])
    at_full_weight = assess(trip("rt-74-20"), recorded)
    assert at_full_weight.live_ratio > 1 and at_full_weight.total_ratio < 1.03 and at_full_weight.verdict == "review"
    at_limit = assess(trip("rt-74-20").with_gross_t(at_full_weight.max_gross_t), recorded)
    assert at_limit.verdict == "pass" and at_limit.live_ratio <= 1
    assert "no_half_joints" in codes(assess(trip("rt-74-20"), bridge(**beam, scheme=None)).assumptions)


CULVERT = dict.fromkeys(("scheme", "spans_m", "cantilevers_m", "deck_width_m", "roadway_width_m"))
CULVERT |= {"system": "culvert", "length_m": 1.8, **NO_GIRDERS}


@pytest.mark.parametrize(("depth_m", "verdict"), [(0, "pass"), (0.8, "pass"), (5, "review"), (None, "review")])
def test_under_fill_a_long_trailer_counts_whole(depth_m, verdict):
    result = assess(trip(MODULAR), bridge(**CULVERT, fill_depth_m=depth_m))
    assert result.verdict == verdict
    if verdict == "review":
        assert result.reason.check == "fill" and result.live_ratio > 1.3
        assert assess(trip(MODULAR).with_gross_t(result.max_gross_t), result.bridge).verdict == "pass"


def test_the_pressure_under_fill_by_hand():
    """At 2 m a wheel reaches 4 m. One axle of 100 kN with its wheels 1 m to each side gives 100 / 4 × 0.75 / 4."""
    axle = trip({"axle_loads_kn": [100]}, "weight_tolerance=0", "traffic_kn_m2=0")
    found = finding(assess(axle, bridge(**CULVERT | {"length_m": 0.5}, fill_depth_m=2)), "fill")
    assert found.values["permit_kn_m2"] == approx(100 / 4 * 0.75 / 4, rel=0.035)


@pytest.mark.parametrize("name", ["3c", "3s3", "bitrem-57", "rt-74-25"])
def test_a_legal_truck_clears_a_class_45_culvert_at_any_depth(name):
    assert of(assess(trip(name), bridge(**CULVERT)), "fill") == [("pass", "pressure")]


@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_every_new_finding_reads_as_a_sentence(language):
    records = (in_units({}, {}), bridge(**CULVERT), bridge(**WIDE, year_built=1968), bridge(dead_load_kn_m=1200))
    with translation.override(language):
        for record in records:
            result = assess(trip(MODULAR, **ESCORTED), record)
            for said in (*result.findings, *result.assumptions, *result.conditions):
                assert said.message.endswith(".") and "{" not in said.message
