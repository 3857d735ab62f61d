"""What a network permit's live map says of one place.

While a recheck is owed, the road around the place is also judged afresh, and a yes needs both answers. So a no never
waits for a worker, and a road that has just opened counts from the version that stores it.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from accounts.digests import canonical
from inventory.network.area_scan import scan_area
from inventory.network.chosen_area import ranges_of
from inventory.network.ranges import Range, clipped
from inventory.network.shares import aliases
from inventory.records import RestrictionRecord
from permits.engine.findings import Finding
from permits.engine.network import NEAR_KM, judge_legs
from permits.gathering import Records
from permits.models import Permit
from permits.models.shared import read_shared
from permits.validity.causes import Cause, Place, messages_of
from permits.validity.exclusions import Exclusion
from permits.validity.route import remaining_trip

Json = dict[str, Any]
Address = tuple[str, float]  # a road and a km


class AtPlace(NamedTuple):
    """The lists are of sentences."""

    in_area: bool
    is_open: bool  # at some time
    excluded: list[str]
    closed_now: list[str]
    closed_today: list[str]  # at any of today's hours
    terms: list[str]


def at_place(permit: Permit, road: str, km: float, moment: datetime, *, is_outdated: bool) -> AtPlace:
    """`moment` is in the agency's time zone. A shared pavement is read under each of its road numbers."""
    records = Records.now()
    network = records.snapshot.network
    addresses = [address for label in network.roads.labels(road) for address in aliases(network.shares, label, km)]
    stored = permit.last_check.network_map
    today = _judged_around(permit, addresses, records) if is_outdated else stored

    def holds_here(stretch: Sequence[Any]) -> bool:
        label, low_km, high_km = stretch
        return any(label == at_road and low_km <= at_km <= high_km for at_road, at_km in addresses)

    def here(entries: Iterable[Json]) -> list[Json]:
        return [entry for entry in entries if holds_here(entry["stretch"])]

    excluded = here(today["excluded"]) or here(stored["excluded"])
    timed = [_timed_exclusion(entry) for entry in here(today["timed"])]
    return AtPlace(
        in_area=bool(excluded) or any(map(holds_here, today["open"])),
        is_open=not excluded and all(any(map(holds_here, one["open"])) for one in (today, stored)),
        excluded=messages_of(map(Cause.from_dict, excluded)),
        closed_now=[item.message for item in timed if item.holds_at(moment)],
        closed_today=[item.message for item in timed if item.restriction.minutes_on(moment.date())],
        terms=messages_of(map(Cause.from_dict, here(today["terms"]))) + _staff_terms(permit, today, addresses),
    )


def _judged_around(permit: Permit, addresses: Sequence[Address], records: Records) -> Json:
    """A map of just enough road to hold every structure that reaches these addresses."""
    in_area = ranges_of(records.snapshot.network.roads, permit.request.area)
    around: dict[str, list[Range]] = {}
    for road, km in addresses:
        around.setdefault(road, []).extend(clipped(in_area.get(road, ()), km - 2 * NEAR_KM, km + 2 * NEAR_KM))
    return judge_legs(remaining_trip(permit), scan_area(records.snapshot, around), records.rulings)


def _timed_exclusion(entry: Json) -> Exclusion:
    """From one of a map's `timed` entries."""
    cause = Cause.from_dict(entry)
    assert cause.place is not None and isinstance(cause.said, Finding)
    return Exclusion(RestrictionRecord.from_json(entry["restriction"]), cause.place, (cause.said,))


def _staff_terms(permit: Permit, network_map: Json, addresses: Sequence[Address]) -> list[str]:
    """The conditions that staff set on a structure near these addresses."""
    terms = [term for term in permit.decision.face["staff_terms"] if term["bridge_id"]]
    places = [Place(**structure["place"]) for structure in network_map["structures"]] if terms else []
    nearby = {place.bridge_id for place in places if any(place.reaches(*address, NEAR_KM) for address in addresses)}
    return [f"{term['bridge']}: {term['text']}" for term in terms if term["bridge_id"] in nearby]


# A fleet's permits all pass from one map to the same next one (`benchmarks.network_permits`).
@lru_cache(maxsize=8)
def changes_between(digest_before: str, digest_after: str) -> tuple[list[Cause], list[Cause]]:
    """What a later version of a map adds to the exclusions and terms, and which exclusions it drops."""
    before = read_shared(digest_before)
    after = read_shared(digest_after)

    def by_substance(stored: Json, *lists: str) -> dict[str, Cause]:
        causes = [Cause.from_dict(entry) for name in lists for entry in stored[name]]
        return {_substance(cause): cause for cause in causes}

    # A stretch that is excluded again for another reason is no news to a driver.
    was_out = {tuple(entry["stretch"]) for entry in before["excluded"]}
    is_out = {tuple(entry["stretch"]) for entry in after["excluded"]}
    added = [Cause.from_dict(entry) for entry in after["excluded"] if tuple(entry["stretch"]) not in was_out]
    lifted = [Cause.from_dict(entry) for entry in before["excluded"] if tuple(entry["stretch"]) not in is_out]

    said_before = by_substance(before, "timed", "terms")
    added += [cause for key, cause in by_substance(after, "timed", "terms").items() if key not in said_before]
    timed_now = by_substance(after, "timed")
    lifted += [cause for key, cause in by_substance(before, "timed").items() if key not in timed_now]
    return added, lifted


def _substance(cause: Cause) -> str:
    place = cause.place
    return canonical([cause.substance, place and (place.road, place.km_from, place.km_to)])
