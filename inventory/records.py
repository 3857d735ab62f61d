"""The frozen records that checks take. They know no database, and a decision stores them as JSON."""

from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from functools import cache
from typing import Any, Self

from pydantic import TypeAdapter

from analysis import InputError, Structure
from inventory.addresses import same_road, without_state

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MINUTES_A_DAY = 24 * 60


# Building an adapter takes a thousand times as long as using it.
@cache
def _adapter(record_type: type) -> TypeAdapter[Any]:
    return TypeAdapter(record_type)


class _Record:
    def to_json(self) -> dict[str, Any]:
        return _adapter(type(self)).dump_python(self, mode="json", exclude_defaults=True)  # type: ignore[arg-type]

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return _adapter(cls).validate_python(data)  # type: ignore[arg-type]


@dataclass(frozen=True)
class CrossingRecord(_Record):
    road: str | None = None
    km: float | None = None
    km_end: float | None = None
    relation: str = "unknown"
    direction: str = "both"
    clearance_m: float | None = None

    @property
    def may_carry(self) -> bool:
        return self.relation != "over"


@dataclass(frozen=True)
class RestrictionRecord(_Record):
    """It has a road and km only where it is on a stretch instead of a bridge."""

    closed: bool = False
    max_gross_t: float | None = None
    max_axle_t: float | None = None
    max_height_m: float | None = None
    max_width_m: float | None = None
    starts_on: date | None = None
    ends_on: date | None = None
    direction: str = "both"
    reason: str | None = None
    road: str | None = None
    km_from: float | None = None
    km_to: float | None = None
    max_axle_group_t: float | None = None
    max_length_m: float | None = None
    applies_to: str = "all"  # a class of vehicle
    note: str | None = None  # printed for those who pass
    # With neither weekdays nor holidays it holds on every day, and with no hours all day.
    weekdays: str | None = None  # of WEEKDAYS, as "sat,sun"
    on_holidays: bool = False
    daily_from: time | None = None
    daily_until: time | None = None  # on the next day, if it is not after `daily_from`
    holidays: tuple[date, ...] = ()  # in order, for some whole years
    no_through: bool = False  # only for a trip that begins or ends there
    needs_review: bool = False  # for what its reason names, such as a limit that could not be read

    @property
    def recurs(self) -> bool:
        return bool(self.weekdays) or self.on_holidays or self.daily_from is not None

    @property
    def is_endless(self) -> bool:
        """Whether, once it has begun, it never lets up."""
        return self.ends_on is None and not self.recurs

    @property
    def limits_weight(self) -> bool:
        return (self.max_gross_t, self.max_axle_t, self.max_axle_group_t) != (None, None, None)

    @property
    def is_only_a_note(self) -> bool:
        sizes_m = (self.max_height_m, self.max_width_m, self.max_length_m)
        stops = self.closed or self.no_through or self.needs_review
        return not stops and not self.limits_weight and sizes_m == (None, None, None)

    def without_weight_limits(self) -> "RestrictionRecord":
        return replace(self, max_gross_t=None, max_axle_t=None, max_axle_group_t=None)

    def in_force(self, first_day: date, last_day: date) -> bool:
        """At any time of the period. In a year whose holidays it does not hold, any day may be one."""
        if self.minutes_on(first_day):
            return True
        first_day = max(first_day, self.starts_on or date.min)
        last_day = min(last_day, self.ends_on or date.max)
        if last_day < first_day:
            return False
        if self.on_holidays and not self._knows_holidays(first_day, last_day):
            return True
        days = (first_day + timedelta(days=count) for count in range((last_day - first_day).days + 1))
        return any(map(self._begins_on, days))

    def minutes_on(self, day: date) -> list[tuple[int, int]]:
        """When it is in force on that day, as starts and ends in minutes from midnight. An end is not included."""
        if self.daily_from is None or self.daily_until is None:
            return [(0, MINUTES_A_DAY)] if self._begins_on(day) else []
        start, end = minute_of(self.daily_from), minute_of(self.daily_until)
        if start < end:
            return [(start, end)] if self._begins_on(day) else []
        # A night belongs to the day on which it begins.
        began_the_day_before = end > 0 and day > date.min and self._begins_on(day - timedelta(days=1))
        morning = [(0, end)] if began_the_day_before else []
        evening = [(start, MINUTES_A_DAY)] if self._begins_on(day) else []
        return morning + evening

    def _begins_on(self, day: date) -> bool:
        if not (self.starts_on or date.min) <= day <= (self.ends_on or date.max):
            return False
        if not self.weekdays and not self.on_holidays:
            return True
        return WEEKDAYS[day.weekday()] in (self.weekdays or "") or day in self.holidays

    def _knows_holidays(self, first_day: date, last_day: date) -> bool:
        known = self.holidays
        return bool(known) and known[0].year <= first_day.year and last_day.year <= known[-1].year


def minute_of(clock: time) -> int:
    return 60 * clock.hour + clock.minute


@dataclass(frozen=True)
class Envelope(_Record):
    """The vehicles that an approval is for. Weights are as declared, before any tolerance."""

    max_gross_t: float
    max_axle_t: float
    max_group_t: float
    min_wheelbase_m: float  # the same weight on a shorter vehicle is harder on a bridge
    max_length_m: float
    max_width_m: float
    max_height_m: float


