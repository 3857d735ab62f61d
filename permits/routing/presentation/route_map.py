"""A routed trip as the GeoJSON layers of its page's map."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse

from inventory.maps.owners import OWNER_COLOURS
from inventory.network.legs import Leg
from inventory.network.messages import describe_problem
from inventory.network.snapshot import current
from inventory.network.stretches import RoadSet
from permits.routing.presentation.downloads import lines, marks
from permits.routing.services.routed_trip import RoutedTrip

Feature = dict[str, Any]
_RETURN_COLOUR = "#7a4fa3"


def map_layers(routed: RoutedTrip) -> dict[str, Any]:
    roads = current().network.roads
    # The return is drawn first, so that the outward trip lies over it.
    ways = [routed]
    routes = [_line(routed.legs)]
    if routed.back:
        ways.insert(0, routed.back)
        routes.insert(0, _line(routed.back.legs, colour=_RETURN_COLOUR))

    routes += _of_other_owners(routed)

    stops: list[Feature] = []
    for way in ways:
        stops += _structures(way)
    for way in ways:
        stops += _obstacles(roads, way)
    stops += _track_problems(routed)
    return {
        "route": {"type": "FeatureCollection", "features": routes},
        "avoided": _line(routed.shortest) if routed.shortest else None,
        "stops": {"type": "FeatureCollection", "features": stops},
        "pins": _pins(roads, routed),
    }


def _of_other_owners(way: RoutedTrip) -> Iterator[Feature]:
    for owned in way.decision.inputs.scan.owners:
        if not owned.tenure.is_own:
            yield _line((owned.leg,), colour=OWNER_COLOURS[owned.tenure.kind], title=owned.tenure.owner)


def _structures(way: RoutedTrip) -> Iterator[Feature]:
    for mark in marks(way):
        link = {"url": reverse("bridge-detail", args=[mark.bridge_id])} if mark.bridge_id else {}
        yield _point(mark.position, verdict=mark.verdict, title=mark.title, text=mark.text, **link)


def _obstacles(roads: RoadSet, way: RoutedTrip) -> Iterator[Feature]:
    """What the route goes round, or is cut off by."""
    cut_off_by = way.cut_off.by if way.cut_off else ()
    for obstacle in (*way.avoided, *cut_off_by):
        if position := roads.position(obstacle.cause.road, obstacle.km):
            yield _point(position, verdict=obstacle.verdict, title=obstacle.title, text=obstacle.message)


def _track_problems(way: RoutedTrip) -> Iterator[Feature]:
    for problem in way.decision.inputs.scan.problems:
        if problem.longitude is not None and problem.latitude is not None:
            position = (problem.longitude, problem.latitude)
            yield _point(position, verdict="review", title="GPS", text=describe_problem(problem))


def _pins(roads: RoadSet, routed: RoutedTrip) -> list[dict[str, Any]]:
    """A at the origin, B at the destination, and a number at each place between."""
    addresses = [(waypoint.road, waypoint.km) for waypoint in routed.waypoints]
    if not addresses:
        first_leg = routed.legs[0]
        last_leg = routed.legs[-1]
        addresses = [(first_leg.road, first_leg.km_from), (last_leg.road, last_leg.km_to)]
    labels = ["A", *map(str, range(1, len(addresses) - 1)), "B"]
    pins = []
    for (road, km), label in zip(addresses, labels, strict=True):
        if position := roads.position(road, km):
            pins.append({"position": position, "label": label})
    return pins


def _point(position: tuple[float, float], **properties: str) -> Feature:
    return {"type": "Feature", "geometry": {"type": "Point", "coordinates": position}, "properties": properties}


def _line(legs: tuple[Leg, ...], **properties: str) -> Feature:
    geometry = {"type": "MultiLineString", "coordinates": lines(legs)}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
