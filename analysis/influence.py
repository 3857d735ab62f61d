"""Influence lines: the effect at one section of 1 kN standing anywhere on the beam."""

from bisect import bisect_left, bisect_right
from typing import Literal

import numpy as np
from scipy.interpolate import PPoly

from analysis._kernels import lines
from analysis._kernels.packing import packed_beams
from analysis._kernels.reactions import reaction_lines
from analysis.beam import SAME_POINT_M, Beam
from analysis.errors import number


def moment_line(beam: Beam, x_m: float) -> PPoly:
    """Sagging is positive. Like the others, the line is exact, piecewise cubic, and zero off the deck."""
    x_m = number("x_m", x_m, 0, beam.length_m)
    return _line(beam, lines.MOMENT, x_m, bisect_right(beam.supports_m, x_m))


def shear_line(beam: Beam, x_m: float, side: Literal["before", "after"] = "after") -> PPoly:
    """The sum of the upward forces before the section. `side` matters at a support."""
    x_m = number("x_m", x_m, 0, beam.length_m)
    left = bisect_left(beam.supports_m, x_m + (SAME_POINT_M if side == "after" else -SAME_POINT_M))
    return _line(beam, lines.SHEAR, x_m, left)


def reaction_line(beam: Beam, support: int) -> PPoly:
    """Upward is positive. Supports count from 0."""
    return _line(beam, lines.REACTION, 0.0, int(number("support", support, 0, len(beam.spans_m))))


def _line(beam: Beam, kind: int, x_m: float, left: int) -> PPoly:
    supports, nodes, reactions, _ = reaction_lines(packed_beams([beam])[0], 0)
    line = np.zeros((4 * len(nodes) + 3, 6))
    line[0, lines.START] = -1.0
    count = 1 + lines.section_line(line[1:], kind, x_m, left, supports, nodes, lines.running_sums(supports, reactions))
    return PPoly(line[:count, : lines.CUBIC - 1 : -1].T, np.append(line[:count, lines.START], beam.length_m + 1))
