import json
from dataclasses import replace
from itertools import combinations_with_replacement
from random import Random

import pytest

from inventory.network.records import RouteProblem
from permits.adviser.services import search
from permits.adviser.services.advising import advise
from permits.engine import decide
from permits.engine.vehicles import catalogue, parse_vehicle
from tests.permits.checks.cases import bridge, inputs, trip, vehicle

OLD = {"design_class": "TB-36", "roadway_width_m": 7.2, "deck_width_m": 9}


def counsel_on(spec, *bridges, **more):
    return advise(decide(inputs(trip(spec), *bridges, **more)))


def by_kind(counsel):
    return {advice.kind: advice for advice in counsel.advice}


def decision_with(counsel, file):
    """As a carrier would apply it: through the vehicle file."""
    asked = counsel.decision.inputs
    return decide(replace(asked, trip=replace(asked.trip, vehicle=parse_vehicle(json.loads(json.dumps(file))))))


def test_a_posted_limit_takes_off_just_the_excess():
    counsel = counsel_on("rt-74-25", bridge(posted_limit_t=60))
    assert [(a.kind, a.figures["removed_t"]) for a in counsel.advice] == [("lighten", pytest.approx(14, abs=0.02))]


def test_an_overloaded_tandem_gives_its_excess_to_one_with_room():
    found = by_kind(counsel_on(vehicle(axle_loads_t=[6, 8.5, 8.5, 9.5, 9.5, 8.5, 8.5, 7, 7]), bridge()))
    assert found["redistribute"].trip.loads_t == (6, 8.5, 8.5, 8.5, 8.5, 8.5, 8.5, 8, 8)
    assert found["lighten"].trip.loads_t == (6, 8.5, 8.5, 8.5, 8.5, 8.5, 8.5, 7, 7)


def test_a_rodotrem_that_is_too_short_is_stretched_to_the_legal_25_m():
    found = by_kind(counsel_on(vehicle("rt-74-20", registered_before_2006=False), bridge()))
    assert (found["respace"].figures["length_m"], found["respace"].trip.gross_t) == (25.0, 74)
    assert found["lighten"].trip.gross_t == pytest.approx(57, abs=0.02)


def test_it_takes_off_less_than_lightening_all_axles_alike_and_as_little_as_trying_everything():
    counsel = counsel_on("rt-74-25", bridge(**OLD, spans_m=[30]))
    advice = by_kind(counsel)["lighten"]
    assert counsel.decision.max_gross_t < advice.trip.gross_t < 74
    for tandems in combinations_with_replacement(range(4), round(advice.figures["removed_t"] * 10) - 1):
        loads_t = [6, *(8.5 - 0.05 * tandems.count(axle // 2) for axle in range(8))]
        assert decision_with(counsel, vehicle(axle_loads_t=loads_t).as_dict()).decision == "refer"


def test_weight_moves_from_the_middle_of_a_vehicle_to_its_ends():
    bunched = vehicle("rt-74-20", axle_loads_t=[6, 6, 6, 8.5, 8.5, 8.5, 8.5, 6, 6])
    moved = by_kind(counsel_on(bunched, bridge(**OLD, spans_m=[24])))["redistribute"]
    assert moved.trip.gross_t == pytest.approx(64) and sum(moved.trip.loads_t[3:7]) < 34 and moved.trip.loads_t[0] == 6


def test_where_neither_length_nor_shifting_is_enough_both_together_save_load():
    found = by_kind(counsel_on("rt-74-20", bridge(**OLD, spans_m=[20, 20], scheme="continuous")))
    assert list(found) == ["lighten", "respace_and_lighten"]
    longer = found["respace_and_lighten"]
    assert found["lighten"].trip.gross_t < longer.trip.gross_t < 74 and longer.trip.vehicle.length_m <= 30


def test_odd_weights_come_down_to_the_legal_ones():
    advice = by_kind(counsel_on(vehicle().with_gross_t(76), bridge()))["lighten"]
    assert advice.trip.loads_t == vehicle().loads_t()


def test_every_piece_of_advice_passes_once_applied():
    random, kinds = Random(8), set()
    for _ in range(6):
        file = catalogue()[random.choice(["rt-74-25", "rt-74-20", "bt-74-25", "rt-74-30"])].as_dict()
        file["axle_loads_t"] = [6, *(round(random.uniform(6.8, 9), 1) for _ in range(8))]
        route = [
            bridge(**OLD, spans_m=[random.randint(12, 30)] * 2, scheme=random.choice(["simple", "continuous"]))
            for _ in range(2)
        ]
        counsel = counsel_on(file, *route)
        for advice in counsel.as_dict()["advice"]:
            applied = decision_with(counsel, advice["vehicle"])
            assert applied.decision == advice["decision"] and applied.decision in ("issue", "not_required")
            assert advice["removed_t"] <= 0.011 or "lighten" in advice["kind"]
            kinds.add(advice["kind"])
    assert kinds >= {"lighten", "respace"}


def test_a_change_that_leaves_the_trip_referred_is_not_advised():
    file = vehicle(axle_loads_t=[6, 8.5, 8.5, 9.5, 9.5, 8.5, 8.5, 7, 7])
    counsel = counsel_on(file, bridge(), problems=(RouteProblem("unsurveyed", "TS-001", 0, 50),))
    assert counsel.advice == ()
    assert "Survey coverage" in counsel.message


def test_becoming_an_ordinary_truck_is_no_way_over_a_bridge_that_fails():
    heavy = vehicle("3s3", axle_loads_t=[6, 8.5, 8.5, 10, 10, 10])
    counsel = counsel_on(heavy, bridge(design_class="TB-24", roadway_width_m=7.2))
    assert counsel.advice
    assert all(advice.decision.bridges[0].verdict != "fail" for advice in counsel.advice)


def test_loads_in_kilonewtons_are_advised_on_too():
    file = catalogue()["rt-74-25"].as_dict()
    file["axle_loads_kn"] = [10 * load_t for load_t in file.pop("axle_loads_t")]
    assert by_kind(counsel_on(file, bridge(posted_limit_t=70)))["lighten"].trip.gross_t == pytest.approx(70, abs=0.02)


@pytest.mark.parametrize(
    ("record", "said"), [({}, "passes as it is"), ({"condition": 0}, "In the way: Bridge condition")]
)
def test_with_no_advice_it_says_why(record, said):
    counsel = counsel_on("rt-74-25", bridge(**record))
    assert counsel.advice == () and said in counsel.message


def test_a_search_that_is_cut_short_says_so_and_shows_only_what_passes(monkeypatch):
    monkeypatch.setattr(search, "MOST_CANDIDATES", 4)
    counsel = counsel_on("rt-74-25", bridge(**OLD, spans_m=[30]))
    assert counsel.cut_short and "stopped at its limit" in counsel.message
    assert [advice.decision.decision for advice in counsel.advice] == ["issue"]
