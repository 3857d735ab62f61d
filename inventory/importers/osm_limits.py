"""What the tags of an OpenStreetMap way or node restrict. A tag that may, and that cannot be read, is a review."""

import re
from collections.abc import Iterator

from analysis import InputError
from inventory.choices import Direction
from inventory.importers.limits import Limit, read_limit, unread
from inventory.importers.osm_tags import ACCESS_KEYS, BARRED, Tags, access_key

_FIELDS = {
    **dict.fromkeys(("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating"), "max_gross_t"),
    "maxaxleload": "max_axle_t",
    "maxbogieweight": "max_axle_group_t",
    "maxheight": "max_height_m",
    "maxwidth": "max_width_m",
    "maxlength": "max_length_m",
}
# With one of these after it, a key is about other traffic, or about the tag itself.
_NOT_FOR_TRUCKS = {"bus", "psv", "coach", "tourist_bus", "emergency", "bicycle", "motorcycle", "motorcar"}
_NOT_FOR_TRUCKS |= {"agricultural", "signed", "source", "note", "check_date"}
_NO_LIMIT = {"", "none", "default", "no_sign", "unsigned"}
_DIRECTIONS = {"forward": Direction.INCREASING.value, "backward": Direction.DECREASING.value}
_OPEN = {"yes", "designated", "permissive", "official"}
_LOCAL = {"destination", "delivery", "customers", "agricultural", "forestry"}
_HARMLESS_BARRIERS = {"no", "entrance", "toll_booth", "border_control", "cattle_grid"}
_FIXED_BARRIERS = {"bollard", "block", "jersey_barrier", "cycle_barrier", "bus_trap", "stile", "turnstile", "planter"}
_FIXED_BARRIERS |= {"kissing_gate", "motorcycle_barrier", "wall", "fence", "log", "debris"}


def posted_limits(tags: Tags) -> Iterator[Limit]:
    """One for each figure. A limit with a condition binds at all times, and the lowest lane's binds every lane."""
    for key, text in tags.items():
        name, *suffixes = key.split(":")
        if name not in _FIELDS or _NOT_FOR_TRUCKS.intersection(suffixes):
            continue
        directions = [_DIRECTIONS[suffix] for suffix in suffixes if suffix in _DIRECTIONS]
        about: Limit = {"direction": directions[0]} if len(directions) == 1 else {}
        if "conditional" in suffixes:
            about["reason"] = unread(key, text)["reason"]
        for value in _values(text):
            try:
                if value not in _NO_LIMIT and (figure := read_limit(_FIELDS[name], value)):
                    yield about | {_FIELDS[name]: figure}
                elif value not in _NO_LIMIT and value != "no":
                    yield about | unread(key, text)
            except InputError:
                yield about | unread(key, text)


def access_limits(tags: Tags) -> Iterator[Limit]:
    """Who may pass, and what stands in the way."""
    for suffix in ("", ":forward", ":backward"):
        if key := access_key(tags, suffix):
            about = {"direction": _DIRECTIONS[suffix[1:]]} if suffix else {}
            yield from (about | limit for limit in _access(key, tags[key]))
    for key, text in tags.items():
        name, *suffixes = key.split(":")
        if name in ACCESS_KEYS and "conditional" in suffixes and not set(_values(text)) <= _OPEN:
            yield unread(key, text)
        elif name == "hgv_articulated" or key == "trailer":
            yield from (unread(key, text) for _ in _access(key, text))
    if tags.get("ford", "no") != "no":
        yield unread("ford", tags["ford"])
    if tags.get("oneway") == "reversible":
        yield unread("oneway", "reversible")


def barrier_limits(tags: Tags) -> Iterator[Limit]:
    """Of a node. A gate is open only if its tags say so, and a height restrictor is harmless only with its height."""
    barrier = tags.get("barrier", "no")
    key = access_key(tags)
    if barrier in _HARMLESS_BARRIERS or (barrier == "height_restrictor" and any(posted_limits(tags))):
        return
    review = unread("barrier", barrier)
    if barrier in _FIXED_BARRIERS:
        yield review if key and tags[key] not in BARRED else {"closed": True, "reason": review["reason"]}
    elif key is None or barrier == "height_restrictor":
        yield review


def _access(key: str, text: str) -> Iterator[Limit]:
    values = set(_values(text))
    review = unread(key, text)
    if values <= set(BARRED):
        yield {"closed": True, "reason": review["reason"]}
    elif values <= _LOCAL:
        yield {"no_through": True, "reason": review["reason"]}
    elif not values <= _OPEN:
        yield review


def _values(text: str) -> list[str]:
    """Without their conditions: "12 @ (Mo-Fr; Sa); 20" gives 12 and 20."""
    parts = re.split("[;|]", re.sub(r"\([^()]*\)", "", text.lower()))
    return [part.partition("@")[0].strip() for part in parts]
