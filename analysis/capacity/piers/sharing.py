"""A deck, rigid in plan, on springs. One solution serves straight, skew and curved bridges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.errors import UnstableModelError
from analysis.loading import Floats


def axis_points(along_m: Floats, radius_m: float | None) -> tuple[Floats, Floats]:
    """Points of the road's axis in plan, and its heading at each in radians."""
    if radius_m is None:
        return np.column_stack([along_m, np.zeros_like(along_m)]), np.zeros_like(along_m)
    headings = along_m / radius_m
    return radius_m * np.column_stack([np.sin(headings), 1 - np.cos(headings)]), headings


def _axes(points_m: Floats, headings: Floats) -> Floats:
    """For each point, how the deck's two shifts and its turn move it along and across its own axes."""
    cos, sin, (x_m, y_m) = np.cos(headings), np.sin(headings), points_m.T
    along = np.column_stack([cos, sin, x_m * sin - y_m * cos])
    return np.stack([along, np.column_stack([-sin, cos, x_m * cos + y_m * sin])], axis=1)


@dataclass(frozen=True, eq=False)
class RigidDeck:
    """Results have a row for each support: its force in kN along its own first axis, and across it."""

    points_m: Floats
    headings: Floats  # of each support's first axis
    springs_kn_m: Floats

    @cached_property
    def _response(self) -> Floats:
        axes = _axes(self.points_m, self.headings)
        stiffness = np.einsum("sa,sai,saj->ij", self.springs_kn_m, axes, axes)
        if np.linalg.matrix_rank(axes[self.springs_kn_m > 0]) < 3:
            raise UnstableModelError("{field} leaves a deck free to slide: it is unstable.", field="supports")
        return self.springs_kn_m[:, :, None] * (axes @ np.linalg.inv(stiffness))

    def under(self, points_m: Floats, headings: Floats) -> Floats:
        """The supports' forces from 1 kN at each of these points, pushing along its heading: [point, support, axis]."""
        return np.asarray(np.einsum("sai,pi->psa", self._response, _axes(points_m, headings)[:, 0]))

    def stretched(self, strain: float) -> Floats:
        """Under a uniform strain, such as a change of temperature."""
        axes = _axes(self.points_m, self.headings)
        held_kn = self.springs_kn_m * strain * np.einsum("sai,si->sa", axes[:, :, :2], self.points_m)
        return np.asarray(held_kn - self._response @ np.einsum("sa,sai->i", held_kn, axes))
