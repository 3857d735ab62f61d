"""Coordinate systems that files and users name."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from analysis import InputError
from inventory.text import quoted

_EPSG = re.compile(r"(?:(?:urn:ogc:def:crs:)?EPSG:(?:[\d.]*:)?)?(\d{4,6})", re.IGNORECASE)
_WKT = re.compile(
    r"\s*(GEOGCS|PROJCS|GEOGCRS|GEODCRS|PROJCRS|COMPD_CS|COMPOUNDCRS|BOUNDCRS|LOCAL_CS|ENGCRS)\s*\[", re.I
)
_OTHER_FILE = re.compile(
    r"(grids|init|file|model)\s*=(?!\s*@null\b)|PARAMETERFILE|PROJ4_GRIDS|GEOIDMODEL|PROJ-based", re.I
)


def check_definition(wkt: str) -> None:
    """A definition can name grid files, which PROJ would then open."""
    if wkt.strip().lower() not in {"", "undefined"} and (not _WKT.match(wkt) or _OTHER_FILE.search(wkt)):
        raise InputError("The file's coordinate system cannot be used. Save the layer in EPSG:4326 or EPSG:4674.")


def named_crs(name: str) -> str:
    """Only EPSG codes: any other text could be a path or an address."""
    if name.upper().endswith("CRS84"):
        return "EPSG:4326"
    if match := _EPSG.fullmatch(name.strip()):
        transformer(f"EPSG:{match[1]}")
        return f"EPSG:{match[1]}"
    raise InputError("{value} is not a coordinate system. Give an EPSG code, such as EPSG:31983.", value=quoted(name))


# benchmarks.caches: saves 2 ms for each row of an import.
@lru_cache(maxsize=64)
def transformer(crs: str) -> Transformer:
    try:
        return Transformer.from_crs(CRS.from_user_input(crs), 4326, always_xy=True)
    except ProjError:
        raise InputError(
            "{value} is not a coordinate system. Give an EPSG code, such as EPSG:31983.", value=quoted(crs)
        ) from None


def in_degrees(geometries: Sequence[Any], crs: str | None) -> dict[int, Any]:
    """Flat, in longitude and latitude to a centimetre, by row number. Empty ones are left out."""
    flat = shapely.force_2d(np.array(geometries, dtype=object))
    if crs:
        flat = shapely.transform(flat, transformer(crs).transform, interleaved=False)
    bounds = shapely.bounds(flat).reshape(-1, 4)
    drawn = np.isfinite(bounds).all(axis=1)
    beyond = (np.abs(bounds) > 180).any(axis=1)
    if beyond.sum() > len(flat) / 2:
        raise InputError("The coordinates are not degrees. Name their coordinate system, such as EPSG:31983.")
    flat = shapely.transform(flat, lambda points: points.round(7))
    return {int(index) + 1: flat[index] for index in np.flatnonzero(drawn & ~beyond)}
