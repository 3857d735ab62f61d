"""Influence lines: the effect at one section of 1 kN standing anywhere on the beam."""

from bisect import bisect_left, bisect_right
from typing import Literal

import numpy as np
import scipy

from analysis._kernels import lines
from analysis._kernels.packing import packed_beams
from analysis.beam import SAME_POINT_M, Beam
from analysis.errors import number


def moment_line(beam: Beam, x_m: float) -> "scipy.interpolate.PPoly":
    """Sagging is positive. Like the others, the line is exact, piecewise cubic, and zero off the deck."""
    x_m = number("x_m", x_m, 0, beam.length_m)
    return _line(beam, lines.MOMENT, x_m, bisect_right(beam.supports_m, x_m))


def shear_line(beam: Beam, x_m: float, side: Literal["before", "after"] = "after") -> "scipy.interpolate.PPoly":
    """The sum of the upward forces before the section. `side` matters at a support."""
    x_m = number("x_m", x_m, 0, beam.length_m)
    beside_m = x_m + SAME_POINT_M if side == "after" else x_m - SAME_POINT_M
    return _line(beam, lines.SHEAR, x_m, bisect_left(beam.supports_m, beside_m))


def reaction_line(beam: Beam, support: int) -> "scipy.interpolate.PPoly":
    """Upward is positive. Supports count from 0."""
    support = int(number("support", support, 0, len(beam.spans_m)))
    return _line(beam, lines.REACTION, 0.0, support)


def _line(beam: Beam, kind: int, x_m: float, supports_left: int) -> "scipy.interpolate.PPoly":
    packed, _ = packed_beams([beam])
    pieces = lines.influence_line(packed, kind, x_m, supports_left)
    # SciPy carries the end pieces on for ever, so the line needs a zero piece at each end. It has the last already.
    knots_m = np.concatenate([[-1.0], pieces[:, lines.START], [beam.length_m + 1]])
    cubics = np.vstack([np.zeros(4), pieces[:, lines.CUBIC :]])
    highest_power_first = cubics[:, ::-1]
    # Named in full, so that SciPy imports it only now: it takes a sixth of a command's start.
    return scipy.interpolate.PPoly(highest_power_first.T, knots_m)
