"""One direction of a trip as its page shows it: the strip, the itinerary and the table of structures."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate, groupby
from statistics import mode
from typing import Any

from inventory.network.legs import Leg
from inventory.network.messages import describe_problem, local_km
from inventory.network.ranges import HAIR_KM
from inventory.network.records import RouteProblem
from inventory.network.snapshot import current
from inventory.network.stretches import RoadSet
from permits.engine.findings import RANK, distinct
from permits.engine.repeats import first_alike, times_met
from permits.engine.results import reword
from permits.engine.vouching import open_problems
from permits.routing.presentation.notes import RouteNotes
from permits.routing.services.routed_trip import RoutedTrip
from permits.wording.answers import PlainAnswer, trip_answer
from permits.wording.summaries import tally, trip_line

_STRETCH_PROBLEMS = {"unsurveyed", "shared_unknown", "km_gap", "planned", "ferry", "wrong_way"}
_LABELLED_SHARE = 0.09  # of the strip's width, that a road's number needs
_USUAL_ROAD_CHARACTERS = 6


@dataclass(frozen=True)
class ShownWay:
    """`key` is "out" or "back", and starts its anchors."""

    routed: RoutedTrip
    key: str
    result: dict[str, Any]
    summary: str
    tally: str
    bridges: list[dict[str, Any]]  # each distinct result once
    itinerary: list[dict[str, Any]]
    strip: dict[str, Any]

    @property
    def notes(self) -> RouteNotes:
        return RouteNotes(self.routed)

    @property
    def answer(self) -> PlainAnswer:
        return trip_answer(self.result, self.notes.offers)

    @property
    def has_km(self) -> bool:
        return any(row["km_from"] for row in self.itinerary)

    @property
    def class_to_suppose(self) -> str | None:
        """The class that most of the structures with none on record would need."""
        needed = [bridge["class_needed"] for bridge in self.bridges if bridge["class_needed"]]
        return mode(needed) if needed else None


def shown_way(routed: RoutedTrip, key: str) -> ShownWay:
    result = reword(routed.decision.as_stored())
    crossings = routed.decision.inputs.scan.crossings
    passages = []
    for bridge, crossing, first in zip(result["bridges"], crossings, first_alike(result["bridges"]), strict=True):
        where = {"id": crossing.bridge.id, "anchor": f"{key}-{first + 1}", "crossing": crossing}
        passages.append(bridge | where)
    itinerary = _itinerary(routed, passages)
    return ShownWay(
        routed=routed,
        key=key,
        result=result,
        summary=trip_line(result),
        tally=tally(result),
        bridges=[passages[index] | {"times": times} for index, times in times_met(result["bridges"]).items()],
        itinerary=itinerary,
        strip=_strip(routed, itinerary, passages),
    )


def _leg_starts_km(legs: tuple[Leg, ...]) -> list[float]:
    """How far into the trip each leg starts, and then the trip's length."""
    return list(accumulate((leg.length_km for leg in legs), initial=0.0))


def _itinerary(routed: RoutedTrip, bridges: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A row for each leg. OpenStreetMap has a road for every way, so there a row is a run of ways with one name."""
    roads = current().network.roads
    legs = routed.legs
    starts_km = _leg_starts_km(legs)
    streets = [_street_name(roads, leg) for leg in legs]
    verdicts_by_leg = defaultdict(list)
    for bridge in bridges:
        verdicts_by_leg[bridge["crossing"].leg].append(bridge["verdict"])
    rows = []
    for _key, run in groupby(range(len(legs)), key=lambda number: streets[number] or number):
        numbers = list(run)
        first = numbers[0]
        last = numbers[-1]
        street = streets[first]
        verdicts = [verdict for number in numbers for verdict in verdicts_by_leg[number]]
        rows.append(
            {
                "road": street or legs[first].road,
                "km_from": "" if street else local_km(legs[first].km_from),
                "km_to": "" if street else local_km(legs[last].km_to),
                "start_km": starts_km[first],
                "end_km": starts_km[last + 1],
                "length_km": starts_km[last + 1] - starts_km[first],
                "towns": _end_towns(roads, legs[first]),
                "structures": len(verdicts),
                "verdict": max(verdicts, key=RANK.__getitem__, default=None),
            }
        )
    return rows


def _street_name(roads: RoadSet, leg: Leg) -> str:
    """Empty unless the road is a named way of OpenStreetMap."""
    stretches = roads.by_road.get(leg.road, ())
    return next((stretch.name for stretch in stretches if stretch.noded and stretch.name), "")


def _end_towns(roads: RoadSet, leg: Leg) -> str:
    """The first and the last municipality that the leg enters."""
    stretches = roads.along(leg.road, leg.low_km + 2 * HAIR_KM, leg.high_km - 2 * HAIR_KM)
    if not leg.increasing:
        stretches = stretches[::-1]
    towns = list(dict.fromkeys(stretch.municipality for stretch in stretches if stretch.municipality))
    if len(towns) > 2:
        towns = [towns[0], towns[-1]]
    return " → ".join(towns)


def _strip(routed: RoutedTrip, itinerary: list[dict[str, Any]], bridges: list[dict[str, Any]]) -> dict[str, Any]:
    """Positions are percentages of the trip, so that the drawing stretches and its lettering does not."""
    total_km = routed.length_km or 1.0

    def at(km: float) -> str:
        return f"{100 * km / total_km:.3f}%"

    legs = []
    for row in itinerary:
        share_needed = _LABELLED_SHARE * len(row["road"]) / _USUAL_ROAD_CHARACTERS
        label = row["road"] if row["length_km"] / total_km > share_needed else ""
        middle_km = (row["start_km"] + row["end_km"]) / 2
        legs.append({"x": at(row["start_km"]), "middle": at(middle_km), "label": label})

    doubts = []
    starts_km = _leg_starts_km(routed.legs)
    inputs = routed.decision.inputs
    for problem in distinct(open_problems(inputs.trip, inputs.scan.problems, inputs.scan.owners)):
        for leg, start_km in zip(routed.legs, starts_km, strict=False):
            if problem.kind in _STRETCH_PROBLEMS and _lies_on(problem, leg):
                from_km = start_km + abs(problem.km_from - leg.km_from)
                length_km = abs(problem.km_to - problem.km_from)
                doubts.append({"x": at(from_km), "width": at(length_km), "title": describe_problem(problem)})

    # The worst are drawn last, so that no neighbour hides them.
    mildest_first = sorted(bridges, key=lambda bridge: RANK[bridge["verdict"]])
    ticks = [(at(bridge["crossing"].trip_km), bridge) for bridge in mildest_first]
    return {"legs": legs, "doubts": doubts, "ticks": ticks}


def _lies_on(problem: RouteProblem, leg: Leg) -> bool:
    same_way = leg.road == problem.road and leg.increasing == (problem.km_to > problem.km_from)
    return same_way and all(leg.low_km <= km <= leg.high_km for km in (problem.km_from, problem.km_to))
