"""Each regime at its limits and just past them. The figures are those of the resolutions that the rows cite."""

import re
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest
from django.utils import translation

from analysis import InputError
from inventory.network.legs import Leg
from permits.engine import decide
from permits.engine.indivisible import with_more_lines
from permits.engine.policies import Policy, load_policy, parse_policy, policy_from_dict, preset
from permits.engine.policies.tables import leaves, merged, nested
from permits.engine.policies.upgrading import is_added
from permits.engine.vehicles import catalogue
from permits.engine.vehicles.plausibility import check_figures
from permits.wording.vehicle_words import explain_vehicle
from tests.permits.checks.cases import DAY, ESCORTED, bridge, inputs, trip, vehicle

SINGLE = {"permit": "single_trip"}
DUAL = (Leg("TS-001", 10, 30),)
CAR_CARRIER = {"axle_loads_t": [6, 10, 7, 7], "spacings_m": [3.6, 12.9, 1.3], "front_overhang_m": 1.7, "units": 2}
CAR_CARRIER |= {"kind": "car_carrier", "cargo": "general", "length_m": 23}
LONG_3C4 = {"length_m": 25, "spacings_m": [5.5, 1.3, 6, 1.3, 6.5, 1.3]}
WIDE_LOAD = vehicle("3s3", width_m=4.45, height_m=5.25, cargo="indivisible")


def decided(spec, *sets, km=50, dual=(), under=None, **terms):
    asked = trip(spec, *sets, **terms)
    given = inputs(replace(asked, policy=under) if under else asked)
    scan = replace(given.scan, legs=(Leg("TS-001", 0, km),), dual_carriageways=dual)
    return decide(replace(given, scan=scan)).as_dict()


def stops(result):
    return [finding["code"] for finding in result["findings"] if finding["outcome"] in ("review", "fail")]


def crane(axles, load_t=12, **more):
    spec = {"axle_loads_t": [load_t] * axles, "spacings_m": [1.65] * (axles - 1), "tyres": [2] * axles, "width_m": 3}
    return spec | {"kind": "crane", "suspension": "hydropneumatic", **more}


def loaded(name, *loads_t, **more):
    return vehicle(name, axle_loads_t=loads_t, **more)


@pytest.mark.parametrize(
    ("spec", "terms", "regime", "decision"),
    [
        (loaded("3c", 6, 9.35, 7.65), {}, "ordinary", "not_required"),
        (loaded("3s3", 7, *[8.5] * 5, fuel="electric"), {}, "ordinary", "not_required"),
        (loaded("bitrem-57", 7, *[8.5] * 6, fuel="gas"), {}, "ordinary", "not_required"),
        (vehicle("3s4"), {}, "ordinary", "not_required"),
        (vehicle("4cd", spacings_m=[1.9, 2.3, 1.3], length_m=9), {}, "ordinary", "not_required"),
        (vehicle("2c", length_m=9.3), {}, "ordinary", "not_required"),
        (vehicle("rt-74-20", length_m=22.4), {}, "short_rodotrem", "issue"),
        (vehicle("rt-74-30"), {}, "combination", "issue"),
        (loaded("rt-74-25", 7, *[8.5] * 8, fuel="hydrogen"), {}, "combination", "issue"),
        (CAR_CARRIER | {"height_m": 4.7}, {}, "car_carrier_exempt", "not_required"),
        (CAR_CARRIER | {"height_m": 4.71}, {}, "car_carrier", "issue"),
        (CAR_CARRIER | {"height_m": 4.95}, {}, "car_carrier", "issue"),
        (vehicle("3s3", kind="container_carrier"), {}, "ordinary", "not_required"),
        (vehicle("3s3", kind="container_carrier", height_m=4.6), {}, "container", "issue"),
        (vehicle("3c4", **LONG_3C4, kind="livestock_carrier"), {}, "livestock_truck_and_trailer", "issue"),
        (vehicle("3c4", **LONG_3C4, registered_before_2006=True), {}, "truck_and_trailer", "issue"),
        (vehicle("3c4", **LONG_3C4), {}, "truck_and_trailer", "refer"),
        (crane(4), {}, "crane_period", "issue"),
        (crane(4), SINGLE, "crane_trip", "issue"),
        (crane(7), SINGLE, "crane_trip", "refer"),
        (vehicle("rt-91-30"), {}, "sugar_cane", "refer"),
        (vehicle("rt-74-30", cargo="sugar_cane"), {"km": 500}, "combination", "issue"),
        (vehicle("3s3", width_m=3.2, cargo="indivisible"), {}, "indivisible_period", "issue"),
        (vehicle("3s3", width_m=3.2, cargo="indivisible"), SINGLE, "indivisible_trip", "issue"),
    ],
)
def test_a_lawful_vehicle_at_its_regime_s_limit(spec, terms, regime, decision):
    result = decided(spec, **terms)
    assert (result["regime"]["name"], result["decision"]) == (regime, decision)


