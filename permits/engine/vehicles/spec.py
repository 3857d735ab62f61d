"""A vehicle as its carrier declares it."""

from dataclasses import dataclass, fields, replace
from itertools import accumulate
from typing import Any

from analysis import InputError

CARGOES = ("general", "sugar_cane", "indivisible")
TYRES = (2, 4, 8, 12, 16)


@dataclass(frozen=True, kw_only=True)
class VehicleSpec:
    """The vehicle file with its defaults filled in. Make one with `parse_vehicle`, which validates it."""

    name: str
    axle_loads_t: tuple[float, ...] | None
    axle_loads_kn: tuple[float, ...] | None
    spacings_m: tuple[float, ...]
    length_m: float
    width_m: float
    height_m: float
    front_overhang_m: float
    tyres: tuple[int, ...]
    gauge_m: float
    units: int
    trailer: bool
    tandem: bool
    cmt_t: float | None
    cargo: str
    registered_before_2006: bool
    spacings_assumed: bool
    note: str
    defaulted: tuple[str, ...]

    @property
    def axles(self) -> int:
        return len(self.spacings_m) + 1

    @property
    def offsets_m(self) -> tuple[float, ...]:
        """Each axle's distance behind the first."""
        return tuple(accumulate(self.spacings_m, initial=0.0))

    @property
    def rear_overhang_m(self) -> float:
        return max(0.0, round(self.length_m - self.front_overhang_m - sum(self.spacings_m), 9))

    def loads_t(self, kn_per_tonne: float = 10.0) -> tuple[float, ...]:
        return self.axle_loads_t or tuple(load_kn / kn_per_tonne for load_kn in self.axle_loads_kn or ())

    def loads_kn(self, kn_per_tonne: float = 10.0) -> tuple[float, ...]:
        return self.axle_loads_kn or tuple(load_t * kn_per_tonne for load_t in self.axle_loads_t or ())

    def gross_t(self, kn_per_tonne: float = 10.0) -> float:
        return round(sum(self.loads_t(kn_per_tonne)), 9)

    def with_gross_t(self, gross_t: float, kn_per_tonne: float = 10.0) -> "VehicleSpec":
        """The same vehicle with all its axles scaled alike."""
        if not 0 < gross_t < 1e5:
            raise InputError("The gross weight must be above zero.")
        factor = gross_t / self.gross_t(kn_per_tonne)
        if self.axle_loads_t:
            return replace(self, axle_loads_t=tuple(load * factor for load in self.axle_loads_t))
        return replace(self, axle_loads_kn=tuple(load * factor for load in self.axle_loads_kn or ()))

    def as_dict(self) -> dict[str, Any]:
        """The vehicle file. Defaults stay out, so that they are still known as defaults when it is read again."""
        values = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "defaulted"}
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in values.items()
            if value is not None and name not in self.defaulted
        }


FIELDS = tuple(field.name for field in fields(VehicleSpec) if field.name != "defaulted")
