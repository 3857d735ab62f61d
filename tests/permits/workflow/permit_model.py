"""A plain model of permits on the test agency's roads, written from the manual. It shares no code with the office.

Time is a grid of whole hours, and every restriction and permit is looked at afresh for each question.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta

ONE_DAY = timedelta(days=1)
FIRST_DAY = date(2040, 4, 17)
HOLIDAYS = {date(2040, 4, 21), date(2040, 5, 1)}  # Tiradentes and Labour Day
DAYLIGHT = range(6, 18)  # the truck keeps to it, on these single carriageways
KM_OF = {"GOOD": 5, "stretch": 8, "NEXT": 15, "UNKNOWN": 35}
PLACES_ON = {"TS-001:0-18": {"GOOD", "stretch", "NEXT"}, "TS-001:12-18": {"NEXT"}, "TS-001:31-40": {"UNKNOWN"}}


def days(first, last):
    return [first + count * ONE_DAY for count in range((last - first).days + 1)]


@dataclass(eq=False)
class Restriction:
    place: str
    stops_the_truck: bool
    first: date | None
    last: date | None
    weekdays: tuple[str, ...]
    on_holidays: bool
    hours: tuple[int, int] | None

    def holds(self, day, hour):
        if self.hours is None:
            return self._is_its_day(day)
        start, end = self.hours
        hours_since_start = (hour - start) % 24
        began_on = day if hour >= start else day - ONE_DAY
        return hours_since_start < (end - start) % 24 and self._is_its_day(began_on)

    def _is_its_day(self, day):
        if not (self.first or day) <= day <= (self.last or day):
            return False
        if not self.weekdays and not self.on_holidays:
            return True
        weekday = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"][day.weekday()]
        return weekday in self.weekdays or (self.on_holidays and day in HOLIDAYS)

    def has_no_end_from(self, day):
        recurs = self.weekdays or self.on_holidays or self.hours
        return not recurs and self.last is None and (self.first or day) <= day


@dataclass(eq=False)
class Line:
    """A permit and its amendments, with what staff have decided about them."""

    route: str
    conditions: frozenset[tuple[str, str]] = frozenset()  # a bridge or "", and a text
    last_day_allowed: date = date.max
    is_revoked: bool = False
    renewal: "Line | None" = None


@dataclass(eq=False)
class Permit:
    line: Line
    first: date
    last: date
    conditions: frozenset[tuple[str, str]]
    overridden: set[tuple[str, int]]  # a bridge, and its grade at the time
    ended_as: str = ""
    replaced_from: date = date.max


@dataclass
class World:
    today: date = FIRST_DAY
    grades: dict[str, int] = field(default_factory=lambda: {"GOOD": 4, "NEXT": 4, "UNKNOWN": 4})
    has_ruling: bool = False
    restrictions: list[Restriction] = field(default_factory=list)

    def in_need_of_an_engineer(self, route):
        """A poor bridge, and the one of unknown class while no ruling clears it. Each with its grade."""
        bridges = PLACES_ON[route] - {"stretch"}
        doubtful = {name for name in bridges if self.grades[name] <= 2 or (name == "UNKNOWN" and not self.has_ruling)}
        return {(name, self.grades[name]) for name in doubtful}

    def obstacles(self, route):
        return [each for each in self.restrictions if each.stops_the_truck and each.place in PLACES_ON[route]]

    def is_closed_all_day(self, route, day):
        return all(any(each.holds(day, hour) for each in self.obstacles(route)) for hour in DAYLIGHT)

    def has_a_day_left(self, route, first, last):
        return not all(self.is_closed_all_day(route, day) for day in days(first, last))

    def is_live(self, permit):
        return not permit.ended_as and self.today <= permit.last and self.today < permit.replaced_from

    def is_suspended(self, permit):
        route = permit.line.route
        next_day = max(permit.first, self.today)
        if any(each.has_no_end_from(next_day) for each in self.obstacles(route)):
            return True
        return not self.in_need_of_an_engineer(route) <= permit.overridden

    def state(self, permit, day):
        """Whatever dated restrictions take of that day."""
        if permit.ended_as:
            return permit.ended_as
        if day >= permit.replaced_from:
            return "superseded"
        if day > permit.last:
            return "expired"
        if self.is_suspended(permit):
            return "suspended"
        return "not_yet_valid" if day < permit.first else "valid"

    def status(self, permit, day):
        state = self.state(permit, day)
        return "suspended" if state == "valid" and self.is_closed_all_day(permit.line.route, day) else state

    def may_travel(self, permit, hour, place):
        """Today."""
        route = permit.line.route
        if self.state(permit, self.today) != "valid" or place not in PLACES_ON[route]:
            return False
        here = [each for each in self.obstacles(route) if each.place == place]
        open_hours = [one for one in range(24) if not any(each.holds(self.today, one) for each in here)]
        return hour in open_hours and any(one in DAYLIGHT for one in open_hours)
