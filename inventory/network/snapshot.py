"""The cadastre as one process remembers it. Each use costs one query, which tells whether anything has changed."""

import sys
import threading
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from typing import Any, NamedTuple

import shapely
from django.db.models import Q

from inventory import models, selectors
from inventory.choices import Relation
from inventory.network.network import Network
from inventory.network.owners import Ownership
from inventory.network.ranges import HAIR_KM, Range, merged
from inventory.records import BridgeRecord, CrossingRecord, RestrictionRecord
from inventory.revision import revisions

# A structure with no address on the network counts on the nearest road, and on any other about as near.
STRAY_WITHIN_M = 100.0
_AS_NEAR_M = 10.0
# A snapshot that has lasted this many reads will be asked for most of its records, and a block costs less a record.
_LAZY_READS, _BLOCK, _MOST_BLOCKS = 50, 512, 16
# A record takes about 2 kB. Of a larger cadastre, only those read lately are held.
MOST_RECORDS = 10_000
_ADDRESS = ("road", "km", "km_end", "relation", "direction", "clearance_m")


class Site(NamedTuple):
    """The km that a structure occupies on one road."""

    low_km: float
    high_km: float
    bridge_id: int
    address: CrossingRecord

    @property
    def km(self) -> float:
        return round((self.low_km + self.high_km) / 2, 3) if self.address.km is None else self.address.km


