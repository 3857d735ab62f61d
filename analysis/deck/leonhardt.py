"""Leonhardt: one flexible cross-beam at midspan, resting on girders that are springs without torsion."""

import numpy as np

from analysis.loading import Floats


def leonhardt_shares(girders_m: Floats, y_m: Floats, inertias_m4: Floats, cross_m4: float, span_m: float) -> Floats:
    """A row for each girder: its share of a load at each `y_m`. `cross_m4` is the equivalent cross-beam's inertia."""
    count = len(girders_m)
    bays_m = np.diff(girders_m)
    springs = 48 * inertias_m4 / span_m**3
    # The three-moment equation ties the cross-beam's curvatures over the inner girders to their deflections.
    chord_slopes = np.diff(np.eye(count), axis=0) / bays_m[:, None]
    kinks = np.diff(chord_slopes, axis=0)
    between_m = bays_m[1:-1]
    flexibility = np.diag(bays_m[:-1] + bays_m[1:]) / 3 + (np.diag(between_m, 1) + np.diag(between_m, -1)) / 6
    bending = np.linalg.solve(flexibility, kinks)
    stiffness = np.diag(springs) + cross_m4 * kinks.T @ bending
    # By reciprocity, a girder's line is its spring times the cross-beam's shape under a load on that girder.
    deflections = springs[:, None] * np.linalg.inv(stiffness)
    curvatures = np.pad(deflections @ bending.T, ((0, 0), (1, 1)))

    bay = np.clip(np.searchsorted(girders_m, y_m) - 1, 0, count - 2)
    along = (y_m - girders_m[bay]) / bays_m[bay]

    def sag(part: Floats) -> Floats:
        """A cubic between the girders, and its tangent on the overhangs."""
        inside = np.clip(part, 0, 1)
        cubic = inside**3 - inside
        slope = 3 * inside**2 - 1
        return (cubic + slope * (part - inside)) * bays_m[bay] ** 2 / 6

    chord = deflections[:, bay] * (1 - along) + deflections[:, bay + 1] * along
    return chord + curvatures[:, bay] * sag(1 - along) + curvatures[:, bay + 1] * sag(along)
