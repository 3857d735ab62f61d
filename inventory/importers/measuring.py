"""Km for a road layer that has none: the length along each road's lines."""

from collections import defaultdict

from pyproj import Geod

from inventory.importers.orientation import Segment, ends_of, turned
from inventory.placing import Position, distance_m

_EARTH = Geod(ellps="WGS84")
_MEETING_M = 100.0
# Consecutive km are driven as one road, so lines that do not meet must leave a gap in the km.
_LEAST_GAP_KM = 0.2


def measure(segments: list[Segment]) -> None:
    """Set each one's km, and turn its line to run with them. A road's km run the way that its first line is drawn."""
    roads = defaultdict(list)
    for segment in segments:
        roads[segment["road"]].append(segment)
    for waiting in roads.values():
        km = 0.0
        while waiting:
            for segment in _run(waiting):
                length_km = max(_EARTH.geometry_length(segment["geometry"]) / 1000, 0.002)
                segment |= {"km_start": km, "km_end": round(km + length_km, 3), "measured": True}
                km = segment["km_end"]
            km = round(km + _LEAST_GAP_KM, 3)


def _run(waiting: list[Segment]) -> list[Segment]:
    """Takes the first line out, with those that continue it at either end."""
    ends = [ends_of(segment["geometry"]) for segment in waiting]
    start, end = ends.pop(0)
    first = waiting.pop(0)
    after = _onward(waiting, ends, end)
    before = _onward(waiting, ends, start)
    for segment in before:
        segment["geometry"] = turned(segment["geometry"])
    return [*reversed(before), first, *after]


def _onward(waiting: list[Segment], ends: list[tuple[Position, Position]], here: Position) -> list[Segment]:
    """Takes out the lines that lead on from a point, each turned to run away from it."""
    found = []
    while waiting:
        gap_m, index, side = min(
            (distance_m(here, own[side]), n, side) for n, own in enumerate(ends) for side in (0, 1)
        )
        if gap_m > _MEETING_M:
            break
        segment = waiting.pop(index)
        here = ends.pop(index)[1 - side]
        if side:
            segment["geometry"] = turned(segment["geometry"])
        found.append(segment)
    return found
