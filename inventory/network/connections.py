"""Adding and forbidding connections."""

from collections.abc import Mapping
from typing import Any

from analysis import InputError
from inventory.addresses import parse_km, road_name
from inventory.history import Author, editing
from inventory.models import Connection
from inventory.network.joints import joint
from inventory.network.junctions import Turn
from inventory.network.legs import Leg, km_text
from inventory.network.places import at_km
from inventory.network.records import BRIDGED_GAP_M
from inventory.network.scan import known_road
from inventory.network.snapshot import Snapshot, current
from inventory.services.rows import delete_row, save_row
from inventory.signals import Event, Notice

# An added connection is driven unchecked, so it may only close a gap in the drawing.
MAX_GAP_M = 5_000


def save_connection(*, values: Mapping[str, Any], author: Author) -> Connection:
    author.require_staff()
    snapshot = current()
    with editing(author, network=True) as notices:
        row = save_row(Connection(), values, lambda row: _check(row, snapshot), author)
        notices += _notices(row)
        return row


def delete_connection(row: Connection, *, author: Author) -> None:
    with editing(author, network=True) as notices:
        notices += _notices(row)
        delete_row(row, author)


def _notices(row: Connection) -> list[Notice]:
    return [Notice(frozenset({Event.ROAD_CHANGED}), road=road) for road in {row.from_road, row.to_road}]


def _check(row: Connection, snapshot: Snapshot) -> None:
    row.from_road, row.to_road = (known_road(snapshot, road_name(road)) for road in (row.from_road, row.to_road))
    row.from_km, row.to_km = parse_km(row.from_km), parse_km(row.to_km)
    ends = [(row.from_road, row.from_km), (row.to_road, row.to_km)]
    for road, km in ends:
        at_km(snapshot, road, km)
    names = {"one": f"{row.from_road} km {km_text(row.from_km)}", "other": f"{row.to_road} km {km_text(row.to_km)}"}
    if ends[0] == ends[1]:
        raise InputError("A connection joins two different places. To close a road, record a restriction.")
    if row.kind == Connection.Kind.FORBIDDEN:
        _, problem = joint(snapshot.network, *(Leg(road, km, km) for road, km in ends))
        could_be_bridged = problem and problem.distance_m and problem.distance_m <= BRIDGED_GAP_M
        if problem and problem.kind == "legs_apart" and not could_be_bridged:
            raise InputError("There is no junction to forbid between {one} and {other}.", **names)
        return
    start, end = (snapshot.network.roads.point_at(road, km) for road, km in ends)
    if start and end and start.distance(end) > MAX_GAP_M:
        raise InputError(
            "{one} and {other} are more than {km} km apart. Import the road between them instead.",
            km=MAX_GAP_M // 1000,
            **names,
        )
    if snapshot.network.junctions.skips_road(Turn(*ends[0], *ends[1])):
        raise InputError("The road itself runs between {one} and {other}, and its structures must be checked.", **names)
