"""Coordinates in degrees, in degrees and minutes, or in UTM; and the ways in which they go wrong."""

import math
import re
from typing import Any

from analysis import InputError
from analysis.errors import number as in_range
from inventory.importers.files.projections import transformer
from inventory.importers.values import number, plain
from inventory.placing import FAR_M, Position, distance_m
from inventory.text import quoted

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(rf"([+-]?) ?{_PART}(?:[°od: ]+{_PART}(?:['′m: ]+{_PART})?)?[°'′\"″” ]*", re.ASCII)
_ZONE = re.compile(r"(?:utm ?)?(\d{1,2}) ?([c-x]|sul|norte|south|north)?")


def coordinate(cell: Any, axis: str) -> float:
    """Degrees; or metres, where the number is too large for degrees."""
    if not isinstance(cell, str):
        return in_range(axis, number(cell, set()), -1e8, 1e8)
    # Folding would turn the ordinal sign, often typed for degrees, into the O of oeste.
    value = plain(cell.replace("º", "°").replace("˚", "°").replace("´", "'"))
    letters = re.fullmatch(r"([nsewol]?) ?(.*?) ?([nsewol]?)", value)
    match = letters and _SEXAGESIMAL.fullmatch(letters[2])
    if not letters or not match or float(match[2].replace(",", ".")) > 180:
        return number(cell, set(), "m", (100_000, 10_000_000))
    side = letters[1] + letters[3]
    degrees, minutes, seconds = (float(part.replace(",", ".")) if part else 0.0 for part in match.groups()[1:])
    sides = ("", "n", "s") if axis == "latitude" else ("", "e", "l", "w", "o")
    if minutes >= 60 or seconds >= 60 or side not in sides or (match[1] == "-" and side in ("n", "e", "l")):
        raise InputError("{value} is not a {axis}.", value=quoted(cell), axis=axis)
    sign = -1 if match[1] == "-" or side in ("s", "w", "o") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600) if minutes or seconds else sign * degrees


def utm_crs(zone: Any, northing_m: float) -> str:
    """ "23S" is the south, as Brazilians write it; so are the bands C to M, and a bare zone with a high northing."""
    match = _ZONE.fullmatch(plain(zone))
    if not match or not 1 <= int(match[1]) <= 60 or (not match[2] and 1e6 < northing_m < 6e6):
        raise InputError("{value} is not a UTM zone, such as 23S.", value=quoted(zone))
    south = match[2][0] in "scdefghjklm" if match[2] else northing_m >= 6e6
    return f"EPSG:{(32700 if south else 32600) + int(match[1])}"


def projected(x: float, y: float, crs: str | None, expected: Position | None) -> Position:
    """With no coordinate system, the UTM zone of the bridge's road and km serves if the point then falls near them."""
    systems = [crs] if crs else []
    if not crs and expected:
        zone = (32700 if expected[1] < 0 else 32600) + math.floor(expected[0] / 6) + 31
        systems = [f"EPSG:{zone + step}" for step in (0, -1, 1) if 1 <= (zone + step) % 100 <= 60]
    for system in systems:
        longitude, latitude = transformer(system).transform(x, y)
        if math.isfinite(latitude) and (crs or (expected and distance_m(expected, (longitude, latitude)) < FAR_M)):
            return round(longitude, 7), round(latitude, 7)
    raise InputError("The coordinates are not degrees. Name their coordinate system, such as EPSG:31983.")
