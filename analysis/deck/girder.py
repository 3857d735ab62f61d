"""A girder's transverse influence line: its share of a load, by where the load stands across the deck."""

from dataclasses import dataclass, field
from functools import cached_property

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

    def width_m(self, start_m: float | Floats, end_m: float | Floats) -> Floats:
        """The kN/m that the girder takes from 1 kN/m² laid between two lines, only where that loads it."""
        return np.asarray(self._area_to(end_m) - self._area_to(start_m))

    def strip_m(self, centre_m: float | Floats, width_m: float) -> Floats:
        """`width_m` for a strip of the roadway, such as a lane or a vehicle's footprint."""
        kerb_m = self.roadway_m / 2
        return self.width_m(np.maximum(centre_m - width_m / 2, -kerb_m), np.minimum(centre_m + width_m / 2, kerb_m))

    @cached_property
    def roadway_strip_m(self) -> float:
        return float(self.strip_m(0.0, self.roadway_m))

    @cached_property
    def footway_strip_m(self) -> float:
        return float(self.width_m(-self.roadway_m / 2 - self.footway_m, self.roadway_m / 2 + self.footway_m)) - (
            self.roadway_strip_m
        )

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
        centres_m = np.clip(np.concatenate([self.y_m - gauge_m / 2, self.y_m + gauge_m / 2]), -reach_m, reach_m)
        centres_m = np.append(centres_m, (-reach_m, reach_m))
        merit = self.share(centres_m, gauge_m) - 1e-7 * self.strip_m(centres_m, footprint_m)
        return float(centres_m[merit.argmax()])

    @cached_property
    def _loaded_line(self) -> tuple[Floats, Floats, Floats]:
        """The line's positive part, and its running area."""
        y_m, shares = self.y_m, self.shares
        cut = np.flatnonzero(shares[:-1] * shares[1:] < 0)
        zeros_m = y_m[cut] + (y_m[cut + 1] - y_m[cut]) * shares[cut] / (shares[cut] - shares[cut + 1])
        y_m = np.sort(np.concatenate([y_m, zeros_m]))
        shares = np.maximum(np.interp(y_m, self.y_m, shares), 0.0)
        return y_m, shares, np.concatenate([[0.0], np.cumsum(np.diff(y_m) * (shares[:-1] + shares[1:]) / 2)])

    def _area_to(self, end_m: float | Floats) -> Floats:
        y_m, shares, areas = self._loaded_line
        end_m = np.minimum(np.maximum(end_m, y_m[0]), y_m[-1])
        last = np.searchsorted(y_m, end_m, side="right") - 1
        return areas[last] + (end_m - y_m[last]) * (shares[last] + np.interp(end_m, y_m, shares)) / 2
