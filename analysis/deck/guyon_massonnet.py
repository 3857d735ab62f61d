"""Guyon-Massonnet: the deck as an orthotropic plate, simply supported at its ends and free along its edges.

Under a sine load along the line y = e, the deflection across the plate obeys W'''' − 2αλ²W'' + λ⁴W = δ(y − e), with
y in half widths and λ = πθ. The solution is that of an endless plate, plus a wave dying away from each edge.
"""

import math

import numpy as np

from analysis.errors import number
from analysis.loading import Floats

LEAST_THETA = 0.005
GREATEST_THETA = 50


def coefficients(theta: float, alpha: float, y: Floats, e: Floats) -> Floats:
    """K[i, j], the deflection at y[i] over the mean one, for a load at e[j]. Both run from −1 to 1."""
    wave = math.pi * number("theta", theta, LEAST_THETA, GREATEST_THETA)
    alpha = number("alpha", alpha, 0, 1)
    decay = wave * math.sqrt((1 + alpha) / 2)
    swing = wave * math.sqrt((1 - alpha) / 2)

    def waves(distance: Floats) -> Floats:
        # The sine is divided by its frequency, so that the pair stays independent when α is 1.
        sine = distance * np.sinc(swing * distance / np.pi)
        return np.exp(-decay * distance)[..., None] * np.stack([np.cos(swing * distance), sine], axis=-1)

    # These act on the amplitudes of the two waves: a derivative, and what must vanish at a free edge.
    slope = np.array([[-decay, 1.0], [-(swing**2), -decay]])
    moment = slope @ slope
    shear = moment @ slope - 2 * alpha * wave**2 * slope
    endless = np.array([1.0, decay]) / (4 * decay * wave**2)

    # The waves from the two edges cancel the moment and the shear that the endless plate has there.
    y = np.asarray(y, dtype=float)
    e = np.asarray(e, dtype=float)
    at_own_edge, at_far_edge = waves(np.array([0.0, 2.0]))
    from_own_edge = np.array([at_own_edge @ moment, -at_own_edge @ shear])
    from_far_edge = np.array([at_far_edge @ moment, at_far_edge @ shear])
    from_edges = np.block([[from_own_edge, from_far_edge], [from_far_edge, from_own_edge]])
    from_load = [waves(to_edge) @ action @ endless for to_edge in (1 + e, 1 - e) for action in (moment, shear)]
    amplitudes = np.linalg.solve(from_edges, -np.array(from_load))

    deflection = waves(abs(y[:, None] - e)) @ endless + waves(1 + y) @ amplitudes[:2] + waves(1 - y) @ amplitudes[2:]
    return 2 * wave**4 * deflection


def parameters(
    half_width_m: float, span_m: float, along_m3: float, across_m3: float, torsion_m3: float
) -> tuple[float, float]:
    """θ and α, from the inertias per metre each way and the sum of both torsion constants per metre times G / E."""
    theta = half_width_m / span_m * (along_m3 / across_m3) ** 0.25
    alpha = torsion_m3 / (2 * math.sqrt(along_m3 * across_m3))
    return theta, min(1.0, alpha)


def guyon_massonnet_shares(girders_m: Floats, y_m: Floats, theta: float, alpha: float) -> Floats:
    """A row for each of equal, evenly spaced girders: its share of a load at each `y_m`.

    The plate reaches half a spacing past the outer girders. A load further out stands on a rigid overhang.
    """
    half_width_m = (girders_m[1] - girders_m[0]) * len(girders_m) / 2
    y = (girders_m - girders_m.mean()) / half_width_m
    e = (y_m - girders_m.mean()) / half_width_m
    on_plate = np.clip(e, -1, 1)
    k = coefficients(theta, alpha, y, on_plate)
    step = 1e-3
    outward_slope = (k - coefficients(theta, alpha, y, on_plate * (1 - step))) / step
    overhang = abs(e - on_plate)
    return (k + outward_slope * overhang) / len(girders_m)
