"""Taking weight off, or moving it from one group of axles to another."""

import math
from collections.abc import Sequence
from functools import partial

from permits.adviser.services.search import Trials, changed, least
from permits.engine.checks import legal
from permits.engine.trips import Trip
from permits.engine.vehicles.groups import axle_groups

STEP_T = 0.1
# The tare is not declared. No axle of a truck weighs much less than this.
LEAST_AXLE_T = 2.0
_MORE_MOVED = (1.0, 1.25, 1.5, 2.0, 3.0)
Cuts = list[int]  # the steps taken off each group; negative where they are put on


class Loading:
    def __init__(self, trip: Trip, trials: Trials) -> None:
        self.trip, self.trials = trip, trials
        self.groups = axle_groups(trip.vehicle.spacings_m, trip.policy.legal.axles.group_to_m)
        spare_t = [sum(max(trip.loads_t[axle] - LEAST_AXLE_T, 0) for axle in group) for group in self.groups]
        self.most = [math.floor(load_t / STEP_T + 1e-6) for load_t in spare_t]

    def with_cuts(self, cuts: Sequence[float]) -> Trip:
        groups_t = [self.trip.loads_t[group.start : group.stop] for group in self.groups]
        levelled = (_levelled(own_t, cut * STEP_T) for own_t, cut in zip(groups_t, cuts, strict=True))
        return changed(self.trip, loads_t=[load_t for own_t in levelled for load_t in own_t])

    def passes(self, cuts: Sequence[float]) -> bool:
        return self.trials.passes(self.with_cuts(cuts))

    def lightened(self) -> Trip | None:
        cuts = self._least_cuts()
        if not cuts or not any(cuts):
            return None
        # A group declared at an odd weight is better left at the next round one, where that passes too.
        steps = [sum(self.trip.loads_t[group.start : group.stop]) / STEP_T for group in self.groups]
        tidy = [cut and own - math.ceil(own - cut - 1e-6) for own, cut in zip(steps, cuts, strict=True)]
        return self.with_cuts(tidy if self.passes(tidy) else cuts)

    def redistributed(self) -> Trip | None:
        """What has to come off some groups goes on others, within their legal limits."""
        cuts = self._least_cuts()
        if not cuts or not any(cuts):
            return None
        spare = [0 if cut else room for cut, room in zip(cuts, self._legal_room(), strict=True)]
        takers = [[room * (at == only) for at, room in enumerate(spare)] for only in range(len(spare)) if spare[only]]

        def moved(rooms: Cuts, steps: int) -> Cuts:
            return [off - on for off, on in zip(_shared(steps, cuts), _shared(steps, rooms), strict=True)]

        def passes(rooms: Cuts, steps: int) -> bool:
            own = moved(rooms, steps)
            return all(cut <= most for cut, most in zip(own, self.most, strict=True)) and self.passes(own)

        failing = sum(cuts) - 1
        for steps in dict.fromkeys(math.ceil(sum(cuts) * more) for more in _MORE_MOVED):
            for rooms in (*takers, spare):
                if steps <= sum(rooms) and passes(rooms, steps):
                    return self.with_cuts(moved(rooms, least(partial(passes, rooms), steps, failing)))
            failing = steps
        return None

    def _least_cuts(self) -> Cuts | None:
        """From all groups alike, and then from any one or two where that takes less."""
        lawful = [min(max(-room, 0), most) for room, most in zip(self._legal_room(), self.most, strict=True)]
        spare = [most - cut for most, cut in zip(self.most, lawful, strict=True)]
        if self.passes(lawful):
            return self._given_back(lawful)

        def spread(among: Cuts, steps: int) -> Cuts:
            return [cut + more for cut, more in zip(lawful, _shared(steps, among), strict=True)]

        def passes(among: Cuts, steps: int) -> bool:
            return self.passes(spread(among, steps))

        # The front group mostly carries the tractor, so it is unloaded only where nothing else will do.
        able = next((among for among in ([0, *spare[1:]], spare) if passes(among, sum(among))), None)
        if able is None:
            return None
        best = self._given_back(spread(able, least(partial(passes, able), sum(able))))
        singles = [(at,) for at in range(1, len(spare))]
        for chosen in [*singles, *((at, at + 1) for at in range(1, len(spare) - 1))]:
            among = [room * (at in chosen) for at, room in enumerate(spare)]
            steps = min(sum(best) - sum(lawful) - 1, sum(among))
            if steps > 0 and passes(among, steps):
                best = spread(among, least(partial(passes, among), steps))
        return self._given_back(best)

    def _given_back(self, cuts: Cuts) -> Cuts:
        """Each group in turn takes back all that it can."""
        cuts = cuts[:]

        def passes(at: int, cut: int) -> bool:
            return self.passes([*cuts[:at], cut, *cuts[at + 1 :]])

        for at in range(len(cuts)):
            if cuts[at] and passes(at, cuts[at] - 1):
                cuts[at] = 0 if passes(at, 0) else least(partial(passes, at), cuts[at] - 1)
        return cuts

    def _legal_room(self) -> Cuts:
        """The steps that each group could take on. Negative where it is too heavy already."""
        rows = {(row.first - 1, row.last): row for row in legal.group_table(self.trip)}
        own = [rows[group.start, group.stop] for group in self.groups]
        return [math.floor((row.limit_t - row.load_t) / STEP_T + 1e-6) for row in own]


def _shared(steps: int, among: Cuts) -> Cuts:
    """Whole steps in proportion, which add up."""
    whole, running = sum(among) or 1, 0
    shares: Cuts = []
    for part in among:
        running += part
        shares.append(steps * running // whole - sum(shares))
    return shares


def _levelled(loads_t: Sequence[float], off_t: float) -> list[float]:
    """Weight comes off the heaviest axles of a group first, and goes on the lightest. To the kilogram, downwards."""
    sign = 1 if off_t >= 0 else -1
    ranked = sorted((sign * load_t for load_t in loads_t), reverse=True)
    level = sign * max((sum(ranked[:count]) - abs(off_t)) / count for count in range(1, len(ranked) + 1))
    level_t = math.floor(level * 1000 + 1e-6) / 1000
    return [level_t if off_t and sign * load_t > sign * level else load_t for load_t in loads_t]
