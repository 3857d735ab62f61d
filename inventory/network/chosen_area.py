"""An area as a carrier chooses it, and the km of each road that it holds.

It is stored as an object with one of `KINDS` as a key:

    {"municipalities": ["Bauru", "Jaú"]}
    {"centre": "Bauru", "radius_km": 60, "position": [-49.07, -22.32]}
    {"polygon": "LAT,LON; LAT,LON; LAT,LON"}
    {"roads": ["SP-294", "SP-300:300-420"]}
    {"state": true}
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import shapely

from analysis import InputError
from inventory.addresses import road_name
from inventory.network.areas import ranges_in_shape, ranges_within
from inventory.network.legs import Leg, parse_route
from inventory.network.places import find_place
from inventory.network.ranges import Range, clipped, merged
from inventory.network.scan import known_leg, known_road
from inventory.network.snapshot import Snapshot
from inventory.network.stretches import RoadSet, Stretch
from inventory.ownership import municipalities_named
from inventory.text import fold, quoted

KINDS = ("municipalities", "centre", "polygon", "roads", "state")
MAX_RADIUS_KM = 2000
MAX_NAMES = 2000
MAX_POLYGON_CHARACTERS = 20_000

ChosenArea = Mapping[str, Any]


def checked_area(snapshot: Snapshot, given: ChosenArea) -> dict[str, Any]:
    """The area as it is stored, with names as the records spell them. Raises InputError if it holds no road."""
    kinds = [kind for kind in KINDS if given.get(kind)]
    if len(kinds) != 1 or bool(given.get("radius_km")) != (kinds == ["centre"]):
        raise InputError(
            "Give the area in one way: municipalities, a centre and a radius, a polygon, roads or the state."
        )
    roads = snapshot.network.roads
    area: dict[str, Any]
    match kinds[0]:
        case "municipalities":
            area = {"municipalities": municipalities_named(";".join(given["municipalities"]))}
        case "centre":
            area = _circle(snapshot, given["centre"], given["radius_km"])
        case "polygon":
            area = {"polygon": " ".join(given["polygon"].split())}
        case "roads":
            area = {"roads": sorted({_known_road_or_leg(snapshot, text) for text in given["roads"]})}
        case _:
            area = {"state": True}
    has_roads = bool(roads.stretches) if "state" in area else bool(ranges_of(roads, area))
    if not has_roads:
        raise InputError("There is no road on record in this area.")
    return area


def ranges_of(roads: RoadSet, area: ChosenArea) -> dict[str, list[Range]]:
    """The drivable km of a checked area. A road or a municipality that has since left the records adds none."""
    drivable = [stretch for stretch in roads.stretches if stretch.drivable]
    if "municipalities" in area:
        names = set(map(fold, area["municipalities"]))
        return _by_road(stretch for stretch in drivable if fold(stretch.municipality) in names)
    if "centre" in area:
        centre = shapely.Point(roads.to_plane(np.array([area["position"]]))[0])
        return ranges_in_shape(roads, centre.buffer(1000 * area["radius_km"], quad_segs=64))
    if "polygon" in area:
        return ranges_within(roads, area["polygon"])
    everywhere = _by_road(drivable)
    if "roads" not in area:
        return everywhere

    listed: dict[str, list[Range]] = defaultdict(list)
    for text in area["roads"]:
        if text in everywhere:
            listed[text] += everywhere[text]
        elif leg := _as_leg(text):
            listed[leg.road] += clipped(everywhere.get(leg.road, ()), leg.low_km, leg.high_km)
    return {road: merged(ranges) for road, ranges in listed.items() if ranges}


def _by_road(stretches: Iterable[Stretch]) -> dict[str, list[Range]]:
    found: dict[str, list[Range]] = defaultdict(list)
    for stretch in stretches:
        found[stretch.road].append((stretch.km_start, stretch.km_end))
    return {road: merged(ranges) for road, ranges in found.items()}


def _circle(snapshot: Snapshot, centre: str, radius_km: float) -> dict[str, Any]:
    """The centre's position is kept, so that a later import of towns does not move the area."""
    if not 0 < radius_km <= MAX_RADIUS_KM:
        raise InputError("The radius must be above 0 and at most {most} km.", most=MAX_RADIUS_KM)
    network = snapshot.network
    place = find_place(snapshot, centre)
    point = place.point or network.roads.point_at(*network.graph.address(next(iter(place.stop))))
    if point is None:
        raise InputError("{place} is not drawn on the map.", place=quoted(centre))
    position = network.roads.to_degrees(shapely.get_coordinates(point))[0].tolist()
    return {"centre": place.label, "radius_km": radius_km, "position": position}


def _as_leg(text: str) -> Leg | None:
    try:
        [leg] = parse_route(text)
    except ValueError:
        return None
    return leg


def _known_road_or_leg(snapshot: Snapshot, text: str) -> str:
    if leg := _as_leg(text):
        leg = known_leg(snapshot, leg)
        return str(leg if leg.increasing else leg.reversed())
    return known_road(snapshot, road_name(text))
