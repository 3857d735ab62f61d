"""A trip between places, cut into the sections that the drawn roads join. Small gaps lie between them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from analysis import InputError
from inventory.network.graph import Spot
from inventory.network.islands import Gap, gaps_between
from inventory.network.joints import joint
from inventory.network.legs import Leg, km_text
from inventory.network.network import Network
from inventory.network.places import Place, stop_at
from inventory.network.records import BRIDGED_GAP_M
from inventory.network.search import Stop, shortest

Section = list[Stop]


def sections_of(network: Network, places: Sequence[Place], weights: np.ndarray) -> tuple[list[Spot], list[Section]]:
    """The one spot that each place is taken to be, and the sections. Raises InputError where no road joins two.

    A place is one spot from here on: a ban must not move it to the overpass, or to the road next door.
    """
    graph = network.graph
    if path := shortest(graph, [place.stop for place in places], weights=weights):
        return list(path.spots), [[stop_at(network, *graph.address(spot)) for spot in path.spots]]

    # Each on the largest island that it may mean.
    spots = [min(place.stop, key=lambda spot: (graph.component[spot.edge], place.stop[spot])) for place in places]
    sections = [[stop_at(network, *graph.address(spots[0]))]]
    for (start, start_spot), (end, end_spot) in pairwise(zip(places, spots, strict=True)):
        gaps = gaps_between(network, *(int(graph.component[spot.edge]) for spot in (start_spot, end_spot)))
        for gap in gaps or ():
            if not _can_bridge(network, gap):
                raise no_road(start, end, gap)
            sections[-1].append(stop_at(network, gap.from_road, gap.from_km))
            sections.append([stop_at(network, gap.to_road, gap.to_km)])
        sections[-1].append(stop_at(network, *graph.address(end_spot)))
        paths = [shortest(graph, section) for section in sections]
        if not all(paths):
            raise no_road(start, end)
        # With no road driven on one side of a gap, the route's legs would not show it.
        if gaps and not all(any(leg.length_km for leg, _ in path.pieces) for path in paths if path):
            raise no_road(start, end, gaps[0])
    return spots, sections


def _can_bridge(network: Network, gap: Gap) -> bool:
    """Only if the route's own check will flag it. OpenStreetMap's ways are apart because no road joins them."""
    before, after = Leg(gap.from_road, gap.from_km, gap.from_km), Leg(gap.to_road, gap.to_km, gap.to_km)
    _, problem = joint(network, before, after)
    is_noded = any(stretch.noded for leg in (before, after) for stretch in network.roads.by_road[leg.road])
    return bool(problem and problem.kind == "legs_apart") and not is_noded and (gap.distance_m or 0) <= BRIDGED_GAP_M


def no_road(start: Place, end: Place, gap: Gap | None = None) -> InputError:
    ends = {"origin": start.label, "destination": end.label}
    if gap is None:
        return InputError("No road on record leads from {origin} to {destination}.", **ends)
    return InputError(
        "No road on record leads from {origin} to {destination}: {one} and {other} are drawn {distance} m apart and not"
        " joined. If a road joins them, staff can add that connection under Road network, or import the road.",
        one=f"{gap.from_road} km {km_text(gap.from_km)}",
        other=f"{gap.to_road} km {km_text(gap.to_km)}",
        distance=gap.distance_m,
        **ends,
    )
