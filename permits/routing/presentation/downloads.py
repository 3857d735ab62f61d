"""A planned trip as GPX or KML: its line, and a waypoint for each structure."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.utils.translation import gettext

from inventory.network.legs import Leg, route_text
from inventory.network.messages import local_km
from inventory.network.snapshot import current
from permits.routing.services.routed_trip import Plan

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


def marks(plan: Plan) -> Iterator[Mark]:
    """The structures that can be placed, on the route's own line if it is drawn there."""
    roads = current().network.roads
    for crossing, assessment in zip(plan.decision.inputs.scan.crossings, plan.decision.bridges, strict=True):
        bridge = crossing.bridge
        recorded = None if bridge.longitude is None or bridge.latitude is None else (bridge.longitude, bridge.latitude)
        if position := recorded or roads.position(crossing.road, crossing.km):
            title = f"{bridge.label} ({crossing.road} km {local_km(crossing.km)})"
            yield Mark(position, title, assessment.reason.message, str(assessment.verdict), bridge.id)


def lines(legs: Iterable[Leg]) -> list[list[list[float]]]:
    roads = current().network.roads
    return [line.tolist() for leg in legs if len(line := roads.line_of(leg)) > 1]


def route_file(plan: Plan, kind: str) -> bytes:
    plans = [(gettext("Outward trip"), plan), *([(gettext("Return trip"), plan.back)] if plan.back else [])]
    root = _gpx(plans) if kind == "gpx" else _kml(plans)
    indent(root, " ")
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _add(parent: Element, tag: str, **texts: str) -> Element:
    element = SubElement(parent, tag)
    _texts(element, **texts)
    return element


def _texts(element: Element, **texts: str) -> None:
    for tag, text in texts.items():
        SubElement(element, tag).text = _NOT_XML.sub(" ", text)


def _caution(plan: Plan) -> str:
    return gettext("Not a permit. Route: {route}").format(route=route_text(plan.legs))


def _gpx(plans: list[tuple[str, Plan]]) -> Element:
    root = Element("gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator="Travessia")
    for mark in (mark for _, plan in plans for mark in marks(plan)):
        waypoint = SubElement(root, "wpt", lat=f"{mark.position[1]:.6f}", lon=f"{mark.position[0]:.6f}")
        _texts(waypoint, name=mark.title, desc=mark.text, type=mark.verdict)
    for name, plan in plans:
        segment = SubElement(_add(root, "trk", name=name, desc=_caution(plan)), "trkseg")
        for longitude, latitude in (point for line in lines(plan.legs) for point in line):
            SubElement(segment, "trkpt", lat=f"{latitude:.6f}", lon=f"{longitude:.6f}")
    return root


def _kml(plans: list[tuple[str, Plan]]) -> Element:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document", name="Travessia")
    for verdict, colour in _COLOURS.items():
        _add(SubElement(document, "Style", id=verdict), "IconStyle", color=colour)
    _add(SubElement(document, "Style", id="route"), "LineStyle", color="ff7a4d0f", width="4")
    for name, plan in plans:
        folder = _add(document, "Folder", name=name)
        if points := " ".join(f"{x:.6f},{y:.6f}" for line in lines(plan.legs) for x, y in line):
            # Viewers read a description as HTML, so it is escaped once more than the rest.
            route = _add(folder, "Placemark", name=name, description=escape(_caution(plan)), styleUrl="#route")
            _add(route, "LineString", tessellate="1", coordinates=points)
        for mark in marks(plan):
            pin = _add(folder, "Placemark", name=mark.title, description=escape(mark.text), styleUrl=f"#{mark.verdict}")
            _add(pin, "Point", coordinates=f"{mark.position[0]:.6f},{mark.position[1]:.6f}")
    return root
