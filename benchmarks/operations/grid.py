"""A synthetic country: a square grid of roads, with a structure every 3.75 km."""

import math
from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import Any

from shapely import LineString

BLOCK_KM = 15
PER_BLOCK = 4
LONGEST_LEG_KM = 100


class Grid:
    def __init__(self, bridges: int) -> None:
        self.bridges = bridges
        self.side = math.ceil(0.5 + math.sqrt(0.25 + bridges / (2 * PER_BLOCK)))
        self.length_km = (self.side - 1) * BLOCK_KM
        self.roads = [self.road(axis, index) for index in range(self.side) for axis in (0, 1)]

    @staticmethod
    def road(axis: int, index: int) -> str:
        return f"{('LO', 'NS')[axis]}-{index + 1:03}"

    def segments(self) -> Iterator[dict[str, Any]]:
        def corner(axis: int, index: int, block: int) -> tuple[float, float]:
            east, north = (index, block) if axis else (block, index)
            return -57 + east * BLOCK_KM / 107.5, -22 + north * BLOCK_KM / 110.7

        for axis, index, block in ((a, i, b) for a in (0, 1) for i in range(self.side) for b in range(self.side - 1)):
            line = LineString([corner(axis, index, block), corner(axis, index, block + 1)])
            start_km = block * BLOCK_KM
            yield {
                "road": self.road(axis, index),
                "km_start": start_km,
                "km_end": start_km + BLOCK_KM,
                "geometry": line,
            }

    def addresses(self) -> Iterator[tuple[str, float]]:
        places = range((self.side - 1) * PER_BLOCK)
        every = ((road, (place + 0.5) * BLOCK_KM / PER_BLOCK) for road in self.roads for place in places)
        return islice(every, self.bridges)

    def route(self, random: Random) -> str:
        """Along one road to a junction, then along the other."""

        def away(km: float) -> float:
            ends = (max(0, km - LONGEST_LEG_KM), min(self.length_km, km + LONGEST_LEG_KM))
            while abs((other := round(random.uniform(*ends), 1)) - km) < 2:
                pass
            return other

        axis, first, second = random.randrange(2), random.randrange(self.side), random.randrange(self.side)
        leave_km, join_km = second * BLOCK_KM, first * BLOCK_KM
        inbound = f"{self.road(axis, first)}:{away(leave_km):g}-{leave_km}"
        return f"{inbound};{self.road(1 - axis, second)}:{join_km}-{away(join_km):g}"
