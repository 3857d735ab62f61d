"""Engesser-Courbon: rigid cross-beams on girders without torsional stiffness."""

import numpy as np

from analysis.loading import Floats


def courbon_shares(girders_m: Floats, girder: int, y_m: Floats, inertias: Floats | None = None) -> Floats:
    """The share that one girder takes of a load at each `y_m`. Inertias are relative, and equal by default."""
    inertias = np.ones(len(girders_m)) if inertias is None else np.asarray(inertias, dtype=float)
    elastic_centre_m = girders_m @ inertias / inertias.sum()
    arms_m = girders_m - elastic_centre_m
    eccentricities_m = y_m - elastic_centre_m
    # Rᵢ = Iᵢ (1 / Σ I + e xᵢ / Σ I x²)
    return inertias[girder] * (1 / inertias.sum() + eccentricities_m * arms_m[girder] / (inertias @ arms_m**2))
