"""What to strengthen next: the bridges that refuse most trips or send them furthest round.

A case is one weak bridge in the way of one trip. The parts find the cases, and the merge ranks the bridges by them.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from inventory.network.legs import joined, route_length_km, route_text
from inventory.network.search import Stop, shortest
from inventory.network.snapshot import Snapshot, current
from inventory.records import BridgeRecord
from permits.engine import Decision, decide
from permits.gathering import check_trip
from permits.routing.services.obstacles import Judge, Level
from permits.routing.services.passable import route_below
from permits.routing.services.planner import judge_for
from permits.routing.services.stops import stops_of
from permits.studies.services import demand
from permits.studies.services.calculation import Calculation, Json, Progress, Row, bridge_row
from permits.studies.services.upgrades import is_too_weak, possible_upgrades

_STOPPED = ("refer", "deny")


class StrengthenNext(Calculation):
    name = "strengthen-next"
    title = _("What to strengthen next")

    def split(self, params: Json) -> list[Any]:
        return demand.split(params)

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        trips = 0
        cases_by_trip = []
        for wanted in demand.decide_trips(params, task, progress):
            trips += wanted.times
            if cases := list(_cases(wanted)):
                cases_by_trip.append(cases)
        return {"trips": trips, "left_out": demand.count_of(task) - trips, "cases": cases_by_trip}

    def merge(self, params: Json, results: list[Any]) -> Json:
        cases_by_trip = [cases for result in results for cases in result["cases"]]
        refused = 0
        cases_by_bridge = defaultdict(list)
        for cases in cases_by_trip:
            if any(case["refuses"] for case in cases):
                refused += cases[0]["times"]
            for case in cases:
                cases_by_bridge[case["bridge"]["id"]].append(case)

        bridges = []
        opened_by_bridge = {}
        for bridge_id, cases in cases_by_bridge.items():
            row, opened_by_bridge[bridge_id] = _sum_up(cases)
            bridges.append(row)
        bridges.sort(key=_worst_first)
        return {
            "trips": sum(result["trips"] for result in results),
            "left_out": sum(result["left_out"] for result in results),
            "refused": refused,
            "detour_km": round(sum(row["detour_km"] for row in bridges), 1),
            "bridges": bridges,
            "opened": [trip for row in bridges for trip in opened_by_bridge[row["id"]]],
        }


@dataclass(frozen=True)
class _Diversion:
    """How weak bridges on the shortest route between a trip's ends send it round."""

    direct: Decision  # on the shortest route
    ends: list[Stop] = field(default_factory=list)
    bridges: dict[str, BridgeRecord] = field(default_factory=dict)  # the weak ones that fail there, by code
    passable_km: float | None = None  # the shortest route on which nothing fails, if there is one
    share_km: float = 0.0  # each failing bridge's part of the extra distance


def _diversion(snapshot: Snapshot, asked: Decision) -> _Diversion:
    trip = asked.inputs.trip
    ends = stops_of(snapshot, asked.inputs.scan.legs)
    path = shortest(snapshot.network.graph, ends) if ends else None
    if not ends or not path:
        return _Diversion(asked)
    direct = check_trip(trip, joined(leg for leg, _arc in path.pieces))
    failing = {assessment.bridge.code: assessment for assessment in direct.bridges if assessment.effective == "fail"}
    weak = {code: assessment.bridge for code, assessment in failing.items() if is_too_weak(assessment)}
    passable_km = _passable_km(judge_for(snapshot, trip), ends) if weak else None
    if passable_km is None:
        return _Diversion(direct, ends, weak)
    extra_km = max(passable_km - direct.inputs.scan.length_km, 0)
    return _Diversion(direct, ends, weak, passable_km, share_km=extra_km / len(failing))


def _passable_km(judge: Judge, ends: list[Stop]) -> float | None:
    legs = route_below(judge, ends, Level.FAIL)
    return None if legs is None else route_length_km(legs)


def _saved_km(snapshot: Snapshot, diversion: _Diversion, code: str) -> float:
    """How much shorter the trip would be if this one bridge let it pass."""
    if code not in diversion.bridges or diversion.passable_km is None:
        return 0.0
    judge = judge_for(snapshot, diversion.direct.inputs.trip).ignoring(code)
    without_it_km = _passable_km(judge, diversion.ends) or diversion.passable_km
    return max(diversion.passable_km - without_it_km, 0)


