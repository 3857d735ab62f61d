"""The gaps in the drawing that keep one part of the network from the rest."""

from dataclasses import dataclass

import shapely

from inventory.network.network import Network
from inventory.network.stretches import Stretch


@dataclass(frozen=True)
class Gap:
    """Two places that are not joined, or that are joined although they are drawn apart."""

    from_road: str
    from_km: float
    to_road: str
    to_km: float
    distance_m: int | None

    def reversed(self) -> "Gap":
        return Gap(self.to_road, self.to_km, self.from_road, self.from_km, self.distance_m)


def gaps_between(network: Network, one: int, other: int) -> list[Gap] | None:
    """The gaps to cross from one island to another, in travel order. None if an island has no road near it."""
    outward: list[Gap] = []
    inward: list[Gap] = []
    while one != other:
        if not (way_off := nearest_gap(network, max(one, other))):
            return None
        gap, larger = way_off
        if one > other:
            outward.append(gap)
            one = larger
        else:
            inward.insert(0, gap.reversed())
            other = larger
    return outward + inward


def nearest_gap(network: Network, island: int) -> tuple[Gap, int] | None:
    """With the island that it leads to. That is a larger one, so closing every island's gap would join them all."""
    roads = network.roads
    island_of = network.graph.island_of
    drawn: list[Stretch] = [stretch for stretch in network.graph.islands[island] if stretch.line is not None]
    for within_m in (100, 1_000, 10_000, 100_000) if drawn else ():
        found = roads.tree.query([stretch.line for stretch in drawn], "dwithin", within_m).T.tolist()
        pairs = [(drawn[i], roads.stretches[j]) for i, j in found if island_of[roads.stretches[j]] < island]
        if pairs:
            own, other = min(pairs, key=lambda pair: pair[0].line.distance(pair[1].line))
            here, there = shapely.points(shapely.get_coordinates(shapely.shortest_line(own.line, other.line)))
            gap = Gap(own.road, own.km_of(here), other.road, other.km_of(there), round(here.distance(there)))
            return gap, island_of[other]
    return None
