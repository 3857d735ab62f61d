from dataclasses import replace
from xml.etree import ElementTree

import pytest

from analysis import Rules, Vehicle
from analysis.traffic import Traffic
from benchmarks.validation.santos_bridges import CURVED, SKEW
from permits.drawings.influence_surface import FILLS, influence_svg


@pytest.mark.parametrize("structure", [replace(SKEW, spans_m=(20,)), CURVED], ids=["skew", "curved"])
def test_an_axle_is_drawn_on_the_part_of_the_surface_that_it_loads(structure):
    svg = ElementTree.fromstring(influence_svg(structure, Vehicle((900,)), Rules(), Traffic(other_traffic=False)))
    *wheels, _ = [(float(dot.get("cx")), float(dot.get("cy"))) for dot in svg.findall("circle[@class='dark']")]
    hottest = [
        tuple(map(float, point.split(",")))
        for band in svg.findall("polygon[@class='band']")
        if band.get("fill") in FILLS[-2:]
        for point in band.get("points").split()
    ]
    assert wheels
    assert min(abs(x - wheels[0][0]) + abs(y - wheels[0][1]) for x, y in hottest) < 60
    _, _, width, height = map(float, svg.get("viewBox").split())
    assert all(0 <= x <= width and 0 <= y <= height for x, y in hottest + wheels)
