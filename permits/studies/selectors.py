"""What the studies read: the cadastre's bridges and towns, past requests and permits, and earlier runs."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import Min, QuerySet

from accounts.models import AuditEntry
from analysis import InputError
from inventory.models import Bridge, StructuralUnit
from inventory.network.places import Place, find_place
from inventory.network.snapshot import Snapshot
from inventory.records import CrossingRecord
from permits.engine.repeats import unpacked_result
from permits.models import DecisionRecord, Evaluation, Permit, PermitRequest, RulingRecord, Study

# The engine shares its work between bridges that agree in these.
_SHARED_FIELDS = (
    "design_class",
    "system",
    "roadway_width_m",
    "deck_width_m",
    "girders",
    "girder_spacing_m",
    "length_m",
)
_MOST_TOWNS = 100_000


class FirstDecision(NamedTuple):
    decided_at: datetime
    automatic: bool


def bridge_ids_by_likeness() -> list[int]:
    """Every bridge, with those that share their analysis next to each other."""
    first_units = StructuralUnit.objects.filter(position=0).order_by(*_SHARED_FIELDS, "bridge_id")
    return list(first_units.values_list("bridge_id", flat=True))


def bridge_exists(code: str) -> bool:
    return Bridge.objects.filter(code=code).exists()


def addresses_of(snapshot: Snapshot) -> dict[int, list[CrossingRecord]]:
    """By bridge id, the addresses under which the route scan files it. One with only coordinates gets its road's."""
    # benchmarks.routes.caches: saves 0.2 ms for each leg that reach looks along, of thousands.
    if (known := snapshot.memo.get(addresses_of)) is None:
        addresses: dict[int, list[CrossingRecord]] = defaultdict(list)
        for road in sorted(snapshot.sites):
            for site in snapshot.sites[road]:
                if site.address not in addresses[site.bridge_id]:
                    addresses[site.bridge_id].append(site.address)
        known = snapshot.memo[addresses_of] = dict(addresses)
    return known


def towns_of(snapshot: Snapshot) -> list[Place]:
    """The towns that a trip can start or end at."""
    places = []
    for label in snapshot.network.towns.starting("", _MOST_TOWNS):
        try:
            places.append(find_place(snapshot, label))
        except InputError:
            continue  # two towns of one label cannot be asked for either
    return [place for place in places if place.stop]


def submitted_requests(params: Mapping[str, Any]) -> QuerySet[PermitRequest]:
    """Those sent from a study's `since` to its `until`, by the agency's days."""
    requests = PermitRequest.objects.filter(submitted_at__isnull=False).order_by("pk")
    if params["since"]:
        requests = requests.filter(submitted_at__date__gte=params["since"])
    if params["until"]:
        requests = requests.filter(submitted_at__date__lte=params["until"])
    return requests


def request_timelines(request_ids: Sequence[int]) -> list[Any]:
    """Each request's id and status, when it was sent, and when and why it was queued for staff."""
    requests = PermitRequest.objects.filter(pk__in=request_ids)
    return list(requests.values("pk", "status", "submitted_at", "queued_at", "referral"))


def first_decisions(request_ids: Sequence[int]) -> dict[int, FirstDecision]:
    """By request. An appeal or an amendment comes after the carrier has had an answer, and is left out."""
    decisions = DecisionRecord.objects.filter(request__in=request_ids, round=1)
    return {
        request_id: FirstDecision(decided_at, automatic=decided_by is None)
        for request_id, decided_at, decided_by in decisions.values_list("request", "created_at", "decided_by")
    }


def first_referrals(request_ids: Sequence[int]) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each request's id and the result of its first evaluation, where that was a referral."""
    by_request = Evaluation.objects.filter(request__in=request_ids).values("request")
    first_ids = by_request.annotate(first=Min("pk")).order_by().values("first")
    referrals = Evaluation.objects.filter(pk__in=first_ids, outcome="refer")
    for request_id, result_json in referrals.values_list("request", "result_json").iterator(50):
        yield request_id, unpacked_result(json.loads(result_json))


def last_evaluated_inputs(request_ids: Sequence[int]) -> Iterator[tuple[int, str, str, dict[str, Any]]]:
    """Each evaluated request's id, carrier and route or area, with the frozen inputs of its last evaluation."""
    requests = PermitRequest.objects.filter(pk__in=request_ids, evaluation__isnull=False).order_by("pk")
    for request in requests.select_related("carrier", "evaluation"):
        assert request.evaluation is not None
        yield request.pk, request.carrier.name, request.extent, request.evaluation.whole_inputs


def permit_ids_by_route(valid_since: str | None) -> list[int]:
    """The permits that ran until that day or later, with those of one route next to each other."""
    permits = Permit.objects.filter(valid_until__gte=valid_since or date.min).order_by("request__route", "pk")
    return list(permits.values_list("pk", flat=True))


def permits_by_route(permit_ids: Sequence[int]) -> dict[str, list[Permit]]:
    by_route = defaultdict(list)
    for permit in Permit.objects.filter(pk__in=permit_ids).select_related("request", "carrier", "superseded_by"):
        by_route[permit.request.route].append(permit)
    return by_route


def audit_head() -> str | None:
    """Changes with every act of the office."""
    return AuditEntry.objects.values_list("digest", flat=True).first()


def ruling_states() -> list[tuple[int, str]]:
    return list(RulingRecord.objects.order_by("pk").values_list("pk", "state"))


def study_with_key(key: str) -> Study | None:
    """A run of the same question on the same records, unless it failed."""
    return Study.objects.filter(key=key).exclude(state=Study.State.FAILED).first()


def running_study_count() -> int:
    return Study.objects.filter(state=Study.State.RUNNING).count()
