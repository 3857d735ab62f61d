"""Synthetic networks, drawn in km east and north of one point."""

import numpy as np
from shapely import LineString, MultiLineString

from inventory import services
from inventory.history import Author
from inventory.importers.roads import import_segments
from inventory.network.connections import save_connection
from inventory.network.legs import joined, parse_route, route_text
from inventory.network.places import find_place
from inventory.network.scan import scan
from inventory.network.search import shortest
from inventory.network.snapshot import current

STAFF = Author.command()
# Km to a degree of longitude and of latitude at 22° S, on the WGS 84 ellipsoid.
KM_PER_DEGREE = np.array([103.262, 110.730])


def degrees(points):
    return (-49, -22) + np.array(points, dtype=float) / KM_PER_DEGREE


def place(east, north):
    longitude, latitude = degrees((east, north))
    return f"{latitude:.7f},{longitude:.7f}"


def road(name, km_start, km_end, *points, parts=None, **fields):
    line = (
        MultiLineString([degrees(part) for part in parts]) if parts else LineString(degrees(points)) if points else None
    )
    return {"road": name, "km_start": float(km_start), "km_end": float(km_end), "geometry": line, **fields}


def lay(*segments, surveyed=True):
    import_segments(segments, author=STAFF)
    for name in {segment["road"] for segment in segments} if surveyed else ():
        survey(name)


def survey(name, km_from=None, km_to=None):
    services.declare_survey(values={"road": name, "km_from": km_from, "km_to": km_to}, author=STAFF)


def bridge(code, name=None, km=None, **fields):
    values = {"code": code, "road": name, "km": km, "relation": "carries", **fields}
    return services.create_bridge(
        values={key: value for key, value in values.items() if value is not None}, author=STAFF
    )


def restrict(name, km_from, km_to, **limits):
    return services.save_restriction(values={"road": name, "km_from": km_from, "km_to": km_to, **limits}, author=STAFF)


def connect(kind, from_road, from_km, to_road, to_km, **more):
    ends = {"from_road": from_road, "from_km": from_km, "to_road": to_road, "to_km": to_km}
    return save_connection(values={"kind": kind, "reason": "Seen on site", **ends, **more}, author=STAFF)


def met(route):
    return scan(parse_route(route))


def codes(route):
    return [crossing.bridge.code for crossing in met(route).crossings]


def problems(route):
    return [(problem.kind, problem.km_from, problem.km_to) for problem in met(route).problems]


def way(*places):
    """The shortest route as text, or None."""
    snapshot = current()
    path = shortest(snapshot.network.graph, [find_place(snapshot, text).stop for text in places])
    return path and route_text(joined(leg for leg, _ in path.pieces))
