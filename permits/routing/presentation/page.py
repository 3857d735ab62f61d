"""A plan as its page shows it: the strip, the itinerary, the table and the map."""

from dataclasses import dataclass
from itertools import accumulate, groupby
from statistics import mode
from typing import Any

from django.urls import reverse

from inventory.network.legs import Leg
from inventory.network.messages import describe_problem, local_km
from inventory.network.ranges import HAIR_KM
from inventory.network.snapshot import current
from inventory.network.stretches import RoadSet
from permits.engine.findings import RANK
from permits.routing.presentation.downloads import lines, marks
from permits.routing.services.routed_trip import Plan
from permits.wording.summaries import percent, reasons, tally, trip_line
from permits.wording.words import check_label, field_label

_STRETCH_PROBLEMS = {"unsurveyed", "shared_unknown", "km_gap", "planned", "wrong_way"}
_LABELLED_SHARE = 0.09  # of the strip's width, that a road's number needs
_RETURN_COLOUR = "#7a4fa3"


@dataclass(frozen=True)
class Shown:
    plan: Plan
    key: str
    result: dict[str, Any]
    summary: str
    tally: str
    findings: list[dict[str, Any]]
    bridges: list[dict[str, Any]]
    itinerary: list[dict[str, Any]]
    strip: dict[str, Any]

    @property
    def stops(self) -> list[dict[str, Any]]:
        """What keeps the trip from a permit, the worst first. Structures stopped in the same words share a line."""
        stops: dict[tuple[str, str], list[dict[str, Any]]] = {(f["outcome"], f["message"]): [] for f in self.findings}
        for bridge in self.bridges:
            stops.setdefault((bridge["verdict"], bridge["reasons"][0]), []).append(bridge)
        return [
            {"outcome": outcome, "message": message, "bridges": bridges}
            for worst in ("fail", "review")
            for (outcome, message), bridges in stops.items()
            if outcome == worst
        ]

    @property
    def has_km(self) -> bool:
        return any(row["km_from"] for row in self.itinerary)

    @property
    def class_to_suppose(self) -> str | None:
        """The class that most of the structures with none on record would need."""
        needed = [bridge["class_needed"] for bridge in self.bridges if bridge["class_needed"]]
        return mode(needed) if needed else None


def shown(plan: Plan, key: str) -> Shown:
    result = plan.decision.as_dict()
    bridges = [
        bridge
        | {
            "id": crossing.bridge.id,
            "anchor": f"{key}-{number}",
            "crossing": crossing,
            "reasons": reasons(bridge),
            "live": percent(bridge["live_ratio"]),
            "total": percent(bridge["total_ratio"]),
            "missing": [field_label(field) for field in bridge["missing"]],
            "findings": [finding | {"label": check_label(finding["check"])} for finding in bridge["findings"]],
        }
        for number, (bridge, crossing) in enumerate(
            zip(result["bridges"], plan.decision.inputs.scan.crossings, strict=True), 1
        )
    ]
    findings = sorted(result["findings"], key=lambda finding: -RANK[finding["outcome"]])
    itinerary = _itinerary(plan, bridges)
    return Shown(
        plan,
        key,
        result,
        trip_line(result),
        tally(result),
        findings,
        bridges,
        itinerary,
        _strip(plan, itinerary, bridges),
    )


