"""Do the records still match what the audit trail sealed?"""

import hashlib
from collections.abc import Iterator
from typing import Any

from accounts.audit import broken_links
from accounts.models import AuditEntry, Event
from permits.models import Attachment, DecisionRecord, Evaluation, Permit, PermitStatus, PolicyVersion, RulingRecord

_SEALED: dict[str, Any] = {"evaluation": Evaluation, "decision": DecisionRecord, "policy": PolicyVersion}
_STATES: dict[str, str] = {
    Event.PERMIT_ISSUED: PermitStatus.VALID,
    Event.PERMIT_AMENDED: PermitStatus.VALID,
    Event.PERMIT_REINSTATED: PermitStatus.VALID,
    Event.PERMIT_SUSPENDED: PermitStatus.SUSPENDED,
    Event.PERMIT_SUPERSEDED: PermitStatus.SUPERSEDED,
    Event.PERMIT_REVOKED: PermitStatus.REVOKED,
    Event.PERMIT_EXPIRED: PermitStatus.EXPIRED,
}


def faults() -> Iterator[str]:
    """Safe while the office works: whatever happens after the start is left for the next run."""
    for entry_id in broken_links():
        yield f"Audit entry {entry_id} was altered, or the one before it was altered or removed."
    # Read before the trail, so that each of these rows already has its entry.
    stored = {name: set(model.objects.values_list("pk", flat=True)) for name, model in _SEALED.items()}
    numbers = set(Permit.objects.values_list("number", flat=True))
    issued: dict[str, Any] = {}
    documents: dict[tuple[str, str], None] = {}
    for entry in AuditEntry.objects.order_by("pk").iterator():
        for name in _SEALED.keys() & entry.data.keys():
            stored[name].discard(entry.data[name])
            record = _SEALED[name].objects.filter(pk=entry.data[name]).first()
            if record is None or record.digest != entry.data.get("digest"):
                yield f"The {name} {entry.data[name]} was {'altered' if record else 'removed'}."
        for sealed_file in (entry.data, *entry.data.get("attachments", ())):
            if "sha256" in sealed_file:
                documents[entry.subject, sealed_file["sha256"]] = None
        if entry.event in _STATES:
            sealed = issued.setdefault(entry.data.get("number"), {"decision": entry.data.get("decision")})
            sealed["state"] = _STATES[entry.event]
            sealed["entry"] = entry
    for name, unsealed in stored.items():
        yield from (f"The {name} {pk} is not in the audit trail." for pk in sorted(unsealed))
    yield from (f"Permit {number} is not in the audit trail." for number in sorted(numbers - issued.keys()))
    yield from (
        f"Permit {number} was altered or removed." for number, seal in issued.items() if not _matches(number, **seal)
    )
    for subject, sha256 in documents:
        if not _is_kept(subject, sha256):
            yield f"The document {sha256[:12]} of {subject} was altered or removed."


def _is_kept(subject: str, sha256: str) -> bool:
    label, _, pk = subject.rpartition(":")
    of_ruling = label == RulingRecord._meta.label_lower
    records = RulingRecord.objects.filter(pk=pk) if of_ruling else Attachment.objects.filter(request=int(pk))
    if (record := records.filter(sha256=sha256).first()) is None:
        return False
    try:
        with record.file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == sha256
    except FileNotFoundError:
        return False


def _matches(number: str, decision: int, state: str, entry: AuditEntry) -> bool:
    permit = Permit.objects.select_related("decision").filter(number=number, decision=decision).first()
    if permit is None:
        return False
    face = permit.decision.face
    later = AuditEntry.objects.filter(pk__gt=entry.pk, subject=entry.subject, event__in=_STATES, data__number=number)
    dates_match = (str(permit.valid_from), str(permit.valid_until)) == (face["valid_from"], face["valid_until"])
    return dates_match and (permit.state == state or later.exists())
