"""From a town, ROAD:KM or LAT,LON to spots on the network."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from analysis import InputError
from inventory.addresses import parse_km, road_name
from inventory.network.graph import Spot
from inventory.network.legs import Leg, km_text
from inventory.network.network import Network
from inventory.network.scan import known_leg, known_road
from inventory.network.search import Stop
from inventory.network.shares import aliases
from inventory.network.snapshot import Snapshot
from inventory.network.towns import TOWN_WITHIN_M
from inventory.text import quoted

MAX_PLACE_CHARACTERS = 200
POINT_WITHIN_M = 5_000.0
# A point this much further from a second road may be on either, as under an overpass: the route decides.
_AS_NEAR_M = 10.0
# How much further a place may be moved, off an island from which the other stops cannot be reached.
_MOVE_TOWN_M = 10_000.0
_MOVE_POINT_M = 50.0
_LAST_RESORT_KM = 1e5

_COORDINATES = re.compile(
    r"\(?([-+]?\d{1,3}(?:\.\d+)?)°? ?[,; ] ?([-+]?\d{1,3}(?:\.\d+)?)°?\)?"
    r"|([-+]?\d{1,3},\d+)(?: ?; ?|,? |,(?=-))([-+]?\d{1,3},\d+)",
    re.ASCII,
)
_ROAD_KM = re.compile(r"(.+?)(?: ?: ?(?:km\.? ?)?|,? km\.? ?)(\d[\d.,+]*)", re.IGNORECASE)


class AmbiguousPlaceError(InputError):
    """A name that means several towns, or only resembles some. Its `choices` can each be typed in place of the name."""

    @property
    def choices(self) -> list[str]:
        return str(self.values["choices"]).split("; ")

    def is_about(self, text: str) -> bool:
        return self.values["place"] == quoted(" ".join(text.split()))


@dataclass(frozen=True)
class Place:
    label: str
    stop: Stop
    point: shapely.Point | None = None  # on the plane, where the place itself may be off the road


def find_place(snapshot: Snapshot, text: str) -> Place:
    network = snapshot.network
    if len(text) > MAX_PLACE_CHARACTERS or not text.strip():
        raise InputError("{value} is not a place. Give a town, ROAD:KM or LAT,LON.", value=quoted(text))
    if not network.graph.edges:
        raise InputError("There are no roads on record yet. Import a road file first.")
    text = " ".join(text.replace("−", "-").split())
    if match := _COORDINATES.fullmatch(text):
        latitude, longitude = (float(part.replace(",", ".")) for part in match.groups() if part)
        return _at_coordinates(network, text, latitude, longitude)
    if match := _ROAD_KM.fullmatch(text):
        return at_km(snapshot, road_name(match[1]), parse_km(match[2]))
    return _in_town(network, text)


def at_km(snapshot: Snapshot, road: str, km: float) -> Place:
    road = known_road(snapshot, road)
    if not (stop := stop_at(snapshot.network, road, km)):
        extent = snapshot.network.roads.extent(road)
        known_leg(snapshot, Leg(road, extent[0][0] if extent else 0.0, km))
        raise InputError(
            "{road} cannot be driven at km {km}: it is only planned, or not on record.", road=road, km=km_text(km)
        )
    return Place(f"{road}:{km_text(km)}", stop)


def stop_at(network: Network, road: str, km: float) -> Stop:
    return {spot: 0.0 for address in aliases(network.shares, road, km) for spot in network.graph.spots(*address)}


def _at_coordinates(network: Network, text: str, latitude: float, longitude: float) -> Place:
    def near(latitude: float, longitude: float) -> Place | None:
        if abs(latitude) > 90 or abs(longitude) > 180:
            return None
        point = shapely.Point(network.roads.to_plane(np.array([[longitude, latitude]]))[0])
        stop = _snapped(network, point, POINT_WITHIN_M, _MOVE_POINT_M)
        return Place(text, stop, point) if stop else None

    if place := near(latitude, longitude):
        return place
    if near(longitude, latitude):
        raise InputError("{place} is on no road, but would be if swapped. Write the latitude first.", place=text)
    raise InputError(
        "{place} is more than {km} km from any road on record.", place=text, km=f"{POINT_WITHIN_M / 1000:g}"
    )


def _in_town(network: Network, text: str) -> Place:
    towns = network.towns.find(text)
    if len(towns) > 1:
        choices = "; ".join(sorted(town.label for town in towns))
        raise AmbiguousPlaceError(
            "{place} has more than one meaning. Choose: {choices}.", place=quoted(text), choices=choices
        )
    if towns:
        return Place(towns[0].label, _snapped(network, towns[0].point, TOWN_WITHIN_M, _MOVE_TOWN_M), towns[0].point)
    similar = "; ".join(network.towns.similar(text))
    if network.towns.is_far(text):
        far = {"km": f"{TOWN_WITHIN_M / 1000:g}"}
        if similar:
            raise AmbiguousPlaceError(
                "{place} is more than {km} km from any road on record. Did you mean {choices}?",
                place=quoted(text),
                choices=similar,
                **far,
            )
        raise InputError("{place} is more than {km} km from any road on record.", place=text, **far)
    if similar:
        raise AmbiguousPlaceError(
            "No town is called {place}. Did you mean {choices}?", place=quoted(text), choices=similar
        )
    raise InputError("No town is called {place}. Give a town, ROAD:KM or LAT,LON.", place=quoted(text))


def _snapped(network: Network, point: shapely.Point, within_m: float, off_island_m: float) -> Stop:
    roads, graph = network.roads, network.graph
    if not np.isfinite([point.x, point.y]).all():
        return {}
    _, distances_m = roads.tree.query_nearest(point, max_distance=within_m, return_distance=True)
    if not len(distances_m):
        return {}
    nearest_m = distances_m[0]
    stop: dict[Spot, float] = {}
    for distance_m, stretch in roads.near(point, nearest_m + off_island_m):
        as_near = distance_m <= nearest_m + _AS_NEAR_M
        if not as_near and any(graph.component[spot.edge] == 0 for spot in stop):
            break
        km = stretch.km_of(point)
        # Other things being equal, the nearer road, and the ground before a bridge over it.
        handicap_km = (distance_m - nearest_m) / 100 + 0.02 * abs(stretch.layer) + (0 if as_near else _LAST_RESORT_KM)
        stop |= {Spot(edge, km): handicap_km for edge in graph.edges_along(stretch, km, km)}
    return stop
