"""What the keys that were added or corrected since a policy was published mean for it: see `earlier.toml`."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from permits.engine.policies.tables import leaves, merged, nested

_EARLIER = tomllib.loads(Path(__file__).with_name("earlier.toml").read_text(encoding="utf-8"))
_DEFAULT = tomllib.loads(Path(__file__).with_name("brazil.toml").read_text(encoding="utf-8"))
_DEFAULT["sources"] = {}
OFF = dict(leaves(_EARLIER["off"]))


def is_added(key: str) -> bool:
    """Whether the first release had no such key."""
    return key in OFF or any(f"{key}.".startswith(f"{table}.") for table in _EARLIER["applies_at_once"])


def upgraded(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A stored policy's values with every key of today's."""
    values = merged(merged(_DEFAULT, _EARLIER["off"]), stored)
    stored_figures = dict(leaves(stored))
    for key, too_loose in _EARLIER["corrected"].items():
        inherited = key not in stored.get("sources", {})
        if inherited and stored_figures.get(key) == too_loose:
            values = merged(values, nested(key, dict(leaves(_DEFAULT))[key]))
    return values
