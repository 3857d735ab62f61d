"""A deck, rigid in plan, on springs. One solution serves straight, skew and curved bridges.

The deck has three freedoms: a shift along x, a shift along y, and a turn about the origin.
"""

import numpy as np

from analysis.errors import UnstableModelError
from analysis.loading import Floats


def axis_points(along_m: Floats, radius_m: float | None) -> tuple[Floats, Floats]:
    """Points of the road's axis in plan, and its heading at each in radians."""
    if radius_m is None:
        return np.column_stack([along_m, np.zeros_like(along_m)]), np.zeros_like(along_m)
    headings = along_m / radius_m
    return radius_m * np.column_stack([np.sin(headings), 1 - np.cos(headings)]), headings


def _movements(points_m: Floats, headings: Floats) -> Floats:
    """How far each of the deck's freedoms moves each point along its heading and across it: [point, axis, freedom]."""
    x_m, y_m = points_m.T
    cos = np.cos(headings)
    sin = np.sin(headings)
    along = np.column_stack([cos, sin, x_m * sin - y_m * cos])
    across = np.column_stack([-sin, cos, x_m * cos + y_m * sin])
    return np.stack([along, across], axis=1)


class RigidDeck:
    """Results have a row for each support: its force in kN along its own heading, and across it."""

    def __init__(self, points_m: Floats, headings: Floats, springs_kn_m: Floats) -> None:
        """Takes each support's place, heading and two springs. Raises UnstableModelError if they do not hold it."""
        self.points_m = points_m
        self.headings = headings
        self.springs_kn_m = springs_kn_m
        self._movements = _movements(points_m, headings)
        if np.linalg.matrix_rank(self._movements[springs_kn_m > 0]) < 3:
            raise UnstableModelError("{field} leaves a deck free to slide: it is unstable.", field="supports")
        stiffness = np.einsum("sa,sai,saj->ij", springs_kn_m, self._movements, self._movements)
        # The supports' forces from a unit load on each freedom: [support, axis, freedom].
        self._response = springs_kn_m[:, :, None] * (self._movements @ np.linalg.inv(stiffness))

    def under(self, points_m: Floats, headings: Floats) -> Floats:
        """The supports' forces from 1 kN at each of these points, pushing along its heading: [point, support, axis]."""
        loads = _movements(points_m, headings)[:, 0]
        return np.einsum("sai,pi->psa", self._response, loads)

    def stretched(self, strain: float) -> Floats:
        """Under a uniform strain, such as a change of temperature: hold the deck at the origin, and then let it go."""
        shifts_m = strain * np.einsum("sai,si->sa", self._movements[:, :, :2], self.points_m)
        held_kn = self.springs_kn_m * shifts_m
        holding_loads = np.einsum("sa,sai->i", held_kn, self._movements)
        return held_kn - self._response @ holding_loads
