"""Limits on how often anonymous or costly actions may be repeated, the same for pages and the API."""

import math
from collections.abc import Callable
from functools import wraps
from ipaddress import IPv6Address, IPv6Network
from threading import Lock
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from rest_framework.throttling import SimpleRateThrottle

from accounts.access import View

_COUNTING = Lock()


def address_of(request: HttpRequest) -> str:
    """One subscriber holds a whole IPv6 /64, so that counts as one address."""
    # Never X-Forwarded-For, which anyone can write: the server applies it for a trusted proxy.
    text = request.META.get("REMOTE_ADDR", "")
    try:
        address = IPv6Address(text)
    except ValueError:
        return text
    return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False).network_address)


class Limit(SimpleRateThrottle):
    def get_rate(self) -> str:
        return settings.RATE_LIMITS[str(self.scope)]

    def get_cache_key(self, request: Any, view: Any) -> str:
        return f"rate:{self.scope}:{request.user.pk or address_of(request)}"

    def allow_request(self, request: Any, view: Any) -> bool:
        _ = request.user.pk  # read before the lock is taken, since it may wait for the database
        # The count is read and then written: without the lock, calls made at once would count as one.
        with _COUNTING:
            return super().allow_request(request, view)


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


class PageLimits(MiddlewareMixin):
    """`RouteLimit` for pages. The API applies it itself, once it knows whose token is calling."""

    def process_view(self, request: Any, view: Any, *arguments: Any) -> HttpResponseBase | None:
        if hasattr(view, "cls") or (throttle := RouteLimit()).allow_request(request, view):
            return None
        return _refusal(request, throttle)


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
