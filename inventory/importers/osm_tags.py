"""What the tags of an OpenStreetMap way mean to a heavy vehicle."""

import re
from collections.abc import Mapping

from inventory.choices import Direction, Importance

Tags = Mapping[str, str]

_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")
ROADS = {*_MAIN, *(f"{kind}_link" for kind in _MAIN), "unclassified", "residential", "road"}
FOOTWAYS = {"footway", "path", "steps", "pedestrian", "cycleway"}
# The most specific first.
ACCESS_KEYS = ("hgv", "motor_vehicle", "vehicle", "access")
BARRED = ("no", "private")
_UNPAVED = {"unpaved", "gravel", "fine_gravel", "compacted", "dirt", "earth", "ground", "sand", "mud", "grass"}


def access_key(tags: Tags, suffix: str = "") -> str | None:
    """The key that speaks for a heavy vehicle."""
    return next((key + suffix for key in ACCESS_KEYS if key + suffix in tags), None)


def is_ferry(tags: Tags) -> bool:
    return tags.get("route") == "ferry"


def is_drivable(tags: Tags) -> bool:
    is_barred = tags.get(access_key(tags) or "") in BARRED
    return (tags.get("highway") in ROADS or is_ferry(tags)) and not is_barred and tags.get("area") != "yes"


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


def importance(tags: Tags) -> str:
    kind = tags.get("highway", "").removesuffix("_link")
    if kind not in _MAIN or tags.get("surface") in _UNPAVED:
        return Importance.MINOR.value
    return Importance.MAIN.value if kind in _MAIN[:3] else ""
