"""What the roads of an area meet in either direction, by the same reading of km as a route's scan."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from inventory.models import Connection
from inventory.network.coverage import leg_problems
from inventory.network.legs import Leg
from inventory.network.ranges import Range, uncovered
from inventory.network.records import AreaLeg, RestrictedStretch, RouteCrossing, RouteProblem, RouteScan
from inventory.network.scan import SiteOnLeg, passages, restricted_stretches
from inventory.network.snapshot import Snapshot


def scan_area(snapshot: Snapshot, ranges: Mapping[str, Sequence[Range]]) -> tuple[AreaLeg, ...]:
    """`ranges` are the drivable km of each road. The legs come in order of road and km."""
    legs = [
        piece
        for road in sorted(ranges)
        for low_km, high_km in ranges[road]
        for piece in _by_carriageway(snapshot, Leg(road, low_km, high_km))
    ]
    met = [list(_sites(snapshot, leg)) for leg, _is_dual in legs]
    # In one read, rather than one for each leg.
    snapshot.records(passage.site.bridge_id for found in met for passage in found)
    turns = list(_forbidden_turns(snapshot))
    return tuple(
        _scan_leg(snapshot, leg, is_dual, found, turns) for (leg, is_dual), found in zip(legs, met, strict=True)
    )


def _by_carriageway(snapshot: Snapshot, leg: Leg) -> list[tuple[Leg, bool]]:
    """The leg's parts, and whether each is a dual carriageway."""
    dual = [(part.low_km, part.high_km) for part in snapshot.ownership.dual_carriageways(leg)]
    single = uncovered(leg.low_km, leg.high_km, dual)
    return [(Leg(leg.road, *part), part in dual) for part in sorted([*dual, *single])]


def _ways(snapshot: Snapshot, leg: Leg) -> Iterator[tuple[Leg, float | None]]:
    """The leg in each direction that it allows, and each gap in the km that its ends jump, with the km of that end."""
    network = snapshot.network
    stretches = network.roads.along(leg.road, leg.low_km, leg.high_km)
    for way in (leg, leg.reversed()):
        if any(stretch.allows(way.increasing) for stretch in stretches):
            yield way, None
            for jump in network.junctions.jumps(way.road, way.km_to):
                yield jump, way.km_to


def _sites(snapshot: Snapshot, leg: Leg) -> Iterator[SiteOnLeg]:
    for way, at_km in _ways(snapshot, leg):
        for passage in passages(snapshot, way):
            yield passage if at_km is None else passage._replace(km=at_km, km_in=at_km, km_out=at_km)


def _restrictions(snapshot: Snapshot, leg: Leg) -> Iterator[RestrictedStretch]:
    for way, at_km in _ways(snapshot, leg):
        for stretch in restricted_stretches(snapshot, way):
            low_km, high_km = sorted((stretch.km_from, stretch.km_to)) if at_km is None else (at_km, at_km)
            yield replace(stretch, km_from=low_km, km_to=high_km, increasing=None)


def _forbidden_turns(snapshot: Snapshot) -> Iterator[RouteProblem]:
    for row in Connection.objects.filter(kind=Connection.Kind.FORBIDDEN):
        ends = [(row.from_road, row.from_km), (row.to_road, row.to_km)]
        for (road, km), other in [ends, ends[::-1]] if row.both_ways else [ends]:
            for label in snapshot.network.roads.labels(road):
                yield RouteProblem("forbidden", label, km, km, *other)


def _scan_leg(
    snapshot: Snapshot, leg: Leg, is_dual: bool, met: Sequence[SiteOnLeg], turns: Sequence[RouteProblem]
) -> AreaLeg:
    records = snapshot.records(passage.site.bridge_id for passage in met)
    crossings: dict[object, tuple[RouteCrossing, Range]] = {}
    for km, km_in, km_out, site, increasing in met:
        if bridge := records.get(site.bridge_id):
            # Only a restriction makes the two directions differ.
            direction = increasing if bridge.restrictions else None
            tenure = snapshot.ownership.at(site.address)
            crossing = RouteCrossing(bridge, site.address.relation, 0, leg.road, km, direction, 0, site.address, tenure)
            occupied = (min(km_in, km_out), max(km_in, km_out))
            crossings.setdefault((site.bridge_id, site.address, direction, occupied), (crossing, occupied))

    # A one-way road is covered in the direction that it allows.
    problems = [problem for problem in leg_problems(snapshot, leg) if problem.kind != "wrong_way"]
    problems += [turn for turn in turns if turn.road == leg.road and leg.low_km <= turn.km_from <= leg.high_km]
    scan = RouteScan(
        legs=(leg,),
        crossings=tuple(crossing for crossing, _occupied in crossings.values()),
        restrictions=tuple(dict.fromkeys(_restrictions(snapshot, leg))),
        problems=tuple(problems),
        dual_carriageways=(leg,) if is_dual else (),
        owners=tuple(snapshot.ownership.along(leg)),
    )
    return AreaLeg(scan, tuple(occupied for _crossing, occupied in crossings.values()))
