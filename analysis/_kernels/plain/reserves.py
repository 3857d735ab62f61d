"""The least reserves, from those of every girder and gauge."""

import numpy as np

from analysis._kernels.reserves import LEAST_SHARE
from analysis.loading import Flags, Floats, Ints


def least_reserves(
    limits: Floats, counted: Flags, factors: Floats, impacts: Floats, areas: Floats, reliefs_kn_m: Floats
) -> tuple[Floats, Ints]:
    # Every array is by girder, gauge, section and sign.
    share, lane_kn_m, cleared_kn_m, footway_kn_m, _ = np.moveaxis(factors, -1, 0)[..., None, None]
    on_axles, on_lanes, on_footways = impacts[:, :, None]
    of_an_axle = on_axles * np.maximum(share, LEAST_SHARE)
    reserves = (limits[:, None] - (on_lanes * lane_kn_m + on_footways * footway_kn_m) * areas) / of_an_axle
    reserves = np.where(np.isnan(reserves), -1.0, reserves)
    steps = np.searchsorted(reliefs_kn_m, on_lanes * cleared_kn_m / of_an_axle + 1e-9) - 1

    has_step = counted[:, None, :, :, None] & (steps[..., None] == np.arange(len(reliefs_kn_m)))
    by_girder = np.where(has_step, reserves[..., None], np.inf).min(axis=1)
    return by_girder.min(axis=0), by_girder.argmin(axis=0)
