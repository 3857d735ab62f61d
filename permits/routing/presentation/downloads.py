"""A planned trip as GPX or KML: its line, and a waypoint for each structure."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.utils.text import slugify
from django.utils.translation import gettext

from inventory.network.legs import Leg, route_text
from inventory.network.messages import local_km
from inventory.network.snapshot import current
from inventory.network.tracks import WRITER
from permits.routing.services.routed_trip import RoutedTrip

CONTENT_TYPES = {"gpx": "application/gpx+xml", "kml": "application/vnd.google-earth.kml+xml"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# KML writes a colour as alpha, blue, green, red.
_COLOURS = {"pass": "ff4a8a1b", "conditional": "ffb06a1c", "review": "ff0a8ad9", "fail": "ff2828c6"}


class Mark(NamedTuple):
    position: tuple[float, float]
    title: str
    text: str
    verdict: str
    bridge_id: int | None


class Track(NamedTuple):
    name: str
    text: str
    legs: Iterable[Leg]


def marks(routed: RoutedTrip) -> Iterator[Mark]:
    """The structures that can be placed, by their own coordinates or else by road and km."""
    roads = current().network.roads
    for crossing, assessment in routed.decision.first_passages:
        bridge = crossing.bridge
        position: tuple[float, float] | None
        if bridge.longitude is not None and bridge.latitude is not None:
            position = (bridge.longitude, bridge.latitude)
        else:
            position = roads.position(crossing.road, crossing.km)
        if position:
            title = f"{bridge.label} ({crossing.road} km {local_km(crossing.km)})"
            yield Mark(position, title, assessment.reason.message, str(assessment.verdict), bridge.id)


def lines(legs: Iterable[Leg]) -> list[list[list[float]]]:
    """The longitudes and latitudes of each leg that is drawn."""
    roads = current().network.roads
    drawn = (roads.line_of(leg) for leg in legs)
    return [line.tolist() for line in drawn if len(line) > 1]


def _points(legs: Iterable[Leg]) -> list[list[float]]:
    return [point for line in lines(legs) for point in line]


def vehicle_in_filename(vehicle_name: str, gross_t: float) -> str:
    """Such as "rodotrem-rt-74-25-59.5t"."""
    return "-".join(filter(None, (slugify(vehicle_name.replace("/", " "))[:60], f"{round(gross_t, 2):g}t")))


def route_file(routed: RoutedTrip, kind: str, address: str = "") -> bytes:
    """`kind` is a key of CONTENT_TYPES. `address` is that of the trip's page, which holds the whole question."""
    ways = [(gettext("Outward trip"), routed)]
    if routed.back:
        ways.append((gettext("Return trip"), routed.back))
    if kind != "gpx":
        return _written(_kml(ways, address))
    waypoints = [mark for _name, way in ways for mark in marks(way)]
    return gpx_file(waypoints, [Track(name, _caution(way), way.legs) for name, way in ways], address)


def _written(root: Element) -> bytes:
    indent(root, " ")
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _add(parent: Element, tag: str, **texts: str) -> Element:
    element = SubElement(parent, tag)
    _texts(element, **texts)
    return element


def _texts(element: Element, **texts: str) -> None:
    for tag, text in texts.items():
        SubElement(element, tag).text = _NOT_XML.sub(" ", text)


def _caution(routed: RoutedTrip) -> str:
    trip = routed.decision.inputs.trip
    vehicle = f"{trip.vehicle.name}, {local_km(trip.gross_t)} t".removeprefix(", ")
    return f"{vehicle}. " + gettext("Not a permit. Route: {route}").format(route=route_text(routed.legs))


def gpx_file(waypoints: Iterable[Mark], tracks: Iterable[Track], address: str = "") -> bytes:
    root = Element("gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator=WRITER)
    if address:
        SubElement(SubElement(root, "metadata"), "link", href=address)
    # GPX wants every waypoint before the first track.
    for mark in waypoints:
        longitude, latitude = mark.position
        waypoint = SubElement(root, "wpt", lat=f"{latitude:.6f}", lon=f"{longitude:.6f}")
        _texts(waypoint, name=mark.title, desc=mark.text, type=mark.verdict)
    for track in tracks:
        segment = SubElement(_add(root, "trk", name=track.name, desc=track.text), "trkseg")
        for longitude, latitude in _points(track.legs):
            SubElement(segment, "trkpt", lat=f"{latitude:.6f}", lon=f"{longitude:.6f}")
    return _written(root)


def _kml(ways: list[tuple[str, RoutedTrip]], address: str) -> Element:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document", name=WRITER)
    for verdict, colour in _COLOURS.items():
        _add(SubElement(document, "Style", id=verdict), "IconStyle", color=colour)
    _add(SubElement(document, "Style", id="route"), "LineStyle", color="ff7a4d0f", width="4")
    if address:
        _texts(SubElement(SubElement(document, "ExtendedData"), "Data", name="trip"), value=address)
    for name, routed in ways:
        folder = _add(document, "Folder", name=name)
        if points := " ".join(f"{longitude:.6f},{latitude:.6f}" for longitude, latitude in _points(routed.legs)):
            # Viewers read a description as HTML, so it is escaped once more than the rest.
            route = _add(folder, "Placemark", name=name, description=escape(_caution(routed)), styleUrl="#route")
            _add(route, "LineString", tessellate="1", coordinates=points)
        for mark in marks(routed):
            pin = _add(folder, "Placemark", name=mark.title, description=escape(mark.text), styleUrl=f"#{mark.verdict}")
            _add(pin, "Point", coordinates=f"{mark.position[0]:.6f},{mark.position[1]:.6f}")
    return root
