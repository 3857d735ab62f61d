"""What to strengthen next: the bridges that refuse most trips or send them furthest round."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inventory.network.legs import joined, route_length_km, route_text
from inventory.network.records import Crossing
from inventory.network.search import Stop, shortest
from inventory.network.snapshot import current
from inventory.records import BridgeRecord
from permits.engine import Decision, decide
from permits.gathering import check_trip
from permits.routing.services.obstacles import Judge, Level, Obstacle
from permits.routing.services.passable import route_below
from permits.routing.services.planner import ends_of, judge_for
from permits.studies.presentation.columns import (
    bridge_columns,
    bridge_label,
    bridge_row,
    bridge_url,
    stops,
    verdict_column,
)
from permits.studies.presentation.layout import Bar, Chart, Column, Report, Row, Table, figure, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.services import demand, works
from permits.studies.services.calculation import Json, Progress

MOST_CHARTED, MOST_MAPPED = 10, 300
_STOPPED = ("refer", "deny")


class StrengthenNext(Question):
    """Rank bridges by the refusals and detour kilometres that they cause, and show what raising each would open."""

    name = "strengthen-next"
    title = _("What to strengthen next")
    lead = _("The bridges that refuse most trips or send them furthest round, and what works on each would open.")
    form_class = demand.DemandForm

    def split(self, params: Json) -> list[Any]:
        return demand.split(params)

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        trips, cases = 0, []
        for wanted in demand.decided(params, task, progress):
            trips += wanted.times
            cases.append(list(_cases(wanted)))
        return {"trips": trips, "left_out": demand.count_of(task) - trips, "cases": [found for found in cases if found]}

    def merge(self, params: Json, results: list[Any]) -> Json:
        by_trip = [cases for result in results for cases in result["cases"]]
        by_bridge = defaultdict(list)
        for case in (case for cases in by_trip for case in cases):
            by_bridge[case["bridge"]["id"]].append(case)
        ranked = sorted(map(_ranked, by_bridge.values()), key=lambda pair: _worst_first(pair[0]))
        return {
            "trips": sum(result["trips"] for result in results),
            "left_out": sum(result["left_out"] for result in results),
            "refused": sum(cases[0]["times"] for cases in by_trip if any(case["refuses"] for case in cases)),
            "detour_km": round(sum(row["detour_km"] for row, _ in ranked), 1),
            "bridges": [row for row, _ in ranked],
            "opened": [trip for _, trips in ranked for trip in trips],
        }

    def report(self, params: Json, result: Json) -> Report:
        rows, saved = result["bridges"], figure("saved_km", gettext("Km saved"), tenths)
        bridges = [
            *bridge_columns(),
            Column("design_class", gettext("Class")),
            figure("refusals", gettext("Refusals")),
            figure("detour_km", gettext("Detour km"), tenths),
            figure("cut_off", gettext("With no way round")),
            Column("works", gettext("Works"), _works_text),
            figure("opens", gettext("Trips opened")),
            saved,
        ]
        opened = [
            Column("code", gettext("Code"), link=bridge_url),
            Column("vehicle", gettext("Vehicle")),
            figure("times", gettext("Trips")),
            verdict_column("before", gettext("Today")),
            verdict_column("after", gettext("After the works")),
            saved,
            Column("route", gettext("Route")),
        ]
        by_km = sorted((row for row in rows if row["detour_km"]), key=lambda row: -row["detour_km"])
        refusals = [
            Bar(bridge_label(row), [row["refusals"]], whole(row["refusals"])) for row in rows if row["refusals"]
        ]
        detours = [Bar(bridge_label(row), [row["detour_km"]], whole(row["detour_km"])) for row in by_km]
        return Report(
            stats=[
                (whole(result["trips"]), gettext("Trips")),
                (whole(result["refused"]), gettext("Stopped by a weak bridge")),
                (f"{whole(result['detour_km'])} km", gettext("Of detours")),
                (whole(len(rows)), gettext("Bridges to strengthen")),
            ],
            tables=[
                Table("bridges", gettext("Structures"), bridges, rows, gettext("No weak bridge stops these trips.")),
                Table("opened", gettext("What the works would open"), opened, result["opened"]),
            ],
            charts=[
                Chart(gettext("Refusals"), refusals[:MOST_CHARTED]),
                Chart(gettext("Detour km"), detours[:MOST_CHARTED]),
            ],
            notices=demand.notices(params, result),
            notes=[
                gettext("A refusal is a failure, or a review that no survey would settle."),
                gettext(
                    "A detour is what the shortest way on which nothing fails adds to the shortest of all. "
                    "The bridges that cause it share it equally."
                ),
                gettext(
                    "The works are the least with which the bridge passes most of these trips, "
                    "each bridge taken alone. "
                    "Where none are named, no class would do on the present record."
                ),
            ],
            stops=stops(rows[:MOST_MAPPED], lambda row: "fail", lambda row: _works_text(row["works"])),
        )


def _works_text(steps: list[str]) -> str:
    named = {"repair": gettext("repair"), "lift_limit": gettext("lift the weight limit")}
    return ", ".join(named.get(step) or gettext("raise to {name}").format(name=step) for step in steps)


class _Without(Judge):
    """A vehicle's view of the network if one bridge let it pass."""

    def __init__(self, base: Judge, code: str) -> None:
        super().__init__(base.snapshot, base.trip, base.rulings)
        self._code = code

    def _bridges(self, met: Iterable[Crossing]) -> Iterator[Obstacle]:
        return super()._bridges(crossing for crossing in met if crossing.bridge.code != self._code)


