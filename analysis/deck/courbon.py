"""Engesser-Courbon: rigid cross-beams on girders without torsional stiffness."""

import numpy as np

from analysis.loading import Floats


def courbon_shares(girders_m: Floats, girder: int, y_m: Floats, inertias: Floats | None = None) -> Floats:
    """The share that one girder takes of a load at each `y_m`. Inertias are relative, and equal by default."""
    weights = np.ones(len(girders_m)) if inertias is None else np.asarray(inertias, dtype=float)
    centre_m = girders_m @ weights / weights.sum()
    arms_m = girders_m - centre_m
    return weights[girder] * (1 / weights.sum() + (y_m - centre_m) * arms_m[girder] / (weights @ arms_m**2))
