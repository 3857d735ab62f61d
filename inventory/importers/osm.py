"""Reading an OpenStreetMap extract. It has no km posts, so each way is a road of its own, from km 0."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
import shapely
from django.utils.translation import gettext
from pyproj import Geod
from scipy.cluster.hierarchy import DisjointSet

from analysis import InputError
from inventory.bridge_file import MAX_PARTS, Document
from inventory.importers import osm_tags
from inventory.importers.files.table import check_shape, check_size
from inventory.importers.limits import Limit, unread
from inventory.importers.osm_limits import access_limits, barrier_limits, posted_limits
from inventory.importers.osm_tags import Tags
from inventory.importers.report import ImportReport

OPERATOR = "OpenStreetMap"
_EARTH = Geod(ellps="WGS84")


@dataclass(eq=False)
class _Way:
    id: int
    tags: Tags
    nodes: list[int]
    line: shapely.LineString
    max_weight_t: float | None = None
    max_height_m: float | None = None
    limits: list[Limit] = field(default_factory=list)  # besides those two
    forbidden_turns: list[list[Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.road = road_of(self.id)
        self.drivable = osm_tags.is_drivable(self.tags)
        self.layer = osm_tags.layer(self.tags)
        self.length_km = max(round(_EARTH.geometry_length(self.line) / 1000, 3), 0.002)

    def km_of(self, node: int) -> float:
        index = self.nodes.index(node)
        if index == len(self.nodes) - 1:
            return self.length_km
        longitudes, latitudes = shapely.get_coordinates(self.line)[: index + 1].T.tolist()
        return min(round(_EARTH.line_length(longitudes, latitudes) / 1000, 3), self.length_km) if index else 0.0

    def address(self, relation: str) -> Document:
        return {"road": self.road, "km": 0.0, "km_end": self.length_km, "relation": relation}


class _TurnRule(NamedTuple):
    id: int
    tags: Tags
    members: list[tuple[str, str, int]]  # each one's role, kind and id

    def ids(self, role: str, kind: str) -> list[int]:
        return [number for *member, number in self.members if member == [role, kind]]


@dataclass
class Extract:
    segments: list[dict[str, Any]] = field(default_factory=list)
    structures: list[Document] = field(default_factory=list)
    closed: set[str] = field(default_factory=set)  # roads that are in the file, but not for heavy vehicles
    report: ImportReport = field(default_factory=ImportReport)


def road_of(way_id: int) -> str:
    return f"OSM W{way_id}"


def osm_format(path: Path) -> str | None:
    """By the content, or None for any other file."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            start = stream.read(1024)
    except OSError:
        return None
    if start[6:15] == b"OSMHeader":
        return "pbf"
    return "osm" if start.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<") and b"<osm " in start else None


def read_osm(path: Path) -> Extract:
    check_size(path.stat().st_size)
    extract = Extract()
    try:
        ways = _read_ways(path, extract)
    except RuntimeError as error:
        raise InputError("The OpenStreetMap file is damaged: {cause}.", cause=str(error)[:200]) from None
    roads = [way for way in ways if way.drivable]
    if not roads:
        raise InputError("The OpenStreetMap file has no roads for heavy vehicles.")
    extract.segments = [_segment(way) for way in roads]
    extract.structures = [*_bridges(ways, roads), *map(_tunnel, (way for way in roads if osm_tags.is_tunnel(way.tags)))]
    return extract


