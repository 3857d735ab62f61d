"""From a train's envelope on the whole deck to its effects on each girder.

Effects are magnitudes, by girder, section and sign. `factors` is a load case's shares, with a row for each girder.
`impacts` is its multipliers, with a column for each section.
"""

from analysis._kernels.jit import inner, kernel
from analysis._kernels.sweep import AREA, AXLES, CLEARED, SCOPE_DOWN, SCOPE_UP
from analysis.loading import Floats, Ints, Scope

# Columns of `factors`.
SHARE, LANE, CLEARED_LANE, FOOTWAY, STATIC_SHARE = range(5)
# Rows of `impacts`.
ON_AXLES, ON_LANES, ON_FOOTWAYS = range(3)
# Layers of a permit effect: the whole, the part of the vehicle's axles, and what would remain if they weighed nothing.
WHOLE, OF_AXLES, OF_TRAFFIC = range(3)

_HOGGING = int(Scope.HOGGING)
_PIER_HOGGING = int(Scope.PIER_HOGGING)


@inner
def _effect(
    envelope: Floats, impacts: Floats, factors: Floats, girder: int, row: int, side: int, scale: float
) -> float:
    """One effect, with the axles multiplied by `scale`. A train that adds less than it displaces stays away."""
    share = impacts[ON_AXLES, row] * factors[girder, SHARE] * scale + factors[girder, STATIC_SHARE]
    displaced = impacts[ON_LANES, row] * factors[girder, CLEARED_LANE] * envelope[row, side, CLEARED]
    spread_kn_m = impacts[ON_LANES, row] * factors[girder, LANE] + impacts[ON_FOOTWAYS, row] * factors[girder, FOOTWAY]
    return max(share * envelope[row, side, AXLES] - displaced, 0.0) + spread_kn_m * envelope[row, side, AREA]


@kernel
def keep_worse(design: Floats, envelope: Floats, table: Ints, factors: Floats, impacts: Floats, scope: int) -> None:
    """Put a design case into `design` wherever it is worse, within its scope and where its axles count."""
    for row in range(len(table)):
        dead_load_sags = envelope[row, 0, AREA] >= envelope[row, 1, AREA]
        for side in range(2):
            own_scope = table[row, SCOPE_DOWN if side else SCOPE_UP]
            if own_scope == _PIER_HOGGING and dead_load_sags:
                own_scope = _HOGGING
            if own_scope & scope and impacts[ON_AXLES, row]:
                for girder in range(len(factors)):
                    effect = _effect(envelope, impacts, factors, girder, row, side, 1.0)
                    design[girder, row, side] = max(design[girder, row, side], effect)


@kernel
def add_case(permit: Floats, envelope: Floats, factors: Floats, impacts: Floats, is_own: bool, scale: float) -> None:
    """Add a load case to each layer of `permit`. Only the permit vehicle's own axles take `scale`."""
    axle_scale = scale if is_own else 1.0
    for girder in range(len(factors)):
        own_share = factors[girder, SHARE] * scale * is_own
        for row in range(len(envelope)):
            for side in range(2):
                whole = _effect(envelope, impacts, factors, girder, row, side, axle_scale)
                of_traffic = _effect(envelope, impacts, factors, girder, row, side, 0.0) if is_own else whole
                permit[WHOLE, girder, row, side] += whole
                permit[OF_AXLES, girder, row, side] += impacts[ON_AXLES, row] * own_share * envelope[row, side, AXLES]
                permit[OF_TRAFFIC, girder, row, side] += of_traffic
