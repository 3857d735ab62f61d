"""A route among its neighbouring roads, drawn for paper. The itinerary binds; this only shows the way."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import shapely
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from inventory.drawing.svg import Sheet
from inventory.network.legs import Leg
from inventory.network.records import RouteScan
from inventory.network.snapshot import current
from inventory.network.stretches import RoadSet

WIDTH = 640
HEIGHT = 300
MARGIN = 30
_MOST_ROADS = 5000
_LEAST_EXTENT_M = 2000.0
_LETTER_WIDTH = 5.6
_LINE_HEIGHT = 12


class _Map:
    def __init__(self, points: np.ndarray) -> None:
        self.sheet = Sheet(WIDTH, HEIGHT, _("Map of the route"))
        low = points.min(axis=0)
        high = points.max(axis=0)
        extent_m = np.maximum(high - low, _LEAST_EXTENT_M)
        self.scale = float(((np.array([WIDTH, HEIGHT]) - 2 * MARGIN) / extent_m).min())
        self.centre = (low + high) / 2
        half_m = np.array([WIDTH, HEIGHT]) / 2 / self.scale
        self.bounds = (*(self.centre - half_m), *(self.centre + half_m))
        self._taken: list[tuple[float, float, float]] = []

    def at(self, xy: np.ndarray) -> np.ndarray:
        return (xy - self.centre) * (self.scale, -self.scale) + (WIDTH / 2, HEIGHT / 2)

    def line(self, css: str, line: shapely.Geometry) -> None:
        for part in shapely.get_parts(shapely.simplify(line, 0.5 / self.scale)):
            self.sheet.line(css, self.at(shapely.get_coordinates(part)).tolist())

    def dot(self, css: str, xy: np.ndarray, radius: float) -> None:
        x, y = self.at(xy)
        self.sheet.add("circle", css, cx=x, cy=y, r=radius)

    def label(self, css: str, xy: np.ndarray, text: str) -> None:
        """Above its point, on whichever side is free; left out where neither is."""
        x, y = self.at(xy) - (0, 9)
        width = len(text) * _LETTER_WIDTH
        sides = (("start", x + 9, x + 9), ("end", x - 9, x - 9 - width))
        for anchor, anchor_x, left in sides:
            if self._is_free(left, width, y):
                self._taken.append((left, left + width, y))
                self.sheet.text(anchor_x, y + 3.5, text, anchor, css)
                return

    def _is_free(self, left: float, width: float, y: float) -> bool:
        """Whether a label there would be on the sheet, and clear of those written so far."""
        for other_left, other_right, other_y in self._taken:
            if left <= other_right and left + width >= other_left and abs(y - other_y) <= _LINE_HEIGHT:
                return False
        return 2 < left < WIDTH - width - 2

    def scale_bar(self) -> None:
        lengths_km = (step * 10.0**power for power in range(-1, 4) for step in (1, 2, 5))
        length_km = max(km for km in lengths_km if km * 1000 * self.scale <= 130)
        self.sheet.dimension(14, 14 + length_km * 1000 * self.scale, HEIGHT - 12, "")
        self.sheet.text(14, HEIGHT - 20, f"{length_km:g} km" if length_km >= 1 else f"{length_km * 1000:g} m", "start")
        self.sheet.text(WIDTH - 14, 20, "↑ N", "end")


def route_map(scan: RouteScan, conditioned: Sequence[int] = ()) -> SafeString | None:
    """`conditioned` are the crossings to number, counted from 1. None where the roads have no geometry."""
    roads = current().network.roads
    lines = []
    for leg in scan.legs:
        line = roads.line_of(leg)
        if len(line) > 1:
            lines.append((leg.road, roads.to_plane(line)))
    if not lines:
        return None
    drawn = _Map(np.concatenate([line for _road, line in lines]))
    drawn.sheet.box("land", 0, 0, WIDTH, HEIGHT)
    in_view = roads.tree.query(shapely.box(*drawn.bounds))[:_MOST_ROADS]
    for line in roads.tree.geometries.take(in_view):
        drawn.line("road", shapely.clip_by_rect(line, *drawn.bounds))
    for _road, line in lines:
        drawn.line("route", shapely.LineString(line))
    points = {}
    for number, crossing in enumerate(scan.crossings, 1):
        point = roads.point_at(crossing.road, crossing.km)
        if point is not None:
            points[number] = shapely.get_coordinates(point)[0]
    # The marked ones are drawn last, so that no neighbour hides them.
    for number in sorted(points, key=lambda number: number in conditioned):
        if number in conditioned:
            drawn.dot("marked", points[number], 3.4)
        else:
            drawn.dot("crossing", points[number], 2.2)
    first_line = lines[0][1]
    last_line = lines[-1][1]
    _ends(drawn, roads, scan, (first_line[0], last_line[-1]))
    for number in points.keys() & conditioned:
        drawn.label("load", points[number], str(number))
    for road, run in groupby(lines, key=lambda item: item[0]):
        whole = shapely.LineString(np.concatenate([line for _road, line in run]))
        if whole.length * drawn.scale > 30:
            drawn.label("load", shapely.get_coordinates(whole.interpolate(0.5, normalized=True))[0], road)
    drawn.scale_bar()
    if any(stretch.noded for stretch in roads.stretches):
        drawn.sheet.text(WIDTH - 14, HEIGHT - 10, _("© OpenStreetMap contributors (ODbL)"), "end")
    return drawn.sheet.render()


def _ends(drawn: _Map, roads: RoadSet, scan: RouteScan, points: tuple[np.ndarray, np.ndarray]) -> None:
    places = ((scan.legs[0].road, scan.legs[0].km_from), (scan.legs[-1].road, scan.legs[-1].km_to))
    for letter, point, (road, km) in zip("AB", points, places, strict=True):
        drawn.dot("end", point, 7)
        x, y = drawn.at(point)
        drawn.sheet.text(x, y + 3.3, letter, css="inverse")
        if town := next((stretch.municipality for stretch in roads.along(road, km, km) if stretch.municipality), ""):
            drawn.label("", point, town)


def network_picture(open_legs: Sequence[Leg], excluded_legs: Sequence[Leg]) -> SafeString | None:
    """A network's open and excluded roads. None where they have no geometry."""
    roads = current().network.roads
    lines = [
        (css, roads.to_plane(line))
        for css, legs in (("open", open_legs), ("excluded", excluded_legs))
        for line in map(roads.line_of, legs)
        if len(line) > 1
    ]
    if not lines:
        return None
    drawn = _Map(np.concatenate([line for _css, line in lines]))
    drawn.sheet.box("land", 0, 0, WIDTH, HEIGHT)
    for css, line in lines:
        drawn.line(css, shapely.LineString(line))
    drawn.scale_bar()
    if any(stretch.noded for stretch in roads.stretches):
        drawn.sheet.text(WIDTH - 14, HEIGHT - 10, _("© OpenStreetMap contributors (ODbL)"), "end")
    return drawn.sheet.render()
