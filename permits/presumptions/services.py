"""What a presumption would change, worked out with nothing saved."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from analysis import InputError
from inventory.history import Author
from inventory.models import Presumption
from inventory.records import BridgeRecord
from inventory.selectors import bridge_records
from inventory.services import draft_presumption
from permits.engine import Inputs, decide
from permits.engine.examination import Examination
from permits.engine.passage import Passage
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from permits.gathering import Records
from permits.models import Permit, PermitRequest
from permits.models.issued import agency_today
from permits.office.selectors.trips import inputs_for
from permits.routing.services.asked_trip import DEFAULT_VEHICLE
from permits.selectors import current_policy
from permits.validity.route import inputs_for_permit

# The answer comes within one page load, so a larger cadastre or office is sampled, and the preview says so.
MOST_BRIDGES_TRIED = 200
MOST_CASES_TRIED = 100


class ChangedCase(NamedTuple):
    request: int
    permit: str  # its number; empty for a request that is waiting
    before: str
    after: str


@dataclass(frozen=True)
class Preview:
    bridges: list[BridgeRecord]  # those on which it fills a gap, or replaces a wider presumption
    vehicle: str
    bridges_tried: int
    verdicts: list[tuple[str, str, int]]  # before, after, and how many of the bridges tried
    cases: int  # waiting requests and live permits
    cases_tried: int
    changes: list[ChangedCase]

    def as_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "bridges": [bridge.code for bridge in self.bridges],
            "verdicts": [{"before": before, "after": after, "count": count} for before, after, count in self.verdicts],
            "changes": [change._asdict() for change in self.changes],
        }


def preview(*, values: Mapping[str, Any], author: Author) -> Preview:
    """Takes what `sign_presumption` takes, and refuses what it would."""
    before, after = _reached(draft_presumption(values=values, author=author))
    trip = Trip(catalogue()[DEFAULT_VEHICLE], Terms(agency_today()), current_policy())
    records = Records.now()

    def verdict(bridge: BridgeRecord) -> str:
        passage = replace(Passage.of(bridge, rulings=records.rulings), on_a_route=True)
        return str(
            Examination(trip, replace(passage, tenure=records.snapshot.ownership.at(bridge.crossings[0]))).verdict
        )

    tried = list(after)[:: math.ceil(len(after) / MOST_BRIDGES_TRIED) or 1]
    verdicts = Counter((verdict(before[pk]), verdict(after[pk])) for pk in tried)
    cases, gatherers = _open_cases(records)
    return Preview(
        bridges=list(after.values()),
        vehicle=trip.vehicle.name or DEFAULT_VEHICLE,
        bridges_tried=len(tried),
        verdicts=[(was, now, count) for (was, now), count in verdicts.most_common()],
        cases=cases,
        cases_tried=len(gatherers),
        changes=list(_changed_cases(gatherers, after)),
    )


def _reached(draft: Presumption) -> tuple[dict[int, BridgeRecord], dict[int, BridgeRecord]]:
    """Every record as it is; and as they would be, those that it changes, in order of road and km."""
    before = bridge_records()
    changed = [(pk, bridge) for pk, bridge in bridge_records(draft=draft).items() if bridge != before.get(pk, bridge)]
    return before, dict(sorted(changed, key=lambda item: (item[1].road or "", item[1].km or 0)))


_Gatherer = tuple[int, str, Callable[[], Inputs]]


def _open_cases(records: Records) -> tuple[int, list[_Gatherer]]:
    """How many there are, and the newest of each kind with the way to its inputs."""
    waiting = PermitRequest.objects.filter(status__in=PermitRequest.QUEUED).order_by("-pk")
    live = Permit.objects.filter(state__in=Permit.LIVE, valid_until__gte=agency_today()).order_by("-pk")
    policy = current_policy()
    gatherers: list[_Gatherer] = []
    for request in waiting[:MOST_CASES_TRIED]:
        gatherers.append((request.pk, "", partial(inputs_for, request, policy, records)))
    for permit in live.select_related("request", "last_check")[:MOST_CASES_TRIED]:
        gatherers.append((permit.request_id, permit.number, partial(inputs_for_permit, permit, records)))
    return waiting.count() + live.count(), gatherers


def _changed_cases(gatherers: list[_Gatherer], reached: Mapping[int, BridgeRecord]) -> Iterator[ChangedCase]:
    by_code = {bridge.code: bridge for bridge in reached.values()}
    for request_id, number, gather in gatherers:
        try:
            inputs = gather()
        except InputError:
            continue  # its road has left the network, and no presumption changes that
        if inputs.area:
            continue  # a presumption moves a network's map, and never its decision
        crossings = tuple(
            replace(met, bridge=by_code.get(met.bridge.code, met.bridge)) for met in inputs.scan.crossings
        )
        if crossings == inputs.scan.crossings:
            continue
        before = decide(inputs).decision
        after = decide(replace(inputs, scan=replace(inputs.scan, crossings=crossings))).decision
        if before != after:
            yield ChangedCase(request_id, number, before, after)
