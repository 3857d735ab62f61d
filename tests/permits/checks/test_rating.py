"""A load rating as the basis of a verdict. The bridges are synthetic."""

import random
from dataclasses import replace

import pytest
from django.utils import translation

from permits.drawings.envelopes import unit_plots
from permits.engine import Inputs, assess, decide
from permits.engine.findings import RANK
from permits.engine.policies import policy_from_dict
from permits.engine.rulings import Ruling, bridge_state
from tests.permits.checks.cases import DAY, ESCORTED, bridge, documented, inputs, of, trip, vehicle

EXACT = ("weight_tolerance=0", "axle_tolerance=0")
SINGLE = {"permit": "single_trip"}
HS20 = {"axle_loads_kn": [35.6, 142.3, 142.3], "spacings_m": [4.27, 4.27], "gauge_m": 1.83}
SEMI = {
    "axle_loads_t": [5.4, 7.7, 7.7, 7.7, 7.7],
    "spacings_m": [4.6, 1.3, 9.8, 1.3],
    "width_m": 2.55,
    "height_m": 4.1,
    "gauge_m": 1.83,
}
NO_SPANS = {"spans_m": None, "cantilevers_m": None, "length_m": 20}


def rating(factor, vehicle="HS20", level="operating", **more):
    return {"vehicle": vehicle, "factor": factor, "level": level, **more}


def rated(*ratings, **changes):
    return bridge(ratings=[each if isinstance(each, dict) else rating(each) for each in ratings], **changes)


def us(spec=SEMI, *sets, **terms):
    return trip(spec, *sets, policy="us-federal", **terms)


def girders(result):
    return next(item for item in result.findings if item.check == "rating" and "live_ratio" in item.values)


def notes(result):
    return {note.code for note in result.assumptions}


def test_the_rating_vehicle_itself_just_passes_a_factor_of_one():
    result = assess(us(HS20, *EXACT, **SINGLE), rated(1.0))
    assert (result.verdict, result.basis, result.live_ratio) == ("pass", "rating", pytest.approx(1.0))
    assert assess(us(HS20, *EXACT, **SINGLE), rated(0.99)).verdict == "fail"


@pytest.mark.parametrize(
    ("name", "moment_knm"),
    [
        # W (L/2 − e)² / L less the front axle's moment, on 20 m; with impact, and HL-93's lane load without it.
        ("HS20", (320.2 * 9.288**2 / 20 - 35.6 * 4.27) * (1 + 15.24 / 58.1)),
        ("HL-93", (325 * 9.272**2 / 20 - 35 * 4.3) * 1.33 + 9.3 * 20**2 / 8),
    ],
)
def test_a_rating_allows_one_lanes_moment_times_its_factor(name, moment_knm):
    result = assess(us(), rated(rating(1.5, name)))
    assert result.peaks["sagging"]["design"] == pytest.approx(1.5 * moment_knm, rel=0.005)


def test_a_brazilian_rating_meets_the_vehicle_amid_the_traffic_as_its_class_does():
    by_class = assess(trip(**SINGLE), bridge())
    by_rating = assess(trip(**SINGLE), rated(rating(1.25, "TB-45"), design_class=None))
    assert by_rating.live_ratio == pytest.approx(by_class.live_ratio / 1.25)


@pytest.mark.parametrize("changes", [{}, NO_SPANS])
def test_a_low_rating_stops_a_legal_truck_whatever_the_class(changes):
    assert decide(inputs(us(), bridge(design_class="HS25", **changes))).decision == "not_required"
    record = rated(14 / 32.4, design_class="HS25", **changes)
    decision = decide(inputs(us(), record))
    assert (decision.decision, decision.bridges[0].basis) == ("deny", "rating")
    assert decide(inputs(us().with_gross_t(decision.max_gross_t), record)).decision == "not_required"


def test_a_legal_truck_is_referred_where_a_bound_cannot_prove_the_excess():
    assert decide(inputs(us(), rated(0.4, system="truss", length_m=20))).decision == "refer"


@pytest.mark.parametrize("design_class", ["H15", None])
def test_a_high_rating_clears_what_the_class_does_not(design_class):
    assert assess(us(), bridge(design_class=design_class)).stops
    result = assess(us(), rated(2.0, design_class=design_class))
    assert (result.verdict, result.basis, result.missing, result.class_needed) == ("pass", "rating", [], None)
    assert ("rating_slab" in notes(result)) == (design_class is None)