class Snapshot:
    """Structures, restrictions and surveys, each filed under every road that its address may mean."""

    def __init__(self, network: Network, revision: tuple[int, int]) -> None:
        self.network = network
        self.revision = revision
        self.sites: dict[str, list[Site]] = defaultdict(list)
        self.restrictions: dict[str, list[RestrictionRecord]] = defaultdict(list)
        self.surveyed: dict[str, list[Range]] = {}
        self.ownership = Ownership(network)
        # For whatever else holds only as long as this does. Another thread may empty it at any moment.
        self.memo: dict[object, Any] = {}
        self._records: dict[int, BridgeRecord] = {}
        self._reads = 0
        structures, addressed = self._file_structures()
        self.is_large = len(structures) > MOST_RECORDS
        self._file_strays(structures - addressed)
        # For each road's sites in order: where each starts, and the furthest km that any up to it reaches.
        self._bounds_km: dict[str, tuple[list[float], list[float]]] = {}
        for road, sites in self.sites.items():
            sites.sort(key=lambda site: site.low_km)
            self._bounds_km[road] = [s.low_km for s in sites], list(accumulate((s.high_km for s in sites), max))
        self._file_restrictions()
        for road, ranges in selectors.surveyed_ranges().items():
            labels = self._labels(road)
            # A survey that names no state cannot vouch for the same km in several.
            for label in labels if len(labels) == 1 else [road]:
                self.surveyed[label] = merged([*self.surveyed.get(label, []), *ranges])

    def sites_along(self, road: str, low_km: float, high_km: float) -> list[Site]:
        low_km, high_km = low_km - HAIR_KM, high_km + HAIR_KM
        sites, (lows_km, reached_km) = self.sites.get(road, []), self._bounds_km.get(road, ([], []))
        near = sites[bisect_left(reached_km, low_km) : bisect_right(lows_km, high_km)]
        return [site for site in near if site.high_km >= low_km]

    def records(self, bridge_ids: Iterable[int]) -> dict[int, BridgeRecord]:
        """A mapping that holds at least these, unless one has just been deleted."""
        held = self._records
        wanted = set(bridge_ids)
        missing = {pk for pk in wanted if pk not in held}
        if not missing:
            return held
        if len(held) + len(missing) > MOST_RECORDS:
            # A new mapping, since another thread may be reading the old one.
            held = self._records = {pk: held[pk] for pk in wanted - missing}

        self._reads += 1
        starts = {pk - pk % _BLOCK for pk in missing}
        in_blocks = not self.is_large and self._reads > _LAZY_READS and len(starts) <= _MOST_BLOCKS
        for ids in [range(start, start + _BLOCK) for start in starts] if in_blocks else [missing]:
            for pk, record in selectors.bridge_records(ids).items():
                held.setdefault(pk, record)
        return held

    def _labels(self, road: str) -> list[str]:
        return self.network.roads.labels(road) or [road]

    def _file_structures(self) -> tuple[set[int], set[int]]:
        """Returns every structure, and those that have an address on a known road."""
        every, addressed = set(), set()
        rows = models.Crossing.objects.order_by().values_list("bridge_id", "km_min", "km_max", *_ADDRESS)
        for bridge_id, low_km, high_km, road, km, km_end, relation, direction, clearance_m in rows.iterator():
            every.add(bridge_id)
            if road:
                # The database gives every row its own copy of the same few words.
                road, relation, direction = map(sys.intern, (road, relation, direction))
                address = CrossingRecord(road, km, km_end, relation, direction, clearance_m)
                site = Site(low_km, high_km, bridge_id, address)
                for label in self._labels(road):
                    self.sites[label].append(site)
                    if label in self.network.roads.by_road:
                        addressed.add(bridge_id)
        return every, addressed

    def _file_strays(self, strays: set[int]) -> None:
        if not strays:
            return
        roads = self.network.roads
        placed = models.Crossing.objects.filter(~Q(bridge__geometry=None), position=0)
        rows = placed.values_list(
            "bridge_id", "bridge__geometry", "bridge__length_m", "road", "relation", "clearance_m"
        )
        for bridge_id, position, length_m, road, relation, clearance_m in rows:
            if bridge_id not in strays:
                continue
            point = shapely.transform(position, roads.to_plane)
            near = roads.near(point, STRAY_WITHIN_M)
            on = {s.road: s for distance_m, s in reversed(near) if distance_m <= near[0][0] + _AS_NEAR_M}
            # Its recorded relation is to some other road, or to one of these that we cannot name.
            address = CrossingRecord(
                relation=relation if len(on) == 1 and not road else Relation.UNKNOWN.value, clearance_m=clearance_m
            )
            half_km = (length_m or 0) / 2000 if address.may_carry else 0
            for label, stretch in on.items():
                km = stretch.km_of(point)
                self.sites[label].append(Site(km - half_km, km + half_km, bridge_id, address))

    def _file_restrictions(self) -> None:
        for restriction in selectors.road_restrictions():
            for label in self._labels(restriction.road or ""):
                self.restrictions[label].append(restriction)
        for stretch in self.network.roads.stretches:
            if stretch.max_weight_t is not None or stretch.max_height_m is not None:
                posted = RestrictionRecord(
                    max_gross_t=stretch.max_weight_t,
                    max_height_m=stretch.max_height_m,
                    direction=stretch.direction,
                    road=stretch.road,
                    km_from=stretch.km_start,
                    km_to=stretch.km_end,
                )
                self.restrictions[stretch.road].append(posted)
            for limit in stretch.limits:
                place = {"road": stretch.road, "km_from": stretch.km_start, "km_to": stretch.km_end}
                self.restrictions[stretch.road].append(RestrictionRecord.from_json(place | limit))


_lock = threading.Lock()
# benchmarks.caches: saves 0.17 s a trip on 20,000 bridges.
_latest: Snapshot | None = None


def current() -> Snapshot:
    """The cadastre as it stands. The revision is read first, so a write during the load is seen by the next call."""
    global _latest
    revision = revisions()
    with _lock:
        # Revision 0 is that of every database that no service has written to.
        if _latest is None or _latest.revision != revision or not revision[0]:
            unchanged = _latest is not None and revision[1] and _latest.revision[1] == revision[1]
            network = _latest.network if _latest and unchanged else None
            if _latest is not None:
                # Much of what it remembers refers back to it, and would wait for the collector's rare full round.
                _latest.memo.clear()
            # The old one goes first, so that the two are not in memory together.
            _latest = None
            _latest = Snapshot(network or Network(revision[1]), revision)
        return _latest
