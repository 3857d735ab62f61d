"""Reach, as a study: the structures in parts, the roads in a part of their own, and then the two together."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext_lazy as _

from analysis import InputError
from inventory.collector import without_collector
from inventory.network.places import find_place
from inventory.network.snapshot import current
from permits.engine import Assessment
from permits.engine.checks import legal
from permits.engine.decision import trip_assumptions, trip_summary
from permits.engine.findings import RANK
from permits.engine.trips import Trip
from permits.models import Study
from permits.studies.forms.base import VehicleForm, as_on_trip_page
from permits.studies.presentation import reach as presentation
from permits.studies.presentation import reach_map as drawing
from permits.studies.presentation.columns import bridge_row
from permits.studies.presentation.layout import Report, Row
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Progress
from permits.studies.services.reach import roads
from permits.studies.services.reach.origin import Spread, towns_of
from permits.studies.services.sweep import Swept, bridge_batches, passing_gross_t, swept, worst_of

ROADS = "roads"


class ReachForm(VehicleForm):
    main_fields = ("vehicle", "gross_t", "origin", "presume_class")

    origin = as_on_trip_page("origin")

    def params(self) -> Json:
        trip, origin = self.trip(), self.cleaned_data["origin"] or None
        if origin:
            find_place(current(), origin)
        return trip.as_dict() | {"origin": origin}


class Reach(Question):
    """The verdict of every structure and road for one vehicle, and what it can reach from a place."""

    name = "reach"
    title = _("Reach")
    lead = _("Where this vehicle can go: every structure and road of the cadastre at once.")
    form_class = ReachForm
    template = "studies/reach.html"
    public = True
    reads_requests = False
    quick_parts = 3

    def split(self, params: Json) -> list[Any]:
        return [ROADS, *bridge_batches()]

    @without_collector()
    def run(self, params: Json, task: Any, progress: Progress) -> Any:
        trip = Trip.from_dict(params)
        if task == ROADS:
            return roads.arcs_for(current(), trip)
        return [_judged(trip, one) for one in swept(task, progress)]

    @without_collector()
    def merge(self, params: Json, results: list[Any]) -> Json:
        trip, (arcs, *batches) = Trip.from_dict(params), results
        judged = [pair for batch in batches for pair in batch]
        by_bridge = {row["id"]: level for row, level in judged}
        levels = roads.arc_levels(arcs, by_bridge)
        towns: list[dict[str, Any]] = []
        origin = reached = None
        if params["origin"]:
            origin, towns, reached = _from_origin(trip, params["origin"], arcs, by_bridge, levels)
        stretches = list(roads.stretch_rows(arcs["edges"], levels, reached))
        if origin:
            origin["road_km"] = _km_by(stretches, "reached")
        bridges = sorted((row for row, _ in judged), key=_worst_first)
        verdicts = Counter(row["verdict"] for row in bridges)
        return trip_summary(trip) | {
            "verdicts": {str(verdict): verdicts[verdict] for verdict in RANK},
            "road_km": _km_by(stretches, "state"),
            "origin": origin,
            "bridges": bridges,
            "roads": stretches,
            "towns": towns,
        }

    def in_full(self, params: Json, result: Json) -> Json:
        trip, rows = Trip.from_dict(params), {row["id"]: row for row in result["bridges"]}
        bridges = []
        for one in swept([bridge_id for batch in bridge_batches() for bridge_id in batch if bridge_id in rows]):
            passages = list(one.passages(trip).values())
            full = worst_of(passages).as_dict() | {"max_gross_t": passing_gross_t(passages)}
            bridges.append(bridge_row(one.bridge) | full)
        return result | {
            "findings": [finding.as_dict() for finding in legal.check(trip).findings],
            "assumptions": [note.message for note in trip_assumptions(trip)],
            "bridges": sorted(bridges, key=_worst_first),
        }

    def report(self, params: Json, result: Json) -> Report:
        return presentation.report(params, result)

    def other_format(self, name: str, study: Study, request: HttpRequest) -> HttpResponse | None:
        if name != "geojson":
            return None
        return JsonResponse(
            drawing.collection(study.result),
            content_type="application/geo+json",
            headers={"Content-Disposition": 'attachment; filename="reach.geojson"'},
            json_dumps_params={"separators": (",", ":")},
        )


def _judged(trip: Trip, one: Swept) -> tuple[Row, Any]:
    """The structure's row, and the level that it gives its road, or each of its roads and directions."""
    passages = one.passages(trip)
    every = list(passages.values())
    worst = worst_of(every)
    passes, live_ratio, total_ratio = worst.verdict == "pass", worst.live_ratio, worst.total_ratio
    row = bridge_row(one.bridge) | {
        "verdict": str(worst.verdict),
        "check": None if passes else _deciding_check(worst),
        "live_ratio": live_ratio and round(live_ratio, 6),
        "total_ratio": total_ratio and round(total_ratio, 6),
        "max_gross_t": None if passes else passing_gross_t(every),
    }
    levels = {key: RANK[assessment.effective] for key, assessment in passages.items()}
    return row, levels if len(set(levels.values())) > 1 else max(levels.values())


def _deciding_check(assessment: Assessment) -> str:
    """Asking for the reason gathers the numbers of every finding, and mostly there is only one check to name."""
    checks = {finding.check for finding in assessment.stops if finding.outcome is assessment.verdict}
    return checks.pop() if len(checks) == 1 else assessment.reason.check


def _worst_first(row: Row) -> tuple[Any, ...]:
    return -RANK[row["verdict"]], row["road"] or "", row["km"] or 0, row["code"]


def _km_by(stretches: Iterable[Row], key: str) -> dict[str, float]:
    km = dict.fromkeys(roads.STATES, 0.0)
    for stretch in stretches:
        km[stretch[key]] += stretch["km_to"] - stretch["km_from"]
    return {state: round(total, 3) for state, total in km.items()}


def _from_origin(
    trip: Trip, text: str, arcs: Json, by_bridge: roads.Levels, levels: np.ndarray
) -> tuple[Json, list[Row], np.ndarray]:
    snapshot = current()
    if str(snapshot.revision[1]) != arcs["network"]:
        raise InputError("The roads changed while the study ran. Ask for it again.")
    network, place = snapshot.network, find_place(snapshot, text)
    spread = Spread(network.graph, place, levels, partial(roads.leg_level, snapshot, trip, by_bridge))
    towns = [spread.town(town) for town in towns_of(snapshot) if town.label != place.label]
    towns.sort(key=lambda row: (roads.STATES.index(row["reached"]), row["km"] or 0))
    position: Sequence[float] | None = network.roads.position(
        *network.graph.address(min(place.stop, key=place.stop.__getitem__))
    )
    return {"place": place.label, "position": position and list(position)}, towns, spread.arcs()
