"""Limits on how often anonymous or costly actions may be repeated, the same for pages and the API."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from rest_framework.throttling import SimpleRateThrottle

from accounts.access import View


class Limit(SimpleRateThrottle):
    def get_rate(self) -> str:
        return settings.RATE_LIMITS[str(self.scope)]

    def get_cache_key(self, request: Any, view: Any) -> str:
        # Never X-Forwarded-For, which anyone can write: the server applies it for a trusted proxy.
        return f"rate:{self.scope}:{request.user.pk or request.META.get('REMOTE_ADDR')}"


def limit(scope: str) -> type[Limit]:
    return type("Limit", (Limit,), {"scope": scope})


def limited(scope: str) -> Callable[[View], View]:
    """Counts a page's POSTs against `RATE_LIMITS[scope]`."""
    throttle = limit(scope)

    def decorate(view: View) -> View:
        @wraps(view)
        def counted(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if request.method == "POST" and not throttle().allow_request(request, view):
                return render(request, "accounts/locked.html", status=429)
            return view(request, *args, **kwargs)

        return counted

    return decorate