@pytest.mark.parametrize("design_class", ["HS20", None])
def test_a_rating_does_not_raise_what_the_slab_takes_on_one_axle(design_class):
    heavy_axle = {"axle_loads_kn": [50, 160], "spacings_m": [5]}
    result = assess(us(heavy_axle, *EXACT, **SINGLE), rated(3.0, design_class=design_class))
    assert [(stop.check, stop.code, stop.values["limit_kn"]) for stop in result.stops] == [("rating", "axle", 142.3)]


def test_a_factor_of_zero_carries_nothing():
    result = assess(us(), rated(0))
    assert (result.effective, result.max_gross_t) == ("fail", None)


@pytest.mark.parametrize(
    ("ratings", "sets", "terms", "outcome"),
    [
        ([rating(1.1), rating(0.9, level="inventory")], (), SINGLE, "pass"),
        ([rating(1.1), rating(0.9, level="inventory")], (), {}, "review"),
        ([rating(1.1), rating(0.9, level="inventory")], ("period_level=operating",), {}, "pass"),
        ([rating(1.7), rating(1.01, level="inventory")], (), {}, "pass"),
        ([rating(0.9), rating(0.5, level="inventory")], (), {}, "fail"),
        ([rating(1.7)], (), {}, "pass"),  # 60 % of it is 1.02
        ([rating(1.6)], (), {}, "review"),
        ([rating(1.01, level="inventory")], (), SINGLE, "pass"),
        ([rating(0.9, level="inventory")], (), SINGLE, "review"),
    ],
)
def test_a_period_permit_is_held_to_the_inventory_level(ratings, sets, terms, outcome):
    assert girders(assess(us(HS20, *EXACT, *sets, **terms), rated(*ratings))).outcome == outcome


@pytest.mark.parametrize(
    ("given", "changes", "why"),
    [
        ({"grade": 4}, {"condition": 3}, "worse_grade"),
        ({"grade": 3}, {"condition": 3}, None),
        ({"grade": 5}, {"condition": 4}, None),
        ({}, {"condition": 3}, "worse_grade"),
        ({"rated_on": "2020-01-01"}, {"condition": 3, "inspected_on": "2024-01-01"}, "worse_grade"),
        ({"rated_on": "2024-02-01"}, {"condition": 3, "inspected_on": "2024-01-01"}, None),
        ({"rated_on": "2001-01-01"}, {"year_built": 2010}, "rebuilt"),
        ({"method": "none"}, {}, "no_analysis"),
        ({"method": "judgement"}, {}, "judgement"),
    ],
)
def test_a_doubtful_rating_clears_nothing_and_still_stops(given, changes, why):
    result = assess(us(HS20, *EXACT, **SINGLE), rated(rating(2.0, **given), design_class=None, **changes))
    doubts = [item.values["why"] for item in result.findings if item.code == "doubtful"]
    assert (result.verdict, doubts) == (("review", [f"rating_{why}"]) if why else ("pass", []))
    assert assess(us(), rated(rating(0.4, **given), **changes)).effective == "fail"


def test_the_class_does_not_clear_a_bridge_that_has_decayed_since_its_rating():
    assert assess(trip("2c"), bridge(condition=3)).verdict == "pass"
    assert assess(trip("2c"), rated(rating(2.0, grade=5), condition=3)).verdict == "review"


def test_ratings_that_contradict_each_other_are_a_review():
    assert assess(trip("2c"), rated(rating(2.0), rating(3.0, level="inventory"))).verdict == "review"


@pytest.mark.parametrize(("low_on", "verdict"), [("2010-01-01", "pass"), ("2024-01-01", "fail"), (None, "fail")])
def test_only_a_later_rating_supersedes_a_low_one(low_on, verdict):
    record = rated(rating(0.4, rated_on=low_on), rating(1.5, "HL-93", rated_on="2020-01-01"))
    assert assess(us(), record).verdict == verdict


def test_a_policy_from_before_ratings_lets_them_stop_but_not_clear():
    stored = {key: value for key, value in us().policy.as_dict().items() if key != "rating"}
    earlier = replace(us(), policy=policy_from_dict(stored))
    assert assess(earlier, rated(2.0, design_class=None)).verdict == "review"
    assert assess(earlier, rated(0.4)).verdict == "fail"


def test_traffic_follows_the_vehicle_only_on_long_or_continuous_spans():
    long_span = rated(2.0, spans_m=[80])
    moment_knm = assess(us(HS20, *EXACT, **SINGLE), long_span).peaks["sagging"]["permit"] / (1 + 15.24 / 118.1)
    # The truck, and 2.92 kN/m outside the 11.54 m that it occupies at midspan.
    of_the_truck_knm = 320.2 * 39.288**2 / 80 - 35.6 * 4.27
    assert moment_knm == pytest.approx(of_the_truck_knm + 2.92 * (40 - 5.77) ** 2 / 2, rel=0.005)
    assert "rating_own_lane" in notes(assess(us(), rated(2.0, spans_m=[20, 20], scheme="continuous")))
    assert "rating_own_lane" not in notes(assess(us(), rated(2.0)))


