"""Which bridges are closed or posted today."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Case, Q, TextChoices, Value, When
from django.db.models.expressions import RawSQL
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.addresses import STATES, without_state
from inventory.choices import Kind, Relation, VehicleClass
from inventory.models import Bridge, Crossing, Restriction
from inventory.models.rules import RestrictionQuerySet
from inventory.records import MINUTES_A_DAY
from inventory.recurrence import RESTRICTION_FIELDS, restriction_record


class Restricted(TextChoices):
    CLOSED = "closed", _("Closed to traffic")
    LIMITED = "limited", _("Posted limits")
    NONE = "none", _("No restriction")


def spellings(road: str) -> list[str]:
    """Every recorded name that `same_road` takes for this one."""
    stem = without_state(road)
    if stem != road:
        return [road, stem]
    return [road, *(f"{road}/{state}" for state in sorted(STATES) if road.startswith("BR-"))]


def among(pks: frozenset[int]) -> Q:
    # Written out, since SQLite limits the number of parameters. No bridge has the id 0.
    return Q(pk__in=RawSQL(",".join(map(str, pks or {0})), ()))


class Reach(NamedTuple):
    """The bridges that dated restrictions are on, or whose crossings lie in their km ranges."""

    closed: frozenset[int]
    limited: frozenset[int]

    def of(self, bridge: Bridge) -> Restricted:
        if bridge.pk in self.closed:
            return Restricted.CLOSED
        return Restricted.LIMITED if bridge.pk in self.limited or bridge.posted_limit_t else Restricted.NONE

    def condition(self, value: str) -> Q:
        """The same as `of`, for a query."""
        closed, limited = among(self.closed), among(self.limited) | Q(posted_limit_t__isnull=False)
        return {"closed": closed, "limited": limited & ~closed, "none": ~limited & ~closed}[value]

    def annotation(self) -> Case:
        restricted = (When(self.condition(value), then=Value(value)) for value in ("closed", "limited"))
        return Case(*restricted, default=Value("none"))


def restricting(rows: RestrictionQuerySet, day: date) -> Iterator[tuple[Restriction, bool]]:
    """Those that close or limit at some time of the day, each with whether it closes to everyone all day."""
    # A night may have begun on the day before.
    for row in rows.exclude(starts_on__gt=day).exclude(ends_on__lt=day - timedelta(days=1)):
        record = restriction_record({name: getattr(row, name) for name in RESTRICTION_FIELDS})
        minutes = record.minutes_on(day)
        if minutes and not record.is_only_a_note:
            yield row, row.closed and row.applies_to == VehicleClass.ALL and minutes == [(0, MINUTES_A_DAY)]


def restricted_today() -> Reach:
    """The bridges that a restriction in force today closes or limits."""
    reached: dict[bool, set[int]] = {True: set(), False: set()}
    stretches = defaultdict(list)
    for row, closed in restricting(Restriction.objects.all(), timezone.localdate()):
        if row.bridge_id:
            reached[closed].add(row.bridge_id)
        else:
            for road in spellings(row.road):
                stretches[road].append((row.km_from or 0, row.km_to or 0, closed))
    crossings = Crossing.objects.filter(road__in=stretches).order_by()
    for pk, road, km_min, km_max in crossings.values_list("bridge_id", "road", "km_min", "km_max"):
        for km_from, km_to, closed in stretches[road]:
            if km_from <= (km_max or 0) and (km_min or 0) <= km_to:
                reached[closed].add(pk)
    return Reach(frozenset(reached[True]), frozenset(reached[False]))


def roads_closed_with(bridge: Bridge) -> str:
    """The roads beneath a structure that carries none, such as a footbridge: its closure closes them. Or else empty."""
    crossings = list(bridge.crossings.all())
    if any(crossing.relation != Relation.OVER for crossing in crossings) and bridge.kind != Kind.FOOTBRIDGE:
        return ""
    return ", ".join(dict.fromkeys(crossing.road for crossing in crossings if crossing.road))


def restrictions_on(bridge: Bridge) -> RestrictionQuerySet:
    """Its own, and those on stretches that it lies in, of any date."""
    found = Q(bridge=bridge)
    for crossing in bridge.crossings.all():
        if crossing.road:
            found |= Q(road__in=spellings(crossing.road), km_from__lte=crossing.km_max, km_to__gte=crossing.km_min)
    return Restriction.objects.filter(found)
