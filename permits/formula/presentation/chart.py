"""A curve beside Formula B and the TTI formula, for one number of axles."""

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis.formula.bridge_formula import formula_b_kn, tti_kn
from analysis.formula.curves import KNOTS_M, Curve
from inventory.drawing.svg import Point, Sheet

_WIDTH, _HEIGHT = 640, 380
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 620, 34, 326
_GRID_KN, _GRID_M = 200, 5


def chart(curve: Curve, axles: int) -> SafeString:
    lengths_m = np.union1d(np.linspace((axles - 1) * KNOTS_M[0], KNOTS_M[-1], 120), KNOTS_M)
    lengths_m = lengths_m[lengths_m >= (axles - 1) * KNOTS_M[0]].tolist()
    formulas = {"formula-b": formula_b_kn, "tti": tti_kn, "permit": curve.limit_kn}
    lines = {css: [(at_m, limit(axles, at_m)) for at_m in lengths_m] for css, limit in formulas.items()}
    top_kn = _GRID_KN * int(max(kn for line in lines.values() for _at, kn in line) // _GRID_KN + 1)

    def place(length_m: float, load_kn: float) -> Point:
        return _LEFT + (_RIGHT - _LEFT) * length_m / KNOTS_M[-1], _BOTTOM - (_BOTTOM - _TOP) * load_kn / top_kn

    sheet = Sheet(_WIDTH, _HEIGHT, _("The weight allowed on {axles} axles, by their length").format(axles=axles))
    for load_kn in range(0, top_kn + 1, _GRID_KN):
        sheet.line("gridline", [place(0, load_kn), place(KNOTS_M[-1], load_kn)])
        sheet.text(_LEFT - 8, place(0, load_kn)[1] + 5, str(load_kn), "end")
    for length_m in range(0, int(KNOTS_M[-1]) + 1, _GRID_M):
        sheet.text(place(length_m, 0)[0], _BOTTOM + 22, str(length_m))
    sheet.text(4, 16, "W (kN)", "start")
    sheet.text((_LEFT + _RIGHT) / 2, _HEIGHT - 6, "B (m)")
    for css, line in lines.items():
        sheet.line(css, [place(*point) for point in line])
    return sheet.render()