@dataclass(frozen=True)
class ApprovalRecord(_Record):
    number: int
    envelope: Envelope
    signed_by: str
    signed_on: date
    starts_on: date | None = None
    ends_on: date | None = None
    conditions: str = ""


@dataclass(frozen=True)
class Tenure(_Record):
    """Whose a stretch or a structure is. With no owner on record, it is taken to be the agency's."""

    owner: str = ""
    kind: str = "agency"
    outside: bool = False  # the owner issues its own permits
    approvals: tuple[ApprovalRecord, ...] = ()  # the owner's, of any date, that are not revoked

    @property
    def is_own(self) -> bool:
        return self.kind == "agency"


@dataclass(frozen=True)
class RatingRecord(_Record):
    """The bridge's weakest member carries `factor` times the effects of `vehicle`, which is a design class."""

    vehicle: str
    factor: float
    level: str  # operating, for now and then; or inventory, for as long as the bridge stands
    method: str | None = None
    rated_on: date | None = None
    grade: int | None = None  # the condition that it allows for
    source: str | None = None


@dataclass(frozen=True)
class Presumed(_Record):
    """A value that the record lacks. It has no signer where it was given for one check only."""

    field: str
    value: str | float | tuple[float, ...]
    signed_by: str | None = None
    signed_on: date | None = None
    reason: str | None = None


@dataclass(frozen=True)
class UnitRecord(_Record):
    structure: Structure = field(default_factory=Structure)  # with what is presumed filled in
    name: str | None = None
    details: dict[str, Any] = field(default_factory=dict, hash=False)
    presumed: tuple[Presumed, ...] = ()

    def presuming(self, presumed: Presumed) -> "UnitRecord":
        """Fill a gap. What is recorded always wins, and so does anything that contradicts the presumption."""
        known = self.structure
        if getattr(known, presumed.field) is not None or _contradicts(known, presumed):
            return self
        values: dict[str, Any] = {presumed.field: presumed.value}
        try:
            return replace(self, structure=replace(known, **values), presumed=(*self.presumed, presumed))
        except InputError:
            return self


def _contradicts(known: Structure, presumed: Presumed) -> bool:
    if isinstance(presumed.value, tuple):
        return known.spans_m is not None or presumed.value[0] > (known.length_m or presumed.value[0])
    return presumed.field == "scheme" and bool(known.hinges_m)


@dataclass(frozen=True)
class BridgeRecord(_Record):
    code: str
    id: int | None = None
    name: str | None = None
    kind: str | None = None
    latitude: float | None = None  # where the map shows it
    longitude: float | None = None
    length_m: float | None = None
    condition: int | None = None
    inspected_on: date | None = None
    crossings: tuple[CrossingRecord, ...] = (CrossingRecord(),)  # the main address first
    units: tuple[UnitRecord, ...] = (UnitRecord(),)
    restrictions: tuple[RestrictionRecord, ...] = ()  # of any date, the standing posted limit among them
    ratings: tuple[RatingRecord, ...] = ()

    @property
    def label(self) -> str:
        return self.name or self.code

    @property
    def road(self) -> str | None:
        return self.crossings[0].road

    @property
    def km(self) -> float | None:
        return self.crossings[0].km

    def presuming(self, presumed: Presumed) -> "BridgeRecord":
        return replace(self, units=tuple(unit.presuming(presumed) for unit in self.units))


@dataclass(frozen=True)
class PresumptionRecord(_Record):
    values: tuple[Presumed, ...]
    road: str | None = None
    km_from: float | None = None
    km_to: float | None = None
    year_from: int | None = None
    year_to: int | None = None
    # For an owner or a region: its stretches, filed under the road's name without a state.
    stretches: dict[str, list[tuple[str, float, float]]] = field(default_factory=dict, hash=False)
    by_region: bool = False

    @property
    def specificity(self) -> tuple[bool, ...]:
        return self.km_from is not None, self.road is not None, self.by_region, bool(self.stretches), self._by_year

    @property
    def _by_year(self) -> bool:
        return self.year_from is not None or self.year_to is not None

    def covers(self, crossings: tuple[CrossingRecord, ...], year_built: int | None) -> bool:
        if self._by_year and not (year_built and (self.year_from or 0) <= year_built <= (self.year_to or 9999)):
            return False
        if self.stretches and not any(map(self._is_on_its_stretches, crossings)):
            return False
        return self.road is None or any(self._covers_crossing(crossing) for crossing in crossings)

    def _is_on_its_stretches(self, crossing: CrossingRecord) -> bool:
        if not crossing.may_carry or crossing.road is None or crossing.km is None:
            return False
        return any(
            same_road(crossing.road, road) and low_km <= crossing.km <= high_km
            for road, low_km, high_km in self.stretches.get(without_state(crossing.road), ())
        )

    def _covers_crossing(self, crossing: CrossingRecord) -> bool:
        # A road's design class says nothing of another road's bridge that passes over it.
        if not crossing.may_carry or not same_road(crossing.road or "", self.road or ""):
            return False
        if self.km_from is None or self.km_to is None:
            return True
        return crossing.km is not None and self.km_from <= crossing.km <= self.km_to

    def applied_to(self, bridge: BridgeRecord) -> BridgeRecord:
        units = list(bridge.units)
        for index, unit in enumerate(bridge.units):
            if self.covers(bridge.crossings, unit.structure.year_built):
                for presumed in self.values:
                    units[index] = units[index].presuming(presumed)
        return bridge if tuple(units) == bridge.units else replace(bridge, units=tuple(units))
