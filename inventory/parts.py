"""The identities of a bridge's units and crossings, which outlast their places in its lists.

A bridge file has none. A tracked document is one with the extra key `part_ids`, which gives each list's ids and the
last that was handed out. It is absent while the parts are still numbered 1, 2, 3, as they were created.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from analysis import InputError
from inventory.bridge_file import CROSSING_FIELDS, Document, crossings_of, revised, units_of

IDS = "part_ids"
PARTS: dict[str, Callable[[Document], list[Document]]] = {"units": units_of, "crossings": crossings_of}
_LISTED_IN = {"units": "units", "crossings": "other_crossings"}
_NAMED_BY = {"units": "name", "crossings": "road"}


def untracked(document: Document) -> Document:
    """As a bridge file."""
    return {field: value for field, value in document.items() if field != IDS} if IDS in document else document


def ids_of(document: Document, part: str) -> list[int]:
    if tracked := document.get(IDS, {}).get(part):
        return list(tracked["ids"])
    return list(range(1, len(PARTS[part](document)) + 1))


def last_id(document: Document, part: str) -> int:
    tracked = document.get(IDS, {}).get(part)
    return int(tracked["last"]) if tracked else len(PARTS[part](document))


def by_id(document: Document, part: str) -> dict[int, Document]:
    return dict(zip(ids_of(document, part), PARTS[part](document), strict=True))


def with_ids(document: Document, part: str, ids: Sequence[int], last: int) -> Document:
    tracked = {name: value for name, value in document.get(IDS, {}).items() if name != part}
    if list(ids) != list(range(1, last + 1)):
        tracked[part] = {"ids": list(ids), "last": last}
    return untracked(document) | ({IDS: tracked} if tracked else {})


def counting_on(earlier: Document, current: Document) -> Document:
    """An earlier state of a bridge, in which a new part gets no id that has been handed out since."""
    for part in PARTS:
        last = max(last_id(earlier, part), last_id(current, part))
        earlier = with_ids(earlier, part, ids_of(earlier, part), last)
    return earlier


def edited(document: Document, changes: Mapping[str, Any], crossing_ids: Sequence[Any] | None = None) -> Document:
    """`revised`, for a tracked document. An item of `units` may give its `id`; others are known by their contents."""
    claims: dict[str, Sequence[Any] | None] = {"units": None, "crossings": crossing_ids}
    units = changes.get("units")
    if isinstance(units, list) and all(isinstance(unit, dict) for unit in units) and any("id" in u for u in units):
        claims["units"] = [unit.get("id") for unit in units]
        changes = {**changes, "units": [{k: v for k, v in unit.items() if k != "id"} for unit in units]}

    after = revised(untracked(document), changes)
    if not document:
        return after
    if IDS in document:
        after[IDS] = document[IDS]
    for part, field in _LISTED_IN.items():
        if field in changes:
            known = claims[part] or _recognised(by_id(document, part), PARTS[part](after), _NAMED_BY[part])
            after = _numbered(after, document, part, known)
    return after


def with_part(document: Document, part: str, part_id: int | None, changes: Mapping[str, Any] | None) -> Document:
    """With a unit or crossing added (no id), changed, or removed (no changes)."""
    parts: dict[int | None, Document] = dict(by_id(document, part).items())
    if part_id is not None and part_id not in parts:
        raise InputError("This part of the bridge is no longer on record.")
    if changes is not None:
        parts[part_id] = parts.get(part_id, {}) | dict(changes)
    elif len(parts) > 1:
        del parts[part_id]
    else:
        raise InputError("A bridge keeps at least one crossing and one structural unit.")

    if part == "units":
        return edited(document, {"units": [unit | {"id": key} for key, unit in parts.items()]})
    main, *others = parts.values()
    return edited(document, dict.fromkeys(CROSSING_FIELDS) | main | {"other_crossings": others}, list(parts))


def _numbered(after: Document, before: Document, part: str, known: Sequence[Any]) -> Document:
    """Parts that are not known, which are None, get new ids."""
    free = ids_of(before, part)
    last = last_id(before, part)
    ids = []
    for part_id in known:
        if part_id is None:
            last += 1
            ids.append(last)
        elif type(part_id) is int and part_id in free:
            free.remove(part_id)
            ids.append(part_id)
        else:
            raise InputError("This part of the bridge is no longer on record.")
    return with_ids(after, part, ids, last)


def _recognised(old: dict[int, Document], new: list[Document], name: str) -> list[int | None]:
    """The id of the old part that each new one continues: the same in all, or else in name, or else in place."""
    free = dict(old)
    found: list[int | None] = [None] * len(new)

    def pair(fits: Callable[[Document, Document], bool]) -> None:
        for index, part in enumerate(new):
            if found[index] is None:
                found[index] = next((key for key, other in free.items() if fits(part, other)), None)
                free.pop(found[index] or 0, None)

    pair(lambda part, other: part == other)
    pair(lambda part, other: name in part and part[name] == other.get(name))
    # A lone unit has the bridge's length and no name of its own.
    pair(lambda part, other: _shape(part) == _shape(other))
    if found.count(None) == len(free) or len(old) == 1:
        pair(lambda _part, _other: True)
    return found


def _shape(part: Document) -> Document:
    return {field: value for field, value in part.items() if field not in ("name", "length_m", "details")}
