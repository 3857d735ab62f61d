"""Reads of the permit office's records."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache

from django.db.models import F, Q, QuerySet

from accounts.compiled import compiled
from accounts.identifiers import clean_plate, mercosur_plate
from accounts.models import User
from permits.checks.ruling import Ruling
from permits.models import Job, Permit, PermitRequest, PolicyVersion, RulingRecord
from permits.policies import Policy, policy_from_dict, preset
from permits.vehicles import parse_vehicle

_LONGEST_WAIT_S = 30
_latest_policy = compiled(lambda: PolicyVersion.objects.defer("source")[:1])
# A survey ends by queuing an evaluation of every waiting request.
_owed = compiled(lambda pk: Job.objects.filter(Q(kind=Job.Kind.EVALUATE, target=pk) | Q(kind=Job.Kind.SURVEY))[:1])
_next_evaluation = compiled(lambda: Job.objects.filter(kind=Job.Kind.EVALUATE, attempts=0)[:1])


def policy_of(version: PolicyVersion | None) -> Policy:
    return _stored_policy(json.dumps(version.values)) if version else preset()


@lru_cache(maxsize=16)
def _stored_policy(text: str) -> Policy:
    return policy_from_dict(json.loads(text))


def current_policy() -> Policy:
    """The latest version that the agency has published, or else the default preset."""
    return policy_of(latest_policy_version())


def latest_policy_version() -> PolicyVersion | None:
    return next(iter(_latest_policy()), None)


def rulings_for(codes: Iterable[str]) -> tuple[Ruling, ...]:
    """Those neither withdrawn nor lapsed. The check itself looks at their dates."""
    return _rulings(RulingRecord.objects.filter(bridge__code__in=set(codes)))


def every_ruling() -> tuple[Ruling, ...]:
    return _rulings(RulingRecord.objects.all())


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
    return next(iter(request.permits.all()), None)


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
    return next(({"done": job.done, "total": job.total} for job in _owed(request.pk)), None)


def expected_wait_s(request: PermitRequest) -> int:
    """Until a submitted request is evaluated: the queue moves about as fast as it filled."""
    submitted_at = request.submitted_at or request.created_at
    ahead_s = next(((submitted_at - job.created_at).total_seconds() for job in _next_evaluation()), 0)
    return min(max(round(ahead_s), 0) + 1, _LONGEST_WAIT_S)
