"""Keeping the index of permits and requests by place, and finding in it those that a change has touched."""

from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import TypeVar

from django.db.models import Q, QuerySet

from accounts.audit import official_act
from accounts.digests import canonical, digest_of_text
from inventory.addresses import without_state
from inventory.network.touched import Touched
from permits.engine import Inputs
from permits.models import Footprint, FootprintBridge, FootprintStretch, IndexEntry, Permit, PermitRequest

_Term = TypeVar("_Term")
# SQLite refuses an expression that is 1,000 deep.
_TERMS_A_QUERY = 300


def index(request: PermitRequest, inputs: Inputs) -> None:
    """File the request, and so its permit, under what `inputs` have met. The caller holds the lock."""
    scans = [leg.scan for leg in inputs.area.legs or ()] if inputs.area else [inputs.scan]
    stretches = sorted({(without_state(leg.road), leg.low_km, leg.high_km) for scan in scans for leg in scan.legs})
    bridge_ids = sorted({met.bridge.id for scan in scans for met in scan.crossings if met.bridge.id})
    is_area = inputs.area is not None
    digest = digest_of_text(canonical([is_area, stretches, bridge_ids]))
    footprint, is_new = Footprint.objects.get_or_create(digest=digest, defaults={"is_area": is_area})
    if is_new:
        FootprintStretch.objects.bulk_create(
            FootprintStretch(footprint=footprint, road=road, low_km=low_km, high_km=high_km)
            for road, low_km, high_km in stretches
        )
        FootprintBridge.objects.bulk_create(FootprintBridge(footprint=footprint, bridge_id=pk) for pk in bridge_ids)
    entry = IndexEntry(request_id=request.pk, footprint=footprint)
    IndexEntry.objects.bulk_create(
        [entry], update_conflicts=True, unique_fields=["request"], update_fields=["footprint"]
    )


def is_indexed(request_id: int) -> bool:
    return IndexEntry.objects.filter(request=request_id).exists()


def permits_touched(permits: QuerySet[Permit], touched: Touched, most: int) -> list[tuple[int, str]]:
    """The id and the state of the first few, in order."""
    rows = permits.order_by("pk").values_list("pk", "state")
    found = {row for condition in _conditions(touched, "request__index_entry") for row in rows.filter(condition)[:most]}
    return sorted(found)[:most]


def requests_touched(requests: QuerySet[PermitRequest], touched: Touched) -> list[int]:
    ids = requests.order_by().values_list("pk", flat=True)
    return sorted({pk for condition in _conditions(touched, "index_entry") for pk in ids.filter(condition)})


def _conditions(touched: Touched, path: str) -> Iterator[Q]:
    """Filters that together find the touched records. `path` leads from a record to its entry."""
    if touched.everything:
        yield Q()
        return
    yield Q(**{f"{path}__isnull": True})
    if touched.roads_changed:
        yield Q(**{f"{path}__footprint__is_area": True})
    for ids in _in_batches(sorted(touched.bridges)):
        yield Q(**{f"{path}__footprint__in": FootprintBridge.objects.filter(bridge_id__in=ids).values("footprint")})
    overlaps = [
        Q(road=road, low_km__lte=high_km, high_km__gte=low_km)
        for road, ranges in touched.ranges.items()
        for low_km, high_km in ranges
    ]
    for batch in _in_batches(overlaps):
        stretches = FootprintStretch.objects.filter(reduce(or_, batch))
        yield Q(**{f"{path}__footprint__in": stretches.values("footprint")})


def _in_batches(terms: list[_Term]) -> Iterator[list[_Term]]:
    for start in range(0, len(terms), _TERMS_A_QUERY):
        yield terms[start : start + _TERMS_A_QUERY]


def drop_ended() -> None:
    """Take out of the index the requests that are closed and have no live permit."""
    with official_act():
        closed = IndexEntry.objects.exclude(request__status__in=PermitRequest.OPEN)
        closed.exclude(request__in=Permit.objects.filter(state__in=Permit.LIVE).values("request")).delete()
        Footprint.objects.filter(entries=None).delete()
