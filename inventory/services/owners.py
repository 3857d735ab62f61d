"""Owners, and the km ranges that staff assign to them."""

from collections.abc import Iterable, Mapping
from typing import Any

from analysis import InputError
from inventory.addresses import parse_km, road_name
from inventory.choices import OwnerKind
from inventory.history import Author, editing, log_change, snapshot
from inventory.models import Assignment, Owner, RoadSegment
from inventory.ownership import known_range
from inventory.services.rows import delete_row, save_row
from inventory.signals import Event, Notice
from inventory.text import fold, quoted


def save_owner(owner: Owner | None = None, *, values: Mapping[str, Any], author: Author) -> Owner:
    if owner and values.get("name", owner.name) != owner.name:
        raise InputError("An owner keeps its name. Add another owner, and assign the stretches to it.")
    with editing(author) as notices:
        notices.append(Notice(frozenset({Event.ROAD_CHANGED})))
        return save_row(owner or Owner(), values, _check_owner, author)


def add_owners(owners: Iterable[Owner], author: Author) -> None:
    """Those that an import has found."""
    with editing(author):
        for owner in Owner.objects.bulk_create(owners):
            log_change(author, owner, {}, snapshot(owner))


def assign_stretch(*, values: Mapping[str, Any], author: Author) -> Assignment:
    """With no km, the whole road as it is on record today."""
    with editing(author) as notices:
        road = road_name(str(values.get("road", "")))
        given_km = [None if values.get(end) is None else parse_km(values[end], end) for end in ("km_from", "km_to")]
        km_from, km_to = known_range(road, *given_km)
        assignment = save_row(Assignment(), {**values, "km_from": km_from, "km_to": km_to}, _check_assignment, author)
        notices.append(_notice(assignment))
    return assignment


def delete_assignment(assignment: Assignment, *, author: Author) -> None:
    with editing(author) as notices:
        notices.append(_notice(assignment))
        delete_row(assignment, author)


def _notice(row: Assignment) -> Notice:
    return Notice(frozenset({Event.ROAD_CHANGED}), None, row.road, row.km_from, row.km_to)


def _check_owner(row: Owner) -> None:
    others = Owner.objects.exclude(pk=row.pk).values_list("name", flat=True)
    if fold(row.name) in {"all", "agency", *map(fold, others)}:
        raise InputError("The name {value} is taken.", value=quoted(row.name))
    if row.outside and row.kind == OwnerKind.AGENCY:
        raise InputError("The agency's own roads cannot be left out of its permits.")


def _check_assignment(row: Assignment) -> None:
    if row.km_from == row.km_to:
        raise InputError("The road network has no such stretch of {road}.", road=row.road)
    if not (row.owner or row.jurisdiction or row.carriageway):
        raise InputError("Give an owner, a jurisdiction or a carriageway.")
    within = RoadSegment.objects.filter(road=row.road, km_start__lt=row.km_to, km_end__gt=row.km_from)
    if (row.owner or row.jurisdiction) and not within.filter(host_road="").exists():
        host = within.values_list("host_road", flat=True).first()
        raise InputError("This stretch runs on the pavement of {road}. Assign that road's km instead.", road=host)
