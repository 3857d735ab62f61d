"""The three-way merge of a bridge's record. Forms, bulk edits, spreadsheets and undo all go through it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from inventory.bridge_file import OWN_FIELDS, Document, assembled, cleaned
from inventory.parts import PARTS, by_id, last_id, untracked, with_ids

# Fields that say one thing between them. Half of one edit and half of another would be a value that nobody gave.
TOGETHER = (("condition", "inspected_on"), ("latitude", "longitude"), ("road", "km", "km_end"), ("km_from", "km_to"))


@dataclass(frozen=True)
class Conflict:
    """Two changes to one value. With no field, one side removed the part that the other changed."""

    field: str | None
    mine: Any
    theirs: Any  # what is on record
    part: str = ""  # a key of PARTS; empty for the record's own fields
    name: str = ""  # the part's name, or its place


def merge_fields(base: Document, mine: Document, theirs: Document) -> tuple[Document, list[Conflict]]:
    """Both sides' changes to flat values. Where they conflict, theirs stays."""
    merged = dict(theirs)
    conflicts = []
    for group in _groups((*base, *mine)):
        was, wanted, found = ([side.get(field) for field in group] for side in (base, mine, theirs))
        if wanted in (was, found):
            continue
        if found == was:
            merged.update(zip(group, wanted, strict=True))
        else:
            conflicts += [
                Conflict(*values) for values in zip(group, wanted, found, strict=True) if values[1] != values[2]
            ]
    return {field: value for field, value in merged.items() if value is not None}, conflicts


def merge(base: Document, mine: Document, theirs: Document) -> tuple[Document, list[Conflict]]:
    """The same, for tracked documents. Raises InputError if the two sides' values cannot both be true."""
    if theirs == base:
        return mine, []
    if mine == base:
        return theirs, []
    own, conflicts = merge_fields(*(_own(side) for side in (base, mine, theirs)))
    parts = {}
    for part in PARTS:
        parts[part], in_parts = _merge_parts(part, *(_parts(side, part) for side in (base, mine, theirs)))
        conflicts += in_parts

    units = list(parts["units"].values())
    if len(units) == 1:
        units = [units[0] | {"length_m": own.get("length_m")}]
        units[0].pop("name", None)
    merged = cleaned(assembled(own, list(parts["crossings"].values()), units), untracked(theirs))
    for part in PARTS:
        merged = with_ids(merged, part, list(parts[part]), max(last_id(mine, part), last_id(theirs, part)))
    return merged, conflicts


def _groups(fields: Iterable[str]) -> list[tuple[str, ...]]:
    return list(dict.fromkeys(next((group for group in TOGETHER if field in group), (field,)) for field in fields))


def _own(document: Document) -> Document:
    return {field: document[field] for field in OWN_FIELDS if field in document}


def _parts(document: Document, part: str) -> dict[int, Document]:
    parts = by_id(document, part)
    if part == "units" and len(parts) == 1:
        # A lone unit's length is the bridge's own.
        next(iter(parts.values())).pop("length_m", None)
    return parts


def _merge_parts(
    part: str, base: Mapping[int, Document], mine: Mapping[int, Document], theirs: Mapping[int, Document]
) -> tuple[dict[int, Document], list[Conflict]]:
    merged: dict[int, Document] = {}
    conflicts = []
    for key in _order(list(base), list(mine), list(theirs)):
        was, wanted, found = base.get(key), mine.get(key), theirs.get(key)
        side = next(side for side in (theirs, mine) if key in side)
        name = str(side[key].get("name") or list(side).index(key) + 1)
        if wanted is not None and found is not None:
            merged[key], in_fields = merge_fields(was or {}, wanted, found)
            alone = len(theirs) == 1
            conflicts += in_fields if alone else [Conflict(c.field, c.mine, c.theirs, part, name) for c in in_fields]
        elif was is None:
            merged[key] = side[key]
        elif side[key] != was:
            conflicts.append(Conflict(None, wanted, found, part, name))
            if found is not None:
                merged[key] = found
    if not merged:
        # Each side removed what the other kept.
        return dict(theirs), [Conflict(None, None, found, part, "1") for found in theirs.values()]
    return merged, conflicts


def _order(base: list[int], mine: list[int], theirs: list[int]) -> list[int]:
    """The order of whichever side moved parts, with the other's further parts after those that they followed."""
    moved_by_me = [key for key in mine if key in base] != [key for key in base if key in mine]
    order, other = (list(mine), theirs) if moved_by_me else (list(theirs), mine)
    for index, key in enumerate(other):
        if key in order:
            continue
        if index == len(other) - 1:
            order.append(key)
        else:
            order.insert(order.index(other[index - 1]) + 1 if index else 0, key)
    return order
