"""A deck in cross-section. Widths are to scale and depths are not; whatever is unknown is dashed."""

from itertools import pairwise

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis.structure import SLABS, STEEL, Structure, System
from inventory.drawing.svg import Sheet, metres

WIDTH, HEIGHT, MARGIN = 640, 200, 90
MIDDLE, TOP, UNDER, BOTTOM = WIDTH / 2, 84, 96, 152


def cross_section(structure: Structure) -> SafeString | None:
    roadway_m, footway_m = structure.roadway_width_m, structure.footway_width_m or 0.0
    girders_m = ((structure.girders or 1) - 1) * (structure.girder_spacing_m or 0.0)
    if structure.deck_width_m is None and roadway_m is None:
        return None
    deck_m = structure.deck_width_m or max((roadway_m or 0.0) + 2 * footway_m, girders_m) + 0.8
    scale = (WIDTH - 2 * MARGIN) / deck_m
    left, right = MARGIN, WIDTH - MARGIN
    width = metres(structure.deck_width_m or roadway_m or 0.0)
    sheet = Sheet(WIDTH, HEIGHT, _("Cross-section: %(width)s m wide") % {"width": width})

    _below_deck(sheet, structure, scale)
    deck = "solid" if structure.deck_width_m else "guessed"
    sheet.box(deck, left, TOP, right, UNDER)
    for edge, inward in ((left, 1), (right, -1)):
        outline = [(0, TOP), (0, TOP - 28), (6, TOP - 28), (8, TOP - 10), (13, TOP)]
        sheet.shape(deck, [(edge + inward * x, y) for x, y in outline])
    if structure.deck_width_m:
        sheet.dimension(left, right, 22, _("deck %(width)s m") % {"width": metres(deck_m)})
    if roadway_m:
        start, end = MIDDLE - roadway_m * scale / 2, MIDDLE + roadway_m * scale / 2
        if footway_m:
            sheet.box("solid", start - footway_m * scale, TOP - 7, start, TOP)
            sheet.box("solid", end, TOP - 7, end + footway_m * scale, TOP)
        sheet.box("dark", start, TOP - 3, end, TOP)
        sheet.dimension(start, end, TOP - 36, _("roadway %(width)s m") % {"width": metres(roadway_m)})
    return sheet.render()


def _below_deck(sheet: Sheet, structure: Structure, scale: float) -> None:
    half = MIDDLE - MARGIN
    if structure.system in SLABS:
        _trapezoid(sheet, "solid", half * 0.9, half * 0.8, UNDER - 1, UNDER + 26)
        if structure.system is System.VOIDED_SLAB:
            for step in range(-3, 4):
                sheet.add("circle", "joint", cx=MIDDLE + step * half * 0.22, cy=UNDER + 12, r=8)
    elif structure.system is System.BOX:
        _trapezoid(sheet, "solid", half * 0.6, half * 0.48, UNDER - 1, BOTTOM)
        _trapezoid(sheet, "joint", half * 0.6 - 15, half * 0.48 - 11, UNDER, BOTTOM - 9)
    elif structure.girders:
        _girders(sheet, structure, structure.girders, scale)
    elif structure.system in {None, System.GIRDER, *STEEL}:
        sheet.box("guessed", MIDDLE - half * 0.75, UNDER, MIDDLE + half * 0.75, BOTTOM)
        sheet.text(MIDDLE, (UNDER + BOTTOM) / 2 + 5, _("girders unknown"))


def _trapezoid(sheet: Sheet, css: str, upper: float, lower: float, top: float, bottom: float) -> None:
    sheet.shape(css, [(MIDDLE - upper, top), (MIDDLE + upper, top), (MIDDLE + lower, bottom), (MIDDLE - lower, bottom)])


def _girders(sheet: Sheet, structure: Structure, count: int, scale: float) -> None:
    spacing_m = structure.girder_spacing_m
    spacing = spacing_m * scale if spacing_m else (WIDTH - 2 * MARGIN) / count
    centres = [MIDDLE + (index - (count - 1) / 2) * spacing for index in range(count)]
    css = "solid" if spacing_m or count == 1 else "guessed"
    half = min(10.0, spacing / 4)
    for x in centres:
        if structure.system in STEEL:
            side = [(1.3 * half, UNDER), (1.3 * half, UNDER + 4), (1.5, UNDER + 4), (1.5, BOTTOM - 5)]
            side += [(1.6 * half, BOTTOM - 5), (1.6 * half, BOTTOM)]
            sheet.shape(css, [*((x + dx, y) for dx, y in side), *((x - dx, y) for dx, y in side[::-1])])
        else:
            sheet.box(css, x - half, UNDER - 1, x + half, BOTTOM)
    if spacing_m:
        for start, end in pairwise(centres):
            sheet.dimension(start, end, HEIGHT - 14, metres(spacing_m))
