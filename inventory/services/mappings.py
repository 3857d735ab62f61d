"""Saved column mappings."""

from collections.abc import Iterable, Mapping

from analysis import InputError
from inventory.history import Author
from inventory.importers.columns import header_key
from inventory.models import ColumnMapping
from inventory.text import quoted


def save_mapping(contents: str, name: str, columns: Mapping[str, str | None], *, author: Author) -> ColumnMapping:
    author.require_staff()
    name = " ".join(name.split())[:80]
    return ColumnMapping.objects.update_or_create(contents=contents, name=name, defaults={"columns": dict(columns)})[0]


def saved_mapping(contents: str, name: str, headers: Iterable[str]) -> dict[str, str | None]:
    """Its choices for those of these headers that it knows."""
    if not (mapping := ColumnMapping.objects.filter(contents=contents, name=name).first()):
        raise InputError("No mapping is saved as {name}.", name=quoted(name))
    fields = {header_key(header) or header: field for header, field in mapping.columns.items()}
    return {header: fields[key] for header in headers if (key := header_key(header) or header) in fields}
