"""What keeps the network from being one whole: islands, gaps, and places where the drawing is in doubt."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from django.utils.translation import gettext, gettext_noop

from inventory.network.coverage import leg_problems
from inventory.network.islands import Gap, nearest_gap
from inventory.network.joints import NEAR_JUNCTION_KM
from inventory.network.junctions import GAP_M, TOUCH_M, consecutive, drawn_apart_m
from inventory.network.legs import Leg
from inventory.network.network import Network
from inventory.network.snapshot import Snapshot

_CAUSES = {
    "planned": gettext_noop("The road that leads off it is only planned."),
    "gap": gettext_noop("It has no junction with another road on record."),
    "undrawn": gettext_noop("It has no line on the map."),
}


@dataclass(frozen=True)
class Island:
    """Roads that no route reaches from the rest. `gap` is the shortest way off them."""

    length_km: float
    roads: list[str]
    cause: str
    gap: Gap | None

    @property
    def explanation(self) -> str:
        return gettext(_CAUSES[self.cause])


@dataclass(frozen=True)
class LostShare:
    road: str
    km_from: float
    km_to: float
    host: str


@dataclass(frozen=True)
class NetworkReport:
    """Lengths count a shared pavement once."""

    drivable_km: float
    connected_km: float
    planned_km: float
    islands: list[Island]
    km_gaps: list[Gap]
    drawn_apart: list[Gap]
    unjoined_crossings: list[Gap]
    lost_shares: list[LostShare]

    @property
    def connected_percent(self) -> float:
        return 100 * self.connected_km / self.drivable_km if self.drivable_km else 0.0


def network_report(snapshot: Snapshot) -> NetworkReport:
    # benchmarks.caches: keeping it saves 11 s a page on 130,000 km.
    if (report := snapshot.memo.get(NetworkReport)) is None:
        network, graph = snapshot.network, snapshot.network.graph
        lengths_km = np.bincount(graph.component, graph.length_km * ~graph.echo, minlength=1)
        jumps = [(a, b, drawn_apart_m(a, b)) for a, b in consecutive(network.roads)]
        report = snapshot.memo[NetworkReport] = NetworkReport(
            drivable_km=round(float(lengths_km.sum()), 1),
            connected_km=round(float(lengths_km[0]), 1),
            planned_km=round(sum(s.km_end - s.km_start for s in network.roads.stretches if not s.drivable), 1),
            islands=list(_islands(network, lengths_km)),
            km_gaps=list(_km_gaps(network)),
            drawn_apart=[Gap(a.stretch.road, a.km, b.stretch.road, b.km, round(m)) for a, b, m in jumps if m > GAP_M],
            unjoined_crossings=list(_unjoined_crossings(network)),
            lost_shares=list(_lost_shares(snapshot)),
        )
    return report


def _islands(network: Network, lengths_km: np.ndarray) -> Iterator[Island]:
    planned = shapely.STRtree([stretch.line for stretch in network.roads.stretches if not stretch.drivable])
    for island, members in enumerate(network.graph.islands):
        if island and members:
            lines = [stretch.line for stretch in members if stretch.line is not None]
            cause = "undrawn" if not lines else "planned" if planned.query(lines, "dwithin", TOUCH_M).size else "gap"
            names = sorted({stretch.name or stretch.road if stretch.noded else stretch.road for stretch in members})
            way_off = nearest_gap(network, island)
            yield Island(round(float(lengths_km[island]), 1), names, cause, way_off[0] if way_off else None)


def _km_gaps(network: Network) -> Iterator[Gap]:
    roads = network.roads
    for road in sorted(roads.by_road):
        for (_, from_km), (to_km, _) in pairwise(roads.extent(road)):
            if (from_km, to_km) not in network.junctions.between(road, road):
                end, start = roads.point_at(road, from_km), roads.point_at(road, to_km)
                yield Gap(road, from_km, road, to_km, round(end.distance(start)) if end and start else None)


def _unjoined_crossings(network: Network) -> Iterator[Gap]:
    for a, b in network.roads.neighbours(0.0):
        if a.road != b.road and a.layer == b.layer and a.line.crosses(b.line):
            point = shapely.Point(shapely.get_coordinates(a.line.intersection(b.line))[0])
            gap = Gap(a.road, a.km_of(point), b.road, b.km_of(point), 0)
            joined = any(
                abs(km - gap.from_km) <= NEAR_JUNCTION_KM for km, _ in network.junctions.between(a.road, b.road)
            )
            if not joined and not any(share.own is a and share.other is b for share in network.shares.get(a.road, ())):
                yield gap


def _lost_shares(snapshot: Snapshot) -> Iterator[LostShare]:
    for road, stretches in sorted(snapshot.network.roads.by_road.items()):
        if any(stretch.host for stretch in stretches):
            for problem in leg_problems(snapshot, Leg(road, stretches[0].km_start, max(s.km_end for s in stretches))):
                if problem.kind == "shared_unknown":
                    yield LostShare(road, problem.km_from, problem.km_to, problem.other_road)
