"""What the tags of an OpenStreetMap way mean to a heavy vehicle."""

import re
from collections.abc import Mapping

from inventory.choices import Direction

Tags = Mapping[str, str]

_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")
ROADS = {*_MAIN, *(f"{kind}_link" for kind in _MAIN), "unclassified", "residential", "road"}
FOOTWAYS = {"footway", "path", "steps", "pedestrian", "cycleway"}
WEIGHT_KEYS = tuple(f"maxweight{end}" for end in ("", ":hgv", ":forward", ":backward", "rating", "rating:hgv"))
HEIGHT_KEYS = tuple(f"maxheight{end}" for end in ("", ":physical", ":legal", ":forward", ":backward"))
_NO_LIMIT = {"none", "default", "no", "no_sign", "unsigned"}
_TONNES = {"": 1.0, "t": 1.0, "ton": 1.0, "kg": 0.001, "st": 0.90718474, "lbs": 0.00045359237}
_METRES = {"": 1.0, "m": 1.0, "ft": 0.3048}
_QUANTITY = re.compile(r"(\d{1,6}(?:[.,]\d+)?) ?([a-z]*)", re.ASCII)
_FEET = re.compile(r"(\d{1,2}) ?'(?: ?(\d{1,2}) ?(?:\"|''))?", re.ASCII)


def is_drivable(tags: Tags) -> bool:
    """The most specific access tag wins."""
    access = next((tags[key] for key in ("hgv", "motor_vehicle", "vehicle", "access") if key in tags), "yes")
    return tags.get("highway") in ROADS and access not in ("no", "private") and tags.get("area") != "yes"


def is_bridge(tags: Tags) -> bool:
    return tags.get("bridge", "no") != "no" and not {"proposed", "razed"} & {tags.get("highway"), tags.get("railway")}


def is_tunnel(tags: Tags) -> bool:
    return tags.get("tunnel", "no") != "no" or tags.get("covered") == "yes"


def direction(tags: Tags) -> str:
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    oneway = tags.get("oneway:hgv") or tags.get("oneway") or ("yes" if implied else "no")
    if oneway in ("-1", "reverse"):
        return Direction.DECREASING.value
    return (Direction.INCREASING if oneway in ("yes", "true", "1") else Direction.BOTH).value


def layer(tags: Tags) -> int:
    if re.fullmatch(r"[-+]?\d{1,2}", tags.get("layer", ""), re.ASCII):
        return int(tags["layer"])
    return 1 if is_bridge(tags) else -1 if tags.get("tunnel") == "yes" else 0


def limit(tags: Tags, keys: tuple[str, ...]) -> tuple[float | None, list[str]]:
    """The lowest limit under any of the keys, in tonnes or metres, and the keys that could not be read."""
    units = _TONNES if keys is WEIGHT_KEYS else _METRES
    values, unread = [], []
    for key in keys:
        for text in tags.get(key, "none").lower().split(";"):
            if value := _quantity(text.strip(), units):
                values.append(round(value, 3))
            elif text.strip() not in _NO_LIMIT:
                unread.append(key)
    return min(values, default=None), unread


def _quantity(text: str, units: dict[str, float]) -> float | None:
    if units is _METRES and (feet := _FEET.fullmatch(text)):
        return (int(feet[1]) + int(feet[2] or 0) / 12) * _METRES["ft"]
    match = _QUANTITY.fullmatch(text)
    if not match or match[2] not in units:
        return None
    value = float(match[1].replace(",", ".")) * units[match[2]]
    # Above this it is kilograms or centimetres without their unit, and no limit to rely on.
    return value if value < (1000 if units is _TONNES else 100) else None
