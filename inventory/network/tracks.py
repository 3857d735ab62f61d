"""Reading a track from GPX, KML, KMZ or GeoJSON. The content tells the format; the file's name does not."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple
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
_MOST_PIECES = 100
_NOTICED_DEG = 0.005  # about 500 m
WRITER = "Travessia"  # as its own files name it
NO_FIX = (0.0, 0.0)  # what receivers themselves write


class _Lines(NamedTuple):
    positions: Iterable[Iterable[Any]]
    are_timed: bool = False


class Track(NamedTuple):
    """A file that Travessia wrote also holds the way `back`, if the trip had one, and the trip page's `address`."""

    points: np.ndarray
    back: np.ndarray | None = None
    address: str = ""


def read_track_file(path: Path) -> Track:
    try:
        with path.open("rb") as stream:
            return read_track(stream.read(MAX_TRACK_BYTES + 1))
    except OSError as error:
        raise InputError("The track {path} cannot be read: {cause}.", path=str(path), cause=error.strerror) from None


def read_track(data: bytes) -> Track:
    """Each way is the longitude and latitude of each point, with NO_FIX for one that has no position."""
    if len(data) <= MAX_TRACK_BYTES and data.startswith(b"PK"):
        data = _unzipped(data)
    if len(data) > MAX_TRACK_BYTES:
        raise InputError("The track is larger than {most} MB.", most=MAX_TRACK_MB)
    # Only numbers are read, so a name in the wrong code page does no harm.
    text = data.decode(json.detect_encoding(data), errors="replace").strip("\ufeff\x00\x1a \t\r\n")
    if text.startswith("<"):
        return _xml_track(text)
    if not text.startswith("{"):
        raise InputError("The track is not a GPX, KML, KMZ or GeoJSON file.")
    _count(_JSON_POINT.finditer(text), spare=1000)  # bounding boxes begin as points do
    if text.count("[") + text.count("{") > _MAX_ELEMENTS or text.count(",") > _MAX_JSON_VALUES:
        raise _too_many_points()
    try:
        return Track(geojson_track(json.loads(text)))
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
    return _joined(_Lines(_geojson_positions(document)))


def checked_points(positions: Iterator[Any]) -> np.ndarray:
    points: list[tuple[float, float]] = []
    for position in positions:
        if len(points) == MAX_TRACK_POINTS:
            raise _too_many_points()
        if isinstance(position, list | tuple) and all(map(_is_absent, position[:2])):
            position = NO_FIX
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
    if len(set(points) - {NO_FIX}) < 2:
        raise InputError("The track has no line of two or more points.")
    return np.array(points)


def _is_absent(value: Any) -> bool:
    return value is None or (isinstance(value, str | float) and str(value).strip().lower() in ("", "nan"))


def _joined(lines: _Lines) -> np.ndarray:
    """Lines that bear no times may be in any order, as a map layer's are."""
    sizes: list[int] = []

    def positions() -> Iterator[Any]:
        for line in lines.positions:
            sizes.append(0)
            for position in line:
                sizes[-1] += 1
                yield position

    points = checked_points(positions())
    pieces = [piece for piece in np.split(points, np.cumsum(sizes)[:-1]) if len(piece)]
    return points if lines.are_timed or len(pieces) > _MOST_PIECES else np.concatenate(_end_to_end(pieces))


def _end_to_end(pieces: list[np.ndarray]) -> list[np.ndarray]:
    """In the file's order, unless another closes nearly all of its jumps. No piece is turned round."""
    starts, ends = (np.array([piece[end] for piece in pieces]) for end in (0, -1))
    jumps = np.linalg.norm(ends[:, None] - starts, axis=2)

    def total(order: list[int]) -> float:
        return float(jumps[order[:-1], order[1:]].sum())

    orders = []
    for first in range(len(pieces)):
        order, rest = [first], set(range(len(pieces))) - {first}
        while rest:
            order.append(min(rest, key=lambda index: (jumps[order[-1], index], index)))
            rest.remove(order[-1])
        orders.append(order)
    best = min(orders, key=total)
    as_filed = total(list(range(len(pieces))))
    return [pieces[index] for index in best] if as_filed > _NOTICED_DEG and total(best) < as_filed / 10 else pieces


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


def _xml_track(text: str) -> Track:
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
        is_own = root.get("creator") == WRITER
        link = root.find("{*}metadata/{*}link")
        address = "" if link is None else link.get("href", "")
        ways = root.findall("{*}trk")
        read_lines = _gpx_lines
    elif kind in {"kml", "document", "folder", "placemark"}:
        is_own = root.findtext("{*}Document/{*}name") == WRITER
        address = root.findtext("{*}Document/{*}ExtendedData/{*}Data[@name='trip']/{*}value", "")
        ways = root.findall("{*}Document/{*}Folder")
        read_lines = _kml_lines
    else:
        raise InputError("The track is not a GPX, KML, KMZ or GeoJSON file.")
    if is_own and len(ways) == 2:
        return Track(_joined(read_lines(ways[0])), _joined(read_lines(ways[1])), address)
    return Track(_joined(read_lines(root)))


def _gpx_lines(root: Element) -> _Lines:
    # A planner writes the same trip twice: as a track, and as a route of its turns alone.
    tag = "trkpt" if root.find(".//{*}trkpt") is not None else "rtept"
    lines = [parent.findall("{*}" + tag) for parent in root.iterfind(".//{*}" + tag + "/..")]
    began = [(line[0].findtext("{*}time") or "").strip() for line in lines]
    # Times in UTC sort as text.
    if all(time.endswith("Z") for time in began):
        lines = [line for _, line in sorted(zip(began, lines, strict=True), key=lambda pair: pair[0][:19])]
    return _Lines((((point.get("lon"), point.get("lat")) for point in line) for line in lines), all(began))


def _kml_lines(root: Element) -> _Lines:
    if lines := root.findall(".//{*}LineString/{*}coordinates"):
        texts = (re.sub(" ?, ?", ",", re.sub(r"\s+", " ", line.text or "")) for line in lines)
        return _Lines((found[0].split(",", 3) for found in re.finditer(r"\S+", text)) for text in texts)
    return _Lines([((point.text or "").split(maxsplit=3) for point in root.iterfind(".//{*}Track/{*}coord"))])


def _geojson_positions(document: Any) -> Iterator[list[Any]]:
    waiting = [document]
    while waiting:
        item = waiting.pop()
        if not isinstance(item, dict):
            continue
        if item.get("type") == "LineString":
            yield _listed(item.get("coordinates"))
        elif item.get("type") == "MultiLineString":
            yield from map(_listed, _listed(item.get("coordinates")))
        else:
            waiting += reversed(
                [item.get("geometry"), *_listed(item.get("features")), *_listed(item.get("geometries"))]
            )


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
