import json
from dataclasses import replace

import pytest
from django.utils import translation

from analysis import InputError
from permits.engine import decide
from permits.engine.assessment import assess
from permits.engine.checks import comparison
from permits.engine.coefficients import as_dict, fingerprint, shipped
from permits.engine.policies import parse_policy
from permits.engine.trips import Trip
from permits.formula.presentation.exports import formula_file
from tests.permits.checks.cases import bridge, inputs, of, trip, vehicle

CLEARED = ("pass", "first_tier")
CHOSEN = "bridge_formula.formula=brazilian"


def test_on_a_route_it_runs_first_and_no_sweep_follows(monkeypatch):
    alone = assess(trip("3c"), bridge(code="QUICK"))
    monkeypatch.setattr(comparison, "compare", lambda *_: pytest.fail("The sweep ran."))
    (on_a_route,) = decide(inputs(trip("3c"), bridge(code="QUICK"))).bridges
    assert (on_a_route.verdict, on_a_route.reason.code, on_a_route.live_ratio) == ("pass", "first_tier", None)
    assert set(on_a_route.assumptions) == set(alone.assumptions)


def test_formula_b_advises_once_for_the_trip_and_never_a_legal_truck():
    bridges = [bridge(code=code, design_class="TB-36") for code in "ABC"]
    for name, advice in (("rt-74-30", [("pass", "exceeded")]), ("3s3", [])):
        decision = decide(inputs(trip(name), *bridges))
        assert of(decision, "bridge_formula") == advice
        assert [of(assessed, "bridge_formula") for assessed in decision.bridges] == [[], [], []]


def test_a_formula_that_binds_is_the_bridge_s_one_statement():
    (refused,) = decide(inputs(trip("3c", "bridge_formula.role=enforce"), bridge())).bridges
    assert of(refused, "bridge_formula") == [("fail", "exceeded")] and of(refused, "comparison")


def test_under_the_federal_policy_the_bridges_decide_an_overweight_permit():
    heavy = {"axle_loads_t": [5.4, *[6.5] * 6], "spacings_m": [4, 1.3, 6, 1.3, 6, 1.3], "height_m": 4.1}
    for design_class, expected in (("HS25", "issue"), ("H15", "deny")):
        decision = decide(inputs(trip(heavy, policy="us-federal"), bridge(design_class=design_class, spans_m=[12])))
        assert (decision.decision, of(decision, "legal")[1]) == (expected, ("pass", "formula"))


def test_a_vehicle_within_it_is_cleared_and_its_ratios_and_peaks_stay():
    found, without = (assess(trip("3c", *sets), bridge()).as_dict() for sets in ((), ("first_tier=false",)))
    reason = found["findings"][found["deciding_finding"]]
    assert reason["code"] == "first_tier" and "clears the main girders" in reason["message"]
    assert [finding["check"] for finding in found["findings"]].count("bridge_formula") == 1
    assert all(found[key] == without[key] and found[key] for key in ("verdict", "live_ratio", "total_ratio", "peaks"))
    with translation.override("pt-br"):
        assert "longarinas" in assess(trip("3c"), bridge()).reason.message


@pytest.mark.parametrize(
    ("spec", "sets", "record"),
    [
        ("rt-74-25", (), {}),
        (vehicle("3c", gauge_m=1.8), (), {}),
        (vehicle("3c", length_m=7.7), (), {}),
        ("3c", ("weight_tolerance=0",), {}),
        ("3c", ("traffic_kn_m2=4",), {}),
        ("3c", ("max_cantilever_m=9",), {}),
        ("3c", (), {"system": "frame"}),
        ("3c", (), {"design_class": "HL-93"}),
    ],
)
def test_otherwise_the_comparison_decides(spec, sets, record):
    found = assess(trip(spec, *sets), bridge(**record))
    assert CLEARED not in of(found, "bridge_formula") and of(found, "comparison")


def test_it_holds_under_narrower_ranges_than_it_was_calibrated_for():
    assert CLEARED in of(assess(trip("3c", "min_cantilever_m=1.5"), bridge()), "bridge_formula")


def test_coefficients_that_are_far_too_high_clear_nothing_that_the_comparison_stops():
    wrong = replace(shipped(), curves=tuple(replace(c, axle_kn=900, weights_kn=(9000,) * 6) for c in shipped().curves))
    policy = parse_policy(formula_file(wrong, "toml").decode())
    outcomes = set()
    for gross_t in (74, 110, 120, 130, 200):
        usual = trip().with_gross_t(gross_t)
        (found,) = decide(inputs(Trip(usual.vehicle, usual.terms, policy), bridge())).bridges
        assert found.verdict == assess(usual, bridge()).verdict
        assert (CLEARED in of(found, "bridge_formula")) == (of(found, "comparison")[0][0] == "pass")
        outcomes.add(of(found, "comparison")[0][0])
    assert {"pass", "fail"} <= outcomes
    assert {f.key: f.value for f in policy.figures()}["bridge_formula.calibration"] == fingerprint(wrong)


@pytest.mark.parametrize(("role", "outcome"), [("enforce", "fail"), ("refer", "review"), ("advise", "pass")])
def test_a_policy_can_choose_it(role, outcome):
    sets = (CHOSEN, f"bridge_formula.role={role}", "first_tier=false")
    assert of(assess(trip("rt-74-25", *sets), bridge()), "bridge_formula") == [(outcome, "exceeded")]
    assert of(assess(trip("3c", *sets), bridge()), "bridge_formula") == [("pass", "within")]


def test_an_enforced_formula_gives_the_weight_that_passes_and_refers_what_it_does_not_cover():
    enforced = trip("rt-74-25", CHOSEN, "bridge_formula.role=enforce")
    limit_t = assess(enforced, bridge()).max_gross_t
    assert [assess(enforced.with_gross_t(t), bridge()).verdict for t in (limit_t, limit_t + 0.1)] == ["pass", "fail"]
    found = assess(enforced, bridge(design_class="TB-36"))
    assert of(found, "bridge_formula") == [("review", "not_applicable")]
    assert any("little or no room" in finding.message for finding in found.findings)


@pytest.mark.parametrize("change", [{"axle_kn": -1}, {"weights_kn": [1, 2]}, {"scheme": "x"}, {"standard": "=1+1"}])
def test_a_policy_with_a_broken_calibration_is_refused(change):
    data = as_dict(shipped())
    data["curves"][0] |= change
    with pytest.raises(InputError, match="not a calibration"):
        parse_policy(f"[bridge_formula]\ncalibration = {json.dumps(json.dumps(data))}")


def test_it_cannot_stand_for_the_legal_weights():
    with pytest.raises(InputError, match="depends on the bridge"):
        trip("3c", CHOSEN, "legal.weights=bridge_formula")
