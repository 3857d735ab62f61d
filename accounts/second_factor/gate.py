"""A session that still owes a code reaches nothing but the page that asks for it.

The check is made on every request rather than at sign-in, so it holds however the session began. An agency's
session owes one again after it has been idle.
"""

from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth import logout
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from accounts.models import SecondFactor, User
from accounts.second_factor import presence

_PROVED = "second_factor"
_ALWAYS_OPEN = {"logout", "set_language", "healthz", "readyz"}


def _mark(user: User) -> str | None:
    return user.second_factor.created_at.isoformat() if user.has_second_factor else None


def admit(request: HttpRequest, factor: SecondFactor) -> None:
    request.session.cycle_key()
    request.session[_PROVED] = factor.created_at.isoformat()
    presence.note_use(request)


def forget(request: HttpRequest) -> None:
    request.session.pop(_PROVED, None)


def has_lapsed(request: HttpRequest, user: User) -> bool:
    return _PROVED in request.session and user.holds_authority and presence.is_idle(request)


def owed_page(request: HttpRequest, user: User) -> str | None:
    if user.has_second_factor:
        proved = request.session.get(_PROVED) == _mark(user) and not has_lapsed(request, user)
        return None if proved else "second-factor-code"
    return "second-factor-enrol" if user.needs_second_factor else None


def _ask_elsewhere(request: HttpRequest) -> HttpResponse:
    """A redirect would lose what was typed. The code is given in another tab, and this one can then send it again."""
    if "HX-Request" not in request.headers:
        return render(request, "accounts/idle.html", status=403)
    response = render(request, "accounts/idle_notice.html", status=422)  # the one refusal that htmx is set to show
    for header, value in {"HX-Reselect": ".notice", "HX-Retarget": "#messages", "HX-Reswap": "innerHTML"}.items():
        response[header] = value
    return response


class Gate(MiddlewareMixin):
    def process_view(self, request: Any, *view: Any) -> HttpResponse | None:
        if settings.SESSION_COOKIE_NAME not in request.COOKIES or not request.user.is_authenticated:
            return None
        if request.session.get(_PROVED) not in (None, _mark(request.user)):
            logout(request)  # what it proved has been removed since
            return None
        if (page := owed_page(request, request.user)) is None:
            if request.user.has_second_factor:
                presence.note_use(request)
            return None
        if request.resolver_match.url_name in {page, *_ALWAYS_OPEN}:
            return None
        if request.path_info.startswith("/api/"):
            request.user = AnonymousUser()
            return None
        if has_lapsed(request, request.user) and (request.method == "POST" or "HX-Request" in request.headers):
            return _ask_elsewhere(request)
        onward = f"?{urlencode({'next': request.get_full_path()})}" if request.method == "GET" else ""
        return redirect(reverse(page) + onward)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        presence.stamp(request, response)
        return response
