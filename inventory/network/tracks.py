"""Reading a track from GPX, KML, KMZ or GeoJSON. The content tells the format; the file's name does not."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from analysis import InputError
from inventory.text import quoted

MAX_TRACK_MB = 20
MAX_TRACK_BYTES = MAX_TRACK_MB * 2**20
MAX_TRACK_POINTS = 200_000
_MAX_ELEMENTS = 1_000_000  # of XML, or lists and objects of JSON
_MAX_JSON_VALUES = 2_000_000
_XML_POINT = re.compile(r"<(?:trkpt|gx:coord)\b")
_KML_COORDINATES = re.compile(r"<(?:\w{1,20}:)?coordinates>([^<]*)")
_KML_GAP = re.compile(r"\d\s+[-+\d]")
_JSON_POINT = re.compile(r'\[\s*"?[-+\d]')


def read_track_file(path: Path) -> np.ndarray:
    try:
        with path.open("rb") as stream:
            return read_track(stream.read(MAX_TRACK_BYTES + 1))
    except OSError as error:
        raise InputError("The track {path} cannot be read: {cause}.", path=str(path), cause=error.strerror) from None


def read_track(data: bytes) -> np.ndarray:
    """Longitude and latitude of each point, in the file's order. Several lines are driven one after the other."""
    if len(data) <= MAX_TRACK_BYTES and data.startswith(b"PK"):
        data = _unzipped(data)
    if len(data) > MAX_TRACK_BYTES:
        raise InputError("The track is larger than {most} MB.", most=MAX_TRACK_MB)
    # Only numbers are read, so a name in the wrong code page does no harm.
    text = data.decode(json.detect_encoding(data), errors="replace").strip("\ufeff\x00\x1a \t\r\n")
    if text.startswith("<"):
        return checked_points(_xml_points(text))
    if not text.startswith("{"):
        raise InputError("The track is not a GPX, KML, KMZ or GeoJSON file.")
    _count(_JSON_POINT.finditer(text), spare=1000)  # bounding boxes begin as points do
    if text.count("[") + text.count("{") > _MAX_ELEMENTS or text.count(",") > _MAX_JSON_VALUES:
        raise _too_many_points()
    try:
        return geojson_track(json.loads(text))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError("The track is not valid JSON: {cause}.", cause=str(error)[:100]) from None


def _too_many_points() -> InputError:
    return InputError("The track has more than {most} points.", most=MAX_TRACK_POINTS)


def _count(points: Iterator[object], spare: int = 0) -> None:
    """In the text, since parsing it would take ten times its size."""
    if next(islice(points, MAX_TRACK_POINTS + spare, None), None):
        raise _too_many_points()


def geojson_track(document: Any) -> np.ndarray:
    return checked_points(_geojson_points(document))


def checked_points(positions: Iterator[Any]) -> np.ndarray:
    points: list[tuple[float, float]] = []
    for position in positions:
        if len(points) == MAX_TRACK_POINTS:
            raise _too_many_points()
        try:
            longitude, latitude = map(_degrees, position[:2] if isinstance(position, list | tuple) else ())
        except (TypeError, ValueError, OverflowError):
            longitude = latitude = np.nan
        if not (abs(longitude) <= 180 and abs(latitude) <= 90):
            raise InputError(
                "Point {number} of the track, {value}, is not a longitude and latitude in degrees.",
                number=len(points) + 1,
                value=quoted(position),
            )
        points.append((longitude, latitude))
    if len(set(points)) < 2:
        raise InputError("The track has no line of two or more points.")
    return np.array(points)


def _degrees(value: Any) -> float:
    return float(value.replace(",", ".") if isinstance(value, str) else value)


def _unzipped(data: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith((".kml", ".gpx", ".geojson"))]
            names = [name for name in names if not name.startswith("__MACOSX/")]
            if not names:
                raise InputError("The archive holds no KML, GPX or GeoJSON file.")
            name = "doc.kml" if "doc.kml" in names else names[0]
            # Only deflate can be unpacked a little at a time, whatever size the archive claims.
            if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("The archive is damaged or locked.")
            with archive.open(name) as member:
                return member.read(MAX_TRACK_BYTES + 1)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise InputError("The archive is damaged or locked.") from None


def _xml_points(text: str) -> Iterator[Any]:
    _count(_XML_POINT.finditer(text))
    _count(chain.from_iterable(_KML_GAP.finditer(text, *line.span(1)) for line in _KML_COORDINATES.finditer(text)))
    if text.count("<") - text.count("</") > _MAX_ELEMENTS:
        raise _too_many_points()
    try:
        root = fromstring(re.sub(r"^<\?xml[^>]*>", "", text))
    except DefusedXmlException:
        raise InputError("The track declares XML entities, which are not read.") from None
    except ParseError as error:
        raise InputError("The track is not valid XML: {cause}.", cause=str(error)) from None
    kind = root.tag.rpartition("}")[2].lower()
    if kind == "gpx":
        # A planner writes the same trip twice: as a track, and as a route of its turns alone.
        for point in root.findall(".//{*}trkpt") or root.findall(".//{*}rtept"):
            yield point.get("lon"), point.get("lat")
    elif kind in {"kml", "document", "folder", "placemark"}:
        yield from _kml_points(root)
    else:
        raise InputError("The track is not a GPX, KML, KMZ or GeoJSON file.")


def _kml_points(root: Element) -> Iterator[Any]:
    lines = root.findall(".//{*}LineString/{*}coordinates")
    for line in lines:
        tidy = re.sub(" ?, ?", ",", re.sub(r"\s+", " ", line.text or ""))
        yield from (position[0].split(",", 3) for position in re.finditer(r"\S+", tidy))
    if not lines:
        yield from ((point.text or "").split(maxsplit=3) for point in root.iterfind(".//{*}Track/{*}coord"))


def _geojson_points(document: Any) -> Iterator[Any]:
    waiting = [document]
    while waiting:
        item = waiting.pop()
        if not isinstance(item, dict):
            continue
        if item.get("type") == "LineString":
            yield from _listed(item.get("coordinates"))
        elif item.get("type") == "MultiLineString":
            yield from (position for line in _listed(item.get("coordinates")) for position in _listed(line))
        else:
            waiting += reversed(
                [item.get("geometry"), *_listed(item.get("features")), *_listed(item.get("geometries"))]
            )


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
