"""Trying changed vehicles on a route."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from analysis import InputError, Outcome
from permits.engine import Decision, assess_stretch, examine_crossing
from permits.engine.checks import legal
from permits.engine.trips import Trip
from permits.engine.vehicles import parse_vehicle
from permits.gathering import decide_with_pauses, pause
from permits.routing.services.remedies import PASSING

MOST_CANDIDATES = 400


def changed_trip(trip: Trip, loads_t: Sequence[float] | None = None, spacings_m: Sequence[float] | None = None) -> Trip:
    """Read again from its file, so that what is tried is what a carrier would send. The overhangs stay."""
    vehicle = trip.vehicle
    file = vehicle.as_dict()
    if loads_t is not None:
        file.pop("axle_loads_kn", None)
        file["axle_loads_t"] = list(loads_t)
    if spacings_m is not None:
        file["spacings_m"] = list(spacings_m)
        file["length_m"] = round(vehicle.length_m + sum(spacings_m) - sum(vehicle.spacings_m), 6)
        # These two are guessed from the spacings where they are not declared, and must not be guessed anew.
        file |= {"units": vehicle.units, "front_overhang_m": vehicle.front_overhang_m}
    return replace(trip, vehicle=parse_vehicle(file))


class Screening:
    """Tries candidate vehicles, only on the bridges known to object. `verified` then asks the real decision."""

    def __init__(self, decision: Decision, seconds: float | None) -> None:
        self.inputs = decision.inputs
        self.candidates_tried = 0
        self.cut_short = False
        self._deadline = None if seconds is None else time.monotonic() + seconds
        self._suspects = _objecting(decision)
        self._seen: dict[Trip, bool] = {}

    def passes(self, trip: Trip) -> bool:
        """Once the time or the candidates are used up, nothing new passes."""
        if trip not in self._seen:
            if not legal.is_lawful(trip):
                return False
            if self._is_used_up():
                self.cut_short = True
                return False
            pause()
            self.candidates_tried += 1
            self._seen[trip] = self._clears(trip)
        return self._seen[trip]

    def _is_used_up(self) -> bool:
        is_late = self._deadline is not None and time.monotonic() > self._deadline
        return is_late or self.candidates_tried >= MOST_CANDIDATES

    def _clears(self, trip: Trip) -> bool:
        scan = self.inputs.scan
        for stretch in scan.restrictions:
            if any(finding.outcome is Outcome.FAIL for finding in assess_stretch(trip, stretch)):
                return False
        for index in self._suspects:
            bridge = examine_crossing(trip, scan.crossings[index], self.inputs.rulings)
            if bridge.binding or bridge.verdict is Outcome.FAIL:
                # The bridge that stopped one vehicle is the likeliest to stop the next.
                self._suspects = [index, *(other for other in self._suspects if other != index)]
                return False
        return True

    def verified(self, search: Callable[[], Trip | None]) -> Decision | None:
        """The decision on what the search finds. If other bridges then object, it searches again with them too."""
        while True:
            try:
                trip = search()
            except InputError:  # the change went beyond what a vehicle can be
                return None
            if trip is None:
                return None
            decision = decide_with_pauses(replace(self.inputs, trip=trip))
            objecting = _objecting(decision)
            if decision.decision in PASSING and not objecting:
                return decision
            if set(objecting) <= set(self._suspects):
                return None
            self._suspects = list(dict.fromkeys([*objecting, *self._suspects]))
            self._seen = {tried: False for tried, passed in self._seen.items() if not passed}


def _objecting(decision: Decision) -> list[int]:
    """A vehicle that needs no permit may lawfully cross a bridge that it overloads, but that is never advised."""
    return [index for index, bridge in enumerate(decision.bridges) if bridge.binding or bridge.verdict is Outcome.FAIL]


def fewest_steps(passes: Callable[[int], bool], passing: int, failing: int = 0) -> int:
    """By bisection, a number of steps that passes while the one below does not."""
    while passing - failing > 1:
        middle = (passing + failing) // 2
        if passes(middle):
            passing = middle
        else:
            failing = middle
    return passing
