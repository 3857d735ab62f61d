"""Limits on how often a call may be repeated, and on its caller's `budget`. They are the same for pages and the API."""

import math
from collections.abc import Callable
from functools import wraps
from ipaddress import IPv6Address, IPv6Network
from threading import Lock
from typing import Any, cast

from django.conf import settings
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from rest_framework.permissions import SAFE_METHODS
from rest_framework.throttling import SimpleRateThrottle

from accounts import budget
from accounts.access import View
from accounts.models import STAFF_ROLES, Role

_COUNTING = Lock()
_AGENCY_ROLES = (*STAFF_ROLES, Role.INSPECTOR)


def address_of(request: HttpRequest) -> str:
    """One subscriber holds a whole IPv6 /64, so that counts as one address."""
    # Never X-Forwarded-For, which anyone can write: the server applies it for a trusted proxy.
    text = request.META.get("REMOTE_ADDR", "")
    try:
        address = IPv6Address(text)
    except ValueError:
        return text
    return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False).network_address)


def _caller(request: Any) -> str:
    return str(request.user.pk or address_of(request))


def is_costly(route: str, method: str) -> bool:
    is_costly_write = route in settings.COSTLY_WRITES and method not in SAFE_METHODS
    return is_costly_write or route in settings.COSTLY_ROUTES or route in settings.ROADSIDE_ROUTES


def _admit(request: Any) -> None:
    """Take a place for a costly call from outside the agency, or raise BusyError. `PageLimits` gives it back."""
    route = request.resolver_match.url_name
    is_agency = getattr(request.user, "role", None) in _AGENCY_ROLES
    if is_agency or budget.this_call.get() or not is_costly(route, request.method):
        return
    if route in settings.ROADSIDE_ROUTES:
        budget.this_call.set(budget.take_spare_place(_caller(request)))
    else:
        budget.this_call.set(budget.take_place(_caller(request), is_visitor=not request.user.pk))


class Limit(SimpleRateThrottle):
    def get_rate(self) -> str:
        return settings.RATE_LIMITS[str(self.scope)]

    def get_cache_key(self, request: Any, view: Any) -> str:
        return f"rate:{self.scope}:{_caller(request)}"

    def allow_request(self, request: Any, view: Any) -> bool:
        _ = request.user.pk  # read before the lock is taken, since it may wait for the database
        # The count is read and then written: without the lock, calls made at once would count as one.
        with _COUNTING:
            is_allowed = super().allow_request(request, view)
        if is_allowed:
            _admit(request)
        return is_allowed


class RouteLimit(Limit):
    """The limit of the route's scope in `RATE_LIMITED_ROUTES`, or else the ceiling that all routes share."""

    scope = "any"

    def allow_request(self, request: Any, view: Any) -> bool:
        self.scope = next((scope for scope, names in _scopes() if request.resolver_match.url_name in names), "any")
        self.num_requests, self.duration = self.parse_rate(self.get_rate())
        return super().allow_request(request, view)


def _scopes() -> list[tuple[str, list[str]]]:
    return [(scope, names.split()) for scope, names in settings.RATE_LIMITED_ROUTES.items()]


def _refusal(request: HttpRequest, throttle: Limit) -> HttpResponseBase:
    response = render(request, "accounts/locked.html", status=429)
    response["Retry-After"] = math.ceil(throttle.wait() or 1)
    return response


def _busy(request: HttpRequest, error: budget.BusyError) -> HttpResponseBase:
    if "HX-Request" in request.headers:
        response = HttpResponse(str(error.detail), content_type="text/plain; charset=utf-8", status=429)
    else:
        response = render(request, "accounts/busy.html", {"problem": error.detail}, status=429)
    response["Retry-After"] = error.wait
    return response


class PageLimits:
    """`RouteLimit` for pages. The API applies it itself, once it knows whose token is calling.

    A costly call of either kind gives back its place here.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        try:
            response = self.get_response(request)
            if response.status_code == 429:
                # A view that words its own refusal counts by the minute.
                response.setdefault("Retry-After", "60")
            is_made_as_sent = isinstance(response, StreamingHttpResponse) and not isinstance(response, FileResponse)
            if is_made_as_sent and (place := budget.this_call.get()):
                streamed = cast(Any, response)
                streamed.streaming_content = place.kept_while_sending(streamed.streaming_content)
                budget.this_call.set(None)
            return response
        finally:
            if place := budget.this_call.get():
                place.give_back()
                budget.this_call.set(None)

    def process_view(self, request: Any, view: Any, *arguments: Any) -> HttpResponseBase | None:
        try:
            if hasattr(view, "cls") or (throttle := RouteLimit()).allow_request(request, view):
                return None
        except budget.BusyError as error:
            return _busy(request, error)
        return _refusal(request, throttle)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        return _busy(request, error) if isinstance(error, budget.BusyError) else None


def limit(scope: str) -> type[Limit]:
    return type("Limit", (Limit,), {"scope": scope})


def limited(scope: str) -> Callable[[View], View]:
    """Counts a page's POSTs against `RATE_LIMITS[scope]`."""
    throttle_class = limit(scope)

    def decorate(view: View) -> View:
        @wraps(view)
        def counted(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if request.method == "POST" and not (throttle := throttle_class()).allow_request(request, view):
                return _refusal(request, throttle)
            return view(request, *args, **kwargs)

        return counted

    return decorate
