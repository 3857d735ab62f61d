"""The places that a route is for, which any other route for the same trip must reach too."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from analysis import InputError
from inventory.network.joints import NEAR_JUNCTION_KM
from inventory.network.legs import Leg
from inventory.network.network import Network
from inventory.network.places import Place, find_place, stop_at
from inventory.network.scan import known_leg
from inventory.network.search import Stop, shortest
from inventory.network.shares import aliases
from inventory.network.snapshot import Snapshot
from permits.routing.services.routed_trip import Waypoint

# A trip with the most via points has 43, out and back.
MOST_STOPS = 50
_Passing = tuple[float, str, float]  # the km into the trip, and the road and km there


def stops_of(snapshot: Snapshot, legs: Sequence[Leg], places: Sequence[str] = ()) -> list[Stop] | None:
    """In travel order: the route's ends, each point where it turns round, and those of `places` that it passes.

    None if they are all one point, if roads do not connect them, or if they are too many to search between.
    """
    network = snapshot.network
    legs = [known_leg(snapshot, leg) for leg in legs]
    ends_km = list(accumulate(leg.length_km for leg in legs))
    passings = [(0.0, legs[0].road, legs[0].km_from), (ends_km[-1], legs[-1].road, legs[-1].km_to)]
    for (before, after), end_km in zip(pairwise(legs), ends_km, strict=False):
        if _turns_round(network, before, after):
            passings.append((end_km, before.road, before.km_to))
    for place in _found(snapshot, places):
        passings += _passings(network, legs, place)

    in_order = {round(trip_km, 3): (road, km) for trip_km, road, km in sorted(passings)}
    if len(in_order) > MOST_STOPS:
        return None
    stops = [stop_at(network, road, km) for road, km in in_order.values()]
    if len(stops) < 2 or not all(stops):
        return None
    path = shortest(network.graph, stops)
    return stops if path and any(leg.length_km for leg, _arc in path.pieces) else None


def waypoints_along(snapshot: Snapshot, legs: Sequence[Leg], texts: Sequence[str]) -> tuple[Waypoint, ...]:
    """The places as waypoints, if the route starts at the first, passes the others in turn and ends at the last.

    Otherwise none: they are left over from another trip.
    """
    network = snapshot.network
    places = _found(snapshot, texts)
    if len(places) < 2 or len(places) != len(texts):
        return ()
    length_km = sum(leg.length_km for leg in legs)
    reached_km = 0.0
    waypoints = []
    for number, place in enumerate(places):
        from_km = length_km - NEAR_JUNCTION_KM if number == len(places) - 1 else reached_km
        to_km = NEAR_JUNCTION_KM if number == 0 else float("inf")
        ahead = [passing for passing in _passings(network, legs, place) if from_km <= passing[0] <= to_km]
        if not ahead:
            return ()
        reached_km, road, km = min(ahead)
        waypoints.append(waypoint_at(network, place, road, km))
    return tuple(waypoints)


def waypoint_at(network: Network, place: Place, road: str, km: float) -> Waypoint:
    away_m = round(place.point.distance(network.roads.point_at(road, km))) if place.point else 0
    return Waypoint(place.label, road, km, away_m)


def _turns_round(network: Network, before: Leg, after: Leg) -> bool:
    """Whether `after` starts back along `before`, under that road's number or another of the same pavement."""
    if before.road == after.road:
        return before.increasing != after.increasing
    step_km = min(before.length_km, after.length_km, NEAR_JUNCTION_KM)
    just_after_km = after.km_from + (step_km if after.increasing else -step_km)
    addresses = aliases(network.shares, after.road, just_after_km)
    return any(road == before.road and before.low_km <= km <= before.high_km for road, km in addresses)


def _found(snapshot: Snapshot, texts: Sequence[str]) -> list[Place]:
    places = []
    for text in texts:
        try:
            places.append(find_place(snapshot, text))
        except InputError:  # beside a route by road and km, the places may be any words
            continue
    return places


def _passings(network: Network, legs: Sequence[Leg], place: Place) -> Iterator[_Passing]:
    """Each time that the route passes the place, at the nearest of its spots that the route touches."""
    for spot in sorted(place.stop, key=place.stop.__getitem__):
        addresses = aliases(network.shares, *network.graph.address(spot))
        start_km = 0.0
        found = []
        for leg in legs:
            for road, km in addresses:
                if road == leg.road and leg.low_km - 1e-3 <= km <= leg.high_km + 1e-3:
                    found.append((start_km + abs(km - leg.km_from), road, km))
            start_km += leg.length_km
        if found:
            yield from found
            return
