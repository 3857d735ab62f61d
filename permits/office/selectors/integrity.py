"""Do the records still match what the audit trail sealed?"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from accounts.audit import broken_links
from accounts.models import AuditEntry, Event
from permits.models import (
    Attachment,
    DecisionRecord,
    Evaluation,
    HeldDecision,
    Letterhead,
    Permit,
    PermitStatus,
    PolicyVersion,
    RulingRecord,
    SharedText,
)
from permits.models.transitions import PERMIT_TRANSITIONS

# By the key under which an audit entry gives a row's id.
_SEALED_MODELS: dict[str, Any] = {
    "evaluation": Evaluation,
    "decision": DecisionRecord,
    "policy": PolicyVersion,
    "held": HeldDecision,
    "letterhead": Letterhead,
}
_STATE_AFTER: dict[str, str] = {
    Event.PERMIT_ISSUED: PermitStatus.VALID,
    Event.PERMIT_AMENDED: PermitStatus.VALID,
    **{event: transition.target for event, transition in PERMIT_TRANSITIONS.items()},
}


@dataclass
class _PermitTrail:
    """What the audit trail says of one permit."""

    decision_id: int | None
    last_entry: AuditEntry


def faults() -> Iterator[str]:
    """A sentence for each fault. Safe while the office works: whatever happens after the start is left out."""
    for entry_id in broken_links():
        yield f"Audit entry {entry_id} was altered, or the one before it was altered or removed."

    # Read before the trail, so that each of these rows already has its entry.
    unsealed_ids = {name: set(model.objects.values_list("pk", flat=True)) for name, model in _SEALED_MODELS.items()}
    permit_numbers = set(Permit.objects.values_list("number", flat=True))

    trails: dict[str, _PermitTrail] = {}
    documents: set[tuple[str, str]] = set()
    for entry in AuditEntry.objects.order_by("pk").iterator():
        for name in _SEALED_MODELS.keys() & entry.data.keys():
            unsealed_ids[name].discard(entry.data[name])
            yield from _row_faults(name, entry)
        documents.update((entry.subject, sha256) for sha256 in _sealed_documents(entry))
        if entry.event in _STATE_AFTER:
            first_seen = _PermitTrail(entry.data.get("decision"), entry)
            trail = trails.setdefault(entry.data.get("number"), first_seen)
            trail.last_entry = entry

    for name, ids in unsealed_ids.items():
        for pk in sorted(ids):
            yield f"The {name} {pk} is not in the audit trail."
    for shared in SharedText.objects.iterator(1):
        if not shared.is_intact:
            yield f"The shared text {shared.digest[:12]} was altered."
    for number in sorted(permit_numbers - trails.keys()):
        yield f"Permit {number} is not in the audit trail."
    for number, trail in trails.items():
        if not _permit_is_intact(number, trail):
            yield f"Permit {number} was altered or removed."
    for subject, sha256 in sorted(documents):
        if not _document_is_intact(subject, sha256):
            yield f"The document {sha256[:12]} of {subject} was altered or removed."


def _row_faults(name: str, entry: AuditEntry) -> Iterator[str]:
    pk = entry.data[name]
    row = _SEALED_MODELS[name].objects.filter(pk=pk).first()
    if row is None:
        yield f"The {name} {pk} was removed."
    elif row.digest != entry.data.get("digest"):
        yield f"The {name} {pk} was altered."
    elif name == "evaluation" and not _has_its_shared_texts(row):
        yield f"A shared text of the {name} {pk} was removed."


def _has_its_shared_texts(evaluation: Evaluation) -> bool:
    if not evaluation.is_for_network:
        return True
    stored = json.loads(evaluation.inputs_json)
    digests = {stored["area"], stored["policy"], evaluation.result["network"]["map"]}
    return SharedText.objects.filter(digest__in=digests).count() == len(digests)


def _sealed_documents(entry: AuditEntry) -> list[str]:
    """The SHA-256 of each file that the entry names."""
    descriptions = [entry.data, *entry.data.get("attachments", ())]
    return [description["sha256"] for description in descriptions if "sha256" in description]


def _document_is_intact(subject: str, sha256: str) -> bool:
    model_label, _, pk = subject.rpartition(":")
    record: RulingRecord | Attachment | None
    if model_label == RulingRecord._meta.label_lower:
        record = RulingRecord.objects.filter(pk=pk, sha256=sha256).first()
    else:
        record = Attachment.objects.filter(request=int(pk), sha256=sha256).first()
    if record is None:
        return False
    try:
        with record.file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == sha256
    except FileNotFoundError:
        return False


def _permit_is_intact(number: str, trail: _PermitTrail) -> bool:
    permit = Permit.objects.select_related("decision").filter(number=number, decision=trail.decision_id).first()
    if permit is None:
        return False
    face = permit.decision.face
    if str(permit.valid_from) != face["valid_from"] or str(permit.valid_until) != face["valid_until"]:
        return False
    entry = trail.last_entry
    if permit.state == _STATE_AFTER[entry.event]:
        return True
    # Its state may have changed, with an entry of its own, since the trail was read.
    later_entries = AuditEntry.objects.filter(pk__gt=entry.pk, subject=entry.subject)
    return later_entries.filter(event__in=_STATE_AFTER, data__number=number).exists()
