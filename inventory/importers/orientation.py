"""Turning road lines so that they run with their km. Files draw them either way, and in pieces."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import Any

import shapely

from inventory.placing import Position, distance_m

AS_DRAWN_M = 30.0  # what turning a line must gain
MAX_PARTS = 200
Segment = dict[str, Any]


def chained(line: Any) -> Any:
    """One line if its parts meet; else its parts end to end, starting nearest to where it was drawn from."""
    parts = [part for part in shapely.get_parts(line) if part.length > 0]
    if len(parts) > 1:
        drawn_from = ends_of(parts[0])[0]
        parts = list(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(parts))))
        if len(parts) <= MAX_PARTS:
            starts = [(index, turn) for index in range(len(parts)) for turn in (False, True)]
            parts = min((_chain(parts, *start) for start in starts[:40]), key=lambda chain: round(chain[0]))[1]
        first, last = ends_of(parts[0])[0], ends_of(parts[-1])[1]
        if distance_m(drawn_from, last) < distance_m(drawn_from, first):
            parts = [part.reverse() for part in reversed(parts)]
    return shapely.MultiLineString(parts) if len(parts) > 1 else parts[0] if parts else None


def _chain(parts: list[Any], first: int, turn: bool) -> tuple[float, list[Any]]:
    chain, jumps_m = [parts[first].reverse() if turn else parts[first]], 0.0
    rest = {index: ends_of(part) for index, part in enumerate(parts) if index != first}
    while rest:
        here = ends_of(chain[-1])[1]
        gap_m, index, end = min(
            (distance_m(here, ends[end]), index, end) for index, ends in rest.items() for end in (0, 1)
        )
        del rest[index]
        chain.append(parts[index].reverse() if end else parts[index])
        jumps_m += gap_m
    return jumps_m, chain


def ends_of(line: Any) -> tuple[Position, Position]:
    first, last = shapely.get_coordinates(line)[[0, -1]].tolist()
    return tuple(first), tuple(last)


def turned(line: Any) -> Any:
    if line.geom_type == "LineString":
        return line.reverse()
    return shapely.MultiLineString([part.reverse() for part in reversed(line.geoms)])


def orient(segments: list[Segment]) -> None:
    """Choose each line's direction so that, along each road, the gaps from one's end to the next's start are least."""
    roads = defaultdict(list)
    for segment in segments:
        if segment.get("geometry") is not None:
            roads[segment["road"]].append(segment)
    for road, own in roads.items():
        own.sort(key=lambda segment: (segment["km_start"], segment["km_end"]))
        ends = [ends_of(segment["geometry"]) for segment in own]
        start_m = _from_parent_m(road, own[0], ends[0], roads)
        # For the last line as drawn and as turned: the least cost so far, and which lines that turns.
        best = [(start_m[0], [False]), (start_m[1] + AS_DRAWN_M, [True])]
        for (previous, segment), (before, now) in zip(pairwise(own), pairwise(ends), strict=True):
            # Two carriageways of one stretch lie side by side, not end to end.
            beside = segment["km_start"] < (previous["km_start"] + previous["km_end"]) / 2
            best = [
                min(
                    (
                        cost
                        + turn * AS_DRAWN_M
                        + distance_m(before[turns[-1] if beside else not turns[-1]], now[turn]),
                        [*turns, turn],
                    )
                    for cost, turns in best
                )
                for turn in (False, True)
            ]
        for segment, turn in zip(own, min(best)[1], strict=True):
            if turn:
                segment["geometry"] = turned(segment["geometry"])


def _from_parent_m(
    road: str, first: Segment, ends: tuple[Position, Position], roads: dict[str, list[Segment]]
) -> list[float]:
    """São Paulo's spur SPA-291/055 has its km 0 on SP-055."""
    match = re.fullmatch(r"SPA-\d+/(\d+)", road)
    parent = roads.get(f"SP-{match[1]}") if match and first["km_start"] == 0 else None
    if not parent:
        return [0.0, 0.0]
    lines = [segment["geometry"] for segment in parent]
    return [min(500.0, float(shapely.distance(lines, shapely.Point(end)).min()) * 1e5) for end in ends]
