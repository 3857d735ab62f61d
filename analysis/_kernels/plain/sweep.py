"""The worst position of a train on each influence line, by writing its effect as a function of its position."""

from functools import partial

import numpy as np
from scipy.interpolate import PPoly

from analysis._kernels.lines import SIGN, START
from analysis._kernels.packing import IS_EDGE, OFFSET, WEIGHT
from analysis._kernels.plain.lines import curve, influence_line
from analysis._kernels.plain.maxima import greatest
from analysis._kernels.sweep import AREA, AXLES, BEAM, CLEARED, KIND, LEFT
from analysis.loading import Floats, Ints


def sweep(
    run: Floats,
    places: Floats,
    packed: Floats,
    starts: Ints,
    table: Ints,
    x_m: Floats,
    marks: Floats,
    skip_relieving: bool,
    relief_kn_m: float,
) -> None:
    """Fill `run` and `places`. Every section is worked out by itself, mirror images too."""
    for row, section in enumerate(table):
        line = influence_line(packed[starts[section[BEAM]] :], section[KIND], x_m[row], section[LEFT])
        for side, sign in enumerate((1, -1)):
            adverse = curve(line, sign * (line[:, SIGN] == sign))
            ordinate = adverse if skip_relieving else curve(line, sign)
            area_before = adverse.antiderivative()
            run[row, side, AREA] = area_before(line[-1, START])

            worst = 0.0
            for direction, layer in zip((1, -1), marks, strict=False):
                meetings_m = np.add.outer(line[:, START], layer[:, OFFSET]).ravel()
                effect, front_axle_m = greatest(partial(_effect, ordinate, area_before, layer, relief_kn_m), meetings_m)
                if effect > worst:
                    worst = effect
                    cleared = _cleared_area(area_before, layer, np.array([front_axle_m]))[0]
                    run[row, side, AXLES] = effect + relief_kn_m * cleared
                    run[row, side, CLEARED] = cleared
                    places[row, side] = (front_axle_m, direction)


def _effect(ordinate: PPoly, area_before: PPoly, marks: Floats, relief_kn_m: float, front_axle_m: Floats) -> Floats:
    """Σ load × ordinate over the axles, less the lane load that the clear zones keep off the adverse area."""
    axles = marks[marks[:, IS_EDGE] == 0]
    of_axles = ordinate(front_axle_m[:, None] - axles[:, OFFSET]) @ axles[:, WEIGHT]
    return of_axles - relief_kn_m * _cleared_area(area_before, marks, front_axle_m)


def _cleared_area(area_before: PPoly, marks: Floats, front_axle_m: Floats) -> Floats:
    edges = marks[marks[:, IS_EDGE] == 1]
    return area_before(front_axle_m[:, None] - edges[:, OFFSET]) @ edges[:, WEIGHT]
