"""A grillage's influence surface in plan, with the vehicle where it does most harm."""

from itertools import groupby

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis import Rules, Structure, Vehicle
from analysis.comparison.on_grillage import compare_grillage
from analysis.grillage import influence_surface
from analysis.grillage.envelopes import InfluenceSurface
from analysis.loading import Floats
from analysis.results import GrillageReading
from analysis.traffic import Traffic
from inventory.drawing.svg import Point, Sheet
from inventory.formfields import show_number

WIDTH = 640
MOST_HEIGHT = 420
MARGIN = 14
KEY_HEIGHT = 50
# From the greatest relief, through nothing, to the greatest harm. Readable without colour vision.
FILLS = ("#2b6a99", "#6fa3c7", "#a9c9df", "#dbe9f2", "#f7f7f5", "#fde6d0", "#f8bf8d", "#ea8a45", "#c2510a")
LEVELS = np.array([-0.7, -0.4, -0.15, -0.03, 0.03, 0.15, 0.4, 0.7])  # of the greatest ordinate


def influence_svg(structure: Structure, vehicle: Vehicle, rules: Rules, traffic: Traffic) -> SafeString:
    """For the effect that governs the comparison."""
    reading = compare_grillage(structure, vehicle, rules, traffic).governing
    assert isinstance(reading, GrillageReading)
    surface = influence_surface(structure, reading, rules)
    view = _View(surface)
    mesh = surface.mesh
    description = _("Influence surface of the governing effect, with the vehicle at its worst position")
    sheet = Sheet(WIDTH, view.height + KEY_HEIGHT, description)
    peak = float(abs(surface.ordinates).max()) or 1.0
    _bands(sheet, view, surface, peak)

    half_m = mesh.section.width_m / 2
    length_m = mesh.beam.length_m
    for y_m in mesh.section.lines_m.tolist():
        sheet.line("thin", view.along(0, length_m, y_m))
    edges = view.along(0, length_m, half_m) + view.along(length_m, 0, -half_m)
    sheet.line("thin", [*edges, edges[0]])
    for u_m in (*mesh.beam.supports_m, *mesh.beam.hinges_m):
        y_m = np.linspace(-half_m, half_m, 9)
        sheet.line("thin", view.points(u_m + y_m * mesh.alignment.lean, y_m))
    for x, y in view.scaled(mesh.xy_m[mesh.bearings.ravel()]):
        sheet.shape("solid", [(x, y - 4), (x + 4, y + 3), (x - 4, y + 3)])

    for s_m, y_m in wheels_m(surface, reading, vehicle):
        ((x, y),) = view.points(np.array([s_m]), y_m)
        sheet.add("circle", "dark", cx=x, cy=y, r=3)
    line_m = float(mesh.section.lines_m[reading.girder - 1])
    ((x, y),) = view.points(np.array([reading.section.x_m - surface.start_m + line_m * mesh.alignment.lean]), line_m)
    _ring(sheet, x, y)
    _key(sheet, view.height, peak)
    return sheet.render()


def wheels_m(surface: InfluenceSurface, reading: GrillageReading, vehicle: Vehicle) -> list[Point]:
    """Where the wheels that are on the deck stand: along it, and across."""
    mesh = surface.mesh
    front_axle_m = reading.front_axle_m - surface.start_m
    stretch = mesh.alignment.stretch(reading.centre_m)
    wheels = []
    for offset_m in vehicle.offsets_m:
        along_m = front_axle_m - reading.direction * offset_m / stretch
        for wheel_m in vehicle.wheel_patterns_m[0]:
            across_m = reading.centre_m + wheel_m
            if 0 <= along_m - across_m * mesh.alignment.lean <= mesh.beam.length_m:
                wheels.append((along_m, across_m))
    return wheels


class _View:
    """From the deck's coordinates to the sheet's, with the deck's chord level."""

    def __init__(self, surface: InfluenceSurface) -> None:
        self.alignment = surface.mesh.alignment
        length_m = surface.mesh.beam.length_m
        turn = length_m / 2 / self.alignment.radius_m if self.alignment.radius_m else 0.0
        self.rotation = np.array([[np.cos(turn), -np.sin(turn)], [-np.sin(turn), -np.cos(turn)]])
        y_m = np.array([[-0.5], [0.5]]) * surface.mesh.section.width_m
        s_m = np.linspace(0, length_m, 33) + y_m * self.alignment.lean
        edges_m = self.alignment.xy_m(s_m, y_m).reshape(-1, 2) @ self.rotation
        size_m = np.ptp(edges_m, axis=0)
        self.scale = min((WIDTH - 2 * MARGIN) / size_m[0], MOST_HEIGHT / size_m[1])
        self.origin = np.array([(WIDTH - size_m[0] * self.scale) / 2, MARGIN]) - edges_m.min(axis=0) * self.scale
        self.height = round(size_m[1] * self.scale) + 2 * MARGIN

    def scaled(self, xy_m: Floats) -> list[Point]:
        return [(x, y) for x, y in (xy_m @ self.rotation * self.scale + self.origin).tolist()]

    def points(self, s_m: Floats, y_m: Floats | float) -> list[Point]:
        return self.scaled(self.alignment.xy_m(s_m, y_m))

    def along(self, start_m: float, end_m: float, y_m: float) -> list[Point]:
        """A line along the deck, between two of its skew lines."""
        count = 2 + int(abs(end_m - start_m) / self.alignment.radius_m / 0.04) if self.alignment.radius_m else 2
        return self.points(np.linspace(start_m, end_m, count) + y_m * self.alignment.lean, y_m)


def _bands(sheet: Sheet, view: _View, surface: InfluenceSurface, peak: float) -> None:
    """Each strip of the deck, cut where its ordinate passes from one level to the next."""
    half_m = (surface.y_m[1] - surface.y_m[0]) / 2
    step_m = surface.s_m[1] - surface.s_m[0]
    for y_m, ordinates in zip(surface.y_m.tolist(), surface.ordinates, strict=True):
        start_m = surface.s_m[0] - step_m / 2 - y_m * view.alignment.lean
        for level, stations in groupby(np.searchsorted(LEVELS, ordinates / peak).tolist()):
            end_m = start_m + step_m * len(list(stations))
            first_m, last_m = np.clip([start_m, end_m], 0, surface.mesh.beam.length_m).tolist()
            if last_m > first_m:
                outline = view.along(first_m, last_m, y_m - half_m) + view.along(last_m, first_m, y_m + half_m)
                points = " ".join(f"{x:.1f},{y:.1f}" for x, y in outline)
                sheet.add("polygon", "band", points=points, fill=FILLS[level], stroke=FILLS[level], stroke_width="0.6")
            start_m = end_m


def _ring(sheet: Sheet, x: float, y: float) -> None:
    sheet.add("circle", "section", cx=x, cy=y, r=7, fill="none", stroke="#111", stroke_width="2")


def _key(sheet: Sheet, top: float, peak: float) -> None:
    left = 44
    step = 26
    for index, fill in enumerate(FILLS):
        sheet.add("rect", "band", x=left + index * step, y=top + 6, width=step, height=12, fill=fill)
    for fraction, value in ((0, -peak), (0.5, 0), (1, peak)):
        sheet.text(left + fraction * len(FILLS) * step, top + 38, show_number(round(value, 2)).replace("-", "−"))
    sheet.add("circle", "dark", cx=350, cy=top + 12, r=3)
    sheet.text(362, top + 17, _("Wheel"), "start")
    _ring(sheet, 470, top + 12)
    sheet.text(484, top + 17, _("Section"), "start")
