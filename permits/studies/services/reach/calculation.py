"""Reach, as a study: the structures in parts, the roads in a part of their own, and then the two together."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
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
from permits.studies.selectors import bridge_ids_by_likeness, towns_of
from permits.studies.services.calculation import Calculation, Json, Progress, Row, bridge_row
from permits.studies.services.reach import roads
from permits.studies.services.reach.origin import Distances
from permits.studies.services.sweep import SweptBridge, bridge_batches, passing_gross_t, sweep_bridges, worst_of

ROADS_TASK = "roads"


class Reach(Calculation):
    name = "reach"
    title = _("Reach")
    public = True
    reads_requests = False
    quick_parts = 3

    def split(self, params: Json) -> list[Any]:
        return [ROADS_TASK, *bridge_batches()]

    @without_collector()
    def run(self, params: Json, task: Any, progress: Progress) -> Any:
        trip = Trip.from_dict(params)
        if task == ROADS_TASK:
            return roads.arcs_for(current(), trip)
        return [_row_and_level(trip, swept) for swept in sweep_bridges(task, progress)]

    @without_collector()
    def merge(self, params: Json, results: list[Any]) -> Json:
        trip = Trip.from_dict(params)
        arcs, *batches = results
        bridges = []
        bridge_levels = {}
        for batch in batches:
            for row, level in batch:
                bridges.append(row)
                bridge_levels[row["id"]] = level
        arc_levels = roads.arc_levels(arcs, bridge_levels)

        if params["origin"]:
            origin, towns, reached = _from_origin(trip, params["origin"], arcs, bridge_levels, arc_levels)
            stretches = list(roads.stretch_rows(arcs["edges"], arc_levels, reached))
            origin["road_km"] = _km_by(stretches, "reached")
        else:
            origin = None
            towns = []
            stretches = list(roads.stretch_rows(arcs["edges"], arc_levels, None))

        verdicts = Counter(row["verdict"] for row in bridges)
        return trip_summary(trip) | {
            "verdicts": {str(verdict): verdicts[verdict] for verdict in RANK},
            "road_km": _km_by(stretches, "state"),
            "origin": origin,
            "bridges": sorted(bridges, key=_worst_first),
            "roads": stretches,
            "towns": towns,
        }

    def with_details(self, params: Json, result: Json) -> Json:
        """Each bridge in full, as a trip's check gives it."""
        trip = Trip.from_dict(params)
        listed_ids = {row["id"] for row in result["bridges"]}
        bridge_ids = [bridge_id for bridge_id in bridge_ids_by_likeness() if bridge_id in listed_ids]
        bridges = []
        for swept in sweep_bridges(bridge_ids):
            assessments = list(swept.assessments(trip).values())
            details = worst_of(assessments).as_dict() | {"max_gross_t": passing_gross_t(assessments)}
            bridges.append(bridge_row(swept.bridge) | details)
        return result | {
            "findings": [finding.as_dict() for finding in legal.check(trip).findings],
            "assumptions": [note.message for note in trip_assumptions(trip)],
            "bridges": sorted(bridges, key=_worst_first),
        }


def _row_and_level(trip: Trip, swept: SweptBridge) -> tuple[Row, Any]:
    """The structure's row, and the level that it gives its road, or each of its roads and directions."""
    by_approach = swept.assessments(trip)
    assessments = list(by_approach.values())
    worst = worst_of(assessments)
    passes = worst.verdict == "pass"
    row = bridge_row(swept.bridge) | {
        "verdict": str(worst.verdict),
        "check": None if passes else _deciding_check(worst),
        "live_ratio": _rounded(worst.live_ratio),
        "total_ratio": _rounded(worst.total_ratio),
        "max_gross_t": None if passes else passing_gross_t(assessments),
        "presumed": any(note.is_presumption for note in worst.assumptions),
    }
    levels = {approach: RANK[assessment.effective] for approach, assessment in by_approach.items()}
    distinct_levels = set(levels.values())
    if len(distinct_levels) == 1:
        return row, distinct_levels.pop()
    return row, levels


def _rounded(ratio: float | None) -> float | None:
    return None if ratio is None else round(ratio, 6)


def _deciding_check(assessment: Assessment) -> str:
    """Asking for the reason gathers the numbers of every finding, and mostly there is only one check to name."""
    checks = {finding.check for finding in assessment.stops if finding.outcome is assessment.verdict}
    return checks.pop() if len(checks) == 1 else assessment.reason.check


def _worst_first(row: Row) -> tuple[Any, ...]:
    return -RANK[row["verdict"]], row["road"] or "", row["km"] or 0, row["code"]


def _km_by(stretches: Iterable[Row], column: str) -> dict[str, float]:
    """The length of road in each state that the column holds."""
    totals_km = dict.fromkeys(roads.REACHED if column == "reached" else roads.STATES, 0.0)
    for stretch in stretches:
        totals_km[stretch[column]] += stretch["km_to"] - stretch["km_from"]
    return {state: round(total_km, 3) for state, total_km in totals_km.items()}


def _from_origin(
    trip: Trip, origin: str, arcs: Json, bridge_levels: roads.BridgeLevels, arc_levels: np.ndarray
) -> tuple[Json, list[Row], np.ndarray]:
    """The origin as it was understood, a row for each other town, and the level at which each arc is reached."""
    snapshot = current()
    if str(snapshot.revision[1]) != arcs["network"]:
        raise InputError("The roads changed while the study ran. Ask for it again.")
    network = snapshot.network
    place = find_place(snapshot, origin)
    leg_level = partial(roads.leg_level, snapshot, trip, bridge_levels)
    distances = Distances(network.graph, place, arc_levels, leg_level)
    towns = [distances.town_row(town) for town in towns_of(snapshot) if town.label != place.label]
    towns.sort(key=lambda row: (roads.REACHED.index(row["reached"]), row["km"] or 0))

    likeliest_spot = min(place.stop, key=lambda spot: place.stop[spot])
    position = network.roads.position(*network.graph.address(likeliest_spot))
    understood = {"place": place.label, "position": list(position) if position else None}
    return understood, towns, distances.arc_levels_reached()
