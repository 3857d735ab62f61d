"""When a restriction recurs: the agency's public holidays, and its days and hours in words."""

from collections.abc import Mapping
from dataclasses import fields
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.dates import WEEKDAYS as WEEKDAY_LABELS
from django.utils.translation import gettext as _

from inventory.records import WEEKDAYS, RestrictionRecord

# Those that are columns too.
RESTRICTION_FIELDS = tuple(field.name for field in fields(RestrictionRecord) if field.name != "holidays")
# A permit may start a year from now, and run for a year or more.
_YEARS_AHEAD = 3


def restriction_record(values: Mapping[str, Any]) -> RestrictionRecord:
    """From a row's columns. The holidays are copied in, so that a decision replays whatever the calendar becomes."""
    known = {name: value for name, value in values.items() if value is not None and value != ""}
    if known.get("on_holidays"):
        known["holidays"] = _holidays(settings.HOLIDAY_CALENDAR, settings.OWN_HOLIDAYS, timezone.localdate().year)
    return RestrictionRecord(**known)


@cache
def _holidays(calendar: str, own_days: tuple[date, ...], this_year: int) -> tuple[date, ...]:
    # Few commands meet a restriction on holidays, so the others do not wait for this import.
    import holidays

    country, _dash, subdivision = calendar.partition("-")
    years = range(this_year - 1, this_year + _YEARS_AHEAD + 1)
    public = holidays.country_holidays(country, subdiv=subdivision or None, years=years)
    return tuple(sorted({*public, *(day for day in own_days if day.year in years)}))


def recurrence_text(weekdays: str | None, on_holidays: bool, daily_from: object, daily_until: object) -> str:
    """As "Saturday, Sunday, public holidays, 16:00–22:00". Empty for a restriction that does not recur."""
    parts = [str(WEEKDAY_LABELS[number]) for number, name in enumerate(WEEKDAYS) if name in (weekdays or "")]
    if on_holidays:
        parts.append(_("public holidays"))
    if daily_from is not None:
        # Times and their ISO texts both begin with the hour and the minute.
        parts += [] if parts else [_("every day")]
        parts.append(f"{str(daily_from)[:5]}–{str(daily_until)[:5]}")
    return ", ".join(parts)
