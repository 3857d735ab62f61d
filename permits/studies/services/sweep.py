"""One trip's vehicle on every structure of the cadastre, met in every way that a route could meet it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from inventory.models import StructuralUnit
from inventory.network.snapshot import Snapshot, current
from inventory.records import BridgeRecord, CrossingRecord
from inventory.selectors import bridge_records
from permits.engine import Assessment, assess
from permits.engine.checks.ruling import Ruling
from permits.engine.findings import RANK
from permits.engine.passage import Passage
from permits.engine.trips import Trip
from permits.selectors import every_ruling
from permits.studies.services.calculation import Progress, chunks

BRIDGES_PER_PART = 2500
# Up to so many, the records stay in memory for the next question.
_KEPT_RECORDS = 8000
# The engine shares its work between bridges that agree in these, so they go to the same worker.
_ALIKE = ("design_class", "system", "roadway_width_m", "deck_width_m", "girders", "girder_spacing_m", "length_m")


class Swept(NamedTuple):
    """A structure with the addresses at which routes find it, and the rulings on it."""

    bridge: BridgeRecord
    addresses: Sequence[CrossingRecord]
    rulings: tuple[Ruling, ...]
    remembered: bool  # on a cadastre larger than the cache of assessments, filling it is all cost

    def passages(self, trip: Trip) -> dict[str, Assessment]:
        """By `passage_key`. Only a restriction makes the two directions differ."""
        found = {}
        for number, address in enumerate(self.addresses):
            ways = {"increasing": [True], "decreasing": [False]}.get(address.direction, [True, False])
            for increasing in ways if self.bridge.restrictions else ways[:1]:
                met = (self.bridge, address.relation, increasing, self.rulings, address)
                assessment = assess(trip, *met) if self.remembered else Assessment(trip, Passage.of(*met))
                found[passage_key(number, increasing if self.bridge.restrictions else None)] = assessment
        return found

    def worst(self, trip: Trip) -> Assessment:
        return worst_of(list(self.passages(trip).values()))


def passing_gross_t(passages: Sequence[Assessment]) -> float | None:
    """The weight that passes however the structure is met."""
    limits_t = [assessment.max_gross_t for assessment in passages if assessment.stops]
    return None if None in limits_t else min(filter(None, limits_t), default=None)


def passage_key(address_number: int, increasing: bool | None) -> str:
    return f"{address_number}{'' if increasing is None else '+' if increasing else '-'}"


def worst_of(passages: Sequence[Assessment]) -> Assessment:
    """Of equals, the one on the deck, which has the ratios."""
    return max(passages, key=lambda assessment: (RANK[assessment.verdict], assessment.passage.loads_it))


def bridge_batches(size: int = BRIDGES_PER_PART) -> list[Sequence[int]]:
    first_units = StructuralUnit.objects.filter(position=0).order_by(*_ALIKE, "bridge_id")
    return chunks(list(first_units.values_list("bridge_id", flat=True)), size)


def addresses_of(snapshot: Snapshot) -> dict[int, list[CrossingRecord]]:
    """Those under which the route scan files each structure. One that has only coordinates gets its road's."""
    if addresses_of not in snapshot.memo:
        found: dict[int, list[CrossingRecord]] = defaultdict(list)
        for road in sorted(snapshot.sites):
            for site in snapshot.sites[road]:
                if site.address not in found[site.bridge_id]:
                    found[site.bridge_id].append(site.address)
        snapshot.memo[addresses_of] = dict(found)
    return snapshot.memo[addresses_of]


def swept(bridge_ids: Sequence[int], progress: Progress = lambda done, total: None) -> Iterator[Swept]:
    snapshot = current()
    addresses = addresses_of(snapshot)
    rulings: dict[str, tuple[Ruling, ...]] = defaultdict(tuple)
    for ruling in every_ruling():
        rulings[ruling.bridge_code] += (ruling,)
    done, small = 0, len(addresses) <= _KEPT_RECORDS
    for batch in chunks(bridge_ids, BRIDGES_PER_PART):
        records = snapshot.records(batch) if small else bridge_records(batch)
        for bridge_id in batch:
            if bridge := records.get(bridge_id):
                yield Swept(bridge, addresses.get(bridge_id) or bridge.crossings, rulings.get(bridge.code, ()), small)
            progress(done := done + 1, len(bridge_ids))
