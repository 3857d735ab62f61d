"""A stored decision computed again from its frozen inputs, and how the two differ."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import StrEnum
from itertools import zip_longest
from typing import Any, NamedTuple

from accounts.digests import canonical
from permits.engine.decision import decide
from permits.engine.inputs import Inputs

Json = Mapping[str, Any]

# The last digits of a result differ between processors.
_SAME = 1e-4
_VERDICTS = ("decision", "verdict", "effective")
_FIGURES = ("gross_t", "length_km", "live_ratio", "total_ratio", "max_gross_t", "class_needed", "peaks", "basis")
# Compared item by item, or not at all: the place of the deciding finding moves whenever a finding is added.
_APART = ("bridges", "findings", "notes", "deciding_finding", "engine", "network")
_OF_A_MAP = {
    "open": "verdict",
    "excluded": "grounds",
    "timed": "grounds",
    "terms": "grounds",
    "structures": "grounds",
}


class Change(StrEnum):
    """From the gravest to the slightest."""

    VERDICT = "verdict"  # the trip's decision, or a structure's verdict
    GROUNDS = "grounds"  # a number, a condition, or a finding that does not pass
    WORDING = "wording"  # an assumption, a remedy's note, a passing finding that came or went, or any other text


class Difference(NamedTuple):
    path: str
    stored: Any
    replayed: Any
    change: Change


def replay(inputs: Json, result: Json) -> tuple[dict[str, Any], list[Difference]]:
    """The result that today's engine gives, and its differences from the stored one, the gravest first.

    Nothing is read from today's cadastre or policy. A key that results have gained since is no difference.
    For a network, `inputs` hold the area's records, and the result's `network` holds its whole map.
    """
    decision = decide(Inputs.from_dict(inputs))
    replayed = decision.as_stored()
    if decision.network:
        replayed["network"] = replayed["network"] | decision.network.stored
    return replayed, differences(result, replayed)


def differences(stored: Json, replayed: Json) -> list[Difference]:
    found = list(_in_result(stored, replayed, ""))
    if "network" in stored:
        found += _in_map(stored["network"], replayed["network"])
    stored_codes = [bridge["code"] for bridge in stored["bridges"]]
    replayed_codes = [bridge["code"] for bridge in replayed["bridges"]]
    if stored_codes == replayed_codes:
        for before, after in zip(stored["bridges"], replayed["bridges"], strict=True):
            found += _in_result(before, after, f"bridges[{before['code']}].")
    else:
        found.append(Difference("bridges", stored_codes, replayed_codes, Change.VERDICT))
    return sorted(found, key=lambda difference: list(Change).index(difference.change))


def _in_map(stored: Json, replayed: Json) -> Iterator[Difference]:
    """The first difference in each of a network map's lists."""
    for name, change in _OF_A_MAP.items():
        for index, (before, after) in enumerate(zip_longest(stored[name], replayed[name])):
            if not _same(before, after):
                yield Difference(f"network.{name}[{index}]", before, after, Change(change))
                break


def _in_result(stored: Json, replayed: Json, prefix: str) -> Iterator[Difference]:
    """The differences in a trip's own result, or in one bridge's."""
    for key in stored:
        if key in _APART or _same(stored[key], replayed.get(key)):
            continue
        change = Change.VERDICT if key in _VERDICTS else Change.GROUNDS if key in _FIGURES else Change.WORDING
        yield Difference(prefix + key, stored[key], replayed.get(key), change)

    for name, before, after in _paired(stored["findings"], replayed["findings"], _name_of_finding):
        yield from _in_finding(before, after, f"{prefix}findings[{name}]")

    for kind, change in (("conditions", Change.GROUNDS), ("assumptions", Change.WORDING)):
        for name, before, after in _paired(stored["notes"][kind], replayed["notes"][kind], lambda note: note["code"]):
            if not _same(before, after):
                yield Difference(f"{prefix}notes.{kind}[{name}]", before, after, change)

    before, after = stored["notes"]["remedy"], replayed["notes"]["remedy"]
    if not _same(before, after):
        yield Difference(f"{prefix}notes.remedy", before, after, Change.WORDING)


def _in_finding(stored: Json | None, replayed: Json | None, path: str) -> Iterator[Difference]:
    if stored is None or replayed is None:
        only = stored or replayed or {}
        yield Difference(path, stored, replayed, Change.WORDING if only["outcome"] == "pass" else Change.GROUNDS)
        return
    for key in dict.fromkeys([*stored, "overridden_by"]):
        before, after = stored.get(key), replayed.get(key)
        if not _same(before, after):
            decides = key in ("outcome", "overridden_by", "conditions") or (_is_number(before) and _is_number(after))
            yield Difference(f"{path}.{key}", before, after, Change.GROUNDS if decides else Change.WORDING)


def _name_of_finding(finding: Json) -> str:
    return f"{finding['check']}.{finding['code']}"


def _paired(
    stored: Sequence[Json], replayed: Sequence[Json], name_of: Callable[[Json], str]
) -> Iterator[tuple[str, Json | None, Json | None]]:
    """Items of one name side by side, so that a new one does not shift all that follow it."""
    before = _by_name(stored, name_of)
    after = _by_name(replayed, name_of)
    for name in before | after:
        yield name, before.get(name), after.get(name)


def _by_name(items: Sequence[Json], name_of: Callable[[Json], str]) -> dict[str, Json]:
    """The second item of a name is "name#2". An exact repeat, which release 0.1.0 stored, is left out."""
    counts: Counter[str] = Counter()
    named = {}
    for item in {canonical(item): item for item in items}.values():
        name = name_of(item)
        counts[name] += 1
        named[name if counts[name] == 1 else f"{name}#{counts[name]}"] = item
    return named


def _same(stored: Any, replayed: Any) -> bool:
    if isinstance(stored, Mapping) and isinstance(replayed, Mapping):
        return all(_same(value, replayed.get(key)) for key, value in stored.items())
    if isinstance(stored, list) and isinstance(replayed, list):
        return len(stored) == len(replayed) and all(map(_same, stored, replayed))
    if _is_number(stored) and _is_number(replayed):
        return math.isclose(stored, replayed, rel_tol=_SAME, abs_tol=2e-6)
    return bool(stored == replayed)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