@pytest.mark.parametrize(
    ("spec", "terms", "breach"),
    [
        (loaded("3c", 6, 10, 7), {}, "uneven"),
        (loaded("3c", 6, 9.36, 7.64), {}, "uneven"),
        (loaded("3s3", 6, 8.5, 8.5, 9.5, 7.7, 8), {}, "uneven"),
        (loaded("3s3", 6.01, *[8.5] * 5), {}, "axle"),
        (loaded("3s3", 7.01, *[8.5] * 5, fuel="gas"), {}, "axle"),
        ({"axle_loads_t": [5, 8, 8, 8], "spacings_m": [4, 1.3, 1.3], "cargo": "general"}, {}, "axle_group"),
        (loaded("3s4", 6, *[8.5] * 6, spacings_m=[3.5, 1.3, 5.2, 1.3, 2.45, 1.3]), {}, "gross"),
        (vehicle("2c", length_m=9.31), {}, "overhang"),
        (vehicle("rt-74-20", length_m=22.41), {}, "overhang"),
        (vehicle("rt-74-20", length_m=25, registered_before_2006=False), {}, "overhang"),
        (vehicle("rt-74-20", length_m=25, front_overhang_m=None), {}, "overhang"),
        (CAR_CARRIER | {"height_m": 4.96}, {}, "size"),
        (CAR_CARRIER | {"length_m": 23.01, "front_overhang_m": 1.8}, {}, "size"),
        (CAR_CARRIER | {"kind": "truck"}, {}, "size"),
        (vehicle("3s3", kind="container_carrier", height_m=4.61), {}, "size"),
        (vehicle("3c4", **LONG_3C4 | {"length_m": 25.01}, kind="livestock_carrier"), {}, "size"),
        (crane(5), {}, "gross"),
        (crane(5, 12.01), SINGLE, "axle"),
        (crane(11), SINGLE, "too_many_axles"),
        (crane(5, suspension="air"), SINGLE, "axle_group"),
        (vehicle("rt-91-30"), {"km": 80.01}, "route_length"),
        (vehicle("rt-91-30", cmt_t=90.9), {}, "cmt"),
        (vehicle("rt-91-30"), {"end": DAY + timedelta(366)}, "validity"),
        (vehicle("rt-91-30", spacings_m=[3.6, 1.3, 6, 1.25, 1.25, 4, 1.25, 1.25, 6, 1.3]), {}, "groups"),
        ({"axle_loads_t": [6, 10, *[9.31] * 4], "spacings_m": [4, 6, 1.3, 1.3, 1.3]}, SINGLE, "axle_group"),
        ({"axle_loads_t": [7, 12, 12], "spacings_m": [4, 1.49], "cargo": "indivisible"}, SINGLE, "axle_group"),
    ],
)
def test_just_past_a_limit_is_denied(spec, terms, breach):
    result = decided(spec, **terms)
    assert result["decision"] == "deny" and breach in stops(result)


def test_a_wide_pair_on_four_tyres_carries_24_t():
    spec = {"axle_loads_t": [7, 12, 12], "spacings_m": [4, 1.5], "cargo": "indivisible"}
    assert decided(spec, **SINGLE)["decision"] == "issue"


def test_cane_has_its_terms_whatever_the_decision_and_is_lawful_anywhere_at_74_t():
    for km, decision in ((80, "refer"), (81, "deny")):
        result = decided("rt-91-30", km=km)
        terms = " ".join(result["conditions"])
        assert (result["decision"], result["max_gross_t"]) == (decision, 74)
        assert [document["name"] for document in result["documents"]] == ["technical_study"]
        assert all(term in terms for term in ("60 km/h", "300 m", "convoy", "dawn to sunset", "at least 91 t"))
        assert "80 km/h" not in terms


def test_night_travel_is_for_the_dual_carriageways_of_the_route_and_for_loads_within_the_annual_limits():
    assert "Travel only from dawn to sunset." in decided("rt-74-30")["conditions"]
    assert "each way: TS-001 km 10–30." in " ".join(decided("rt-74-30", dual=DUAL)["conditions"])
    wide = decided(WIDE_LOAD, dual=DUAL, **SINGLE)["conditions"]
    assert "Travel only from dawn to sunset." in wide and "night" not in " ".join(wide)


