"""What a network permit's live map says of one place.

A yes needs both the stored map and today's records, on which the road around the place is judged afresh. So it never
waits for a worker, and a road that has just opened counts from the version that stores it.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from accounts.digests import canonical
from inventory.network.area_scan import scan_area
from inventory.network.chosen_area import ranges_of
from inventory.network.legs import Leg
from inventory.network.ranges import clipped
from inventory.network.shares import aliases
from inventory.records import RestrictionRecord
from permits.engine.findings import Finding
from permits.engine.network import NEAR_KM, judge_legs
from permits.gathering import Records
from permits.models import Permit
from permits.validity.causes import Cause, messages_of
from permits.validity.exclusions import Exclusion
from permits.validity.route import remaining_trip

Json = dict[str, Any]


class AtPlace(NamedTuple):
    """The lists are of sentences."""

    in_area: bool
    is_open: bool  # at some time
    excluded: list[str]
    closed_now: list[str]
    closed_today: list[str]  # at any of today's hours
    terms: list[str]


def at_place(permit: Permit, road: str, km: float, moment: datetime, records: Records | None = None) -> AtPlace:
    """`moment` is in the agency's time zone. A shared pavement is read under each of its road numbers."""
    records = records or Records.now()
    network = records.snapshot.network
    addresses = [address for label in network.roads.labels(road) for address in aliases(network.shares, label, km)]
    in_area = ranges_of(network.roads, permit.request.area)
    around: dict[str, list[tuple[float, float]]] = {}
    for label, at_km in addresses:
        around.setdefault(label, []).extend(clipped(in_area.get(label, ()), at_km - 2 * NEAR_KM, at_km + 2 * NEAR_KM))
    today = judge_legs(remaining_trip(permit), scan_area(records.snapshot, around), records.rulings)
    stored = permit.last_check.network_map

    def holds_here(stretch: Sequence[Any]) -> bool:
        leg = Leg(*stretch)
        return any(label == leg.road and leg.low_km <= at_km <= leg.high_km for label, at_km in addresses)

    def here(entries: Iterable[Json]) -> list[Json]:
        return [entry for entry in entries if holds_here(entry["stretch"])]

    excluded = here(today["excluded"]) or here(stored["excluded"])
    is_open = not excluded and all(any(map(holds_here, one["open"])) for one in (today, stored))
    timed = [timed_exclusion(entry) for entry in here(today["timed"])]
    staff_terms = _staff_terms(permit, today["structures"])
    return AtPlace(
        in_area=bool(excluded) or any(map(holds_here, today["open"])),
        is_open=is_open,
        excluded=messages_of(map(Cause.from_dict, excluded)),
        closed_now=[item.message for item in timed if item.holds_at(moment)],
        closed_today=[item.message for item in timed if item.restriction.minutes_on(moment.date())],
        terms=messages_of(map(Cause.from_dict, here(today["terms"]))) + staff_terms,
    )


def timed_exclusion(entry: Json) -> Exclusion:
    """From one of a map's `timed` entries."""
    cause = Cause.from_dict(entry)
    assert cause.place is not None and isinstance(cause.said, Finding)
    return Exclusion(RestrictionRecord.from_json(entry["restriction"]), cause.place, (cause.said,))


def _staff_terms(permit: Permit, structures: Iterable[Json]) -> list[str]:
    """The conditions that staff set on any of these structures."""
    nearby = {structure["place"]["bridge_id"] for structure in structures}
    terms = permit.decision.face["staff_terms"]
    return [f"{term['bridge']}: {term['text']}" for term in terms if term["bridge_id"] in nearby]


def changes_between(before: Json, after: Json) -> tuple[list[Cause], list[Cause]]:
    """What a later version of a map adds to the exclusions and terms, and which exclusions it drops."""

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
