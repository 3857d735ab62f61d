"""A structural unit from the side. Lengths are to scale and heights are not; whatever is unknown is dashed."""

from collections.abc import Callable
from itertools import accumulate, pairwise

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis.structure import Scheme, Structure, System
from inventory.drawing.svg import Sheet, metres

WIDTH, HEIGHT, MARGIN = 640, 200, 36
DECK, SOFFIT, GROUND = 78, 90, 150


def elevation(structure: Structure) -> SafeString | None:
    if structure.spans_m:
        return _with_spans(structure, structure.spans_m)
    if structure.length_m is None:
        return None
    length = metres(structure.length_m)
    sheet = _sheet(_("Elevation: %(length)s m long, spans unknown") % {"length": length})
    sheet.box("guessed", MARGIN, DECK, WIDTH - MARGIN, SOFFIT)
    sheet.text(WIDTH / 2, SOFFIT + 36, _("spans unknown"))
    sheet.dimension(MARGIN, WIDTH - MARGIN, 22, f"{length} m")
    return sheet.render()


def _sheet(description: str) -> Sheet:
    sheet = Sheet(WIDTH, HEIGHT, description)
    bank = [(0, DECK), (MARGIN, DECK), (MARGIN, SOFFIT + 12), (MARGIN + 70, GROUND)]
    sheet.shape("ground", [(0, GROUND + 8), *bank, *((WIDTH - x, y) for x, y in bank[::-1]), (WIDTH, GROUND + 8)])
    return sheet


def _with_spans(structure: Structure, spans_m: tuple[float, ...]) -> SafeString:
    first_m, last_m = structure.cantilevers_m or (0.0, 0.0)
    supports_m = list(accumulate(spans_m, initial=first_m))
    length_m = supports_m[-1] + last_m

    def across(x_m: float) -> float:
        return MARGIN + (WIDTH - 2 * MARGIN) * x_m / length_m

    sheet = _sheet(_("Elevation: spans of %(spans)s m") % {"spans": " + ".join(map(metres, spans_m))})
    supports = [across(x_m) for x_m in supports_m]
    if draw_span := _SPAN_SHAPES.get(structure.system):
        for left, right in pairwise(supports):
            draw_span(sheet, left, right)
    half = min(5.0, (supports[-1] - supports[0]) / len(spans_m) / 6)
    monolithic = structure.system in {System.FRAME, System.CULVERT}
    for x in supports:
        sheet.box("solid pier", x - half, SOFFIT + (0 if monolithic else 6), x + half, GROUND + 4)
        if not monolithic:
            sheet.shape("dark", [(x, SOFFIT), (x + half, SOFFIT + 6), (x - half, SOFFIT + 6)])
    sheet.box("solid", MARGIN, DECK, WIDTH - MARGIN, SOFFIT)
    if structure.scheme is Scheme.SIMPLE:
        for x in supports[1:-1]:
            sheet.box("joint", x - half / 3, DECK, x + half / 3, SOFFIT)
    for hinge_m in structure.hinges_m or ():
        if hinge_m <= length_m:
            sheet.add("circle", "joint", cx=across(hinge_m), cy=(DECK + SOFFIT) / 2, r=4.5)
    for start_m, end_m in pairwise(sorted({0.0, *supports_m, length_m})):
        sheet.dimension(across(start_m), across(end_m), HEIGHT - 14, metres(end_m - start_m))
    sheet.dimension(MARGIN, WIDTH - MARGIN, 22, f"{metres(length_m)} m")
    return sheet.render()


def _arch(sheet: Sheet, left: float, right: float) -> None:
    curve = [(left + (right - left) * i / 24, SOFFIT + 3 + (GROUND - SOFFIT) * (i / 12 - 1) ** 2) for i in range(25)]
    for x, y in curve[3:-1:3]:
        sheet.line("thin", [(x, SOFFIT), (x, y)])
    sheet.line("member", curve)


def _truss(sheet: Sheet, left: float, right: float) -> None:
    panels = 2 * max(2, round((right - left) / 48))
    web = [(left + (right - left) * i / panels, DECK - 36 * (i % 2)) for i in range(panels + 1)]
    sheet.line("member", web)
    sheet.line("member", [web[1], web[-2]])


def _cables(sheet: Sheet, left: float, right: float) -> None:
    for mast, reach in ((left, right - left), (right, left - right)):
        for fraction in (0.15, 0.3, 0.45):
            sheet.line("thin", [(mast, DECK - 44), (mast + reach * fraction, DECK)])
        sheet.line("member", [(mast, DECK - 46), (mast, DECK)])


_SPAN_SHAPES: dict[System | None, Callable[[Sheet, float, float], None]] = {
    System.ARCH: _arch,
    System.TRUSS: _truss,
    System.CABLE: _cables,
}
