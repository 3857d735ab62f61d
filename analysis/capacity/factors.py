"""Every number of the capacity check that an agency may choose. The defaults are those of the `brazil` policy."""

from dataclasses import dataclass, replace

from analysis.errors import InputError, number, numbers, one_of, whole_number

ROLES = ("enforce", "refer", "advise")
_RANGES = {
    "dead_factor": (1, 3),
    "live_factor": (1, 3),
    "escorted_dead_factor": (1, 3),
    "escorted_live_factor": (1, 3),
    "relieving_dead_factor": (0, 1),
    "climate_factor": (0, 3),
    "concrete_factor": (1, 3),
    "rebar_factor": (1, 3),
    "frequent_share": (0.1, 1),
    "fatigue_slope": (3, 15),
    "unknown_condition_factor": (0.1, 1),
    "span_over_deflection": (100, 5000),
    "braking_share": (0, 1),
    "centrifugal_share": (0, 1),
    "wind_kn_m2": (0, 10),
    "temperature_c": (0, 100),
    "pad_pressure_mpa": (1, 30),
    "plate_pressure_mpa": (1, 60),
    "max_slenderness": (10, 140),
    "max_skew_deg": (0, 90),
    "max_curve_deg": (0, 180),
}


@dataclass(frozen=True)
class Factors:
    dead_factor: float = 1.35
    live_factor: float = 1.5
    escorted_dead_factor: float = 1.25  # a special combination: one escorted trip of an indivisible load
    escorted_live_factor: float = 1.3
    relieving_dead_factor: float = 1.0
    climate_factor: float = 1.0  # on wind, current, temperature and shrinkage, while the vehicle crosses
    concrete_factor: float = 1.4
    rebar_factor: float = 1.15
    frequent_share: float = 0.5  # ψ1, for fatigue and cracking
    fatigue_slope: float = 5.0
    category_cycles: tuple[float, ...] = (2_000_000, 500_000, 125_000, 50_000)  # traffic categories 1 to 4
    default_category: int = 1
    condition_factors: tuple[float, ...] = (0.5, 0.7, 0.85, 0.95, 1.0, 1.0)  # on resistance, for grades 0 to 5
    unknown_condition_factor: float = 0.95
    cracking_role: str = "refer"
    deflection_role: str = "advise"
    span_over_deflection: float = 800.0
    braking_share: float = 0.3  # of the weight on the deck
    centrifugal_share: float = 0.4  # of the weight on the deck, up to a radius of 200 m
    wind_kn_m2: float = 1.0
    temperature_c: float = 25.0  # with shrinkage
    pad_pressure_mpa: float = 12.0
    plate_pressure_mpa: float = 15.0
    max_slenderness: float = 80.0  # beyond these three, the check cannot clear a vehicle
    max_skew_deg: float = 20.0
    max_curve_deg: float = 5.0  # the angle that one span subtends

    def __post_init__(self) -> None:
        for field, (low, high) in _RANGES.items():
            number(field, getattr(self, field), low, high)
        self._check_list("category_cycles", 4, 1e3, 1e9)
        self._check_list("condition_factors", 6, 0.1, 1.0)
        whole_number("default_category", self.default_category, 1, 4)
        one_of("cracking_role", self.cracking_role, ROLES)
        one_of("deflection_role", self.deflection_role, ROLES)

    def _check_list(self, field: str, count: int, low: float, high: float) -> None:
        values = numbers(field, getattr(self, field), low, high, most=count)
        if len(values) != count:
            raise InputError("{field} needs {count} values.", field=field, count=count)
        object.__setattr__(self, field, values)

    def escorted(self) -> "Factors":
        """With the load factors of the special combination in place of the normal ones."""
        return replace(self, dead_factor=self.escorted_dead_factor, live_factor=self.escorted_live_factor)

    def on_dead(self, dead: float) -> float:
        """A factored dead effect, signed so that positive adds to the live load."""
        return dead * (self.dead_factor if dead > 0 else self.relieving_dead_factor)


@dataclass(frozen=True)
class AppliedFactors:
    """The factors as they fall on one bridge and one kind of permit."""

    factors: Factors = Factors()
    condition: float = 1.0  # multiplies every resistance
    cycles: float | None = None  # None for a single trip, where fatigue and serviceability do not count

    @classmethod
    def of(cls, factors: Factors, *, grade: int | None, category: int | None, repeated: bool) -> "AppliedFactors":
        """For a bridge's condition grade and traffic category, where known, and for repeated trips or a single one."""
        condition = factors.unknown_condition_factor if grade is None else factors.condition_factors[grade]
        category = int(category or factors.default_category)
        cycles = factors.category_cycles[category - 1] if repeated else None
        return cls(factors, condition, cycles)
