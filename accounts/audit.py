"""The audit trail: an append-only hash chain, and the lock that puts official acts in one order."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from datetime import UTC
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, models, transaction
from django.utils import timezone

from accounts import security_log
from accounts.digests import canonical, digest_of_text, plain_json
from accounts.models import AuditEntry, Event, User

GENESIS = "0" * 64
_LOCK_KEY = 0x7472617665737369
_in_act: ContextVar[bool] = ContextVar("in_act", default=False)


@contextmanager
def official_act() -> Iterator[None]:
    """A transaction that waits for every other official act to end. Take it before any row lock, and keep it short.

    The chain needs one order anyway, and a single lock that everyone takes first cannot deadlock.
    """
    with transaction.atomic():
        # On SQLite every transaction already holds the only write lock.
        if connection.vendor == "postgresql" and not _in_act.get():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK_KEY])
        outside = _in_act.set(True)
        try:
            yield
        finally:
            _in_act.reset(outside)


def plain(value: Any) -> Any:
    """The value as a JSON column gives it back. It may hold dates and the other types that Django can store there."""
    return plain_json(value, DjangoJSONEncoder)


def digest_of(value: Any) -> str:
    return digest_of_text(canonical(plain(value)))


def subject_of(record: models.Model) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


def _seal(entry: AuditEntry) -> str:
    when = entry.at.astimezone(UTC).isoformat()
    return digest_of(
        [entry.id, entry.previous, when, entry.event, entry.actor_id, entry.actor_name, entry.subject, entry.data]
    )


def record(event: Event, subject: models.Model, actor: User | None, /, **data: Any) -> AuditEntry:
    """Append an entry in the caller's transaction, so that the act and its trace are kept or lost together."""
    with nullcontext() if _in_act.get() else official_act():
        head = AuditEntry.objects.only("digest").order_by("id").last()
        entry = AuditEntry(
            id=head.id + 1 if head else 1,
            at=timezone.now(),
            event=event,
            actor=actor,
            actor_name=str(actor or ""),
            subject=subject_of(subject),
            data=plain(data),
            previous=head.digest if head else GENESIS,
        )
        entry.digest = _seal(entry)
        entry.save(force_insert=True)
        security_log.note_entry(entry)
    return entry


def trail_of(subject: models.Model) -> models.QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(subject=subject_of(subject)).order_by("id")


def broken_links() -> Iterator[int]:
    """The ids of entries that were altered, or that follow an altered or missing one."""
    previous = GENESIS
    for entry in AuditEntry.objects.order_by("id").iterator():
        if entry.previous != previous or entry.digest != _seal(entry):
            yield entry.id
        previous = entry.digest
