"""Where a code's lanes stand on the roadway to load one girder most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.codes.layout import Strip, Track, lane_strip
from analysis.girder import FractionGirder, Girder
from analysis.loading import Floats

STEPS_PER_LANE = 24


@dataclass(frozen=True)
class Lanes:
    """`count` lanes that slide across the roadway without overlapping. The load moves within its own lane."""

    count: int
    width_m: float
    load_width_m: float
    gauge_m: float

    def placings(self, girder: Girder) -> list[tuple[float, ...]]:
        """The load centres for one loaded lane, for two, and so on, each at its worst."""
        if isinstance(girder, FractionGirder):
            return [(0.0,)]
        centres_m, shares = self._candidates(girder)
        # totals[k][place] is the best total share of k + 1 lanes, of which the last stands at that place.
        totals = [shares]
        for _ in range(1, self.count):
            best_before = np.full(len(shares), -np.inf)
            best_before[STEPS_PER_LANE:] = np.maximum.accumulate(totals[-1])[:-STEPS_PER_LANE]
            totals.append(shares + best_before)

        placings = []
        for loaded in range(1, self.count + 1):
            # Walk back from the last lane. Each earlier one ends before the next begins.
            places = []
            end = len(shares)
            for total in reversed(totals[:loaded]):
                places.append(int(total[:end].argmax()))
                end = places[-1] - STEPS_PER_LANE + 1
            places.sort(key=lambda place: -shares[place])
            placings.append(tuple(centres_m[places].tolist()))
        return placings

    def worst(self, girder: Girder, presence: Sequence[float]) -> tuple[tuple[float, ...], float]:
        """The loaded lanes and their multiple-presence factor. The last factor serves any greater number."""

        def factor(centres_m: tuple[float, ...]) -> float:
            return presence[min(len(centres_m), len(presence)) - 1]

        def total_share(centres_m: tuple[float, ...]) -> float:
            return factor(centres_m) * girder.share(np.array(centres_m), self.gauge_m).sum()

        worst_m = max(self.placings(girder), key=total_share)
        return worst_m, factor(worst_m)

    def ranked(self, girder: Girder, weights: Sequence[float]) -> tuple[float, ...]:
        """The centres of lanes of falling weight, for as many of them as load the girder."""
        centres_m, shares = self._candidates(girder)
        # Either each lane takes the worst place that the heavier ones leave free,
        free = np.ones(len(shares), dtype=bool)
        one_by_one: list[float] = []
        while free.any() and len(one_by_one) < min(self.count, len(weights)):
            place = int(np.where(free, shares, -np.inf).argmax())
            one_by_one.append(float(centres_m[place]))
            free[max(0, place - STEPS_PER_LANE + 1) : place + STEPS_PER_LANE] = False
        options = [tuple(one_by_one[:loaded]) for loaded in range(1, len(one_by_one) + 1)]
        # or they stand as equal lanes would.
        options += self.placings(girder)[: len(weights)]

        def weighted_share(option_m: tuple[float, ...]) -> float:
            return float(girder.share(np.array(option_m), self.gauge_m) @ weights[: len(option_m)])

        return max(options, key=weighted_share)

    def tracks(self, centres_m: Sequence[float], factor: float) -> tuple[Track, ...]:
        return tuple(Track(centre_m, self.gauge_m, factor) for centre_m in centres_m)

    def strips(self, girder: Girder, centres_m: Sequence[float], kn_m: float) -> tuple[Strip, ...]:
        """A load per metre of lane, spread over the load's width."""
        width_m = min(self.load_width_m, girder.roadway_m, self.width_m)
        return tuple(lane_strip(girder, centre_m, width_m, kn_m / width_m) for centre_m in centres_m)

    def _candidates(self, girder: Girder) -> tuple[Floats, Floats]:
        """The load's best centre and its share, for each place of a lane, from the heavier kerb to the other."""
        reach_m = max(0.0, (girder.roadway_m - self.width_m) / 2)
        step_m = self.width_m / STEPS_PER_LANE
        places = int(2 * reach_m / step_m + 1e-6) + 1
        side = 1 if girder.share(reach_m, self.gauge_m) >= girder.share(-reach_m, self.gauge_m) else -1
        lanes_m = side * (reach_m - step_m * np.arange(places))
        # The load stands in its lane's middle, or against either of its edges.
        play_m = max(0.0, (min(self.width_m, girder.roadway_m) - self.load_width_m) / 2)
        centres_m = lanes_m[:, None] + play_m * np.array([0.0, 1.0, -1.0])
        shares = girder.share(centres_m, self.gauge_m)
        best = (np.arange(places), shares.argmax(axis=1))
        return centres_m[best], shares[best]


def whole_lanes(roadway_m: float, lane_m: float) -> int:
    """How many fit, and at least one."""
    return max(1, int(roadway_m / lane_m + 1e-9))
