"""Runs of consecutive axles, which bridge formulas and the local check both set limits on."""

from dataclasses import dataclass
from itertools import accumulate, combinations

from analysis.vehicle import Vehicle

# Sums of decimal spacings and loads miss their round value by a few units in the last place.
SLACK = 1e-9


@dataclass(frozen=True)
class Run:
    """Consecutive axles, counted from 1 at the front."""

    first: int
    last: int
    length_m: float
    load_kn: float

    @property
    def axles(self) -> int:
        return self.last - self.first + 1


@dataclass(frozen=True)
class LimitedRun(Run):
    limit_kn: float

    @property
    def ratio(self) -> float:
        return self.load_kn / self.limit_kn

    @property
    def exceeded(self) -> bool:
        return not self.ratio <= 1 + SLACK


def axle_runs(vehicle: Vehicle) -> list[Run]:
    """Every axle alone, then every run of two or more."""
    offsets_m = vehicle.offsets_m
    running_kn = tuple(accumulate(vehicle.axle_loads_kn, initial=0.0))
    axles = range(len(offsets_m))
    ends = [(axle, axle) for axle in axles] + list(combinations(axles, 2))
    return [
        Run(
            first=first + 1,
            last=last + 1,
            length_m=round(offsets_m[last] - offsets_m[first], 9),
            load_kn=running_kn[last + 1] - running_kn[first],
        )
        for first, last in ends
    ]
