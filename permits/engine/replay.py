"""A stored decision computed again from its frozen inputs, and how the two differ."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from permits.engine.decision import decide
from permits.engine.inputs import Inputs

# The last digits of a result differ between processors.
_SAME = 1e-4


class Difference(NamedTuple):
    path: str
    stored: Any
    replayed: Any


def replay(inputs: Mapping[str, Any], result: Mapping[str, Any]) -> tuple[dict[str, Any], list[Difference]]:
    """Nothing is read from today's cadastre or policy. A key that results have gained since is no difference."""
    replayed = decide(Inputs.from_dict(inputs)).as_stored()
    return replayed, list(_differences(result, replayed, ""))


def _differences(stored: Any, replayed: Any, path: str) -> Iterator[Difference]:
    if isinstance(stored, Mapping) and isinstance(replayed, Mapping):
        for key in sorted(stored.keys() | (replayed.keys() & {"overridden_by"})):
            yield from _differences(stored.get(key), replayed.get(key), f"{path}.{key}" if path else key)
    elif isinstance(stored, list) and isinstance(replayed, list):
        for index in range(max(len(stored), len(replayed))):
            before, after = (items[index] if index < len(items) else None for items in (stored, replayed))
            name = before["code"] if path == "bridges" and before else index
            yield from _differences(before, after, f"{path}[{name}]")
    elif not _same(stored, replayed):
        yield Difference(path, stored, replayed)


def _same(stored: Any, replayed: Any) -> bool:
    if all(type(value) in (int, float) for value in (stored, replayed)):
        return math.isclose(stored, replayed, rel_tol=_SAME, abs_tol=2e-6)
    return bool(stored == replayed)
