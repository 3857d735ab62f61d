"""What each sign-in does to sessions."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest


@receiver(user_logged_in)
def _fix_session_end(request: HttpRequest, **_signal: Any) -> None:
    """As a moment, since an age would start again whenever the session is written."""
    request.session.set_expiry(timedelta(seconds=settings.SESSION_COOKIE_AGE))


@receiver(user_logged_in)
def _drop_ended_sessions(request: HttpRequest, **_signal: Any) -> None:
    request.session.clear_expired()
