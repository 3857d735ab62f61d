"""The AASHTO Standard Specifications' wheel fractions for inner girders under a concrete slab."""

import numpy as np

from analysis.girder import FractionGirder

TWO_LANES_M = 6.1


def wheel_lines(spacing_m: float, roadway_m: float) -> float | None:
    """The wheel lines that an inner girder carries, or None where the girders are too far apart for the rule."""
    if roadway_m >= TWO_LANES_M:
        return spacing_m / 1.676 if spacing_m <= 4.3 else None
    return spacing_m / 2.134 if spacing_m <= 3.0 else None


def s_over_girder(lines: float, girders: int, roadway_m: float) -> FractionGirder:
    """One of several girders, which carries so many wheel lines. An axle has two."""
    kerbs_m = np.array([-roadway_m, roadway_m]) / 2
    return FractionGirder("s_over", kerbs_m, np.full(2, lines / 2), 1 / girders, roadway_m)