def _read_ways(path: Path, extract: Extract) -> list[_Way]:
    # An absolute path, because libosmium would fetch anything that looks like an address.
    source = osmium.io.File(str(path.resolve()), osm_format(path) or "pbf")
    posts: dict[int, Tags] = {}
    ways: list[_Way] = []
    rules: list[_TurnRule] = []
    for item in osmium.FileProcessor(source).with_locations().with_filter(osmium.filter.EmptyTagFilter()):
        tags = dict(item.tags)
        if isinstance(item, osmium.osm.Node):
            if any(posted_limits(tags)) or any(_at_node(tags)):
                posts[item.id] = tags
        elif isinstance(item, osmium.osm.Relation):
            if tags.get("type", "").startswith("restriction"):
                rules.append(_TurnRule(item.id, tags, [(m.role, m.type, m.ref) for m in item.members]))
        elif isinstance(item, osmium.osm.Way) and tags.keys() & {"highway", "bridge", "route"}:
            drivable = osm_tags.is_drivable(tags)
            if not drivable:
                extract.closed.add(road_of(item.id))
            if (drivable or osm_tags.is_bridge(tags)) and (way := _way(item, tags, extract.report)):
                ways.append(way)
                check_shape(len(ways), 1)
    roads = [way for way in ways if way.drivable]
    unused = set(posts)
    for way in roads:
        unused.difference_update(way.nodes)
        _restrict(way, posts, extract.report)
    for node in sorted(unused):
        if any(posted_limits(posts[node])):
            cause = gettext("Node {id} has a weight or height limit, but lies on no imported road.")
            extract.report.note(None, None, cause.format(id=node))
    _forbid_turns(rules, roads, extract.report)
    return ways


def _way(item: Any, tags: Tags, report: ImportReport) -> _Way | None:
    """An extract may cut a way at its border. The longest part inside is kept."""
    runs = [list(run) for valid, run in groupby(item.nodes, key=lambda node: node.location.valid()) if valid]
    nodes = max(runs, key=len, default=[])
    points = [(node.lon, node.lat) for node in nodes]
    if len(set(points)) > 1:
        return _Way(item.id, tags, [node.ref for node in nodes], shapely.LineString(points))
    if osm_tags.is_drivable(tags):
        report.note(None, None, gettext("Way {id} has no line in the file.").format(id=item.id), rejected=True)
    return None


def _at_node(tags: Tags) -> list[Limit]:
    """A shop or a car park may lie on a road's line. Its access tags are not the road's."""
    is_on_the_road = tags.keys() & {"barrier", "ford"} or not tags.keys() & {"amenity", "shop", "leisure", "entrance"}
    return [*barrier_limits(tags), *access_limits(tags)] if is_on_the_road else []


def _restrict(way: _Way, posts: dict[int, Tags], report: ImportReport) -> None:
    limits = [*posted_limits(way.tags), *access_limits(way.tags)]
    for node in (node for node in dict.fromkeys(way.nodes) if node in posts):
        # A sign or a gantry limits the whole way, and a node has no direction of its own.
        at_km = dict.fromkeys(("km_from", "km_to"), way.km_of(node))
        found = [*posted_limits(posts[node]), *(limit | at_km for limit in _at_node(posts[node]))]
        limits += [{name: value for name, value in limit.items() if name != "direction"} for limit in found]
    weights_t = [limit["max_gross_t"] for limit in limits if limit.keys() == {"max_gross_t"}]
    heights_m = [limit["max_height_m"] for limit in limits if limit.keys() == {"max_height_m"}]
    way.max_weight_t = min(weights_t, default=None)
    way.max_height_m = min(heights_m, default=None)
    for limit in limits:
        if limit.keys() not in ({"max_gross_t"}, {"max_height_m"}):
            _add_limit(way, limit, report)


def _add_limit(way: _Way, limit: Limit, report: ImportReport) -> None:
    if limit in way.limits:
        return
    way.limits.append(limit)
    if limit.get("needs_review"):
        cause = gettext("{road} is tagged {value}, which may restrict a trip. Every trip there is referred.")
        report.note(None, None, cause.format(road=way.road, value=repr(limit["reason"][:80])))


def _forbid_turns(rules: list[_TurnRule], roads: list[_Way], report: ImportReport) -> None:
    """A turn that is forbidden at some hours is forbidden at all."""
    by_id = {way.id: way for way in roads}
    via_nodes = {node for rule in rules for node in rule.ids("via", "n")}
    at_node = defaultdict(list)
    for way in roads:
        for node in via_nodes.intersection(way.nodes):
            at_node[node].append(way)
    for rule in rules:
        keys = ("restriction:hgv", "restriction", "restriction:hgv:conditional", "restriction:conditional")
        kind = next((rule.tags[key] for key in keys if key in rule.tags), "")
        starts = [by_id[number] for number in rule.ids("from", "w") if number in by_id]
        if not kind.startswith(("no_", "only_")) or "hgv" in rule.tags.get("except", "").split(";") or not starts:
            continue
        if not rule.ids("via", "n"):
            # The graph has no turn that spans ways, so whoever passes between its ends is referred.
            between = [by_id[number] for number in rule.ids("via", "w") if number in by_id]
            for way in between or starts:
                _add_limit(way, unread("restriction", kind), report)
        for node, start in product(rule.ids("via", "n"), starts):
            for other in at_node[node] if start in at_node[node] else ():
                if other is not start and (other.id in rule.ids("to", "w")) == kind.startswith("no_"):
                    start.forbidden_turns.append([start.km_of(node), other.road, other.km_of(node)])


