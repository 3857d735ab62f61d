"""A session that still owes a code reaches nothing but the page that asks for it.

The check is made on every request rather than at sign-in, so it holds however the session began.
"""

from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth import logout
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from accounts.models import SecondFactor, User

_PROVED = "second_factor"
_ALWAYS_OPEN = {"logout", "set_language", "healthz"}


def _mark(user: User) -> str | None:
    return user.second_factor.created_at.isoformat() if user.has_second_factor else None


def admit(request: HttpRequest, factor: SecondFactor) -> None:
    request.session.cycle_key()
    request.session[_PROVED] = factor.created_at.isoformat()


def forget(request: HttpRequest) -> None:
    request.session.pop(_PROVED, None)


def owed_page(request: HttpRequest, user: User) -> str | None:
    if user.has_second_factor:
        return None if request.session.get(_PROVED) == _mark(user) else "second-factor-code"
    return "second-factor-enrol" if user.needs_second_factor else None


class Gate(MiddlewareMixin):
    def process_view(self, request: Any, *view: Any) -> HttpResponse | None:
        if settings.SESSION_COOKIE_NAME not in request.COOKIES or not request.user.is_authenticated:
            return None
        if request.session.get(_PROVED) not in (None, _mark(request.user)):
            logout(request)  # what it proved has been removed since
            return None
        if (page := owed_page(request, request.user)) is None:
            return None
        if request.resolver_match.url_name in {page, *_ALWAYS_OPEN}:
            return None
        if request.path_info.startswith("/api/"):
            request.user = AnonymousUser()
            return None
        onward = f"?{urlencode({'next': request.get_full_path()})}" if request.method == "GET" else ""
        return redirect(reverse(page) + onward)
