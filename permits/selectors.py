"""Reads of the permit office's records."""

import json
import math
import re
from collections.abc import Iterable
from functools import lru_cache

from django.db.models import F, Q, QuerySet

from accounts.identifiers import clean_plate, mercosur_plate
from accounts.models import User
from inventory.network.snapshot import Snapshot
from jobs.models import Job
from permits.engine.policies import Policy, policy_from_dict, preset
from permits.engine.rulings import Ruling
from permits.engine.vehicles import parse_vehicle
from permits.models import JobKind, Permit, PermitRequest, PolicyVersion, RulingRecord

# A shorter wait than this is no queue at all.
_QUEUED_S = 0.1
_LONGEST_WAIT_S = 30


def policy_of(version: PolicyVersion | None) -> Policy:
    return _stored_policy(json.dumps(version.values)) if version else preset()


@lru_cache(maxsize=16)
def _stored_policy(text: str) -> Policy:
    return policy_from_dict(json.loads(text))


def current_policy() -> Policy:
    """The latest version that the agency has published, or else the default preset."""
    return policy_of(latest_policy_version())


def latest_policy_version() -> PolicyVersion | None:
    return PolicyVersion.objects.defer("source").first()


def rulings_for(codes: Iterable[str]) -> tuple[Ruling, ...]:
    """Those neither withdrawn nor lapsed. The check itself looks at their dates."""
    return _rulings(RulingRecord.objects.filter(bridge__code__in=set(codes)))


def every_ruling() -> tuple[Ruling, ...]:
    return _rulings(RulingRecord.objects.all())


def rulings_with(snapshot: Snapshot) -> tuple[Ruling, ...]:
    """Every ruling in force. One is never edited, so they are parsed again only if the list or cadastre changes."""
    in_force = list(RulingRecord.objects.filter(state=RulingRecord.State.IN_FORCE).values_list("pk", flat=True))
    known, rulings = snapshot.memo.get(Ruling, ([], ()))
    if known != in_force:
        # One recorded meanwhile is left out, or its withdrawal would go unnoticed.
        rulings = _rulings(RulingRecord.objects.filter(pk__in=in_force))
        snapshot.memo[Ruling] = in_force, rulings
    return rulings


def _rulings(rows: QuerySet[RulingRecord]) -> tuple[Ruling, ...]:
    rows = rows.filter(state=RulingRecord.State.IN_FORCE)
    return tuple(
        Ruling(
            reference=row.reference,
            bridge_code=row.code,
            kind=row.kind,
            vehicle=parse_vehicle(row.spec),
            permit=row.permit_kind,
            conditions=tuple(row.conditions),
            checks=tuple(row.checks),
            valid_from=row.valid_from,
            valid_until=row.valid_until,
            bridge_state=row.bridge_state,
            signed_by=row.signed_by,
            remarks=row.remarks,
        )
        for row in rows.annotate(code=F("bridge__code")).order_by("pk")
    )


def permit_of(request: PermitRequest) -> Permit | None:
    """The newest, since an amendment by staff adds one. Uses the prefetched `permits` where there are any."""
    return request.permits.first()


def permit_by_code(code: str) -> Permit | None:
    """Takes the code as it may be copied from paper: in any case, in groups, with O for 0 and I or L for 1."""
    bare = re.sub(r"[\s-]", "", code).upper().translate(str.maketrans("OIL", "011"))
    if not re.fullmatch(r"[0-9A-Z]{1,32}", bare):
        return None
    return Permit.objects.select_related("decision").filter(code=bare).first()


def permits_for_plate(plate: str) -> QuerySet[Permit]:
    """Newest first, of every carrier: the caller checks the role."""
    return Permit.objects.select_related("decision").filter(plates__plate=mercosur_plate(clean_plate(plate)))


def queue_for(user: User) -> QuerySet[PermitRequest]:
    """The longest wait first."""
    return PermitRequest.objects.visible_to(user).filter(status__in=PermitRequest.QUEUED).order_by("queued_at", "pk")


def progress_of(request: PermitRequest) -> dict[str, int] | None:
    """How many of its bridges have been checked, while an evaluation is owed. Both are 0 until a worker reports."""
    if not request.is_open:
        return None
    # A survey ends by queuing an evaluation of every waiting request.
    job = Job.objects.filter(Q(kind=JobKind.EVALUATE, target=request.pk) | Q(kind=JobKind.SURVEY)).first()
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
