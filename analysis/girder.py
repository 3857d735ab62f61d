"""A girder's transverse influence line: its share of a load, by where the load stands across the deck."""

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from analysis.loading import Floats

# The axle by which the most loaded girder is chosen, so that the choice does not depend on the vehicle.
STANDARD_GAUGE_M = 2.0
STANDARD_KERB_CLEARANCE_M = 0.5
STANDARD_FOOTPRINT_M = 3.0


class _PositivePart:
    """The part of a line that loads the girder, with its running area. On so few points, lists beat arrays."""

    def __init__(self, y_m: list[float], shares: list[float]) -> None:
        self.y_m = [y_m[0]]
        self.shares = [max(shares[0], 0.0)]
        self.areas_m = [0.0]
        for (start_m, start), (end_m, end) in pairwise(zip(y_m, shares, strict=True)):
            if start * end < 0:
                self._extend(start_m + (end_m - start_m) * start / (start - end), 0.0)
            self._extend(end_m, max(end, 0.0))

    def _extend(self, to_m: float, share: float) -> None:
        self.areas_m.append(self.areas_m[-1] + (to_m - self.y_m[-1]) * (self.shares[-1] + share) / 2)
        self.y_m.append(to_m)
        self.shares.append(share)

    def area_to(self, end_m: float) -> float:
        point = bisect_right(self.y_m, end_m) - 1
        if point < 0:
            return 0.0
        if point == len(self.y_m) - 1:
            return self.areas_m[point]
        past_m = end_m - self.y_m[point]
        slope = (self.shares[point + 1] - self.shares[point]) / (self.y_m[point + 1] - self.y_m[point])
        return self.areas_m[point] + past_m * (self.shares[point] + slope * past_m / 2)


@dataclass(frozen=True, eq=False)
class Girder:
    """`shares` at the points `y_m`, linear between them. y runs from the roadway's centre line past both footways."""

    method: str
    y_m: Floats
    shares: Floats
    dead_share: float  # of the whole deck's dead load
    roadway_m: float
    footway_m: float = 0.0
    widening_m: float = 0.0  # how much of the roadway was added after the girder was designed
    _loaded_line: _PositivePart = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_loaded_line", _PositivePart(self.y_m.tolist(), self.shares.tolist()))

    def designed_for(self, roadway_m: float | None) -> "Girder":
        """The same girder, knowing the roadway that it was designed for. A wider one earns no credit."""
        if roadway_m is None or roadway_m >= self.roadway_m:
            return self
        return replace(self, widening_m=self.roadway_m - roadway_m)

    def as_designed(self) -> "Girder":
        """Under the roadway that its design load stood on. The footways of that time are not on record."""
        if not self.widening_m:
            return self
        return replace(self, roadway_m=self.roadway_m - self.widening_m, footway_m=0.0, widening_m=0.0)

    def share(self, centre_m: float | Floats, gauge_m: float) -> Floats:
        """The share of an axle with its two wheel lines around `centre_m`."""
        left = np.interp(centre_m - gauge_m / 2, self.y_m, self.shares)
        right = np.interp(centre_m + gauge_m / 2, self.y_m, self.shares)
        return np.asarray((left + right) / 2)

    def share_of_wheels(self, centre_m: float | Floats, wheels_m: tuple[float, ...]) -> Floats:
        """The share of an axle whose wheels stand at these distances from `centre_m`."""
        shares = np.interp(np.add.outer(centre_m, wheels_m), self.y_m, self.shares)
        return np.asarray(shares.sum(axis=-1) / len(wheels_m))

    def width_m(self, start_m: float, end_m: float) -> float:
        """The kN/m that the girder takes from 1 kN/m² laid between two lines, only where that loads it."""
        return self._loaded_line.area_to(end_m) - self._loaded_line.area_to(start_m)

    def strip_m(self, centre_m: float, width_m: float) -> float:
        """`width_m` for a strip of the roadway, such as a lane or a vehicle's footprint."""
        kerb_m = self.roadway_m / 2
        return self.width_m(max(centre_m - width_m / 2, -kerb_m), min(centre_m + width_m / 2, kerb_m))

    @property
    def roadway_strip_m(self) -> float:
        return self.strip_m(0.0, self.roadway_m)

    @property
    def footway_strip_m(self) -> float:
        edge_m = self.roadway_m / 2 + self.footway_m
        return self.width_m(-edge_m, edge_m) - self.roadway_strip_m

    def worst_centre_m(
        self, gauge_m: float, kerb_clearance_m: float, footprint_m: float = STANDARD_FOOTPRINT_M
    ) -> float:
        """As `worst_centre_of_wheels_m`, for an axle with two wheel lines."""
        reach_m = max(0.0, (self.roadway_m - gauge_m) / 2 - kerb_clearance_m)
        return self.worst_centre_of_wheels_m((-gauge_m / 2, gauge_m / 2), reach_m, footprint_m)

    def worst_centre_of_wheels_m(self, wheels_m: tuple[float, ...], reach_m: float, footprint_m: float) -> float:
        """Where, within `reach_m` of the centre line, an axle loads this girder most.

        Among equal places, the one that displaces least other traffic.
        """
        # The share is linear between the places where a wheel stands on a point of the line.
        centres_m = [reach_m, -reach_m]
        for point_m in self._loaded_line.y_m:
            for wheel_m in wheels_m:
                if abs(point_m + wheel_m) < reach_m:
                    centres_m.append(point_m + wheel_m)
        shares = self.share_of_wheels(np.array(centres_m), wheels_m).tolist()
        near_worst = max(shares) - 1e-9
        worst_m = [centre_m for centre_m, share in zip(centres_m, shares, strict=True) if share >= near_worst]
        return min(worst_m, key=lambda centre_m: self.strip_m(centre_m, footprint_m))

    # Saves about 5 % of the comparisons' time on the bridges of benchmarks.assessment.
    @cached_property
    def standard_share(self) -> float:
        """Of the standard axle at its worst place."""
        centre_m = self.worst_centre_m(STANDARD_GAUGE_M, STANDARD_KERB_CLEARANCE_M)
        return float(self.share(centre_m, STANDARD_GAUGE_M))


@dataclass(frozen=True, eq=False)
class FractionGirder(Girder):
    """A girder that takes a fixed share of one lane, wherever it is. The fraction already allows for the others."""

    def share(self, centre_m: float | Floats, gauge_m: float) -> Floats:
        return np.full(np.shape(centre_m), self.shares[0])

    def share_of_wheels(self, centre_m: float | Floats, wheels_m: tuple[float, ...]) -> Floats:
        return np.full(np.shape(centre_m), self.shares[0])

    def width_m(self, start_m: float, end_m: float) -> float:
        in_one_lane_m = min(max(end_m - start_m, 0.0), STANDARD_FOOTPRINT_M)
        return float(self.shares[0]) * in_one_lane_m
