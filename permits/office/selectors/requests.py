"""Where requests stand: in lists, in the staff's queue, and with the workers."""

import math
from typing import Any

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery

from accounts.models import User
from jobs.models import Job
from permits.models import Evaluation, JobKind, Message, Permit, PermitRequest, PermitStatus, Status
from permits.models.issued import agency_today
from permits.selectors import permit_of

# A shorter wait than this is no queue at all.
_QUEUED_S = 0.1
_LONGEST_WAIT_S = 30


def listed_for(user: User) -> QuerySet[PermitRequest]:
    return PermitRequest.objects.visible_to(user).select_related("carrier").prefetch_related("permits")


def queue_for(user: User) -> QuerySet[PermitRequest]:
    """The longest wait first. Each has `last_message`, the kind of its latest message, if any."""
    kinds = Message.objects.filter(request=OuterRef("pk")).order_by("-pk").values("kind")
    waiting = PermitRequest.objects.visible_to(user).filter(status__in=PermitRequest.QUEUED)
    return waiting.annotate(last_message=Subquery(kinds[:1])).order_by("queued_at", "pk")


def queue_counts(user: User) -> dict[str, int]:
    """How many requests wait for staff: all, the user's own, unassigned, answered, and in need of an engineer."""
    return queue_for(user).aggregate(
        all=Count("pk"),
        mine=Count("pk", filter=Q(assignee=user)),
        unassigned=Count("pk", filter=Q(assignee=None)),
        answered=Count("pk", filter=Q(last_message=Message.Kind.ANSWER)),
        engineer=Count("pk", filter=Q(needs_engineer=True)),
    )


def live_permit_of(request: PermitRequest) -> Permit | None:
    """The request's permit, if it is valid or suspended and its last day has not passed."""
    permit = permit_of(request)
    return permit if permit and permit.is_live else None


def evaluation_to_review(request: PermitRequest, live_permit: Permit | None) -> Evaluation | None:
    """What staff would decide on now: a live permit's last check, or a waiting request's evaluation."""
    if live_permit:
        return live_permit.last_check
    return request.evaluation if request.is_queued else None


def offered_remedies(request: PermitRequest) -> dict[str, Any]:
    """The lower weight and the detour that the carrier can take now, as an evaluation stores them."""
    if request.status == Status.ISSUED:
        permit = permit_of(request)
        if permit and permit.is_live and permit.was_checked:
            remedies = Evaluation.objects.values_list("remedies", flat=True).get(pk=permit.last_check_id)
            # Those of an evaluation that staff overrode are no longer wanted.
            if permit.state == PermitStatus.SUSPENDED or remedies.get("keeps_permit"):
                return remedies
    elif request.evaluation_id and (request.is_queued or request.status in (Status.DENIED, Status.NOT_REQUIRED)):
        # The rest of an evaluation is large, and carriers ask often.
        return Evaluation.objects.values_list("remedies", flat=True).get(pk=request.evaluation_id)
    return {}


def progress_of(request: PermitRequest) -> dict[str, int] | None:
    """How many of its bridges have been checked, while an evaluation is owed. Both are 0 until a worker reports."""
    if request.status not in PermitRequest.UNDECIDED:
        return None
    its_own = Q(kind__in=(JobKind.EVALUATE, JobKind.REEVALUATE), target=request.pk)
    may_queue_one = Q(kind__in=(JobKind.CHANGE, JobKind.SURVEY), target=0)
    job = Job.objects.filter(its_own | may_queue_one).first()
    if job:
        return {"done": job.done, "total": job.total}
    # The job may have ended since the request was read. Whoever shows that reading must be told to ask again.
    as_read = PermitRequest.objects.filter(pk=request.pk, status=request.status, evaluation=request.evaluation_id)
    if request.is_queued and as_read.exists():
        return None
    return {"done": 0, "total": 0}


def expected_wait_s(request: PermitRequest) -> int:
    """Seconds until a submitted request is evaluated, supposing that the queue moves as fast as it filled."""
    next_job = Job.objects.filter(kind=JobKind.EVALUATE, attempts=0).first()
    if next_job is None:
        return 1
    submitted_at = request.submitted_at or request.created_at
    ahead_s = (submitted_at - next_job.created_at).total_seconds()
    if ahead_s <= _QUEUED_S:
        return 1
    # One more second is for its own evaluation.
    return min(math.ceil(ahead_s) + 1, _LONGEST_WAIT_S)


def permits_in_doubt(user: User) -> QuerySet[Permit]:
    """Live permits that a later engine would not issue as they stand. Those that it would deny come first."""
    live = Permit.objects.visible_to(user).filter(state__in=Permit.LIVE, valid_until__gte=agency_today())
    return live.filter(in_doubt=True).order_by("last_check__outcome", "pk")
