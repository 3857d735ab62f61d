"""Where a change to the cadastre may alter what a route meets.

It is read from the history, which every write leaves, so no service has to say so and none can forget to. It errs on
the wide side, and whatever it cannot place touches everything.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import shapely

from inventory.addresses import MAX_KM, without_state
from inventory.models import Approval, Assignment, Change, Connection, Owner, Presumption, Restriction, Survey
from inventory.models import RoadSegment as Segment
from inventory.network.joints import NEAR_JUNCTION_KM
from inventory.network.network import Network
from inventory.network.ranges import Range, merged
from inventory.network.snapshot import Snapshot
from inventory.ownership import parts_on_record
from inventory.services.undoing.rows import instance_of

Part = tuple[str, float, float]  # a road, and its lower and higher km

_PLACED = (Approval, Assignment, Connection, Owner, Presumption, Restriction, Segment, Survey)
_MODELS: dict[str, Any] = {model._meta.model_name or "": model for model in _PLACED}
# No check reads these. An inspection that gives a new grade also leaves a change of its bridge.
_UNREAD_SUBJECTS = {"attachment", "inspection"}
_WORDS = {
    "bridge": {"code", "name", "notes", "owner", "municipality"},
    "owner": {"contact"},
    "restriction": {"reason"},
}
_EASING = {("restriction", Change.Action.DELETED), ("survey", Change.Action.CREATED)}
# Over the rounding of km, and the few metres by which a structure counts beyond a shared pavement.
_MARGIN_KM = 0.1
# Lines bear on each other's junctions, shared pavements and stray structures from at most 500 m.
_NEIGHBOUR_M = 1000.0


@dataclass
class Touched:
    """A route is touched if it met one of `bridges`, or if one of its own legs overlaps `ranges`."""

    everything: bool = False
    bridges: set[int] = field(default_factory=set)
    ranges: dict[str, list[Range]] = field(default_factory=dict)  # by road, without its state
    roads_changed: bool = False  # then any area may have gained a road


class _UnplacedError(Exception):
    """A change whose place is not known."""


def bears_on_verdicts(change: Change) -> bool:
    if change.subject in _UNREAD_SUBJECTS:
        return False
    return change.action != Change.Action.UPDATED or not change.diff.keys() <= _WORDS.get(change.subject, set())


def only_eases(change: Change) -> bool:
    """Whether it can stop no vehicle. A better grade can: it ends the rulings that were signed for the old one."""
    return (change.subject, change.action) in _EASING


def touched_by(changes: Sequence[Change], snapshot: Snapshot) -> Touched:
    """`snapshot` is no older than the changes."""
    bridges = {change.bridge_id for change in changes if change.bridge_id}
    try:
        rows = list(_rows_before_and_now(changes))
        bridges |= {row.bridge_id for row in rows if isinstance(row, Restriction) and row.bridge_id}
        parts = [part for row in rows for part in _parts_of(row)]
        parts += _parts_owned_by({row.name for row in rows if isinstance(row, Owner)})
        parts += _neighbours(snapshot.network, [row for row in rows if isinstance(row, Segment)])
    except _UnplacedError:
        return Touched(everything=True)

    labels = snapshot.network.roads.labels
    parts = [(label, low_km, high_km) for road, low_km, high_km in parts for label in {road, *labels(road)}]
    parts = _with_shared_pavements(snapshot.network, parts)
    # A presumption or an owner is part of a structure's record, which the routes beneath it read too.
    bridges |= {site.bridge_id for part in parts for site in snapshot.sites_along(*part)}
    if bridges:
        parts += [
            (road, site.low_km, site.high_km)
            for road, sites in snapshot.sites.items()
            for site in sites
            if site.bridge_id in bridges
        ]
    ranges = defaultdict(list)
    for road, low_km, high_km in _seen_from(snapshot.network, parts):
        ranges[without_state(road)].append((low_km, high_km))
    roads_changed = any(isinstance(row, Segment) for row in rows)
    return Touched(False, bridges, {road: merged(found) for road, found in ranges.items()}, roads_changed)


def _rows_before_and_now(changes: Iterable[Change]) -> Iterator[Any]:
    """Of all but bridges. A state in between is the earlier one of a later change, which is followed in its turn."""
    by_subject = defaultdict(list)
    for change in changes:
        if change.subject not in {"bridge", *_UNREAD_SUBJECTS}:
            by_subject[change.subject].append(change)
    for subject, of_subject in by_subject.items():
        if subject not in _MODELS:
            raise _UnplacedError
        model = _MODELS[subject]
        standing = model.objects.in_bulk([change.subject_id for change in of_subject])
        yield from standing.values()
        for change in of_subject:
            is_revocation = change.diff.keys() == {"revoked_on"} and change.subject_id in standing
            if change.replaced:
                yield instance_of(model, change.replaced)
            elif change.action != Change.Action.CREATED and not is_revocation:
                raise _UnplacedError


def _parts_of(row: Any) -> list[Part]:
    if isinstance(row, Owner) or (isinstance(row, Restriction) and row.bridge_id):
        return []
    if isinstance(row, Segment):
        # A road's ends decide which routes can be followed, and its states which addresses are in doubt.
        return [_whole(without_state(row.road))]
    if isinstance(row, Connection):
        return [_whole(row.from_road), _whole(row.to_road)]
    if isinstance(row, Approval | Presumption) and row.stretches:
        return [(road, low_km, high_km) for road, low_km, high_km in row.stretches]
    if not row.road:
        raise _UnplacedError
    if row.km_from is None or row.km_to is None:
        return [_whole(row.road)]
    return [(row.road, min(row.km_from, row.km_to), max(row.km_from, row.km_to))]


def _whole(road: str) -> Part:
    return road, 0.0, MAX_KM


def _parts_owned_by(names: set[str]) -> list[Part]:
    if not names:
        return []
    return [(road, part.low_km, part.high_km) for road, part in parts_on_record() if part.owner in names]


def _neighbours(network: Network, segments: Sequence[Segment]) -> list[Part]:
    """The roads that are drawn near these segments."""
    roads = network.roads
    lines = [segment.geometry for segment in segments if segment.geometry is not None]
    if not lines:
        return []
    west, south, east, north = shapely.total_bounds(lines)
    first_west, first_south, last_east, last_north = roads.bounds
    # The plane is centred on the network's bounds, so moving those may move any km by a metre.
    if west <= first_west or south <= first_south or east >= last_east or north >= last_north:
        raise _UnplacedError
    _, near = roads.tree.query(shapely.transform(lines, roads.to_plane), "dwithin", _NEIGHBOUR_M)
    return [_whole(road) for road in {roads.stretches[index].road for index in near}]


def _seen_from(network: Network, parts: Sequence[Part]) -> list[Part]:
    """Where a leg must lie for its scan to read one of these parts: the steps of `scan`, taken backwards."""
    driven = _with_shared_pavements(network, parts)
    # Between two legs a vehicle drives to the junction, or across a gap in the km, and neither leg lists that.
    leg_ends = [(road, low_km - NEAR_JUNCTION_KM, high_km + NEAR_JUNCTION_KM) for road, low_km, high_km in driven]
    for road, low_km, high_km in driven:
        jumps = [sorted(ends) for ends in network.junctions.between(road, road) if ends[0] != ends[1]]
        leg_ends += [(road, km, km) for ends in jumps if ends[0] <= high_km and low_km <= ends[1] for km in ends]
    return _with_shared_pavements(network, leg_ends)


def _with_shared_pavements(network: Network, parts: Iterable[Part]) -> list[Part]:
    """The parts with a margin, and the same ground under each of its other road numbers."""
    by_road = defaultdict(list)
    for road, low_km, high_km in parts:
        by_road[road].append((low_km - _MARGIN_KM, high_km + _MARGIN_KM))
    found = []
    for road, ranges in by_road.items():
        for low_km, high_km in merged(ranges):
            found.append((road, low_km, high_km))
            for share in network.shares.get(road, ()):
                first_km, last_km = max(low_km, share.low_km), min(high_km, share.high_km)
                if first_km <= last_km:
                    ends_km = (share.other_km(first_km), share.other_km(last_km))
                    found.append((share.other.road, min(ends_km) - _MARGIN_KM, max(ends_km) + _MARGIN_KM))
    return found
