"""When a session was last used. A signed cookie holds it, so that reading a page writes nothing to the database."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import timezone


def _cookie() -> str:
    return f"{settings.SESSION_COOKIE_NAME}-used"


def is_idle(request: HttpRequest) -> bool:
    used = request.get_signed_cookie(_cookie(), default=None, salt=request.session.session_key or "")
    return used is None or timezone.now().timestamp() - int(used) > 60 * settings.IDLE_MINUTES


def note_use(request: Any) -> None:
    # A panel that polls would keep an empty desk signed in.
    request.shows_presence = request.method == "POST" or "HX-Request" not in request.headers


def stamp(request: HttpRequest, response: HttpResponse) -> None:
    if getattr(request, "shows_presence", False) and (session_key := request.session.session_key):
        response.set_signed_cookie(
            _cookie(),
            str(int(timezone.now().timestamp())),
            salt=session_key,
            max_age=settings.SESSION_COOKIE_AGE,
            secure=settings.SESSION_COOKIE_SECURE,
            httponly=True,
            samesite="Lax",
        )
