"""Finding the live permits and waiting requests that need another check.

After a change, only those that it touched are looked at. Once a day all are, which follows the calendar and an
upgrade, and would find whatever had been changed behind the product's back.
"""

import logging
import time
from typing import NamedTuple

from django.utils import timezone

from accounts.audit import official_act
from accounts.digests import canonical
from accounts.models import Event
from analysis import InputError
from inventory.models import Change
from inventory.network.snapshot import current
from inventory.network.touched import Touched, bears_on_verdicts, only_eases, touched_by
from jobs.models import Job
from jobs.queue import cancel, enqueue, enqueue_missing
from permits.engine import engine_version
from permits.models import IdempotencyKey, JobKind, Permit, PermitRequest, PermitStatus
from permits.models.issued import agency_today
from permits.office.services import footprints, rulings
from permits.office.services.assigning import release_abandoned_requests
from permits.office.services.notices import announce
from permits.office.services.rechecking import is_checked, live_permits
from permits.office.services.replacing import hand_over_due_permits
from permits.office.services.settling import lapse_unpaid_charges
from permits.office.services.states import move_permit
from permits.office.services.surveys import enqueue_waiting_requests
from permits.validity.route import current_route_digest

logger = logging.getLogger(__name__)
# Each of these keeps one job short, so that no new request waits long behind it.
MOST_CHANGES_PLACED = 5000
PERMITS_QUEUED_AT_ONCE = 1000
_PERMITS_SWEPT_AT_ONCE = 200
_SWEEP_S = 0.2


class _Effect(NamedTuple):
    on_permits: Touched | None  # None where it bears on no verdict
    on_requests: Touched  # which a new name touches too, since a permit will print it
    may_stop: bool


_UNKNOWN = _Effect(Touched(everything=True), Touched(everything=True), may_stop=True)


def follow_change(job: Job) -> None:
    """Queue a check of each permit and waiting request that a change of the cadastre, or of a ruling, has touched."""
    _queue_checks(job, _effect_of(job))


def give_up_change(job: Job) -> None:
    """A change that cannot be placed may have touched anything."""
    _queue_checks(job, _UNKNOWN)


def _effect_of(job: Job) -> _Effect:
    if "bridge" in job.data:
        touched = Touched(bridges={job.data["bridge"]})
        return _Effect(touched, touched, job.data["may_stop"])
    first_id, next_id = job.data["changes"]
    changes = list(Change.objects.filter(pk__gte=first_id, pk__lt=next_id)[: MOST_CHANGES_PLACED + 1])
    # A write that left no history may have been to anything.
    if not changes or len(changes) > MOST_CHANGES_PLACED:
        return _UNKNOWN
    bearing = [change for change in changes if bears_on_verdicts(change)]
    touched = touched_by(changes, current())
    if not bearing:
        return _Effect(None, touched, may_stop=False)
    on_permits = touched if len(bearing) == len(changes) else touched_by(bearing, current())
    return _Effect(on_permits, touched, may_stop=not all(map(only_eases, bearing)))


def _queue_checks(job: Job, effect: _Effect) -> None:
    """The job's target is the last permit that an earlier job for this change has queued, or 0."""
    touched = effect.on_permits
    if not job.target:
        with official_act():
            # Whatever was checked on older records has now been committed and indexed. Later checks read the new ones.
            if touched:
                rulings.mark_lapsed(None if touched.everything else touched.bridges)
        waiting = PermitRequest.objects.filter(status__in=PermitRequest.QUEUED)
        enqueue_missing(JobKind.REEVALUATE, footprints.requests_touched(waiting, effect.on_requests))
    if touched is None:
        return

    batch = footprints.permits_touched(live_permits().filter(pk__gt=job.target), touched, PERMITS_QUEUED_AT_ONCE)
    may_be_stopped = {pk for pk, state in batch if effect.may_stop and state == PermitStatus.VALID}
    enqueue_missing(JobKind.RECHECK, sorted(may_be_stopped))
    enqueue_missing(JobKind.REFRESH, [pk for pk, _state in batch if pk not in may_be_stopped])
    if len(batch) == PERMITS_QUEUED_AT_ONCE:
        enqueue(JobKind.CHANGE, batch[-1][0], **job.data)


def survey(job: Job) -> None:
    """Do what a new day calls for, and begin a sweep of every permit."""
    with official_act():
        rulings.mark_lapsed()
    enqueue_waiting_requests()
    release_abandoned_requests()
    hand_over_due_permits()
    lapse_unpaid_charges()
    IdempotencyKey.objects.filter(created_at__lt=timezone.now() - IdempotencyKey.KEPT).delete()
    cancel(JobKind.SWEEP)
    enqueue(JobKind.SWEEP, 0)


def sweep(job: Job) -> None:
    """Scan the routes of the next few permits after the job's target, without the index, and queue the next job."""
    deadline = time.monotonic() + _SWEEP_S
    following = Permit.objects.filter(state__in=Permit.LIVE, pk__gt=job.target).order_by("pk")
    permits = list(following.select_related("request")[:_PERMITS_SWEPT_AT_ONCE])
    if not permits:
        footprints.drop_ended()
        return
    digests: dict[tuple[str, str], str | None] = {}
    for permit in permits:
        extent = (permit.request.route, canonical(permit.request.area))
        if permit.valid_until < agency_today():
            _expire(permit.pk)
        elif permit.engine != engine_version():
            # An upgrade stops no permit by itself.
            enqueue_missing(JobKind.REFRESH, [permit.pk])
        else:
            if extent not in digests:
                digests[extent] = _digest_now(permit)
            if not is_checked(permit, digests[extent]):
                enqueue_missing(JobKind.RECHECK if permit.state == PermitStatus.VALID else JobKind.REFRESH, [permit.pk])
        if time.monotonic() > deadline:
            break
    enqueue(JobKind.SWEEP, permit.pk)


def _digest_now(permit: Permit) -> str | None:
    """None where the route cannot be scanned. That is for its own recheck to deal with, and holds up no other."""
    try:
        return current_route_digest(permit)
    except InputError:
        return None
    except Exception:
        logger.exception("The route of permit %s cannot be scanned.", permit)
        return None


def _expire(permit_id: int) -> None:
    with official_act():
        if permit := Permit.objects.filter(pk=permit_id, state__in=Permit.LIVE).select_for_update().first():
            move_permit(permit, Event.PERMIT_EXPIRED)
            announce(Event.PERMIT_EXPIRED, permit.request, None, number=permit.number)
