"""Changing a unit's second-level data."""

import hashlib
import json
from typing import Any

from analysis.capacity.schema import refuse_unknown
from inventory.details import KINDS
from inventory.history import Author
from inventory.models import Bridge
from inventory.services import update_unit


def version_of(stored: Any) -> str:
    """Names one state of one kind of data, so that a form can tell if it has changed since."""
    return hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()[:16]


def replace_details(*, bridge: Bridge, number: int, details: dict[str, Any], author: Author) -> None:
    """Replace each kind that `details` names on a unit, counted from 1. None removes one, and the others stay."""
    refuse_unknown(details, list(KINDS))
    update_unit(bridge, number - 1, changes={"details": details}, author=author)