def test_without_a_table_a_reviewer_sets_the_escort_and_the_tick_box_is_none():
    assert stops(decided(WIDE_LOAD, **SINGLE)) == ["unset"]
    assert stops(decided(WIDE_LOAD, **ESCORTED)) == ["declared"]
    assert stops(decided(vehicle("3s3", width_m=3.21, cargo="indivisible"), **SINGLE)) == ["unset"]
    assert stops(decided(vehicle("3s3", width_m=3), "escorts=[{width_over_m=4, vehicles=1}]", **ESCORTED)) == [
        "declared"
    ]


def test_the_escort_follows_the_carriageway():
    policy = parse_policy(
        """escorts = [
            { width_over_m = 3.2, carriageway = "single", vehicles = 2, police = true, speed_km_h = 40 },
            { width_over_m = 4.0, vehicles = 1 },
        ]"""
    )
    mixed = decided(WIDE_LOAD, under=policy, dual=DUAL, **SINGLE)
    assert mixed["decision"] == "issue_with_conditions"
    assert mixed["conditions"][-3:] == [
        "Escort vehicles required: 2, and a police escort. This is for single carriageways.",
        "Travel at up to 40 km/h, or at a lower posted limit. This is for single carriageways.",
        "Escort vehicles required: 1. This is for dual carriageways. Stretches: TS-001 km 10–30.",
    ]
    all_dual = decided(WIDE_LOAD, under=policy, dual=(Leg("TS-001", 0, 50),), **SINGLE)
    assert all_dual["conditions"][-1] == "Escort vehicles required: 1."


@pytest.mark.parametrize("declared", [False, True])
def test_a_structural_study_is_due_from_288_t_on_the_trailer_without_its_pusher(declared):
    def documents(line_t):
        spec = {"axle_loads_t": [7, 11, 11, *[line_t] * 24, 7, 11, 11], "tyres": [2, 4, 4, *[8] * 24, 2, 4, 4]}
        spec |= {"spacings_m": [4, 1.4, 5, *[1.5] * 23, 5, 4, 1.4], "kind": "modular", "units": 3}
        if declared:
            spec["tractors"] = [{"first_axle": 1, "last_axle": 3}, {"first_axle": 28, "last_axle": 30}]
        return [document["name"] for document in decided(spec, **SINGLE)["documents"]]

    assert documents(12) == ["structural_study", "geometric_study"]
    assert documents(11.99) == ["geometric_study"]


def test_the_tractors_pull_together():
    def pulled_by(*cmts_t):
        tractors = [{"first_axle": 1, "last_axle": 3}, {"first_axle": 8, "last_axle": 9}]
        tractors = [tractor | {"cmt_t": cmt_t} for tractor, cmt_t in zip(tractors, cmts_t, strict=True)]
        return stops(decided(vehicle("prancha-96", tractors=tractors), **SINGLE))

    assert "cmt" not in pulled_by(50, 46)
    assert "cmt" in pulled_by(50, 45.9)
    with pytest.raises(InputError, match="whole axles of its own"):
        vehicle("prancha-96", tractors=[{"first_axle": 1, "last_axle": 3}, {"first_axle": 3, "last_axle": 4}])


def test_the_manual_s_own_regime_needs_no_code():
    page = (Path(__file__).parents[3] / "docs" / "regimes.md").read_text("utf-8")
    policy = parse_policy(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    logs = vehicle("3s3", length_m=22, spacings_m=[3.5, 1.3, 11, 1.25, 1.25])
    assert decided(logs)["decision"] == "deny"
    with translation.override("pt-br"):
        result = decided(logs, under=policy)
    assert (result["decision"], result["documents"][0]["name"]) == ("issue", "registration")
    assert "Regime: Caminhão de toras." in result["findings"][0]["message"] and "70 km/h" in result["conditions"][1]
    project = [finding for finding in decided("rt-74-30", under=policy)["findings"] if finding["code"] == "to_read"]
    assert [(finding["check"], finding["document"]) for finding in project] == [("document", "technical_project")]
    assert decided(vehicle("3s3", kind="container_carrier", height_m=4.6), under=policy)["decision"] == "deny"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[regimes.mine]\npermits = ['period']", "lacks regimes.mine.text"),
        ("[regimes.container]\nheight = 5", "no key 'regimes.container.height'"),
        ("[regimes.container]\nheight_m = -1", "regimes.container.height_m"),
        ("[regimes.container]\nheight_m = nan", "not finite"),
        ("[regimes.container]\nheight_m = 'legal.nothing'", "refers to legal.nothing"),
        ("[regimes.container]\ndocuments = ['visa']", "regimes.container.documents must be one of art,"),
        ("[regimes.container]\nkinds = ['boat']", "regimes.container.kinds"),
    ],
)
def test_a_bad_row_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_policy(text)


