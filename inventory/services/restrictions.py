"""Closures, posted limits and notes."""

from collections.abc import Mapping
from typing import Any

from analysis import InputError
from analysis.errors import number
from inventory.addresses import same_road, without_state
from inventory.choices import Source
from inventory.history import Author, editing
from inventory.models import Bridge, Restriction, RoadSegment
from inventory.ownership import range_within
from inventory.records import WEEKDAYS
from inventory.restricted import roads_closed_with
from inventory.services.rows import delete_row, order_range, save_row
from inventory.services.validation import require_confirmation
from inventory.signals import Event, Notice

LIMITS = {"max_gross_t": 2000, "max_axle_t": 200, "max_height_m": 200, "max_width_m": 100}
LIMITS |= {"max_axle_group_t": 2000, "max_length_m": 500}
_OVERSHOOT_KM = 1.0  # people round a road's last km up


def save_restriction(
    restriction: Restriction | None = None, *, values: Mapping[str, Any], author: Author
) -> Restriction:
    """Add one, on `bridge` or on `road`, `km_from` and `km_to`; or change the one given."""
    with editing(author) as notices:
        row = save_row(restriction or Restriction(), values, check_restriction, author)
        if row.bridge and values.get("closed") and author.source == Source.PAGE:
            require_confirmation(_closes_the_road_beneath(row.bridge), author)
        if row.road and values.keys() & {"road", "km_from", "km_to"}:
            require_confirmation(_past_the_ends(row), author)
        events = frozenset({Event.CLOSED if row.closed else Event.POSTED})
        notices.append(Notice(events, row.bridge_id, row.road or None, row.km_from, row.km_to))
    return row


def delete_restriction(restriction: Restriction, *, author: Author) -> None:
    with editing(author) as notices:
        events = frozenset({Event.LIFTED})
        road = restriction.road or None
        notices.append(Notice(events, restriction.bridge_id, road, restriction.km_from, restriction.km_to))
        delete_row(restriction, author)


def check_restriction(row: Restriction) -> None:
    order_range(row)
    if bool(row.bridge_id) == bool(row.road) or (row.road and row.km_from is None):
        raise InputError("A restriction is either on a bridge, or on a road between two km.")
    limits = [number(field, v, 0.1, most) for field, most in LIMITS.items() if (v := getattr(row, field)) is not None]
    if row.no_through and not row.road:
        raise InputError("Only a stretch can be a no through road. Give its road and km.")
    if row.needs_review and not row.reason.strip():
        raise InputError("Give the reason for referring every trip.")
    if not (row.closed or row.no_through or row.needs_review or limits or row.note.strip()):
        raise InputError("A restriction needs a closure, a note or at least one limit.")
    _check_recurrence(row)
    if row.starts_on and row.ends_on and row.ends_on < row.starts_on:
        raise InputError("The last day cannot come before the first.")
    if row.road:
        # A closure on a mistyped road would close nothing, and nobody would know.
        there = RoadSegment.objects.filter(
            road__startswith=row.road[:6], km_start__lte=row.km_to, km_end__gte=row.km_from
        )
        if not any(same_road(road, row.road) for road in there.values_list("road", flat=True)):
            raise InputError("The road network has no such stretch of {road}.", road=row.road)


def _closes_the_road_beneath(bridge: Bridge) -> list[InputError]:
    if roads := roads_closed_with(bridge):
        return [
            InputError(
                "This structure carries no road. Closing it closes {roads} beneath it to every trip.", roads=roads
            )
        ]
    return []


def _past_the_ends(row: Restriction) -> list[InputError]:
    segments = RoadSegment.objects.filter(road__startswith=without_state(row.road))
    ranges = [ends for road, *ends in segments.values_list("road", "km_start", "km_end") if same_road(road, row.road)]
    widened = [(low_km - _OVERSHOOT_KM, high_km + _OVERSHOOT_KM) for low_km, high_km in ranges]
    try:
        range_within(widened, row.road, row.km_from, row.km_to)
    except InputError:
        first_km, last_km = min(ends[0] for ends in ranges), max(ends[1] for ends in ranges)
        cause = InputError(
            "{road} runs only from km {first} to km {last}.", road=row.road, first=f"{first_km:g}", last=f"{last_km:g}"
        )
        return [cause]
    return []


def _check_recurrence(row: Restriction) -> None:
    """Also puts the weekdays in their order."""
    named = set(row.weekdays.lower().replace(",", " ").split())
    if not named <= set(WEEKDAYS):
        raise InputError(
            "{field} must be one of {choices}, not {value}.",
            field="weekdays",
            choices=", ".join(WEEKDAYS),
            value=repr(min(named - set(WEEKDAYS))),
        )
    row.weekdays = ",".join(day for day in WEEKDAYS if day in named)

    hours = [clock for clock in (row.daily_from, row.daily_until) if clock is not None]
    if len(hours) == 1 or (hours and hours[0] == hours[1]):
        raise InputError("Give two different hours, or neither for the whole day.")
    if any(clock.second or clock.microsecond or clock.tzinfo for clock in hours):
        raise InputError("Give each hour in hours and minutes, in the agency's own time.")
