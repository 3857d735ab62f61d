"""Changing the distances between groups of axles. Those within a group are the suspension's, and stay."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from permits.adviser.services.search import Screening, changed_trip, fewest_steps
from permits.engine.checks import legal
from permits.engine.trips import Trip

STEP_M = 0.1
_MOST_STEPS = 100
# A nearer group can also help, by leaving the peak of an influence line, but only over a short range.
_PROBES = (5, 15)
Move = dict[int, int]  # by the index of each spacing that changes: 1 longer, -1 shorter


class SpacingSearch:
    """A change is a move made by a whole number of steps."""

    def __init__(self, trip: Trip, screening: Screening) -> None:
        self.trip = trip
        self.screening = screening
        self.group_to_m = trip.policy.legal.axles.group_to_m
        gaps = [index for index, spacing_m in enumerate(trip.vehicle.spacings_m) if spacing_m > self.group_to_m]
        # The first is the tractor's own wheelbase, unless there is no other.
        self.gaps = gaps[1:] or gaps

    def respaced(self) -> Trip | None:
        """The passing vehicle whose spacings change least in all."""
        best_trip = None
        best_total_steps = 0
        for move, probes in self._moves():
            most_steps = _MOST_STEPS if best_trip is None else (best_total_steps - 1) // len(move)
            steps = self._fewest_passing_steps(move, probes, most_steps)
            if steps is not None:
                best_trip = self._moved(move, steps)
                best_total_steps = steps * len(move)
        return best_trip

    def stretched(self) -> Trip | None:
        """As long as the law allows, with every gap widened alike."""
        if not self.gaps:
            return None
        move = dict.fromkeys(self.gaps, 1)
        lawful = self._lawful_steps(move, _MOST_STEPS // len(move))
        return self._moved(move, lawful[-1]) if lawful else None

    def _moves(self) -> Iterator[tuple[Move, tuple[int, ...]]]:
        """Each with the steps to try first. With none, that is as far as the law allows."""
        if len(self.gaps) > 1:
            yield dict.fromkeys(self.gaps, 1), ()
        for gap in self.gaps:
            yield {gap: 1}, ()
        for gap in self.gaps:
            yield {gap: -1}, _PROBES
        for ahead, behind in pairwise(self.gaps):
            yield {ahead: 1, behind: -1}, _PROBES
            yield {ahead: -1, behind: 1}, _PROBES

    def _fewest_passing_steps(self, move: Move, probes: tuple[int, ...], most_steps: int) -> int | None:
        lawful = self._lawful_steps(move, most_steps)
        candidates = [steps for steps in probes if steps in lawful] if probes else lawful[-1:]
        passes = partial(self._passes, move)
        for steps in candidates:
            if passes(steps):
                return fewest_steps(passes, passing=steps, failing=lawful[0] - 1)
        return None

    def _spacings_m(self, move: Move, steps: int) -> list[float]:
        return [
            round(spacing_m + move.get(index, 0) * steps * STEP_M, 6)
            for index, spacing_m in enumerate(self.trip.vehicle.spacings_m)
        ]

    def _moved(self, move: Move, steps: int) -> Trip:
        return changed_trip(self.trip, spacings_m=self._spacings_m(move, steps))

    def _passes(self, move: Move, steps: int) -> bool:
        return self.screening.passes(self._moved(move, steps))

    def _lawful_steps(self, move: Move, most_steps: int) -> list[int]:
        """The first unbroken range of steps at which the groups stay apart and the vehicle is lawful."""
        lawful: list[int] = []
        for steps in range(1, most_steps + 1):
            spacings_m = self._spacings_m(move, steps)
            groups_stay_apart = all(spacings_m[index] > self.group_to_m for index in move)
            if groups_stay_apart and legal.is_lawful(self._moved(move, steps)):
                lawful.append(steps)
            elif lawful:
                break
        return lawful
