"""Saving and deleting a plain row with its history. Call inside `editing`."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import models

from analysis import InputError
from inventory.addresses import parse_km, road_name
from inventory.history import Author, columns_of, log_change, snapshot
from inventory.merge import merge_fields
from inventory.text import quoted, storable
from inventory.versions import Entry, StaleEditError, histories, net_change, rewound

Row = TypeVar("Row", bound=models.Model)


def save_row(row: Row, values: Mapping[str, Any], check: Callable[[Row], None], author: Author) -> Row:
    """Set the values, validate them, and let `check` refuse or complete the row as a whole."""
    if row.pk:
        reload(row)
    before = snapshot(row) if row.pk else {}
    replaced = columns_of(row) if row.pk else None
    fill_row(row, values)
    if before and (meanwhile := _changes_unseen(row, author)):
        base, filled = rewound(before, meanwhile), snapshot(row)
        _, conflicts = merge_fields(base, base | {name: filled.get(name) for name in values}, before)
        refusal = StaleEditError(meanwhile, [("", conflict) for conflict in conflicts])
        if conflicts and author.overrules != refusal.token:
            raise refusal
    check(row)
    row.save()
    after = snapshot(row)
    if replaced and replaced.get("bridge_id") != getattr(row, "bridge_id", None):
        before["bridge_id"], after["bridge_id"] = replaced["bridge_id"], getattr(row, "bridge_id", None)
    log_change(author, row, before, after, replaced)
    return row


def reload(row: models.Model) -> None:
    """As it stands now that it is this writer's turn."""
    try:
        row.refresh_from_db()
    except ObjectDoesNotExist:
        raise InputError("This record has been deleted. The history can bring it back.") from None


def _changes_unseen(row: models.Model, author: Author) -> list[Entry]:
    if author.seen is None:
        return []
    return histories(str(row._meta.model_name), [row.pk], since=author.seen).get(row.pk, [])


def fill_row(row: Row, values: Mapping[str, Any], exclude: Iterable[str] = ()) -> Row:
    editable = {field.name: field for field in row._meta.concrete_fields if field.editable and not field.primary_key}
    for name, value in values.items():
        if name not in editable:
            raise InputError("{field} cannot be set here.", field=quoted(name))
        if isinstance(value, str) and not storable(value):
            raise InputError("{field} must be text without null characters.", field=name)
        setattr(row, name, editable[name].get_default() if value is None or value == "" else _typed(name, value))
    try:
        row.clean_fields(exclude=[*exclude, *(field.name for field in row._meta.concrete_fields if not field.editable)])
    except (TypeError, OverflowError):  # Django's fields let these out, given a number for a date, say
        raise InputError("One of {fields} has a value of the wrong type.", fields=", ".join(values)) from None
    return row


def _typed(name: str, value: Any) -> Any:
    if name == "road":
        return road_name(str(value))
    return parse_km(value, name) if name in {"km_from", "km_to"} else value


def order_range(row: Any) -> None:
    if (row.km_from is None) != (row.km_to is None) or (row.km_from is not None and not row.road):
        raise InputError("A stretch needs its road and both of its km.")
    if row.km_from is not None:
        row.km_from, row.km_to = sorted((row.km_from, row.km_to))


def delete_row(row: models.Model, author: Author) -> None:
    reload(row)
    if net_change(meanwhile := _changes_unseen(row, author)):
        raise StaleEditError(meanwhile)
    log_change(author, row, snapshot(row), {}, columns_of(row))
    row.delete()