def _passable_km(judge: Judge, ends: list[Stop]) -> float | None:
    legs = route_below(judge, ends, Level.FAIL)
    return None if legs is None else route_length_km(legs)


def _cases(wanted: demand.Wanted) -> Iterator[Json]:
    """One for each weak bridge that refuses this trip, or that fails on the shortest way between its ends."""
    asked, snapshot = wanted.decision, current()
    trip, legs = asked.inputs.trip, asked.inputs.scan.legs
    refusing = {one.bridge.code: one.bridge for one in asked.bridges if works.is_too_weak(one)}
    direct, diverting, extra_km, passable_km = asked, {}, 0.0, None
    if (ends := ends_of(snapshot, legs)) and (path := shortest(snapshot.network.graph, ends)):
        direct = check_trip(trip, joined(leg for leg, _ in path.pieces))
        failing = {one.bridge.code: one for one in direct.bridges if one.effective == "fail"}
        diverting = {code: one.bridge for code, one in failing.items() if works.is_too_weak(one)}
        if diverting and (passable_km := _passable_km(judge_for(snapshot, trip), ends)) is not None:
            extra_km = max(passable_km - direct.inputs.scan.length_km, 0) / len(failing)
    for code, bridge in (refusing | diverting).items():
        saved_km = 0.0
        if code in diverting and ends and passable_km is not None:
            saved_km = max(
                passable_km - (_passable_km(_Without(judge_for(snapshot, trip), code), ends) or passable_km), 0
            )
        classes = {unit.structure.design_class or "?" for unit in bridge.units}
        yield {
            "bridge": bridge_row(bridge) | {"design_class": " ".join(sorted(classes - {"?"})) or None},
            "trip": {"vehicle": trip.vehicle.name, "route": route_text(legs), "requests": list(wanted.requests)},
            "times": wanted.times,
            "before": asked.decision,
            "refuses": code in refusing,
            "detour_km": extra_km if code in diverting else 0.0,
            "cut_off": code in diverting and passable_km is None,
            "saved_km": saved_km,
            "options": list(_tried(bridge, asked if code in refusing else direct, asked)),
        }


def _tried(bridge: BridgeRecord, stopped: Decision, asked: Decision) -> Iterator[Json]:
    """Each option: whether the bridge then passes, and the decision on the route that was asked for."""
    policy = asked.inputs.trip.policy
    also = ["repair"] * works.needs_repair(bridge, policy) + ["lift_limit"] * works.is_posted(bridge)
    for option in works.options(bridge, policy):
        mended = option.done_to(bridge, policy)
        passes = not any(one.binding for one in _with(stopped, mended).bridges if one.bridge.code == bridge.code)
        steps = [option.design_class, *also] if option.design_class else also
        yield {"works": steps, "passes": passes, "after": _with(asked, mended).decision}


def _with(decision: Decision, bridge: BridgeRecord) -> Decision:
    scan = decision.inputs.scan
    crossings = tuple(replace(one, bridge=bridge) if one.bridge.code == bridge.code else one for one in scan.crossings)
    return decide(replace(decision.inputs, scan=replace(scan, crossings=crossings)))


def _ranked(cases: list[Json]) -> tuple[Row, list[Row]]:
    """One bridge's row, and the trips that its works would open or shorten."""
    passing: dict[tuple[str, ...], int] = defaultdict(int)
    for case in cases:
        for option in case["options"]:
            passing[tuple(option["works"])] += case["times"] * option["passes"]
    # Of equals, `max` takes the first, which is the least.
    best = list(max(passing, key=passing.__getitem__)) if any(passing.values()) else []
    row = cases[0]["bridge"] | {"works": best, "clears": passing.get(tuple(best), 0), "opens": 0, "saved_km": 0.0}
    row |= {name: sum(case["times"] * case[key] for case in cases) for name, key in _SUMS.items()}
    trips = []
    for case in cases:
        option = next((option for option in case["options"] if option["works"] == best and option["passes"]), None)
        opens = option and case["before"] in _STOPPED and option["after"] not in _STOPPED
        if option and (opens or case["saved_km"] or case["before"] != option["after"]):
            saved_km = case["times"] * case["saved_km"]
            row["opens"] += case["times"] * bool(opens)
            row["saved_km"] += saved_km
            change = {"before": case["before"], "after": option["after"], "saved_km": round(saved_km, 1)}
            trips.append({"id": row["id"], "code": row["code"], "times": case["times"]} | case["trip"] | change)
    return row | {name: round(row[name], 1) for name in ("detour_km", "saved_km")}, trips


_SUMS = {"refusals": "refuses", "detour_km": "detour_km", "cut_off": "cut_off"}


def _worst_first(row: Row) -> tuple[Any, ...]:
    return -row["refusals"], -row["cut_off"], -row["detour_km"], row["code"]
