"""GeoJSON, bridge files and KML. They are parsed here, since GDAL would follow the links that they can hold."""

import html
import json
import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import shapely
from defusedxml import DefusedXmlException, ElementTree
from shapely.errors import ShapelyError
from shapely.geometry import shape

from analysis import InputError
from inventory.importers.columns import header_key
from inventory.importers.files.counting import check_items
from inventory.importers.files.projections import in_degrees, named_crs
from inventory.importers.files.table import Table, check_shape

_BAD_GEOMETRY = (
    ShapelyError,
    ValueError,
    TypeError,
    KeyError,
    IndexError,
    AttributeError,
    OverflowError,
    RecursionError,
)
# ArcGIS writes a feature's fields as an HTML table in its description.
_DESCRIBED = re.compile(r"<t[dh][^<>]*>([^<]*)</t[dh]>\s*<td[^<>]*>([^<]*)</td>", re.IGNORECASE)
_LINE_END = re.compile(r"<(br|/p|/li|/div|/tr)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")
_LABELLED = re.compile(r"([^\W\d][^:=]{0,40})[:=](?!//)\s*(.*)")


def read_json(text: str, crs: str | None) -> Table:
    check_items(text)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError("The file is not valid JSON, at line {line}.", line=getattr(error, "lineno", 1)) from None
    if isinstance(data, dict) and len(data) == 1 and next(iter(data)).lower() in ("bridges", "data", "records"):
        data = next(iter(data.values()))
    kind = data.get("type") if isinstance(data, dict) else None
    items = data.get("features") if kind == "FeatureCollection" else data if isinstance(data, list) else [data]
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError("The file holds no table or layer that can be imported.")
    if kind not in ("FeatureCollection", "Feature"):
        return Table.of(items)
    if isinstance(stated := data.get("crs"), dict):
        properties = stated.get("properties")
        crs = named_crs(str(properties.get("name", properties) if isinstance(properties, dict) else stated))
    table = Table.of([item["properties"] if isinstance(item.get("properties"), dict) else {} for item in items])
    table.geometries = in_degrees([_shape(item.get("geometry")) for item in items], crs)
    return table


def _shape(geometry: Any) -> Any:
    try:
        return shape(geometry)
    except _BAD_GEOMETRY:
        return None


def read_kml(path: Path) -> Table:
    records, geometries = [], []
    try:
        for _, element in ElementTree.iterparse(path):
            element.tag = element.tag.rpartition("}")[2]
            if element.tag == "Placemark":
                records.append(_fields(element))
                geometries.append(_geometry(element))
                check_shape(len(records), 0)
                element.clear()
    except DefusedXmlException:
        raise InputError("The file declares XML entities, which are not allowed.") from None
    except InputError:
        raise
    except (ParseError, LookupError, ValueError):
        raise InputError("The file is damaged, or is not of a kind that can be imported.") from None
    if not records:
        raise InputError("The file holds no table or layer that can be imported.")
    table = Table.of(records)
    table.geometries = in_degrees(geometries, None)
    return table


def _fields(placemark: Element) -> dict[str, Any]:
    description = placemark.findtext("description") or ""
    described = _DESCRIBED.findall(description) or _labelled(description)
    fields: dict[str, Any] = {html.unescape(name).strip(): html.unescape(value) for name, value in described}
    fields |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    fields |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    if not {"name", "nome"} & set(map(header_key, fields)) and placemark.findtext("name"):
        fields["name"] = placemark.findtext("name")
    return fields


def _labelled(description: str) -> list[tuple[str, str]]:
    """Google Earth and people write a field to a line: "<b>Nota:</b> 1". Other lines are kept as the description."""
    lines = _TAG.sub("", _LINE_END.sub("\n", description[:100_000])).splitlines()
    matches = [(line.strip(), _LABELLED.fullmatch(line.strip())) for line in lines]
    rest = " ".join(line for line, match in matches if line and not match)
    return [(match[1], match[2]) for _, match in matches if match] + ([("description", rest)] if rest else [])


def _geometry(placemark: Element) -> Any:
    try:
        parts = [
            [[float(value) for value in point.split(",")[:2]] for point in re.sub(r", +", ",", element.text).split()]
            for element in placemark.iter("coordinates")
            if element.text and element.text.strip()
        ]
        lines = [part for part in parts if len(part) > 1]
        return shapely.MultiLineString(lines) if lines else shapely.Point(parts[0][0])
    except _BAD_GEOMETRY:
        return None