def test_narrow_wheels_count_for_more():
    narrow = assess(us(HS20 | {"gauge_m": 1.5}, *EXACT, **SINGLE), rated(1.0))
    assert narrow.live_ratio == pytest.approx(1.83 / 1.5)


def test_an_escort_gains_the_impact_by_crawling():
    result = assess(us(HS20, *EXACT, **ESCORTED), rated(0.85, design_class=None))
    assert (girders(result).outcome, girders(result).conditions[-1]) == ("conditional", "crawl")


def test_capacity_overrides_a_rating_only_as_far_as_it_reaches():
    def result(**changes):
        record = documented("carrapato", "capacity", ratings=[rating(0.9, "TB-36")], **changes)
        return assess(trip(**SINGLE), record)

    assert girders(result(details=None)).stops
    assert girders(result()).overridden_by == "capacity"
    whole = documented("carrapato", "capacity").units[0].details
    without_piers = result(details={kind: data for kind, data in whole.items() if kind != "piers"})
    assert [stop.values["effect"] for stop in without_piers.stops if "effect" in stop.values] == ["reaction"]


def test_a_ruling_overrides_a_rating_and_lapses_with_it():
    record = rated(0.8)
    terms = ("period", (), ("rating",), DAY, None, bridge_state(record), "Engineer")
    rulings = [Ruling("EVE 7", record.code, "study", vehicle(), *terms)]
    result = assess(trip(), record, rulings=rulings)
    assert (result.verdict, result.basis) == ("pass", "ruling")
    assert of(assess(trip(), rated(0.7), rulings=rulings), "ruling") == [("pass", "lapsed")]


@pytest.mark.parametrize("seed", range(12))
def test_worse_never_looks_better_and_the_weight_that_would_pass_does(seed):
    draw = random.Random(seed)
    spans_m = [round(draw.uniform(6, 45), 1) for _ in range(draw.randint(1, 3))]
    shape = {"spans_m": spans_m, "scheme": draw.choice(["simple", "continuous"]), "design_class": None}
    name = draw.choice(["HS20", "HL-93", "TB-45"])
    factor = round(draw.uniform(0.6, 1.3), 2)
    asked = trip(draw.choice(["3s3", "rt-74-20", "prancha-96"]), **draw.choice([{}, SINGLE, ESCORTED]))

    record = rated(rating(factor, name), **shape)
    result = assess(asked, record)
    assert RANK[assess(asked, rated(rating(0.8 * factor, name), **shape)).verdict] >= RANK[result.verdict]
    assert RANK[assess(asked, replace(record, condition=3)).verdict] >= RANK[result.verdict]
    if result.max_gross_t:
        assert not assess(asked.with_gross_t(result.max_gross_t), record).stops


def test_a_rated_decision_is_stored_whole_and_reads_in_both_languages():
    asked = inputs(us(), rated(rating(0.4, source="Report {7}", rated_on="2020-01-01")))
    decision = decide(Inputs.from_dict(asked.as_dict()))
    assert decision.as_stored()["bridges"][0]["basis"] == "rating"
    for language, words in (("en", "Rated HS20 × 0.4 (operating level)"), ("pt-br", "HS20 × 0,4 (nível de operação)")):
        with translation.override(language):
            assert words in decision.bridges[0].reason.message and "Report {7}" in decision.bridges[0].reason.message


@pytest.mark.parametrize(
    ("record", "basis"),
    [
        (bridge(), "design_load"),
        (bridge(design_class="TB-24"), "design_load"),
        (bridge(design_class=None), None),
        (bridge(relation="over"), None),
        (bridge(units=[{"design_class": None}, {}]), "design_load"),
        (documented("carrapato", "capacity"), "capacity"),
    ],
)
def test_a_verdict_names_its_basis(record, basis):
    assert assess(trip(**SINGLE), record).as_stored()["basis"] == basis


def test_a_deck_with_stub_ends_is_not_said_to_lift():
    result = assess(us(), rated(0.4, cantilevers_m=[0.5, 0.5]))
    assert result.verdict == "fail" and ("review", "uplift") not in of(result, "rating")


def test_the_plots_are_of_the_rating_that_decided():
    (plots,) = unit_plots(assess(us(), rated(1.5)))
    assert plots.rating == "HS20 × 1.5"
    assert plots.figures != unit_plots(assess(us(), rated(0.5)))[0].figures
