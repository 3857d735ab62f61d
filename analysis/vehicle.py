"""A vehicle as a structure feels it: a row of axles."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from analysis.errors import InputError, number, numbers

MAX_AXLES = 100
MAX_WHEELS = 16
_NARROWEST_TYRE_M = 0.2


@dataclass(frozen=True)
class Vehicle:
    """Axles from front to rear. `gauge_m` is the distance between the centres of an axle's two wheel lines.

    The overhangs reach from the end axles to the bumpers. None means not declared.

    `wheel_offsets_m` places each wheel of an axle line across the deck, from the vehicle's centre, where there are more
    than two. They share the load equally. If a tractor's axles have only two, `tractor_gauge_m` is their gauge.
    """

    axle_loads_kn: tuple[float, ...]
    spacings_m: tuple[float, ...] = ()
    gauge_m: float = 2.0
    front_overhang_m: float | None = None
    rear_overhang_m: float | None = None
    wheel_offsets_m: tuple[float, ...] | None = None
    tractor_gauge_m: float | None = None

    def __post_init__(self) -> None:
        loads_kn = numbers("axle_loads_kn", self.axle_loads_kn, 1e-6, 1e5, most=MAX_AXLES)
        spacings_m = numbers("spacings_m", self.spacings_m, 0.01, 500, most=MAX_AXLES)
        if not loads_kn:
            raise InputError("A vehicle needs at least one axle.")
        if len(spacings_m) != len(loads_kn) - 1:
            raise InputError(
                "{axles} axles need {needed} spacings in spacings_m, not {given}.",
                axles=len(loads_kn),
                needed=len(loads_kn) - 1,
                given=len(spacings_m),
            )
        object.__setattr__(self, "axle_loads_kn", loads_kn)
        object.__setattr__(self, "spacings_m", spacings_m)
        number("gauge_m", self.gauge_m, 0.5, 10)
        for field in ("front_overhang_m", "rear_overhang_m"):
            if getattr(self, field) is not None:
                number(field, getattr(self, field), 0, 100)
        if self.wheel_offsets_m is not None:
            object.__setattr__(self, "wheel_offsets_m", checked_wheel_offsets(self.wheel_offsets_m))
        if self.tractor_gauge_m is not None:
            number("tractor_gauge_m", self.tractor_gauge_m, 0.5, 10)

    @property
    def wheel_patterns_m(self) -> tuple[tuple[float, ...], ...]:
        """For each sort of axle, its wheels' places from the vehicle's centre. The worst sort counts."""
        wheels_m = self.wheel_offsets_m or (-self.gauge_m / 2, self.gauge_m / 2)
        if self.tractor_gauge_m is None:
            return (wheels_m,)
        return wheels_m, (-self.tractor_gauge_m / 2, self.tractor_gauge_m / 2)

    @property
    def track_m(self) -> float:
        """Between the outermost wheels."""
        return 2 * max(wheels_m[-1] for wheels_m in self.wheel_patterns_m)

    @property
    def offsets_m(self) -> tuple[float, ...]:
        """Each axle's distance behind the first."""
        return tuple(accumulate(self.spacings_m, initial=0.0))

    @property
    def gross_kn(self) -> float:
        return sum(self.axle_loads_kn)

    @property
    def wheelbase_m(self) -> float:
        return sum(self.spacings_m)

    def scaled(self, factor: float) -> "Vehicle":
        """The same vehicle with every axle load multiplied."""
        return replace(self, axle_loads_kn=tuple(load_kn * factor for load_kn in self.axle_loads_kn))


def checked_wheel_offsets(offsets_m: object) -> tuple[float, ...]:
    """In rising order. A vehicle is run in both directions, so its two sides must be alike."""
    wheels_m = sorted(numbers("wheel_offsets_m", offsets_m, -10, 10, most=MAX_WHEELS))
    is_symmetric = all(abs(left_m + right_m) < 0.005 for left_m, right_m in zip(wheels_m, wheels_m[::-1], strict=True))
    are_apart = all(next_m - wheel_m > _NARROWEST_TYRE_M - 1e-9 for wheel_m, next_m in pairwise(wheels_m))
    if len(wheels_m) < 2 or not is_symmetric or not are_apart:
        raise InputError("wheel_offsets_m needs the same places on both sides of the centre, at least 0.2 m apart.")
    return tuple(wheels_m)