def _itinerary(plan: Plan, bridges: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A row for each leg. OpenStreetMap has a road for every way, so there a row is a run of ways with one name."""
    roads, rows = current().network.roads, []
    starts_km = list(accumulate((leg.length_km for leg in plan.legs), initial=0.0))
    for (street, _), run in groupby(enumerate(plan.legs), key=lambda item: _street(roads, *item)):
        numbers = [number for number, _ in run]
        first, last = plan.legs[numbers[0]], plan.legs[numbers[-1]]
        verdicts = [bridge["verdict"] for bridge in bridges if numbers[0] <= bridge["crossing"].leg <= numbers[-1]]
        stretches = roads.along(first.road, first.low_km + 2 * HAIR_KM, first.high_km - 2 * HAIR_KM)
        towns = list(
            dict.fromkeys(s.municipality for s in stretches[:: 1 if first.increasing else -1] if s.municipality)
        )
        rows.append(
            {
                "road": street or first.road,
                "km_from": "" if street else local_km(first.km_from),
                "km_to": "" if street else local_km(last.km_to),
                "start_km": starts_km[numbers[0]],
                "end_km": starts_km[numbers[-1] + 1],
                "length_km": starts_km[numbers[-1] + 1] - starts_km[numbers[0]],
                "towns": " → ".join(dict.fromkeys(towns[:1] + towns[-1:])),
                "structures": len(verdicts),
                "verdict": max(verdicts, key=RANK.__getitem__, default=None),
            }
        )
    return rows


def _street(roads: RoadSet, number: int, leg: Leg) -> tuple[str, int]:
    way = next((stretch for stretch in roads.by_road.get(leg.road, ()) if stretch.noded and stretch.name), None)
    return (way.name, 0) if way else ("", number)


def _strip(plan: Plan, itinerary: list[dict[str, Any]], bridges: list[dict[str, Any]]) -> dict[str, Any]:
    """Positions are percentages of the trip, so that the drawing stretches and its lettering does not."""
    total_km = plan.length_km or 1.0

    def at(km: float) -> str:
        return f"{100 * km / total_km:.3f}%"

    starts_km = list(accumulate((leg.length_km for leg in plan.legs), initial=0.0))
    doubts = [
        {
            "x": at(start_km + abs(p.km_from - leg.km_from)),
            "width": at(abs(p.km_to - p.km_from)),
            "title": describe_problem(p),
        }
        for p in plan.decision.inputs.scan.problems
        if p.kind in _STRETCH_PROBLEMS
        for leg, start_km in zip(plan.legs, starts_km, strict=False)
        if leg.road == p.road
        and leg.increasing == (p.km_to > p.km_from)
        and all(leg.low_km <= km <= leg.high_km for km in (p.km_from, p.km_to))
    ]
    return {
        "legs": [
            {
                "x": at(row["start_km"]),
                "middle": at((row["start_km"] + row["end_km"]) / 2),
                "label": row["road"] if row["length_km"] / total_km > _LABELLED_SHARE * len(row["road"]) / 6 else "",
            }
            for row in itinerary
        ],
        "doubts": doubts,
        # The worst are drawn last, so that no neighbour hides them.
        "ticks": [(at(b["crossing"].trip_km), b) for b in sorted(bridges, key=lambda b: RANK[b["verdict"]])],
    }


def map_layers(plan: Plan) -> dict[str, Any]:
    roads = current().network.roads
    plans = [plan.back, plan] if plan.back else [plan]
    stops = [
        _point(mark.position, verdict=mark.verdict, title=mark.title, text=mark.text, bridge=mark.bridge_id)
        for one in plans
        for mark in marks(one)
    ]
    for obstacle in (o for one in plans for o in (*one.avoided, *(one.cut_off.by if one.cut_off else ()))):
        if position := roads.position(obstacle.cause.road, obstacle.km):
            stops.append(_point(position, verdict=obstacle.verdict, title=obstacle.title, text=obstacle.message))
    for problem in plan.decision.inputs.scan.problems:
        if problem.longitude is not None and problem.latitude is not None:
            stops.append(
                _point(
                    (problem.longitude, problem.latitude), verdict="review", title="GPS", text=describe_problem(problem)
                )
            )
    routes = [_line(one.legs, {"colour": _RETURN_COLOUR} if one is plan.back else {}) for one in plans]
    ends = [(plan.legs[0].road, plan.legs[0].km_from), (plan.legs[-1].road, plan.legs[-1].km_to)]
    addresses = [(waypoint.road, waypoint.km) for waypoint in plan.waypoints] or ends
    labels = ["A", *map(str, range(1, len(addresses) - 1)), "B"]
    pins = [
        {"position": roads.position(*address), "label": label} for address, label in zip(addresses, labels, strict=True)
    ]
    return {
        "route": {"type": "FeatureCollection", "features": routes},
        "avoided": _line(plan.shortest, {}) if plan.shortest else None,
        "stops": {"type": "FeatureCollection", "features": stops},
        "pins": [pin for pin in pins if pin["position"]],
    }


def _point(position: tuple[float, float], bridge: int | None = None, **properties: str) -> dict[str, Any]:
    link = {"url": reverse("bridge-detail", args=[bridge])} if bridge else {}
    return {"type": "Feature", "geometry": {"type": "Point", "coordinates": position}, "properties": properties | link}


def _line(legs: tuple[Leg, ...], properties: dict[str, str]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": "MultiLineString", "coordinates": lines(legs)},
        "properties": properties,
    }
