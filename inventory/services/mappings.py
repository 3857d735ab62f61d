"""Saved column mappings."""

from collections.abc import Mapping

from analysis import InputError
from inventory.history import Author
from inventory.models import ColumnMapping
from inventory.text import quoted


def save_mapping(contents: str, name: str, columns: Mapping[str, str | None], *, author: Author) -> ColumnMapping:
    author.require_staff()
    name = " ".join(name.split())[:80]
    return ColumnMapping.objects.update_or_create(contents=contents, name=name, defaults={"columns": dict(columns)})[0]


def saved_mapping(contents: str, name: str) -> dict[str, str | None]:
    if not (mapping := ColumnMapping.objects.filter(contents=contents, name=name).first()):
        raise InputError("No mapping is saved as {name}.", name=quoted(name))
    return mapping.columns
