"""Where a code's lanes stand on the roadway to load one girder most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.codes.layout import Strip, Track, lane_strip
from analysis.codes.s_over import FractionGirder
from analysis.girder import Girder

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
        # Best total with the newest lane at each place, given the best of the lanes that fit before it.
        totals, rounds = shares, [shares]
        for _ in range(1, self.count):
            before = np.full(len(shares), -np.inf)
            before[STEPS_PER_LANE:] = np.maximum.accumulate(totals)[:-STEPS_PER_LANE]
            totals = shares + before
            rounds.append(totals)
        found = []
        for loaded in range(1, self.count + 1):
            places, end = [], len(shares)
            for totals in reversed(rounds[:loaded]):
                places.append(int(totals[:end].argmax()))
                end = places[-1] - STEPS_PER_LANE + 1
            found.append(tuple(centres_m[sorted(places, key=lambda place: -shares[place])].tolist()))
        return found

    def worst(self, girder: Girder, presence: Sequence[float]) -> tuple[tuple[float, ...], float]:
        """The loaded lanes and their multiple-presence factor. The last factor serves any greater number."""
        options = [(centres_m, presence[min(len(centres_m), len(presence)) - 1]) for centres_m in self.placings(girder)]
        return max(options, key=lambda option: option[1] * girder.share(np.array(option[0]), self.gauge_m).sum())

    def ranked(self, girder: Girder, weights: Sequence[float]) -> tuple[float, ...]:
        """The centres of lanes of falling weight, for as many of them as load the girder."""
        centres_m, shares = self._candidates(girder)
        free = np.ones(len(shares), dtype=bool)
        one_by_one: list[float] = []
        while free.any() and len(one_by_one) < min(self.count, len(weights)):
            place = int(np.where(free, shares, -np.inf).argmax())
            one_by_one.append(float(centres_m[place]))
            free[max(0, place - STEPS_PER_LANE + 1) : place + STEPS_PER_LANE] = False
        options = [tuple(one_by_one[:loaded]) for loaded in range(1, len(one_by_one) + 1)]
        options += self.placings(girder)[: len(weights)]
        return max(options, key=lambda found: girder.share(np.array(found), self.gauge_m) @ weights[: len(found)])

    def tracks(self, centres_m: Sequence[float], factor: float) -> tuple[Track, ...]:
        return tuple(Track(centre_m, self.gauge_m, factor) for centre_m in centres_m)

    def strips(self, girder: Girder, centres_m: Sequence[float], kn_m: float) -> tuple[Strip, ...]:
        """A load per metre of lane, spread over the load's width."""
        width_m = min(self.load_width_m, girder.roadway_m, self.width_m)
        return tuple(lane_strip(girder, centre_m, width_m, kn_m / width_m) for centre_m in centres_m)

    def _candidates(self, girder: Girder) -> tuple[np.ndarray, np.ndarray]:
        """The load's best centre and its share, for each place of a lane, from the heavier kerb to the other."""
        reach_m, step_m = max(0.0, (girder.roadway_m - self.width_m) / 2), self.width_m / STEPS_PER_LANE
        side = 1 if girder.share(reach_m, self.gauge_m) >= girder.share(-reach_m, self.gauge_m) else -1
        lanes_m = side * (reach_m - step_m * np.arange(int(2 * reach_m / step_m + 1e-6) + 1))
        play_m = max(0.0, (min(self.width_m, girder.roadway_m) - self.load_width_m) / 2)
        centres_m = lanes_m[:, None] + play_m * np.array([0.0, 1.0, -1.0])
        shares = girder.share(centres_m, self.gauge_m)
        best = np.arange(len(lanes_m)), shares.argmax(axis=1)
        return centres_m[best], shares[best]


def whole_lanes(roadway_m: float, lane_m: float) -> int:
    """How many fit, and at least one."""
    return max(1, int(roadway_m / lane_m + 1e-9))
