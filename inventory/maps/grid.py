"""Web Mercator's grid of tiles."""

import math
from typing import NamedTuple

EXTENT = 4096  # units across a tile
BUFFER = 64  # units that lines are drawn past its edge
MAX_ZOOM = 14
# Below this zoom, bridges of one symbol that share a cell become one point. A tile is 512 pixels across.
DETAIL_ZOOM = 10
CELLS = 64


class Tile(NamedTuple):
    z: int
    x: int
    y: int

    @property
    def exists(self) -> bool:
        return self.z <= MAX_ZOOM and max(self.x, self.y) < 2**self.z

    @property
    def width_deg(self) -> float:
        return 360 / 2**self.z

    @property
    def cell_deg(self) -> float:
        return self.width_deg / CELLS

    @property
    def pixel_deg(self) -> float:
        return self.width_deg / 512

    def box(self, buffer: int = 0) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        margin = buffer / EXTENT
        west, east = (x * self.width_deg - 180 for x in (self.x - margin, self.x + 1 + margin))
        south, north = (self._latitude(y) for y in (self.y + 1 + margin, self.y - margin))
        return west, south, east, north

    def _latitude(self, y: float) -> float:
        return math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * y / 2**self.z))))
