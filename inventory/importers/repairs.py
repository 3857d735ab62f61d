"""Two slips of drawing that would misplace a road's km: a line drawn there and back, and a part in the wrong row."""

from collections import defaultdict
from typing import Any

import shapely
from django.utils.translation import gettext
from shapely.ops import substring

from inventory.importers.orientation import Segment, chained
from inventory.importers.report import ImportReport
from inventory.placing import METRES_PER_DEGREE

_TOUCH = 30 / METRES_PER_DEGREE
_FAR = 500 / METRES_PER_DEGREE


def repair(rows: list[tuple[int, Segment]], report: ImportReport) -> None:
    roads = defaultdict(list)
    for row, segment in rows:
        if segment.get("geometry") is not None:
            roads[segment["road"]].append((row, segment))
            if (once := _drawn_once(segment["geometry"])) is not None:
                segment["geometry"] = once
                report.note(row, None, gettext("The line is drawn there and back. Its first half was kept."))
    for own in roads.values():
        own.sort(key=lambda entry: entry[1]["km_start"])
        segments = [segment for _, segment in own]
        for before, (row, segment), after in zip(segments, own[1:], segments[2:], strict=False):
            if _move_strays(before, segment, after, segments):
                cause = gettext(
                    "A part of the line lies far from the rest. It was given to the stretch that it continues."
                )
                report.note(row, None, cause)


def _drawn_once(line: Any) -> Any:
    if line.geom_type != "LineString" or line.length < _FAR or _tips(line)[0].distance(_tips(line)[1]) > _TOUCH:
        return None
    there, back = substring(line, 0, 0.5, normalized=True), substring(line, 0.5, 1, normalized=True)
    return there if there.hausdorff_distance(back) <= _TOUCH else None


def _move_strays(before: Segment, segment: Segment, after: Segment, road: list[Segment]) -> bool:
    """Only where one part already runs from the stretch before to the stretch after."""
    if segment["geometry"].geom_type == "LineString":
        return False
    parts = list(segment["geometry"].geoms)
    whole = next((part for part in parts if _meets(part, before["geometry"]) and _meets(part, after["geometry"])), None)
    moved = False
    for part in parts:
        home = next((other for other in road if other is not segment and _meets(part, other["geometry"])), None)
        if whole and home and part.distance(whole) > _FAR:
            home["geometry"] = chained(shapely.MultiLineString([*shapely.get_parts(home["geometry"]), part]))
            rest = [kept for kept in shapely.get_parts(segment["geometry"]) if kept != part]
            segment["geometry"], moved = chained(shapely.MultiLineString(rest)), True
    return moved


def _tips(line: Any) -> Any:
    return shapely.points(shapely.get_coordinates(line)[[0, -1]])


def _meets(one: Any, other: Any) -> bool:
    return bool(shapely.distance(_tips(one)[:, None], _tips(other)).min() <= _TOUCH)