def _cases(wanted: demand.WantedTrip) -> Iterator[Json]:
    """One for each weak bridge that refuses this trip, or that fails on the shortest way between its ends."""
    snapshot = current()
    asked = wanted.decision
    refusing = {assessment.bridge.code: assessment.bridge for assessment in asked.bridges if is_too_weak(assessment)}
    diversion = _diversion(snapshot, asked)
    about_trip = {
        "vehicle": asked.inputs.trip.vehicle.name,
        "route": route_text(asked.inputs.scan.legs),
        "requests": list(wanted.requests),
    }
    for code, bridge in (refusing | diversion.bridges).items():
        refuses = code in refusing
        diverts = code in diversion.bridges
        stopped = asked if refuses else diversion.direct
        yield {
            "bridge": bridge_row(bridge) | {"design_class": _recorded_classes(bridge)},
            "trip": about_trip,
            "times": wanted.times,
            "before": asked.decision,
            "refuses": refuses,
            "detour_km": diversion.share_km if diverts else 0.0,
            "cut_off": diverts and diversion.passable_km is None,
            "saved_km": _saved_km(snapshot, diversion, code),
            "options": list(_try_upgrades(bridge, stopped, asked)),
        }


def _recorded_classes(bridge: BridgeRecord) -> str | None:
    classes = {unit.structure.design_class for unit in bridge.units if unit.structure.design_class}
    return " ".join(sorted(classes)) or None


def _try_upgrades(bridge: BridgeRecord, stopped: Decision, asked: Decision) -> Iterator[Json]:
    """For each upgrade: whether the bridge then passes where it `stopped` the trip, and what `asked` becomes."""
    policy = asked.inputs.trip.policy
    for upgrade in possible_upgrades(bridge, policy):
        upgraded = upgrade.applied_to(bridge, policy)
        assessments = _decide_with(upgraded, stopped).bridges
        still_stops = any(assessment.binding for assessment in assessments if assessment.bridge.code == bridge.code)
        yield {
            "works": upgrade.steps(bridge, policy),
            "passes": not still_stops,
            "after": _decide_with(upgraded, asked).decision,
        }


def _decide_with(bridge: BridgeRecord, decision: Decision) -> Decision:
    """The same trip, with this record in place of the one that has its code."""
    scan = decision.inputs.scan
    crossings = tuple(
        replace(crossing, bridge=bridge) if crossing.bridge.code == bridge.code else crossing
        for crossing in scan.crossings
    )
    return decide(replace(decision.inputs, scan=replace(scan, crossings=crossings)))


def _least_works(cases: list[Json]) -> tuple[list[str], int]:
    """The least works with which the bridge passes most of its trips, and how many those are."""
    passing: dict[tuple[str, ...], int] = defaultdict(int)
    for case in cases:
        for option in case["options"]:
            passing[tuple(option["works"])] += case["times"] if option["passes"] else 0
    if not any(passing.values()):
        return [], 0
    # Of equals, `max` takes the first, which is the least.
    best = max(passing, key=lambda works: passing[works])
    return list(best), passing[best]


def _sum_up(cases: list[Json]) -> tuple[Row, list[Row]]:
    """One bridge's row, and the trips that its works would open or shorten."""
    bridge = cases[0]["bridge"]
    works, clears = _least_works(cases)
    opens = 0
    saved_km = 0.0
    helped_trips = []
    for case in cases:
        option = next((option for option in case["options"] if option["works"] == works and option["passes"]), None)
        if option is None or (case["before"] == option["after"] and not case["saved_km"]):
            continue
        if case["before"] in _STOPPED and option["after"] not in _STOPPED:
            opens += case["times"]
        trip_saved_km = case["times"] * case["saved_km"]
        saved_km += trip_saved_km
        helped_trips.append(
            {
                "id": bridge["id"],
                "code": bridge["code"],
                "times": case["times"],
                **case["trip"],
                "before": case["before"],
                "after": option["after"],
                "saved_km": round(trip_saved_km, 1),
            }
        )
    row = bridge | {
        "works": works,
        "clears": clears,
        "opens": opens,
        "saved_km": round(saved_km, 1),
        "refusals": sum(case["times"] for case in cases if case["refuses"]),
        "detour_km": round(sum(case["times"] * case["detour_km"] for case in cases), 1),
        "cut_off": sum(case["times"] for case in cases if case["cut_off"]),
    }
    return row, helped_trips


def _worst_first(row: Row) -> tuple[Any, ...]:
    return -row["refusals"], -row["cut_off"], -row["detour_km"], row["code"]
