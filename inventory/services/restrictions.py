"""Closures and posted limits."""

from collections.abc import Mapping
from typing import Any

from analysis import InputError
from analysis.errors import number
from inventory.addresses import same_road
from inventory.history import Author, editing
from inventory.models import Restriction, RoadSegment
from inventory.services.rows import delete_row, order_range, save_row
from inventory.signals import Event, Notice

LIMITS = {"max_gross_t": 2000, "max_axle_t": 200, "max_height_m": 200, "max_width_m": 100}


def save_restriction(
    restriction: Restriction | None = None, *, values: Mapping[str, Any], author: Author
) -> Restriction:
    """Add one, on `bridge` or on `road`, `km_from` and `km_to`; or change the one given."""
    with editing(author) as notices:
        row = save_row(restriction or Restriction(), values, check_restriction, author)
        events = frozenset({Event.CLOSED if row.closed else Event.POSTED})
        notices.append(Notice(events, row.bridge_id, row.road or None, row.km_from, row.km_to))
    return row


def delete_restriction(restriction: Restriction, *, author: Author) -> None:
    with editing(author):
        delete_row(restriction, author)


def check_restriction(row: Restriction) -> None:
    order_range(row)
    if bool(row.bridge_id) == bool(row.road) or (row.road and row.km_from is None):
        raise InputError("A restriction is either on a bridge, or on a road between two km.")
    limits = [number(field, v, 0.1, most) for field, most in LIMITS.items() if (v := getattr(row, field)) is not None]
    if not row.closed and not limits:
        raise InputError("A restriction needs a closure or at least one limit.")
    if row.starts_on and row.ends_on and row.ends_on < row.starts_on:
        raise InputError("The last day cannot come before the first.")
    if row.road:
        # A closure on a mistyped road would close nothing, and nobody would know.
        there = RoadSegment.objects.filter(
            road__startswith=row.road[:6], km_start__lte=row.km_to, km_end__gte=row.km_from
        )
        if not any(same_road(road, row.road) for road in there.values_list("road", flat=True)):
            raise InputError("The road network has no such stretch of {road}.", road=row.road)
