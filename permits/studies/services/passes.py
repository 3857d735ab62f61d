"""How often a permit lets its vehicle make its trip."""

from datetime import date
from typing import NamedTuple

from django.utils import timezone

from permits.models import Permit, PermitRequest, PermitStatus

_CUT_SHORT = (PermitStatus.REVOKED, PermitStatus.SUPERSEDED, PermitStatus.SUSPENDED)


class Trips(NamedTuple):
    made: float  # up to and including today
    to_come: float
    per_day: float  # at present


def trips_of(permit: Permit, *, today: date, since: date | None, per_day: float) -> Trips:
    """Nobody reports a period permit's trips, so `per_day` is assumed for each day on which it stood."""
    first, last = max(permit.valid_from, since or date.min), permit.valid_until
    if permit.state in _CUT_SHORT:
        last = min(last, timezone.localdate(permit.state_changed_at, timezone.get_default_timezone()))
    if last < first:
        return Trips(0, 0, 0)
    if permit.request.kind == PermitRequest.Kind.SINGLE_TRIP:
        # An amendment by staff is another permit for the same trip.
        if permit.superseded_by and permit.superseded_by.request_id == permit.request_id:
            return Trips(0, 0, 0)
        return Trips(1, 0, 0) if first <= today else Trips(0, 1, 0)
    days, past = (last - first).days + 1, max((min(last, today) - first).days + 1, 0)
    running = first <= today <= last and permit.state == PermitStatus.VALID
    return Trips(past * per_day, (days - past) * per_day, per_day * running)
