"""A route may meet one structure many times. Its record and its result are then stored, worded and shown once.

In memory a trip's lists keep one item for each passage, in travel order, and repeats share their contents.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

Json = Mapping[str, Any]

# More than a real trip has, so a program that reads each passage on its own finds them whole.
PASSAGES_LISTED_WHOLE = 1000


def first_alike(bridges: Sequence[Json]) -> list[int]:
    """For each of a result's bridges, the index of the first that has the same result. That may be its own.

    A structure has a second result where the direction matters, or where the route also passes under it.
    """
    firsts_by_code: dict[str, list[int]] = defaultdict(list)
    found = []
    for index, bridge in enumerate(bridges):
        firsts = firsts_by_code[bridge["code"]]
        first = next((first for first in firsts if _are_alike(bridges[first], bridge)), index)
        if first == index:
            firsts.append(index)
        found.append(first)
    return found


def _are_alike(one: Json, other: Json) -> bool:
    return {**one, "met_at": None} == {**other, "met_at": None}


def times_met(bridges: Sequence[Json]) -> dict[int, int]:
    """The index of each distinct result among the bridges, in travel order, and how many passages have it."""
    return Counter(first_alike(bridges))


def once_each(bridges: Sequence[Json]) -> list[dict[str, Any]]:
    """Each distinct result at its first passage, with that passage's `index` and the `times` that it is met."""
    return [{**bridges[index], "index": index, "times": times} for index, times in times_met(bridges).items()]


def abridged(result: Json) -> dict[str, Any]:
    """A worded result as JSON gives it. A repeat names the first passage in `same_as`.

    Past `PASSAGES_LISTED_WHOLE` it keeps its conditions and the deciding finding, but no other finding or assumption.
    """
    bridges = []
    for index, (bridge, first) in enumerate(zip(result["bridges"], first_alike(result["bridges"]), strict=True)):
        if first != index:
            bridge = {**bridge, "same_as": first}
            if index >= PASSAGES_LISTED_WHOLE:
                bridge["findings"] = [bridge["findings"][bridge["deciding_finding"]]]
                bridge |= {"deciding_finding": 0, "assumptions": [], "notes": {**bridge["notes"], "assumptions": []}}
        bridges.append(bridge)
    return {**result, "bridges": bridges}


def packed_result(result: Json) -> dict[str, Any]:
    """As it is stored: a repeat is only its place, and the index of the first passage."""
    bridges = result["bridges"]
    packed = [
        bridge if first == index else {"same_as": first, "met_at": bridge["met_at"]}
        for index, (bridge, first) in enumerate(zip(bridges, first_alike(bridges), strict=True))
    ]
    return {**result, "bridges": packed}


def unpacked_result(stored: Json) -> dict[str, Any]:
    """The inverse of `packed_result`. Release 0.1.0 stored every passage whole, and those stay as they are."""
    bridges = stored["bridges"]
    whole = [bridges[each["same_as"]] | {"met_at": each["met_at"]} if "same_as" in each else each for each in bridges]
    return {**stored, "bridges": whole}


def packed_scan(scan: Json) -> dict[str, Any]:
    """As it is stored: a record that was met before is replaced by the index of that crossing."""
    crossings = scan["crossings"]
    first_by_code: dict[str, int] = {}
    packed = []
    for index, crossing in enumerate(crossings):
        first = first_by_code.setdefault(crossing["bridge"]["code"], index)
        is_repeat = first != index and crossings[first]["bridge"] == crossing["bridge"]
        packed.append({**crossing, "bridge": first} if is_repeat else crossing)
    return {**scan, "crossings": packed}


def unpacked_scan(stored: Json) -> dict[str, Any]:
    """The inverse of `packed_scan`."""
    crossings = stored["crossings"]
    whole = [
        each | {"bridge": crossings[each["bridge"]]["bridge"]} if isinstance(each["bridge"], int) else each
        for each in crossings
    ]
    return {**stored, "crossings": whole}
