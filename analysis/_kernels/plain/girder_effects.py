"""Effects on girders, as whole arrays by girder, section and sign."""

import numpy as np

from analysis._kernels.girder_effects import OF_AXLES, OF_TRAFFIC, ON_AXLES, SHARE, WHOLE
from analysis._kernels.sweep import AREA, AXLES, CLEARED, SCOPE_DOWN, SCOPE_UP
from analysis.loading import Floats, Ints, Scope


def _effects(envelope: Floats, factors: Floats, impacts: Floats, scale: float) -> Floats:
    share, lane_kn_m, cleared_kn_m, footway_kn_m, static_share = factors.T[:, :, None, None]
    on_axles, on_lanes, on_footways = impacts[:, :, None]
    of_axles = (on_axles * share * scale + static_share) * envelope[..., AXLES]
    displaced = on_lanes * cleared_kn_m * envelope[..., CLEARED]
    of_spread_loads = (on_lanes * lane_kn_m + on_footways * footway_kn_m) * envelope[..., AREA]
    return np.maximum(of_axles - displaced, 0.0) + of_spread_loads


def keep_worse(design: Floats, envelope: Floats, table: Ints, factors: Floats, impacts: Floats, scope: int) -> None:
    scopes = table[:, [SCOPE_UP, SCOPE_DOWN]]
    dead_load_sags = envelope[:, 0, AREA] >= envelope[:, 1, AREA]
    scopes[(scopes == Scope.PIER_HOGGING) & dead_load_sags[:, None]] = Scope.HOGGING
    counts = (scopes & scope > 0) & (impacts[ON_AXLES] != 0)[:, None]
    np.maximum(design, counts * _effects(envelope, factors, impacts, 1.0), out=design)


def add_case(permit: Floats, envelope: Floats, factors: Floats, impacts: Floats, is_own: bool, scale: float) -> None:
    permit[WHOLE] += _effects(envelope, factors, impacts, scale if is_own else 1.0)
    permit[OF_TRAFFIC] += _effects(envelope, factors, impacts, 0.0 if is_own else 1.0)
    if is_own:
        permit[OF_AXLES] += scale * np.outer(factors[:, SHARE], impacts[ON_AXLES])[:, :, None] * envelope[..., AXLES]
