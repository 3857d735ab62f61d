"""Telling people that their own credentials changed, in case it was not they who changed them."""

import logging
from functools import partial
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Event, User

logger = logging.getLogger(__name__)


def alert(event: Event, user: User, by: User | None, **data: Any) -> None:
    """An entry in the audit trail, and an e-mail once it is committed."""
    audit.record(event, user, by, user=user.username, **data)
    if user.email:
        transaction.on_commit(partial(_send, event, user))


def _send(event: Event, user: User) -> None:
    with translation.override(user.language):
        advice = _("If you did not expect this, change your password and tell the agency's administrator.")
        subject, body = f"Travessia: {event.label}", f"{event.label}: {user.email}\n\n{advice}\n{settings.SITE_URL}/\n"
    try:
        send_mail(subject, body, None, [user.email])
    except OSError:
        logger.exception("User %s could not be told of %s.", user.pk, event.value)
