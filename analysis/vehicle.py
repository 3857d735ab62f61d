"""A vehicle as a structure feels it: a row of axles."""

from dataclasses import dataclass, replace
from itertools import accumulate

from analysis.errors import InputError, number, numbers

MAX_AXLES = 100


@dataclass(frozen=True)
class Vehicle:
    """Axles from front to rear. `gauge_m` is the distance between the centres of an axle's two wheel lines.

    The overhangs reach from the end axles to the bumpers. None means not declared.
    """

    axle_loads_kn: tuple[float, ...]
    spacings_m: tuple[float, ...] = ()
    gauge_m: float = 2.0
    front_overhang_m: float | None = None
    rear_overhang_m: float | None = None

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
