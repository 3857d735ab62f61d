"""A vehicle as its carrier declares it."""

from dataclasses import dataclass, fields, replace
from enum import StrEnum
from itertools import accumulate
from typing import Any, NamedTuple

from analysis import InputError


class Cargo(StrEnum):
    GENERAL = "general"
    SUGAR_CANE = "sugar_cane"
    INDIVISIBLE = "indivisible"


class Kind(StrEnum):
    TRUCK = "truck"
    CRANE = "crane"
    CAR_CARRIER = "car_carrier"
    CONTAINER_CARRIER = "container_carrier"
    LIVESTOCK_CARRIER = "livestock_carrier"
    MODULAR = "modular"


class Suspension(StrEnum):
    MECHANICAL = "mechanical"
    AIR = "air"
    HYDRAULIC = "hydraulic"
    HYDROPNEUMATIC = "hydropneumatic"


class Fuel(StrEnum):
    DIESEL = "diesel"
    GAS = "gas"
    ELECTRIC = "electric"
    HYBRID = "hybrid"
    HYDROGEN = "hydrogen"


class Body(StrEnum):
    """How the vehicle is put together. It follows from `units` and `trailer`."""

    RIGID = "rigid"
    ARTICULATED = "articulated"  # a tractor and one semitrailer
    TRUCK_AND_TRAILER = "truck_and_trailer"
    MULTIPLE = "multiple"  # more than two units


CHOICES: dict[str, type[StrEnum]] = {"cargo": Cargo, "kind": Kind, "suspension": Suspension, "fuel": Fuel}
TYRES = (2, 4, 8, 12, 16)
ORDINARY_GAUGE_M = 2.0
# A pair of twin tyres is this wide, so a truck of 2.6 m has its wheel lines at most 2.0 m apart.
TWIN_TYRES_M = 0.6


class Tractor(NamedTuple):
    """A unit that pulls or pushes. Its axles count from 1 along the whole set."""

    first_axle: int
    last_axle: int
    cmt_t: float | None = None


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
    kind: str = Kind.TRUCK.value
    suspension: str = Suspension.MECHANICAL.value
    fuel: str = Fuel.DIESEL.value
    tractors: tuple[Tractor, ...] | None = None  # where there are several, or one pushes
    empty_axle_loads_t: tuple[float, ...] | None = None
    # The parts of the two overhangs that are the load's own, beyond the bumper and the trailer's end.
    load_front_overhang_m: float | None = None
    load_rear_overhang_m: float | None = None
    wheel_offsets_m: tuple[float, ...] | None = None  # across the widest axle line, from the vehicle's centre
    defaulted: tuple[str, ...]

    @property
    def body(self) -> Body:
        if self.units == 1:
            return Body.RIGID
        if self.units > 2:
            return Body.MULTIPLE
        return Body.TRUCK_AND_TRAILER if self.trailer else Body.ARTICULATED

    @property
    def is_indivisible(self) -> bool:
        """A crane is its own load, and a modular trailer carries no other kind."""
        return self.cargo == Cargo.INDIVISIBLE or self.kind in (Kind.CRANE, Kind.MODULAR)

    @property
    def traction_t(self) -> float | None:
        """The weight that its tractors may move together (CMT), where that is declared."""
        declared_t = [tractor.cmt_t for tractor in self.tractors or () if tractor.cmt_t is not None]
        return sum(declared_t) if declared_t else self.cmt_t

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

    @property
    def credited_gauge_m(self) -> float:
        """A wider gauge spreads the load, so it counts only as far as the vehicle's width has room for it."""
        widest_m = max(ORDINARY_GAUGE_M, round(self.width_m - TWIN_TYRES_M, 6))
        return min(self.gauge_m, widest_m)

    @property
    def credited_wheel_offsets_m(self) -> tuple[float, ...] | None:
        """None where the gauge stands for them: a truck of ordinary width earns nothing by listing its tyres."""
        if self.wheel_offsets_m is None or self.credited_gauge_m < self.gauge_m:
            return None
        is_of_ordinary_width = self.width_m <= ORDINARY_GAUGE_M + TWIN_TYRES_M + 1e-6
        if is_of_ordinary_width and self.wheel_offsets_m[-1] > ORDINARY_GAUGE_M / 2:
            return None
        return self.wheel_offsets_m

    @property
    def tractor_gauge_m(self) -> float | None:
        """Of the axles with fewer tyres than the axle lines that `wheel_offsets_m` describes, if there are any."""
        if self.credited_wheel_offsets_m is None or min(self.tyres) == max(self.tyres):
            return None
        return min(self.gauge_m, ORDINARY_GAUGE_M)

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
        if self.tractors:
            values["tractors"] = [tractor._asdict() for tractor in self.tractors]
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in values.items()
            if value is not None and name not in self.defaulted
        }


FIELDS = tuple(field.name for field in fields(VehicleSpec) if field.name != "defaulted")
