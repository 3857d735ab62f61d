import json
from dataclasses import replace

import pytest

from accounts.audit import plain
from inventory.network.records import RestrictedStretch, RouteProblem
from inventory.records import Presumed, RestrictionRecord
from permits.engine import Inputs, decide
from permits.engine.checks import restriction
from permits.engine.law import standing
from permits.engine.policies import parse_policy
from permits.engine.replay import replay
from tests.permits.checks.cases import DAY, ESCORTED, ONE_ESCORT, bridge, documented, inputs, of, trip, vehicle

GOOD, UNKNOWN, WEAK = bridge(code="G"), bridge(code="U", design_class=None), bridge(code="W", design_class="TB-12")
ORDER = ["not_required", "issue", "issue_with_conditions", "refer", "deny"]


def problem(kind):
    return (RouteProblem(kind, "TS-001", 10, 20),)


def stretch(**limits):
    return (RestrictedStretch(RestrictionRecord(**limits), 0, "TS-001", 10, 20, True),)


@pytest.mark.parametrize(
    ("name", "bridges", "more", "decision"),
    [
        ("rt-74-25", [GOOD], {}, "issue"),
        ("rt-74-25", [], {}, "issue"),
        ("rt-74-25", [GOOD, UNKNOWN], {}, "refer"),
        ("rt-74-25", [UNKNOWN, WEAK, GOOD], {}, "deny"),
        ("rt-74-25", [], {"problems": problem("unsurveyed")}, "refer"),
        ("rt-74-25", [], {"problems": problem("legs_apart")}, "refer"),
        ("rt-74-25", [], {"problems": problem("planned")}, "deny"),
        ("rt-74-25", [], {"stretches": stretch(max_gross_t=57)}, "deny"),
        ("rt-74-25", [], {"stretches": stretch(max_gross_t=80)}, "issue"),
        ("bb-48-14", [GOOD], {}, "deny"),
        ("bitrem-57", [UNKNOWN, WEAK], {"problems": problem("unsurveyed")}, "not_required"),
        ("bitrem-57", [bridge(posted_limit_t=45)], {}, "deny"),
        ("bitrem-57", [bridge(clearance_m=4.2)], {}, "deny"),
        ("bitrem-57", [bridge(condition=1)], {}, "deny"),
        ("bitrem-57", [], {"problems": problem("planned")}, "deny"),
        ("bitrem-57", [], {"stretches": stretch(closed=True)}, "deny"),
    ],
)
def test_the_decision(name, bridges, more, decision):
    assert decide(inputs(trip(name), *bridges, **more)).as_dict()["decision"] == decision


def test_an_ordinary_vehicle_keeps_its_structural_findings_as_advice():
    (weak,) = decide(inputs(trip("bitrem-57"), WEAK)).bridges
    assert (weak.verdict, weak.effective) == ("fail", "pass")


def test_a_condition_on_one_bridge_is_a_condition_of_the_permit():
    escorted = trip("rt-74-20", ONE_ESCORT, **ESCORTED)
    decision = decide(inputs(escorted, documented("carrapato")))
    assert (decision.decision, decision.bridges[0].verdict) == ("issue_with_conditions", "conditional")


def test_the_escort_table_adds_a_condition():
    policy = parse_policy("escorts = [{width_over_m = 3, vehicles = 1}, {width_over_m = 3.5, vehicles = 2}]")
    result = decide(inputs(replace(trip("prancha-96", **ESCORTED), policy=policy)))
    assert result.decision == "issue_with_conditions"
    assert "Escort vehicles required: 1." in result.as_dict()["conditions"]


def test_a_broken_legal_check_is_not_a_legal_vehicle(monkeypatch):
    monkeypatch.setattr(standing, "breaches", lambda *_: 1 / 0)
    result = decide(inputs(trip(vehicle("2c", name="Broken"))))
    assert (result.decision, of(result, "legal")) == ("refer", [("review", "error")])


def test_a_broken_restriction_check_refers_even_an_ordinary_vehicle(monkeypatch):
    monkeypatch.setattr(restriction, "check_passage", lambda *_: 1 / 0)
    assert decide(inputs(trip("2c"), bridge(code="Broken"))).decision == "refer"


def test_where_no_weight_passes_only_what_weight_cannot_cure_is_blamed():
    result = decide(inputs(trip(vehicle(height_m=4.6)), bridge(posted_limit_t=60)))
    assert result.remedy.message == "A lower weight would not help with: Legal limits."
    with_a_review = decide(inputs(trip(), bridge(posted_limit_t=60), bridge(design_class=None)))
    assert (with_a_review.decision, with_a_review.remedy.code) == ("deny", "lighter_still_referred")
    too_old = decide(inputs(trip(), bridge(design_class="TB-24", year_built=1952)))
    assert (too_old.decision, too_old.remedy.code) == ("deny", "lighter_still_referred")


