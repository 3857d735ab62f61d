"""The lever rule: the slab spans simply from girder to girder, and cantilevers past the outer ones."""

import numpy as np

from analysis.loading import Floats


def lever_shares(girders_m: Floats, girder: int, y_m: Floats) -> Floats:
    """The share that one girder takes of a load at each `y_m`."""
    bay = np.clip(np.searchsorted(girders_m, y_m) - 1, 0, len(girders_m) - 2)
    along = (y_m - girders_m[bay]) / (girders_m[bay + 1] - girders_m[bay])
    return np.where(bay == girder, 1 - along, 0.0) + np.where(bay + 1 == girder, along, 0.0)
