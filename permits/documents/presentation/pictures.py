"""The product's own SVG drawings, and QR codes, as ReportLab shapes."""

from typing import Any

import segno
from defusedxml.ElementTree import fromstring
from reportlab.graphics import shapes
from reportlab.lib.colors import HexColor, black, white

from permits.documents.presentation.styles import BOLD, BRAND, INK, LINE, MUTED, REGULAR, in_the_font

# By CSS class: fill, stroke and its width.
_PAINT: dict[str, tuple[Any, Any, float]] = {
    "solid": (HexColor("#dfe6e9"), INK, 1),
    "dark": (INK, None, 0),
    "window": (white, None, 0),
    "thin": (None, MUTED, 0.6),
    "land": (HexColor("#f7f8f6"), LINE, 0.8),
    "road": (None, HexColor("#b9c3c7"), 0.7),
    "route": (None, HexColor("#0b6178"), 2.8),
    "open": (None, HexColor("#0f7b5a"), 1.6),
    "excluded": (None, HexColor("#b5251b"), 0.8),
    "crossing": (white, INK, 0.8),
    "marked": (HexColor("#f6c244"), INK, 1),
    "end": (BRAND, white, 1),
}


def from_svg(svg: str, width: float) -> shapes.Drawing:
    """Only what `inventory.drawing.svg.Sheet` draws: boxes, circles, lines, polygons and text."""
    root = fromstring("".join(char for char in svg if char.isprintable()))
    own_width, own_height = map(float, root.attrib["viewBox"].split()[2:])
    group = shapes.Group(*(_shape(element, own_height) for element in root))
    group.scale(width / own_width, width / own_width)
    return shapes.Drawing(width, own_height * width / own_width, group)


def _shape(element: Any, height: float) -> shapes.Shape:
    css = element.get("class")

    def at(name: str) -> float:
        return float(element.get(name))

    if element.tag == "text":
        font = {"fontName": BOLD if css else REGULAR, "fontSize": 9.5, "fillColor": white if css == "inverse" else INK}
        return shapes.String(
            at("x"), height - at("y"), in_the_font(element.text or ""), textAnchor=element.get("text-anchor"), **font
        )
    fill, stroke, stroke_width = _PAINT.get(css, _PAINT["solid"])
    pen = {"strokeColor": stroke, "strokeWidth": stroke_width, "strokeLineJoin": 1}
    if element.tag == "rect":
        return shapes.Rect(at("x"), height - at("y") - at("height"), at("width"), at("height"), fillColor=fill, **pen)
    if element.tag == "circle":
        return shapes.Circle(at("cx"), height - at("cy"), at("r"), fillColor=fill, **pen)
    points = []
    for pair in element.get("points").split():
        x, y = map(float, pair.split(","))
        points += [x, height - y]
    if element.tag == "polygon":
        return shapes.Polygon(points, fillColor=fill, **pen)
    return shapes.PolyLine(points, **pen)


def qr_code(text: str, size: float) -> shapes.Drawing:
    """One path, so that no hairlines show between its squares. The page around it is its quiet zone."""
    matrix = segno.make(text, error="m", micro=False).matrix
    step = size / len(matrix)
    path = shapes.Path(fillColor=black, strokeColor=None, fillMode=shapes.FILL_NON_ZERO)
    for row, modules in enumerate(matrix):
        for column, is_dark in enumerate(modules):
            if not is_dark:
                continue
            left = column * step
            top = size - row * step
            path.moveTo(left, top)
            for corner in ((left + step, top), (left + step, top - step), (left, top - step)):
                path.lineTo(*corner)
            path.closePath()
    return shapes.Drawing(size, size, path)
