"""Whether one leg leads on to the next."""

from collections.abc import Iterator

import shapely

from inventory.network.junctions import SAME_KM, Turn
from inventory.network.legs import Leg
from inventory.network.network import Network
from inventory.network.records import ProblemKind, RouteProblem
from inventory.network.shares import aliases

# People round their km. The road between a leg's end and the junction is scanned with the route.
NEAR_JUNCTION_KM = 0.5


def joint(network: Network, before: Leg, after: Leg) -> tuple[list[Leg], RouteProblem | None]:
    """The road driven between two legs that neither lists, and the problem if they do not meet."""
    if (before.road, before.km_to) == (after.road, after.km_from):
        return [], None
    turn = Turn(before.road, before.km_to, after.road, after.km_from)
    if network.junctions.forbids(turn):
        return [], _problem(network, "forbidden", before, after)
    ways = [
        way
        for end in aliases(network.shares, before.road, before.km_to)
        for start in aliases(network.shares, after.road, after.km_from)
        for way in _ways(network, Turn(*end, *start))
    ]
    if not ways:
        return [], _problem(network, "legs_apart", before, after)
    return [leg for leg in min(ways, key=lambda way: way[0].length_km + way[-1].length_km) if leg.length_km], None


def _ways(network: Network, turn: Turn) -> Iterator[list[Leg]]:
    junctions = network.junctions.between(turn.from_road, turn.to_road)
    within_km = NEAR_JUNCTION_KM
    if turn.from_road == turn.to_road:
        within_km = SAME_KM
        junctions = [(from_km, to_km) for from_km, to_km in junctions if from_km != to_km]
        if abs(turn.from_km - turn.to_km) <= SAME_KM:
            yield [Leg(turn.from_road, turn.from_km, turn.to_km)]
    elif (turn.from_km, turn.to_km) not in junctions:
        junctions = [*junctions, *_crossings(network, turn)]
    for from_km, to_km in junctions:
        if max(abs(from_km - turn.from_km), abs(to_km - turn.to_km)) <= within_km:
            jumps = network.junctions.jumps(turn.from_road, from_km) if turn.from_road == turn.to_road else []
            skipped = [jump for jump in jumps if jump.km_to == to_km]
            yield [Leg(turn.from_road, turn.from_km, from_km), *skipped, Leg(turn.to_road, to_km, turn.to_km)]


def _crossings(network: Network, turn: Turn) -> Iterator[tuple[float, float]]:
    """Routing never turns where lines merely cross. A carrier who lists that turn is the evidence for it."""
    first, second = (
        [s for s in network.roads.along(road, km - NEAR_JUNCTION_KM, km + NEAR_JUNCTION_KM) if s.line and not s.noded]
        for road, km in ((turn.from_road, turn.from_km), (turn.to_road, turn.to_km))
    )
    for a in first:
        for b in second:
            if a.layer == b.layer and a.drivable and b.drivable:
                for point in shapely.points(shapely.get_coordinates(shapely.intersection(a.line, b.line))):
                    if not network.junctions.forbids(Turn(a.road, a.km_of(point), b.road, b.km_of(point))):
                        yield a.km_of(point), b.km_of(point)


def _problem(network: Network, kind: ProblemKind, before: Leg, after: Leg) -> RouteProblem:
    end, start = network.roads.point_at(before.road, before.km_to), network.roads.point_at(after.road, after.km_from)
    distance_m = round(end.distance(start)) if end and start else None
    return RouteProblem(kind, before.road, before.km_to, before.km_to, after.road, after.km_from, distance_m)
