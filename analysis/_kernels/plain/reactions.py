"""Reaction lines by the stiffness method, where the kernel uses the three-moment equations."""

import numpy as np

from analysis._kernels.packing import unpacked
from analysis._kernels.reactions import SAME_POINT_M
from analysis.loading import Floats, Ints


def reaction_lines(packed: Floats, start: int) -> tuple[Floats, Floats, Floats, Ints]:
    """By Müller-Breslau, a reaction's influence line is the beam's shape when that support is raised by one."""
    length_m, supports_m, hinges_m, steps = unpacked(packed, start)
    steps_m = steps[0::2]
    nodes_m = distinct(np.concatenate([[0.0, length_m], supports_m, hinges_m, steps_m.clip(max=length_m)]))
    lengths_m = np.diff(nodes_m)
    middles_m = nodes_m[:-1] + lengths_m / 2
    flexibility = np.append(1.0, steps[1::2])[np.searchsorted(steps_m, middles_m)]

    # Each node has a deflection and a rotation. The element after a hinge has a rotation of its own.
    freedoms = 2 * np.arange(len(lengths_m))[:, None] + np.arange(4)
    count = 2 * len(nodes_m) + len(hinges_m)
    freedoms[_nearest(nodes_m, hinges_m), 1] = np.arange(2 * len(nodes_m), count)
    stiffness = np.zeros((count, count))
    for element, own in enumerate(freedoms):
        stiffness[np.ix_(own, own)] += _element_stiffness(lengths_m[element]) / flexibility[element]

    held = 2 * _nearest(nodes_m, supports_m)
    free = np.setdiff1d(np.arange(count), held)
    shapes = np.zeros((count, len(supports_m)))
    shapes[held] = np.eye(len(supports_m))
    shapes[free] = np.linalg.solve(stiffness[np.ix_(free, free)], -stiffness[np.ix_(free, held)])

    # Hermite's cubic through each element's end deflections and rotations.
    v1, theta1, v2, theta2 = shapes[freedoms].transpose(1, 2, 0)
    chord = (v2 - v1) / lengths_m
    square = (3 * chord - 2 * theta1 - theta2) / lengths_m
    cube = (theta1 + theta2 - 2 * chord) / lengths_m**2
    return supports_m, nodes_m, np.stack([v1, theta1, square, cube], axis=-1), np.searchsorted(supports_m, middles_m)


def distinct(points_m: Floats) -> Floats:
    """In order, and each once."""
    ordered_m = np.sort(points_m)
    return ordered_m[np.diff(ordered_m, prepend=-np.inf) > SAME_POINT_M]


def _nearest(nodes_m: Floats, points_m: Floats) -> Ints:
    return np.abs(points_m[:, None] - nodes_m).argmin(axis=1)


def _element_stiffness(h: float) -> Floats:
    """Of a beam element of length h and unit EI."""
    matrix = [
        [12, 6 * h, -12, 6 * h],
        [6 * h, 4 * h**2, -6 * h, 2 * h**2],
        [-12, -6 * h, 12, -6 * h],
        [6 * h, 2 * h**2, -6 * h, 4 * h**2],
    ]
    return np.array(matrix) / h**3
