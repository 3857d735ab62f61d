"""Adding, changing and removing one of a bridge's load ratings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis import InputError
from inventory.bridge_file import Document
from inventory.history import Author, editing
from inventory.models import Bridge
from inventory.selectors import bridge_document
from inventory.services.bridges import update_bridge


def replace_rating(bridge: Bridge, *, old: Document | None, new: Mapping[str, Any] | None, author: Author) -> None:
    """With no `old` it adds one, and with no `new` it removes one. `old` is the rating as its editor saw it."""
    with editing(author):
        ratings = list(bridge_document(bridge).get("ratings", ()))
        if old is not None:
            if old not in ratings:
                raise InputError("Someone else changed this bridge meanwhile. Open it again.")
            ratings.remove(old)
        if new is not None:
            ratings.append(dict(new))
        update_bridge(bridge, changes={"ratings": ratings}, author=replace(author, seen=None))