def test_a_policy_that_leaves_out_short_cantilevers_is_a_presumption_of_the_trip():
    result = decide(inputs(trip("rt-74-30", "min_cantilever_m=1.5"), bridge(length_m=None, cantilevers_m=None)))
    assert "presumed_cantilevers" in [note.code for note in result.assumptions]


@pytest.mark.parametrize(
    ("name", "bridges", "more", "limit_t"),
    [
        ("rt-74-25", [bridge(posted_limit_t=66), bridge(posted_limit_t=61.55)], {}, 61.5),
        ("rt-74-25", [bridge(posted_limit_t=66)], {"stretches": stretch(max_axle_t=6.8)}, 59.2),
        ("bb-48-14", [GOOD], {}, 45),
        ("bitrem-57", [WEAK, bridge(posted_limit_t=45)], {}, 45),
        ("rt-74-25", [bridge(posted_limit_t=66), UNKNOWN], {}, None),
        ("rt-74-25", [bridge(posted_limit_t=66)], {"problems": problem("unsurveyed")}, None),
    ],
)
def test_the_trips_highest_weight(name, bridges, more, limit_t):
    assert decide(inputs(trip(name), *bridges, **more)).max_gross_t == limit_t
    if limit_t:
        assert decide(inputs(trip(name).with_gross_t(limit_t), *bridges, **more)).decision in ORDER[:2]


@pytest.mark.parametrize("terms", [{}, ESCORTED], ids=["period", "escorted"])
@pytest.mark.parametrize("name", ["rt-74-20", "rt-91-30", "bitrem-57", "bb-48-14", "prancha-96"])
def test_scaling_the_loads_up_never_improves_a_decision(name, terms):
    base, record = trip(name, **terms), bridge(design_class="TB-36")
    ranks = [ORDER.index(decide(inputs(base.with_gross_t(t), record)).decision) for t in range(30, 130, 9)]
    assert ranks == sorted(ranks) and ranks[-1] == ORDER.index("deny")


def test_presumptions_defaults_and_overrides_are_printed_on_the_decision():
    spec = {"axle_loads_t": [6, 10], "spacings_m": [4]}
    printed = decide(inputs(trip(spec, "weight_tolerance=0", presumed_class="TB-45"), UNKNOWN, UNKNOWN)).as_dict()
    assert printed["assumptions"].count("Presumed for this check only: design class TB-45.") == 1
    assert "Not declared: height, taken as 4.4 m." in printed["assumptions"]
    assert "The policy was changed for this check: weight_tolerance=0." in printed["assumptions"]


@pytest.fixture
def frozen():
    presumed = UNKNOWN.presuming(Presumed("design_class", "TB-36", "Engineer", DAY, "Built in 1970"))
    closed = bridge(RestrictionRecord(closed=True, starts_on=DAY, reason="Works"))
    bridges = (GOOD, presumed, closed, documented("carrapato", "capacity"))
    return inputs(trip("rt-74-20", "total_limit=1.05"), *bridges, problems=problem("km_gap"), stretches=stretch())


def test_inputs_survive_the_database_and_replay(frozen):
    stored, result = plain(frozen.as_dict()), plain(decide(frozen).as_stored())
    thawed = Inputs.from_dict(json.loads(json.dumps(stored, sort_keys=True)))
    assert (thawed, thawed.fingerprint) == (frozen, frozen.fingerprint)
    assert replay(stored, result)[1] == []


def test_a_replay_names_each_difference(frozen):
    stored, result = frozen.as_dict(), decide(frozen).as_stored()
    stored["scan"]["crossings"][0]["bridge"]["condition"] = 1
    assert Inputs.from_dict(stored).fingerprint != frozen.fingerprint
    assert ("bridges[G].verdict", "pass", "fail", "verdict") in replay(stored, result)[1]


def test_the_trips_weight_passes_whether_it_comes_off_the_cargo_or_off_every_axle():
    # Two short continuous spans feel a steering axle that keeps its 6 t.
    record = bridge(design_class="TB-36", spans_m=[12, 12], scheme="continuous")
    laden = trip("rt-74-25")
    decision = decide(inputs(laden, record))
    gross_t = decision.max_gross_t
    assert gross_t < decision.bridges[0].max_gross_t
    lighter = (laden.with_gross_t(gross_t), laden.loaded_to(gross_t), laden.loaded_to(gross_t + 0.1))
    assert [decide(inputs(each, record)).decision == "issue" for each in lighter] == [True, True, False]
