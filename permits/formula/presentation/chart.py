"""A curve beside Formula B and the TTI formula, for one number of axles."""

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis.formula.bridge_formula import formula_b_kn, tti_kn
from analysis.formula.curves import KNOTS_M, Curve
from inventory.drawing.svg import Point, Sheet
from permits.formula.services.limits import shortest_run_m

_WIDTH = 640
_HEIGHT = 380
_LEFT = 60
_RIGHT = 620
_TOP = 34
_BOTTOM = 326
_GRID_KN = 200
_GRID_M = 5


def chart(curve: Curve, axles: int) -> SafeString:
    shortest_m = shortest_run_m(axles)
    with_knots_m = np.union1d(np.linspace(shortest_m, KNOTS_M[-1], 120), KNOTS_M)
    lengths_m = with_knots_m[with_knots_m >= shortest_m].tolist()
    weights_kn = {
        "formula-b": [formula_b_kn(axles, length_m) for length_m in lengths_m],
        "tti": [tti_kn(axles, length_m) for length_m in lengths_m],
        "permit": [curve.limit_kn(axles, length_m) for length_m in lengths_m],
    }
    greatest_kn = max(map(max, weights_kn.values()))
    top_kn = _GRID_KN * int(greatest_kn // _GRID_KN + 1)

    def place(length_m: float, load_kn: float) -> Point:
        x = _LEFT + (_RIGHT - _LEFT) * length_m / KNOTS_M[-1]
        y = _BOTTOM - (_BOTTOM - _TOP) * load_kn / top_kn
        return x, y

    sheet = Sheet(_WIDTH, _HEIGHT, _("The weight allowed on {axles} axles, by their length").format(axles=axles))
    for load_kn in range(0, top_kn + 1, _GRID_KN):
        sheet.line("gridline", [place(0, load_kn), place(KNOTS_M[-1], load_kn)])
        sheet.text(_LEFT - 8, place(0, load_kn)[1] + 5, str(load_kn), "end")
    for length_m in range(0, int(KNOTS_M[-1]) + 1, _GRID_M):
        sheet.text(place(length_m, 0)[0], _BOTTOM + 22, str(length_m))
    sheet.text(4, 16, "W (kN)", "start")
    sheet.text((_LEFT + _RIGHT) / 2, _HEIGHT - 6, "B (m)")
    for css, line in weights_kn.items():
        sheet.line(css, list(map(place, lengths_m, line)))
    return sheet.render()
