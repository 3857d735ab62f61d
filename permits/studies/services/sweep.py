"""One trip's vehicle on every structure of the cadastre, met in every way that a route could meet it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from inventory.network.owners import Ownership
from inventory.network.snapshot import current
from inventory.records import BridgeRecord, CrossingRecord
from inventory.selectors import bridge_records
from permits.engine import Assessment
from permits.engine.assessment import assess_passage
from permits.engine.findings import RANK
from permits.engine.passage import Passage
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip
from permits.gathering import pause
from permits.selectors import every_ruling
from permits.studies.selectors import addresses_of, bridge_ids_by_likeness
from permits.studies.services.calculation import Progress, chunks, ignore_progress

BRIDGES_PER_PART = 2500
# Up to so many, the records stay in memory for the next question.
_KEPT_RECORDS = 4000


class SweptBridge(NamedTuple):
    """A structure with the addresses at which routes find it, and the rulings on it."""

    bridge: BridgeRecord
    addresses: Sequence[CrossingRecord]
    rulings: tuple[Ruling, ...]
    remembered: bool  # on a cadastre larger than the cache of assessments, filling it is all cost
    ownership: Ownership

    def assessments(self, trip: Trip) -> dict[str, Assessment]:
        """One for each way to approach the structure, by `approach_key`."""
        assessments = {}
        for number, address in enumerate(self.addresses):
            directions = _directions_served(address)
            if self.bridge.restrictions:
                for increasing in directions:
                    assessments[approach_key(number, increasing)] = self._assess(trip, address, increasing)
            else:
                # Only a restriction makes the two directions differ.
                assessments[approach_key(number, None)] = self._assess(trip, address, directions[0])
        return assessments

    def worst(self, trip: Trip) -> Assessment:
        return worst_of(list(self.assessments(trip).values()))

    def _assess(self, trip: Trip, address: CrossingRecord, increasing: bool) -> Assessment:
        alone = Passage.of(self.bridge, address.relation, increasing, self.rulings, address)
        passage = replace(alone, on_a_route=True, tenure=self.ownership.at(address))
        return assess_passage(trip, passage) if self.remembered else Assessment(trip, passage)


def _directions_served(address: CrossingRecord) -> list[bool]:
    """True stands for increasing km."""
    if address.direction == "increasing":
        return [True]
    if address.direction == "decreasing":
        return [False]
    return [True, False]


def approach_key(address_number: int, increasing: bool | None) -> str:
    """Names an address of a bridge and a direction on it, as "0+". None is either direction."""
    if increasing is None:
        return str(address_number)
    sign = "+" if increasing else "-"
    return f"{address_number}{sign}"


def worst_of(assessments: Sequence[Assessment]) -> Assessment:
    """Of equals, the one on the deck, which has the ratios."""
    return max(assessments, key=lambda assessment: (RANK[assessment.verdict], assessment.passage.loads_it))


def passing_gross_t(assessments: Sequence[Assessment]) -> float | None:
    """The weight that passes however the structure is met."""
    limits_t = [assessment.max_gross_t for assessment in assessments if assessment.stops]
    if None in limits_t:
        return None
    return min(filter(None, limits_t), default=None)


def bridge_batches(size: int = BRIDGES_PER_PART) -> list[Sequence[int]]:
    """Every bridge's id, in batches. Bridges that share their analysis go to the same worker."""
    return chunks(bridge_ids_by_likeness(), size)


def sweep_bridges(bridge_ids: Sequence[int], progress: Progress = ignore_progress) -> Iterator[SweptBridge]:
    """Those of the bridges that are still on record, in the order given."""
    snapshot = current()
    addresses = addresses_of(snapshot)
    cadastre_is_small = len(addresses) <= _KEPT_RECORDS
    rulings_by_code: dict[str, tuple[Ruling, ...]] = defaultdict(tuple)
    for ruling in every_ruling():
        rulings_by_code[ruling.bridge_code] += (ruling,)

    done = 0
    for batch in chunks(bridge_ids, BRIDGES_PER_PART):
        records = snapshot.records(batch) if cadastre_is_small else bridge_records(batch)
        for bridge_id in batch:
            if bridge := records.get(bridge_id):
                own_addresses = addresses.get(bridge_id) or bridge.crossings
                rulings = rulings_by_code.get(bridge.code, ())
                yield SweptBridge(bridge, own_addresses, rulings, cadastre_is_small, snapshot.ownership)
            pause()
            done += 1
            progress(done, len(bridge_ids))