def test_the_first_release_s_keys_still_set_the_limits():
    assert decided("rt-74-30", "legal.combination.gross_t=70")["decision"] == "deny"
    assert "70 km/h" in " ".join(decided("rt-74-30", "speed_km_h=70")["conditions"])
    assert load_policy("brazil", ["regimes.container.enabled=false"]).regime_rows.get("container") is None


@pytest.mark.parametrize("read", [policy_from_dict, lambda values: Policy(**values)])
def test_a_policy_published_before_the_regimes_gains_their_terms_and_no_new_permit(read):
    values = {"name": "earlier", "sources": {}}
    for key, value in leaves(preset().as_dict()):
        values = values if is_added(key) else merged(values, nested(key, value))
    earlier = read(merged(values, nested("legal.indivisible.each_close_t", [9.5, 11.5])))
    assert earlier.legal.indivisible.each_close_t == (9.3, 11.5)
    assert decided("rt-91-30", under=earlier, km=81)["decision"] == "deny"
    assert decided("rt-74-30", under=earlier)["decision"] == "issue"
    for spec in (crane(4), CAR_CARRIER, loaded("3s3", 7, *[8.5] * 5, fuel="gas")):
        assert decided(spec, under=earlier)["decision"] == "deny"


def remedy(spec, *bridges, **terms):
    decision = decide(inputs(trip(spec, **terms), *bridges))
    assert decision.max_gross_t is None
    assert all("gross weight of up to" not in str(assessed.remedy) for assessed in decision.bridges)
    return decision.remedy


def test_a_load_that_cannot_be_lightened_is_led_to_another_permit_or_more_lines():
    assert remedy("guindaste-84").code == "single_trip"
    assert remedy("guindaste-84", **SINGLE) is None
    assert remedy(crane(5, 13), **SINGLE).code == "cannot_lighten"
    assert remedy("prancha-96", bridge(spans_m=[40]), **SINGLE).code == "escorted_trip"
    assert remedy("prancha-96", bridge(design_class=None), **SINGLE).code == "cannot_lighten"

    # 140 t on lines of at most 12 t takes twelve of them, not ten.
    overloaded = loaded("modular-148", 6, 11, 11, *[14] * 10)
    assert remedy(overloaded, **ESCORTED).values == {"lines": 2, "axles": 15}
    longer = with_more_lines(trip(overloaded, **ESCORTED), 2)
    assert (longer.gross_t, longer.vehicle.length_m) == pytest.approx((168, 26.5 + 2 * 1.55))


@pytest.mark.parametrize("name", catalogue())
def test_the_catalogue_s_figures_agree(name):
    check_figures(catalogue()[name])


@pytest.mark.parametrize(
    ("changes", "tares_t", "label"),
    [
        ({"gauge_m": 2.41}, (), "Bitola"),
        ({"gauge_m": 0.9}, (), "Bitola"),
        ({"front_overhang_m": 3.6, "length_m": 19}, (), "Balanço dianteiro"),
        ({"length_m": 31}, (), "Comprimento"),
        ({"load_rear_overhang_m": 2.5}, (), "Excesso traseiro"),
        ({"empty_axle_loads_t": [6.1, 2, 2, 2, 2, 2]}, (), "o eixo 1 leva 6 t carregado"),
        ({"empty_axle_loads_t": [5, 2]}, (), "Cargas por eixo, vazio"),
        ({"axle_loads_t": [2, *[8.5] * 5]}, (9, 7), "Cargas por eixo"),
        ({"axle_loads_t": [4, 2, 2, 8, 8, 8]}, (9, 7), "primeira unidade"),
        ({}, (20, 30), "taras"),
    ],
)
def test_an_impossible_figure_is_named_in_the_reader_s_language(changes, tares_t, label):
    with pytest.raises(InputError) as refusal:
        check_figures(vehicle("3s3", **changes), tares_t)
    with translation.override("pt-br"):
        message = explain_vehicle(refusal.value)
    assert label in message and "_" not in message
