"""Creating, editing and deleting bridges. Values are those of a bridge file.

An edit is made on the record as its author saw it, and then merged with whatever has changed since.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any

from django.db.models import Model, ProtectedError

from analysis import InputError
from inventory.bridge_file import ONE_UNIT_FIELDS, Document, cleaned, crossings_of
from inventory.errors import explain
from inventory.history import Author, editing
from inventory.merge import Conflict, merge
from inventory.models import Bridge, Change
from inventory.parts import by_id, counting_on, edited, ids_of, with_part
from inventory.placing import RoadLines
from inventory.revision import writers_turn
from inventory.selectors import tracked_documents
from inventory.services.engineer_only import require_engineer_for
from inventory.services.grades import inspected_grades, regraded
from inventory.services.moving import moved
from inventory.services.rows import delete_row, reload
from inventory.services.storage import BATCH, Edit, log_edits, store
from inventory.services.validation import faults_of, require_confirmation
from inventory.signals import Notice
from inventory.text import quoted
from inventory.versions import Entry, StaleEditError, entries_of, histories, rewound

Editor = Callable[[Document], Document]  # from the tracked document that an author saw, to the one that they want


def derived_code(document: Document) -> str:
    """A code from the address, for a bridge that has none: SP-461_044+350."""
    if "road" not in document or "km" not in document:
        return f"{document['latitude']:.5f}_{document['longitude']:.5f}"
    posts, metres = divmod(round(document["km"] * 1000), 1000)
    return f"{document['road'][:40].replace('/', '-').replace(' ', '-')}_{posts:03}+{metres:03}"


def require_location(document: Document) -> None:
    if "road" in document and "km" not in document:
        raise InputError("A bridge on a road needs its km.")
    if "road" not in document and "latitude" not in document:
        raise InputError("A bridge needs a road and km, or coordinates.")


def create_bridge(*, values: Mapping[str, Any], author: Author) -> Bridge:
    document = cleaned(values)
    require_location(document)
    with editing(author) as notices:
        if "code" not in document:
            stem = derived_code(document)
            taken = set(Bridge.objects.filter(code__startswith=stem).values_list("code", flat=True))
            codes = (stem, *(f"{stem}_{number}" for number in range(2, len(taken) + 2)))
            document["code"] = next(code for code in codes if code not in taken)
        notices += _save([Edit(None, {}, document)], author)
    return Bridge.objects.get(code=document["code"])


def update_bridge(bridge: Bridge, *, changes: Mapping[str, Any], author: Author) -> Bridge:
    """Fields that are not named stay as they are; None makes a field unknown."""
    return _update_one(bridge, partial(edited, changes=changes), changes, author)


def save_part(
    bridge: Bridge, part: str, part_id: int | None, *, changes: Mapping[str, Any] | None, author: Author
) -> Bridge:
    """Add one of the `units` or `crossings` (no id), change one, or remove one (no changes)."""
    return _update_one(bridge, lambda seen: with_part(seen, part, part_id, changes), changes or (), author)


def update_unit(bridge: Bridge, position: int, *, changes: Mapping[str, Any], author: Author) -> Bridge:
    """Edit one structural unit, counted from 0. Keys of `details` that are not named stay; None removes one."""

    def editor(seen: Document) -> Document:
        ids = ids_of(seen, "units")
        if not 0 <= position < len(ids):
            raise InputError("This bridge has no structural unit {number}.", number=position + 1)
        values = dict(changes)
        if isinstance(values.get("details"), dict):
            values["details"] = by_id(seen, "units")[ids[position]].get("details", {}) | values["details"]
        return with_part(seen, "units", ids[position], values)

    return _update_one(bridge, editor, (), author)


def update_bridges(pks: Iterable[int], *, changes: Mapping[str, Any], author: Author) -> int:
    """The same edit on many bridges, all or none. Returns how many it changed."""

    def editor(seen: Document) -> Document:
        if "units" in seen and any(changes.get(field) is not None for field in ONE_UNIT_FIELDS):
            raise InputError("It has several structural units. Give each its spans on the bridge's own page.")
        # One grade for many bridges is not what each one's last inspection found.
        is_regraded = changes.get("condition", seen.get("condition")) != seen.get("condition")
        return edited(seen, {"inspected_on": None, **changes} if is_regraded else changes)

    pks = list(dict.fromkeys(pks))
    return _update(pks, editor, changes, author, in_bulk=True)


def delete_bridge(bridge: Bridge, *, author: Author) -> None:
    """Its inspections, restrictions and files go with it. The history keeps them all, for an undo."""
    with editing(author):
        reload(bridge)
        if author.seen is not None and (
            meanwhile := entries_of(Change.objects.filter(bridge=bridge, id__gt=author.seen))
        ):
            raise StaleEditError(meanwhile)
        before = tracked_documents([bridge.pk])[bridge.pk]
        require_engineer_for(before, {}, author)
        for rows in belongings(bridge).values():
            for row in rows:
                delete_row(row, author)
        log_edits([Edit(bridge.pk, before, {})], author)
        try:
            bridge.delete()
        except ProtectedError:
            raise InputError("Rulings or permits refer to this bridge, so it cannot be deleted.") from None


def as_seen(bridge: Bridge, version: int | None) -> Document:
    """Its tracked document at that version."""
    current = tracked_documents([bridge.pk])[bridge.pk]
    if version is None:
        return current
    return rewound(current, histories("bridge", [bridge.pk], since=version).get(bridge.pk, ())) or current


def belongings(bridge: Bridge) -> dict[str, list[Model]]:
    """What is deleted with it."""
    return {name: list(getattr(bridge, name).all()) for name in ("inspections", "restrictions", "attachments")}


def _update_one(bridge: Bridge, editor: Editor, stated: Collection[str], author: Author) -> Bridge:
    author.require_staff()
    with writers_turn():
        reload(bridge)
        _update([bridge.pk], editor, stated, author)
        bridge.refresh_from_db()
    return bridge


def _update(pks: list[int], editor: Editor, stated: Collection[str], author: Author, *, in_bulk: bool = False) -> int:
    """Returns how many bridges it changed. Where that is none, the cadastre keeps its revision."""
    author.require_staff()
    with writers_turn():
        if edits := _edits(pks, editor, stated, author, in_bulk=in_bulk):
            with editing(author) as notices:
                notices += _save(edits, author, in_bulk=in_bulk)
    return len(edits)


def _edits(
    pks: list[int], editor: Editor, stated: Collection[str], author: Author, *, in_bulk: bool = False
) -> list[Edit]:
    """Of the bridges that it changes. Raises StaleEditError with every conflict, unless the author overrules them."""
    edits = []
    conflicts: list[tuple[str, Conflict]] = []
    in_conflict: list[Entry] = []
    for start in range(0, len(pks), BATCH):
        batch = pks[start : start + BATCH]
        unseen = {} if author.seen is None else histories("bridge", batch, since=author.seen)
        grades = inspected_grades(batch)
        for pk, current in tracked_documents(batch).items():
            meanwhile = unseen.get(pk, [])
            seen = counting_on(rewound(current, meanwhile) or current, current)
            try:
                wanted = editor(seen)
                after, found = merge(seen, wanted, current)
                if found:
                    conflicts += [(current["code"] if in_bulk else "", conflict) for conflict in found]
                    in_conflict += meanwhile
                    if not author.overrules:
                        continue
                    after, _ = merge(seen, current, wanted)
                after = regraded(current, _with_what_follows(current, after, stated), grades.get(pk, ()))
            except InputError as error:
                raise _of_bridge(error, current) if in_bulk else error from None
            if after != current:
                edits.append(Edit(pk, current, after))
    refusal = StaleEditError(in_conflict, conflicts)
    if conflicts and author.overrules != refusal.token:
        raise refusal
    return edits


def _with_what_follows(before: Document, after: Document, stated: Collection[str]) -> Document:
    require_location(after)
    addresses = [[(crossing.get("road"), crossing.get("km")) for crossing in crossings_of(d)] for d in (before, after)]
    return after if addresses[0] == addresses[1] else moved(before, after, _lines_of([before, after]), stated)


def _lines_of(documents: Iterable[Document]) -> RoadLines:
    return RoadLines(crossing.get("road", "") for document in documents for crossing in crossings_of(document))


def _of_bridge(error: InputError, document: Document) -> InputError:
    return InputError("{bridge}: {cause}", bridge=document["code"], cause=explain(error))


def _save(edits: list[Edit], author: Author, *, in_bulk: bool = False) -> list[Notice]:
    new_codes = [after.get("code") for _, before, after in edits if after.get("code") != before.get("code")]
    if None in new_codes:
        raise InputError("A bridge needs a code.")
    if new_codes and (len(set(new_codes)) < len(new_codes) or Bridge.objects.filter(code__in=new_codes).exists()):
        raise InputError("Another bridge already has the code {code}.", code=quoted(new_codes[0]))

    lines = _lines_of(edit.after for edit in edits)
    if author.confirmed is not None:
        _validate(edits, lines, author, in_bulk=in_bulk)
    notices = []
    for start in range(0, len(edits), BATCH):
        notices += [notice for notice in store(edits[start : start + BATCH], author, lines) if notice.events]
    return notices


def _validate(edits: list[Edit], lines: RoadLines, author: Author, *, in_bulk: bool) -> None:
    doubts = []
    for _, before, after in edits:
        for fault in faults_of(before, after, lines):
            error = _of_bridge(fault.error, after) if in_bulk else fault.error
            if fault.impossible:
                raise error
            doubts.append(error)
    require_confirmation(doubts, author)
