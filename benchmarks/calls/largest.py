"""The largest synthetic inputs that the stated limits allow."""

import math
from typing import Any

from analysis.vehicle import MAX_AXLES
from benchmarks.operations.grid import BLOCK_KM, Grid
from inventory.network.chosen_area import MAX_POLYGON_CHARACTERS
from inventory.network.legs import MAX_LEGS
from inventory.network.scan import MAX_PASSAGES, MAX_ROUTE_KM
from inventory.network.tracks import MAX_TRACK_POINTS
from permits.office.services.fleet_files import MAX_VEHICLES
from permits.routing.services.planner import MAX_VIA_POINTS

GRID = Grid(MAX_PASSAGES)
UNITS = [{"plate": plate} for plate in ("TST1D23", "TST4G56")]
LONGEST_VEHICLE: dict[str, Any] = {
    "axle_loads_t": [6, 8.5, 8.5] + [7] * (MAX_AXLES - 3),
    "spacings_m": [3.6, 1.35, 5] + [1.5] * (MAX_AXLES - 4),
    "length_m": 160,
    "width_m": 3,
    "height_m": 4.4,
    "cargo": "indivisible",
}


def longest_route() -> str:
    """To and fro over the grid from west to east, then from south to north, so that few structures are met twice."""
    legs = []
    last = GRID.side - 1
    for axis, indexes in ((0, range(GRID.side)), (1, range(last, -1, -1))):
        # The second sweep starts in the corner where the first ends.
        km = GRID.length_km * axis
        for index in indexes:
            legs.append((GRID.road(axis, index), km, GRID.length_km - km))
            km = GRID.length_km - km
            if index != indexes[-1]:
                edge = GRID.road(1 - axis, km // BLOCK_KM)
                legs.append((edge, index * BLOCK_KM, (index + indexes.step) * BLOCK_KM))
    while sum(abs(km_to - km_from) for _road, km_from, km_to in legs) > MAX_ROUTE_KM:
        legs.pop()
    return ";".join(f"{road}:{km_from}-{km_to}" for road, km_from, km_to in legs)


def shuttle() -> str:
    """The most legs, each over the same two structures."""
    return ";".join(["LO-002:0-7.5;LO-002:7.5-0"] * (MAX_LEGS // 2))


def places() -> list[str]:
    """An origin, the most via points and a destination, on opposite sides of the grid in turn."""
    return [f"{GRID.road(0, index)}:{(1, GRID.length_km - 1)[index % 2]}" for index in range(MAX_VIA_POINTS + 2)]


def track() -> dict[str, Any]:
    """The most points, along the whole of one road."""
    east_deg = GRID.length_km / 107.5
    points = [[round(-57 + east_deg * n / MAX_TRACK_POINTS, 6), -22] for n in range(MAX_TRACK_POINTS)]
    return {"type": "LineString", "coordinates": points}


def polygon() -> str:
    """A star over the grid, with as many corners as its text can hold."""
    count = MAX_POLYGON_CHARACTERS // len("-20.500,-55.500;")
    corners = [(2 * math.pi * n / count, (1.4, 0.2)[n % 2]) for n in range(count)]
    return ";".join(f"{-20.5 + r * math.sin(angle):.3f},{-55.5 + r * math.cos(angle):.3f}" for angle, r in corners)


def fleet_file() -> bytes:
    rows = [f"Truck {n},rt-74-25,AAA{n:04}+BBB{n:04}+CCC{n:04}+DDD{n:04}" for n in range(MAX_VEHICLES)]
    return "\n".join(["name,model,plates", *rows]).encode()
