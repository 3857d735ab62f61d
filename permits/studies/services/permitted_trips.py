"""How often a permit lets its vehicle make its trip."""

from datetime import date, timedelta
from typing import NamedTuple

from django.utils import timezone

from permits.models import Permit, PermitRequest, PermitStatus

_CUT_SHORT = (PermitStatus.REVOKED, PermitStatus.SUPERSEDED, PermitStatus.SUSPENDED)


class PermittedTrips(NamedTuple):
    made: float = 0  # up to and including today
    to_come: float = 0
    per_day: float = 0  # at present


def permitted_trips(permit: Permit, *, today: date, since: date | None, per_day: float) -> PermittedTrips:
    """Nobody reports a period permit's trips, so `per_day` is assumed for each day on which it stood."""
    first_day = max(permit.valid_from, since or date.min)
    last_day = permit.last_day
    if permit.state in _CUT_SHORT:
        ended_on = timezone.localdate(permit.state_changed_at, timezone.get_default_timezone())
        successor = permit.superseded_by
        if permit.state == PermitStatus.SUPERSEDED and successor and successor.valid_from <= ended_on:
            # From its first day, the amendment counts them.
            ended_on = successor.valid_from - timedelta(days=1)
        last_day = min(last_day, ended_on)
    if last_day < first_day:
        return PermittedTrips()

    if permit.request.kind == PermitRequest.Kind.SINGLE_TRIP:
        # An amendment by staff is another permit for the same trip.
        if permit.superseded_by and permit.superseded_by.request_id == permit.request_id:
            return PermittedTrips()
        return PermittedTrips(made=1) if first_day <= today else PermittedTrips(to_come=1)

    days = (last_day - first_day).days + 1
    days_past = max((min(last_day, today) - first_day).days + 1, 0)
    is_running = first_day <= today <= last_day and permit.state == PermitStatus.VALID
    return PermittedTrips(
        made=days_past * per_day,
        to_come=(days - days_past) * per_day,
        per_day=per_day if is_running else 0.0,
    )
