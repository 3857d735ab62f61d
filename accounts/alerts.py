"""Telling people that their own credentials changed, in case it was not they who changed them."""

from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from accounts import audit
from accounts.mail import send_now
from accounts.models import Event, User


def alert(event: Event, user: User, by: User | None, **data: Any) -> None:
    """An entry in the audit trail, and an e-mail to the address that the account has now, once it is committed."""
    audit.record(event, user, by, user=user.username, **data)
    if user.email:
        transaction.on_commit(partial(_send, event, user, user.email))


def _send(event: Event, user: User, to: str) -> None:
    with translation.override(user.language):
        advice = _("If you did not expect this, change your password and tell the agency's administrator.")
        subject, body = f"Travessia: {event.label}", f"{event.label}: {user.email}\n\n{advice}\n{settings.SITE_URL}/\n"
    send_now(subject, body, to, about=f"The notice of {event.value} for user {user.pk}")
