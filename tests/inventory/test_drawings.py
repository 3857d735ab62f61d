from xml.etree import ElementTree

import pytest
from django.utils import translation

from analysis.structure import Structure, System
from inventory.drawing.elevation import elevation
from inventory.drawing.envelopes import Band, envelope_plot
from inventory.drawing.section import cross_section

CARRAPATO = Structure(
    system="girder",
    spans_m=(24,),
    cantilevers_m=(6, 6),
    deck_width_m=10,
    roadway_width_m=8.2,
    girders=2,
    girder_spacing_m=5.2,
)


def parts(svg, tag, css):
    return [part for part in ElementTree.fromstring(svg).iter(tag) if part.get("class") == css]


def labels(svg):
    return [text.text for text in parts(svg, "text", "")]


def centres_along(boxes, deck):
    start, width = float(deck.get("x")), float(deck.get("width"))
    return [(float(box.get("x")) + float(box.get("width")) / 2 - start) / width for box in boxes]


def test_the_elevation_puts_piers_where_the_record_does():
    svg = elevation(CARRAPATO)
    (deck,) = parts(svg, "rect", "solid")
    assert centres_along(parts(svg, "rect", "solid pier"), deck) == pytest.approx([6 / 36, 30 / 36], abs=1e-3)
    assert labels(svg) == ["6", "24", "6", "36 m"]


def test_hinges_and_joints_are_drawn():
    gerber = elevation(Structure(scheme="gerber", spans_m=(20, 30, 20), hinges_m=(26, 44)))
    assert len(parts(gerber, "circle", "joint")) == 2
    assert len(parts(elevation(Structure(scheme="simple", spans_m=(20,) * 4)), "rect", "joint")) == 3


def test_the_section_is_to_scale_in_portuguese_too():
    with translation.override("pt-br"):
        svg = cross_section(CARRAPATO)
    *girders, deck = parts(svg, "rect", "solid")
    assert centres_along(girders, deck) == pytest.approx([0.24, 0.76], abs=1e-3)
    assert labels(svg) == ["5,2", "tabuleiro 10 m", "pista 8,2 m"]


def test_what_is_unknown_is_not_drawn_as_known():
    assert elevation(Structure()) is None
    assert cross_section(Structure(girders=4)) is None
    assert not parts(elevation(Structure(length_m=60)), "rect", "solid pier")
    assert "girders unknown" in labels(cross_section(Structure(deck_width_m=12)))


@pytest.mark.parametrize("system", System)
def test_every_system_stays_on_the_sheet(system):
    structure = Structure(system=system, spans_m=(0.1, 900, 30), roadway_width_m=7, girders=60, girder_spacing_m=0.2)
    for svg in (elevation(structure), cross_section(structure)):
        boxes = list(ElementTree.fromstring(svg).iter("rect"))
        assert boxes
        assert all(0 <= float(box.get("x")) <= 640 - float(box.get("width")) for box in boxes)


def test_both_envelopes_share_one_scale():
    flat = (0, 0, 0)
    svg = envelope_plot(
        (0, 10, 20),
        Band(flat, (0, 1200, 0)),
        Band(flat, (0, 1000, 0)),
        supports_m=(0, 20),
        description="<M>",
        positive_down=True,
    )
    depth = {}
    for css in ("permit", "design"):
        end, middle = (float(point.split(",")[1]) for point in parts(svg, "polygon", css)[0].get("points").split()[:2])
        depth[css] = middle - end
    assert depth["design"] > 0
    assert depth["permit"] / depth["design"] == pytest.approx(1.2, abs=0.005)
    assert ElementTree.fromstring(svg).get("aria-label") == "<M>"
