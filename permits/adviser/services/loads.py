"""Taking weight off, or moving it from one group of axles to another."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise

from permits.adviser.services.search import Screening, changed_trip, fewest_steps
from permits.engine.checks import legal
from permits.engine.trips import Trip
from permits.engine.vehicles.cargo import LEAST_AXLE_T

STEP_T = 0.1
# Weight that moves still bears on the bridge, so more may have to move than would have to come off.
_MORE_MOVED = (1.0, 1.25, 1.5, 2.0, 3.0)
Steps = list[int]  # a number of STEP_T for each group of axles


class LoadSearch:
    """A change is given as cuts: the steps taken off each group, negative where they are put on."""

    def __init__(self, trip: Trip, screening: Screening) -> None:
        self.trip = trip
        self.screening = screening
        self.groups = trip.axle_groups
        self.group_loads_t = [trip.loads_t[group.start : group.stop] for group in self.groups]
        empty_t = trip.vehicle.empty_axle_loads_t or (LEAST_AXLE_T,) * trip.vehicle.axles
        self.greatest_cuts = [
            _whole_steps(_payload_t(loads_t, max(empty_t[group.start : group.stop])))
            for group, loads_t in zip(self.groups, self.group_loads_t, strict=True)
        ]

    def lightened(self) -> Trip | None:
        """The passing vehicle with the least weight taken off."""
        cuts = self._least_cuts()
        if not cuts or not any(cuts):
            return None
        # A group declared at an odd weight is better left at the next round one, where that passes too.
        round_cuts = []
        for loads_t, cut in zip(self.group_loads_t, cuts, strict=True):
            declared = sum(loads_t) / STEP_T
            remaining = math.ceil(declared - cut - 1e-6)
            round_cuts.append(declared - remaining if cut else 0)
        return self._with_cuts(round_cuts if self._passes(round_cuts) else cuts)

    def redistributed(self) -> Trip | None:
        """What has to come off some groups goes on others, within their legal limits."""
        cuts = self._least_cuts()
        if not cuts or not any(cuts):
            return None
        room = [0 if cut else legal_room for cut, legal_room in zip(cuts, self._legal_room(), strict=True)]
        # Onto one group alone where that will do, or else onto all that have room.
        choices = [_only(room, [group]) for group in range(len(room)) if room[group]]
        choices.append(room)

        def moved(onto: Steps, steps: int) -> Steps:
            taken_off = _in_proportion(steps, cuts)
            put_on = _in_proportion(steps, onto)
            return [off - on for off, on in zip(taken_off, put_on, strict=True)]

        def passes(onto: Steps, steps: int) -> bool:
            candidate = moved(onto, steps)
            is_possible = all(cut <= greatest for cut, greatest in zip(candidate, self.greatest_cuts, strict=True))
            return is_possible and self._passes(candidate)

        failing = sum(cuts) - 1
        for steps in dict.fromkeys(math.ceil(sum(cuts) * factor) for factor in _MORE_MOVED):
            for onto in choices:
                if steps <= sum(onto) and passes(onto, steps):
                    fewest = fewest_steps(partial(passes, onto), steps, failing)
                    return self._with_cuts(moved(onto, fewest))
            failing = steps
        return None

    def _with_cuts(self, cuts: Sequence[float]) -> Trip:
        new_loads_t = []
        for loads_t, cut in zip(self.group_loads_t, cuts, strict=True):
            new_loads_t += _levelled(loads_t, cut * STEP_T)
        return changed_trip(self.trip, loads_t=new_loads_t)

    def _passes(self, cuts: Sequence[float]) -> bool:
        return self.screening.passes(self._with_cuts(cuts))

    def _least_cuts(self) -> Steps | None:
        """From all groups alike, and then from any one or two where that takes less."""
        excess = [max(-room, 0) for room in self._legal_room()]
        lawful_cuts = [min(over, greatest) for over, greatest in zip(excess, self.greatest_cuts, strict=True)]
        if self._passes(lawful_cuts):
            return self._given_back(lawful_cuts)
        payload = [greatest - cut for greatest, cut in zip(self.greatest_cuts, lawful_cuts, strict=True)]

        def cuts_from(among: Steps, steps: int) -> Steps:
            further = _in_proportion(steps, among)
            return [cut + more for cut, more in zip(lawful_cuts, further, strict=True)]

        def passes(among: Steps, steps: int) -> bool:
            return self._passes(cuts_from(among, steps))

        def least_from(among: Steps, passing: int) -> Steps:
            return cuts_from(among, fewest_steps(partial(passes, among), passing))

        # The front group mostly carries the tractor, so it is unloaded only where nothing else will do.
        behind_front = range(1, len(payload))
        among = _only(payload, behind_front)
        if not passes(among, sum(among)):
            among = payload
            if not passes(among, sum(among)):
                return None
        best = self._given_back(least_from(among, sum(among)))

        singles = [(group,) for group in behind_front]
        for chosen in [*singles, *pairwise(behind_front)]:
            among = _only(payload, chosen)
            one_less_than_best = sum(best) - sum(lawful_cuts) - 1
            steps = min(one_less_than_best, sum(among))
            if steps > 0 and passes(among, steps):
                best = least_from(among, steps)
        return self._given_back(best)

    def _given_back(self, cuts: Steps) -> Steps:
        """Each group in turn takes back all that it can."""
        cuts = list(cuts)

        def passes(group: int, cut: int) -> bool:
            return self._passes([*cuts[:group], cut, *cuts[group + 1 :]])

        for group in range(len(cuts)):
            if cuts[group] and passes(group, cuts[group] - 1):
                cuts[group] = 0 if passes(group, 0) else fewest_steps(partial(passes, group), cuts[group] - 1)
        return cuts

    def _legal_room(self) -> Steps:
        """The steps that each group could take on. Negative where it is too heavy already."""
        by_axles = {(row.first - 1, row.last): row for row in legal.group_table(self.trip)}
        rows = [by_axles[group.start, group.stop] for group in self.groups]
        return [_whole_steps(row.limit_t - row.load_t) for row in rows]


def _payload_t(loads_t: Sequence[float], empty_axle_t: float) -> float:
    return sum(max(load_t - empty_axle_t, 0) for load_t in loads_t)


def _whole_steps(load_t: float) -> int:
    return math.floor(load_t / STEP_T + 1e-6)


def _only(steps: Steps, groups: Sequence[int]) -> Steps:
    """With every other group's set to 0."""
    return [own if group in groups else 0 for group, own in enumerate(steps)]


def _in_proportion(steps: int, weights: Steps) -> Steps:
    """Whole shares of the steps, which add up."""
    total_weight = sum(weights) or 1
    shares: Steps = []
    for weight_so_far in accumulate(weights):
        shares.append(steps * weight_so_far // total_weight - sum(shares))
    return shares


def _levelled(loads_t: Sequence[float], off_t: float) -> list[float]:
    """Weight comes off the heaviest axles of a group first, and goes on the lightest. To the kilogram, downwards."""
    if not off_t:
        return list(loads_t)
    # Putting weight on is taking it off, with every sign turned.
    sign = 1 if off_t > 0 else -1
    ranked_t = sorted((sign * load_t for load_t in loads_t), reverse=True)
    levels_t = [(sum(ranked_t[:count]) - abs(off_t)) / count for count in range(1, len(ranked_t) + 1)]
    level_t = sign * max(levels_t)
    rounded_level_t = math.floor(level_t * 1000 + 1e-6) / 1000
    return [rounded_level_t if sign * load_t > sign * level_t else load_t for load_t in loads_t]
