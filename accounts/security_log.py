"""Sign-ins and official acts, in the log. An account goes by its id: what was typed as a name may be a password."""

import logging
from functools import partial
from typing import Any

from django.contrib.auth import signals
from django.db import transaction
from django.dispatch import receiver

from accounts.models import AuditEntry, User

logger = logging.getLogger(__name__)


def note(event: str, user_id: int | None, **more: object) -> None:
    logger.info("%s: user %s", event, user_id, extra={"fields": {"event": event, "user": user_id, **more}})


@receiver(signals.user_logged_in)
def _signed_in(user: User, **_signal: Any) -> None:
    note("signed_in", user.pk)


@receiver(signals.user_logged_out)
def _signed_out(user: User | None, **_signal: Any) -> None:
    if user:
        note("signed_out", user.pk)


@receiver(signals.user_login_failed)
def _sign_in_refused(credentials: dict[str, Any], **_signal: Any) -> None:
    accounts = User.objects.filter(username=credentials.get("username"))
    note("sign_in_refused", accounts.values_list("pk", flat=True).first())


def note_entry(entry: AuditEntry) -> None:
    """A log that is kept elsewhere then holds every head, out of reach of whoever would rewrite the chain."""
    transaction.on_commit(partial(note, str(entry.event), entry.actor_id, entry=entry.id, head=entry.digest))
