"""A girder's transverse influence line: its share of a load, by where the load stands across the deck."""

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from analysis.loading import Floats

# The axle by which the most loaded girder is chosen, so that the choice does not depend on the vehicle.
STANDARD_GAUGE_M = 2.0
STANDARD_KERB_CLEARANCE_M = 0.5


@dataclass(frozen=True, eq=False)
class Girder:
    """`shares` at the points `y_m`, linear between them. y runs from the roadway's centre line past both footways."""

    method: str
    y_m: Floats
    shares: Floats
    dead_share: float  # of the whole deck's dead load
    roadway_m: float
    footway_m: float = 0.0
    _worst_centres_m: dict[tuple[float, float, float], float] = field(default_factory=dict, init=False, repr=False)

    def share(self, centre_m: float | Floats, gauge_m: float) -> Floats:
        """The share of an axle with its two wheel lines around `centre_m`."""
        left = np.interp(centre_m - gauge_m / 2, self.y_m, self.shares)
        return np.asarray((left + np.interp(centre_m + gauge_m / 2, self.y_m, self.shares)) / 2)

    def width_m(self, start_m: float, end_m: float) -> float:
        """The kN/m that the girder takes from 1 kN/m² laid between two lines, only where that loads it."""
        return self._area_to(end_m) - self._area_to(start_m)

    def strip_m(self, centre_m: float, width_m: float) -> float:
        """`width_m` for a strip of the roadway, such as a lane or a vehicle's footprint."""
        kerb_m = self.roadway_m / 2
        return self.width_m(max(centre_m - width_m / 2, -kerb_m), min(centre_m + width_m / 2, kerb_m))

    @cached_property
    def roadway_strip_m(self) -> float:
        return self.strip_m(0.0, self.roadway_m)

    @cached_property
    def footway_strip_m(self) -> float:
        edge_m = self.roadway_m / 2 + self.footway_m
        return self.width_m(-edge_m, edge_m) - self.roadway_strip_m

    def worst_centre_m(self, gauge_m: float, kerb_clearance_m: float, footprint_m: float = 3.0) -> float:
        """Where an axle loads this girder most. Among equal places, the one that displaces least other traffic."""
        key = (gauge_m, kerb_clearance_m, footprint_m)
        if key not in self._worst_centres_m:
            self._worst_centres_m[key] = self._search(*key)
        return self._worst_centres_m[key]

    @property
    def standard_share(self) -> float:
        return float(self.share(self.worst_centre_m(STANDARD_GAUGE_M, STANDARD_KERB_CLEARANCE_M), STANDARD_GAUGE_M))

    def _search(self, gauge_m: float, kerb_clearance_m: float, footprint_m: float) -> float:
        reach_m = max(0.0, (self.roadway_m - gauge_m) / 2 - kerb_clearance_m)
        # The share is linear between the places where a wheel stands on a point of the line.
        points_m = self._loaded_line[0]
        inside_m = [at_m for y_m in points_m for at_m in (y_m - gauge_m / 2, y_m + gauge_m / 2) if abs(at_m) < reach_m]
        centres_m = [reach_m, -reach_m, *inside_m]
        shares = self.share(np.array(centres_m), gauge_m).tolist()
        least = max(shares) - 1e-9
        best_m = [centre_m for centre_m, share in zip(centres_m, shares, strict=True) if share >= least]
        return min(best_m, key=lambda centre_m: self.strip_m(centre_m, footprint_m))

    @cached_property
    def _loaded_line(self) -> tuple[list[float], list[float], list[float]]:
        """The line's positive part, and its running area. On so few points, lists are several times faster."""
        points = list(zip(self.y_m.tolist(), self.shares.tolist(), strict=True))
        y_m, shares, areas = [points[0][0]], [max(points[0][1], 0.0)], [0.0]
        for (start_m, start), (end_m, end) in pairwise(points):
            zero = [(start_m + (end_m - start_m) * start / (start - end), 0.0)] if start * end < 0 else []
            for at_m, share in (*zero, (end_m, max(end, 0.0))):
                areas.append(areas[-1] + (at_m - y_m[-1]) * (shares[-1] + share) / 2)
                y_m.append(at_m)
                shares.append(share)
        return y_m, shares, areas

    def _area_to(self, end_m: float) -> float:
        y_m, shares, areas = self._loaded_line
        last = bisect_right(y_m, end_m) - 1
        if not 0 <= last < len(y_m) - 1:
            return areas[max(last, 0)]
        past_m, slope = end_m - y_m[last], (shares[last + 1] - shares[last]) / (y_m[last + 1] - y_m[last])
        return areas[last] + past_m * (shares[last] + slope * past_m / 2)
