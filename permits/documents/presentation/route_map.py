"""A route among its neighbouring roads, drawn for paper. The itinerary binds; this only shows the way."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import shapely
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from inventory.drawing.svg import Sheet
from inventory.network.records import RouteScan
from inventory.network.snapshot import current
from inventory.network.stretches import RoadSet

WIDTH, HEIGHT, MARGIN = 640, 300, 30
_LEAST_EXTENT_M = 2000.0
_LETTER, _LINE = 5.6, 12


class _Map:
    def __init__(self, points: np.ndarray) -> None:
        self.sheet = Sheet(WIDTH, HEIGHT, _("Map of the route"))
        low, high = points.min(axis=0), points.max(axis=0)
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
        (x, y), width = self.at(xy) - (0, 9), len(text) * _LETTER
        for left in (x + 9, x - 9 - width):
            free = all(
                left > right or left + width < start or abs(y - row) > _LINE for start, right, row in self._taken
            )
            if free and 2 < left < WIDTH - width - 2:
                self._taken.append((left, left + width, y))
                self.sheet.text(left if left > x else x - 9, y + 3.5, text, "start" if left > x else "end", css)
                return

    def scale_bar(self) -> None:
        lengths_km = (step * 10.0**power for power in range(-1, 4) for step in (1, 2, 5))
        length_km = max(km for km in lengths_km if km * 1000 * self.scale <= 130)
        self.sheet.dimension(14, 14 + length_km * 1000 * self.scale, HEIGHT - 12, "")
        self.sheet.text(14, HEIGHT - 20, f"{length_km:g} km" if length_km >= 1 else f"{length_km * 1000:g} m", "start")
        self.sheet.text(WIDTH - 14, 20, "↑ N", "end")


def route_map(scan: RouteScan, conditioned: Sequence[int] = ()) -> SafeString | None:
    """`conditioned` are the crossings to number, counted from 1. None where the roads have no geometry."""
    roads = current().network.roads
    lines = [(leg.road, roads.to_plane(line)) for leg in scan.legs if len(line := roads.line_of(leg)) > 1]
    if not lines:
        return None
    drawn = _Map(np.concatenate([line for _road, line in lines]))
    drawn.sheet.box("land", 0, 0, WIDTH, HEIGHT)
    for line in roads.tree.geometries.take(roads.tree.query(shapely.box(*drawn.bounds))[:5000]):
        drawn.line("road", shapely.clip_by_rect(line, *drawn.bounds))
    for _road, line in lines:
        drawn.line("route", shapely.LineString(line))
    spots = {n: roads.point_at(c.road, c.km) for n, c in enumerate(scan.crossings, 1)}
    points = {number: shapely.get_coordinates(point)[0] for number, point in spots.items() if point is not None}
    for number in sorted(points, key=lambda number: number in conditioned):
        drawn.dot(
            "marked" if number in conditioned else "crossing", points[number], 3.4 if number in conditioned else 2.2
        )
    _ends(drawn, roads, scan, (lines[0][1][0], lines[-1][1][-1]))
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