def _name(tags: Tags) -> str:
    return " · ".join(filter(None, (tags.get("ref"), tags.get("name"))))[:200]


def _segment(way: _Way) -> dict[str, Any]:
    return {
        "road": way.road,
        "km_start": 0.0,
        "km_end": way.length_km,
        "name": _name(way.tags),
        "operator": OPERATOR,
        "direction": osm_tags.direction(way.tags),
        "layer": way.layer,
        "noded": True,
        "source_id": f"way/{way.id}",
        # A bridge's limit is posted on the bridge, where staff will look for it.
        "max_weight_t": None if osm_tags.is_bridge(way.tags) else way.max_weight_t,
        "max_height_m": way.max_height_m,
        "limits": way.limits,
        "forbidden_turns": way.forbidden_turns,
        "importance": osm_tags.importance(way.tags),
        "ferry": osm_tags.is_ferry(way.tags),
        "geometry": way.line,
    }


def _structure(way: _Way, code: str, kind: str, addresses: list[Document]) -> Document:
    middle = way.line.interpolate(0.5, normalized=True)
    document = {"code": code, "kind": kind, "longitude": round(middle.x, 7), "latitude": round(middle.y, 7)}
    name = way.tags.get("bridge:name") or way.tags.get("tunnel:name") or _name(way.tags)
    return document | {"name": name[:200] or None, **addresses[0], "other_crossings": addresses[1:] or None}


def _tunnel(way: _Way) -> Document:
    return _structure(way, f"OSM-T{way.id}", "tunnel", [way.address("over") | _clearance(way)])


def _clearance(way: _Way) -> Document:
    return {"clearance_m": way.max_height_m} if way.max_height_m else {}


def _bridges(ways: list[_Way], roads: list[_Way]) -> Iterator[Document]:
    bridges = [way for way in ways if osm_tags.is_bridge(way.tags)]
    lengths_m = _whole_lengths_m(bridges)
    tree = shapely.STRtree([way.line for way in roads])
    for way in bridges:
        addresses = [way.address("carries")] if way.drivable else []
        for below in (roads[index] for index in np.sort(tree.query(way.line, "intersects"))):
            meets = set(below.nodes) & set(way.nodes)
            if below is not way and not meets and (below.layer < way.layer or not osm_tags.is_bridge(below.tags)):
                point = shapely.Point(shapely.get_coordinates(below.line.intersection(way.line))[0])
                km = round(below.line.project(point, normalized=True) * below.length_km, 3)
                addresses.append({"road": below.road, "km": km, "relation": "over"} | _clearance(below))
        kind = "footbridge" if way.tags.get("highway") in osm_tags.FOOTWAYS else "bridge" if way.drivable else "other"
        # A railway viaduct may cross more streets than one record has room for.
        for part, start in enumerate(range(0, len(addresses), MAX_PARTS)):
            code = f"OSM-W{way.id}" + (f"-{part + 1}" if part else "")
            carried = (
                {"length_m": lengths_m[way], "posted_limit_t": way.max_weight_t} if way.drivable and not part else {}
            )
            yield _structure(way, code, kind, addresses[start : start + MAX_PARTS]) | carried


def _whole_lengths_m(bridges: list[_Way]) -> dict[_Way, float]:
    """Mappers cut a bridge wherever a tag changes. Its spans are bounded by the whole, never by one piece."""
    groups = DisjointSet(bridges)
    at_node = defaultdict(list)
    for way in bridges:
        for node in (way.nodes[0], way.nodes[-1]):
            at_node[node].append(way)
            groups.merge(at_node[node][0], way)
    return {way: round(1000 * sum(w.length_km for w in group), 1) for group in groups.subsets() for way in group}
