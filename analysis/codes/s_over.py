"""The AASHTO Standard Specifications' wheel fractions for inner girders under a concrete slab."""

from dataclasses import dataclass

import numpy as np

from analysis.girder import Girder
from analysis.loading import Floats

LANE_M = 3.0
TWO_LANES_M = 6.1


def wheel_lines(spacing_m: float, roadway_m: float) -> float | None:
    """The wheel lines that an inner girder carries, or None where the girders are too far apart for the rule."""
    divisor_m, most_m = (1.676, 4.3) if roadway_m >= TWO_LANES_M else (2.134, 3.0)
    return spacing_m / divisor_m if spacing_m <= most_m else None


@dataclass(frozen=True, eq=False)
class FractionGirder(Girder):
    """A girder that takes a fixed share of one lane, wherever it is. The fraction already allows for the others."""

    def share(self, centre_m: float | Floats, gauge_m: float) -> Floats:
        return np.full(np.shape(centre_m), self.shares[0])

    def width_m(self, start_m: float, end_m: float) -> float:
        return float(self.shares[0]) * min(max(end_m - start_m, 0.0), LANE_M)


def s_over_girder(lines: float, count: int, roadway_m: float) -> FractionGirder:
    return FractionGirder("s_over", np.array([-roadway_m, roadway_m]) / 2, np.full(2, lines / 2), 1 / count, roadway_m)
