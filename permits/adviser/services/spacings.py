"""Changing the distances between groups of axles. Those within a group are the suspension's, and stay."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from permits.adviser.services.search import Trials, changed, least
from permits.engine.checks import legal
from permits.engine.trips import Trip

STEP_M = 0.1
_MOST_STEPS = 100
# A nearer group can also help, by leaving the peak of an influence line, but only over a short range.
_PROBES = (5, 15)
Move = dict[int, int]  # for each spacing that changes: 1 longer, -1 shorter


class Spacing:
    def __init__(self, trip: Trip, trials: Trials) -> None:
        self.trip, self.trials, self.apart_m = trip, trials, trip.policy.legal.axles.group_to_m
        gaps = [at for at, spacing_m in enumerate(trip.vehicle.spacings_m) if spacing_m > self.apart_m]
        # The first is the tractor's own wheelbase, unless there is no other.
        self.gaps = gaps[1:] or gaps

    def respaced(self) -> Trip | None:
        best: tuple[int, Trip] | None = None
        for move, probes in self._moves():
            lawful = self._lawful(move, (best[0] - 1) // len(move) if best else _MOST_STEPS)
            for steps in [steps for steps in probes if steps in lawful] if probes else lawful[-1:]:
                if self._passes(move, steps):
                    steps = least(partial(self._passes, move), steps, lawful[0] - 1)
                    best = steps * len(move), self._moved(move, steps)
                    break
        return best[1] if best else None

    def stretched(self) -> Trip | None:
        """As long as the law allows, with every gap widened alike."""
        move = dict.fromkeys(self.gaps, 1)
        lawful = self._lawful(move, _MOST_STEPS // len(move)) if move else []
        return self._moved(move, lawful[-1]) if lawful else None

    def _moves(self) -> Iterator[tuple[Move, tuple[int, ...]]]:
        if len(self.gaps) > 1:
            yield dict.fromkeys(self.gaps, 1), ()
        for gap in self.gaps:
            yield {gap: 1}, ()
        for gap in self.gaps:
            yield {gap: -1}, _PROBES
        for before, after in pairwise(self.gaps):
            yield {before: 1, after: -1}, _PROBES
            yield {before: -1, after: 1}, _PROBES

    def _spacings_m(self, move: Move, steps: int) -> list[float]:
        spacings_m = self.trip.vehicle.spacings_m
        return [round(spacing_m + move.get(at, 0) * steps * STEP_M, 6) for at, spacing_m in enumerate(spacings_m)]

    def _moved(self, move: Move, steps: int) -> Trip:
        return changed(self.trip, spacings_m=self._spacings_m(move, steps))

    def _passes(self, move: Move, steps: int) -> bool:
        return self.trials.passes(self._moved(move, steps))

    def _lawful(self, move: Move, most: int) -> list[int]:
        """The first unbroken range of steps at which the groups stay apart and the vehicle is lawful."""
        found: list[int] = []
        for steps in range(1, most + 1):
            spacings_m = self._spacings_m(move, steps)
            if all(spacings_m[at] > self.apart_m for at in move) and legal.is_lawful(self._moved(move, steps)):
                found.append(steps)
            elif found:
                break
        return found
