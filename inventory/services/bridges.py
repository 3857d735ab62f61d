"""Creating, editing and deleting bridges. Values are those of a bridge file."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import ProtectedError

from analysis import InputError
from inventory.bridge_file import Document, cleaned, crossings_of, revised, units_of
from inventory.errors import explain
from inventory.history import Author, editing
from inventory.models import Bridge
from inventory.placing import RoadLines
from inventory.selectors import bridge_document, bridge_documents
from inventory.services.engineer_only import require_engineer_for
from inventory.services.storage import BATCH, Edit, log_edits, store
from inventory.signals import Notice
from inventory.text import quoted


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
        notices += save_edits([Edit(None, {}, document)], author)
    return Bridge.objects.get(code=document["code"])


def update_bridge(bridge: Bridge, *, changes: Mapping[str, Any], author: Author) -> Bridge:
    """Fields that are not named stay as they are; None makes a field unknown."""
    with editing(author) as notices:
        notices += revise_bridge(bridge, changes, author)
    return bridge


def revise_bridge(bridge: Bridge, changes: Mapping[str, Any], author: Author) -> list[Notice]:
    """`update_bridge`, for services that are already inside `editing`."""
    before = bridge_document(bridge)
    notices = save_edits([Edit(bridge.pk, before, revised(before, changes))], author)
    bridge.refresh_from_db()
    return notices


def update_unit(bridge: Bridge, position: int, *, changes: Mapping[str, Any], author: Author) -> Bridge:
    """Edit one structural unit, counted from 0. Keys of `details` that are not named stay; None removes one."""
    with editing(author) as notices:
        units = units_of(bridge_document(bridge))
        if not 0 <= position < len(units):
            raise InputError("This bridge has no structural unit {number}.", number=position + 1)
        old, units[position] = units[position], units[position] | dict(changes)
        if isinstance(changes.get("details"), dict):
            units[position]["details"] = old.get("details", {}) | changes["details"]
        notices += revise_bridge(bridge, {"units": units}, author)
    return bridge


def update_bridges(pks: Iterable[int], *, changes: Mapping[str, Any], author: Author) -> int:
    """The same edit on many bridges, all or none. Returns how many it changed."""
    pks, count = list(dict.fromkeys(pks)), 0
    with editing(author) as notices:
        for start in range(0, len(pks), BATCH):
            edits = []
            for pk, before in bridge_documents(pks[start : start + BATCH]).items():
                try:
                    after = revised(before, changes)
                except InputError as error:
                    raise InputError("{bridge}: {cause}", bridge=before["code"], cause=explain(error)) from None
                edits += [Edit(pk, before, after)] if after != before else []
            notices += save_edits(edits, author)
            count += len(edits)
    return count


def delete_bridge(bridge: Bridge, *, author: Author) -> None:
    """Its history stays, with the whole last record in it."""
    with editing(author):
        before = bridge_document(bridge)
        require_engineer_for(before, {}, author)
        log_edits([Edit(bridge.pk, before, {})], author)
        for attachment in bridge.attachments.all():
            transaction.on_commit(partial(attachment.file.delete, save=False))
        try:
            bridge.delete()
        except ProtectedError:
            raise InputError("Rulings or permits refer to this bridge, so it cannot be deleted.") from None


def save_edits(edits: list[Edit], author: Author) -> list[Notice]:
    new_codes = [after.get("code") for _, before, after in edits if after.get("code") != before.get("code")]
    for edit in edits:
        require_location(edit.after)
    if None in new_codes:
        raise InputError("A bridge needs a code.")
    if new_codes and (len(set(new_codes)) < len(new_codes) or Bridge.objects.filter(code__in=new_codes).exists()):
        raise InputError("Another bridge already has the code {code}.", code=quoted(new_codes[0]))
    lines = RoadLines(crossings_of(edit.after)[0].get("road", "") for edit in edits)
    return [notice for notice in store(edits, author, lines) if notice.events]
