"""A vehicle from the side, to scale. Only its size and axles are known, so the body is a plain outline."""

from collections.abc import Collection
from itertools import pairwise

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from inventory.drawing.svg import Sheet, metres
from permits.engine.vehicles import VehicleSpec
from permits.engine.vehicles.groups import axle_groups

WIDTH = 640
MARGIN = 14
WHEEL_M = 0.5
DECK_M = 1.25
CAB_M = 2.2


def side_view(spec: VehicleSpec, overloaded: Collection[int] = (), *, labelled: bool = True) -> SafeString:
    """`overloaded` axles, counted from 1, are marked. Unlabelled views share one scale up to 30 m."""
    scale = min((WIDTH - 2 * MARGIN) / max(spec.length_m, 16 if labelled else 30), 170 / spec.height_m)
    ground = 8 + spec.height_m * scale
    description = _("Side view: %(axles)s axles, %(length)s m long") % {
        "axles": spec.axles,
        "length": metres(spec.length_m),
    }
    sheet = Sheet(WIDTH, round(ground + (84 if labelled else 4)), description)

    def x(at_m: float) -> float:
        return MARGIN + at_m * scale

    def y(up_m: float) -> float:
        return ground - min(up_m, spec.height_m) * scale

    cab_m = min(CAB_M, spec.length_m / 3)
    sheet.box("dark", x(0.1), y(DECK_M - 0.1), x(spec.length_m), y(0.85))
    sheet.shape("solid", [(x(0), y(0.6)), (x(0), y(2)), (x(0.3), y(3.2)), (x(cab_m), y(3.2)), (x(cab_m), y(0.6))])
    sheet.shape("window", [(x(0.25), y(2.05)), (x(0.45), y(2.9)), (x(cab_m * 0.7), y(2.9)), (x(cab_m * 0.7), y(2.05))])
    sheet.box("solid", x(cab_m + 0.3), y(spec.height_m), x(spec.length_m), y(DECK_M))
    sheet.line("thin", [(0, ground), (WIDTH, ground)])
    axles = [x(spec.front_overhang_m + offset_m) for offset_m in spec.offsets_m]
    for number, axle_x in enumerate(axles, 1):
        tyre_css = "overloaded" if number in overloaded else "dark"
        sheet.add("circle", tyre_css, cx=axle_x, cy=y(WHEEL_M), r=WHEEL_M * scale)
        sheet.add("circle", "window", cx=axle_x, cy=y(WHEEL_M), r=WHEEL_M / 2.5 * scale)
    if labelled:
        for group in axle_groups(spec.spacings_m):
            load_t = sum(spec.loads_t()[group.start : group.stop])
            sheet.text((axles[group.start] + axles[group.stop - 1]) / 2, ground + 20, f"{metres(load_t)} t", css="load")
        for (left, right), spacing_m in zip(pairwise(axles), spec.spacings_m, strict=True):
            sheet.dimension(left, right, ground + 48, metres(spacing_m))
        sheet.dimension(x(0), x(spec.length_m), ground + 76, f"{metres(spec.length_m)} m")
    return sheet.render()
