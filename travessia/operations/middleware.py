"""Each request gets an id, a log line and a place in the metrics; a database outage gets a 503."""

import logging
import secrets
import time
from collections.abc import Callable
from typing import Any

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse

from jobs.errands import UnfinishedError
from travessia.api.errors import unavailable
from travessia.operations.logs import request_id
from travessia.operations.metrics import REQUEST_SECONDS

logger = logging.getLogger("travessia.requests")
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}


class Observed:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.request_id = secrets.token_hex(8)
        token, started = request_id.set(request.request_id), time.perf_counter()
        try:
            response = self.get_response(request)
            response["X-Request-ID"] = request.request_id
            _report(request, response.status_code, time.perf_counter() - started)
            return response
        finally:
            request_id.reset(token)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, UnfinishedError):
            logger.error("No worker finished the errand %s in time.", error)
            return unavailable(request)
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        logger.error("The database cannot be used.", exc_info=error)
        return unavailable(request)


def _report(request: Any, status: int, seconds: float) -> None:
    # By the route's name: paths hold secrets (invitations, resets, permit codes), and their number has no bound.
    route = request.resolver_match.view_name if request.resolver_match else "other"
    method = request.method if request.method in _METHODS else "other"
    REQUEST_SECONDS.labels(route, method, status).observe(seconds)
    fields = {"route": route, "method": method, "status": status, "duration_ms": round(1000 * seconds, 1)}
    fields |= {"address": request.META.get("REMOTE_ADDR"), "user": _known_user(request)}
    logger.info("%s %s %s", method, route, status, extra={"fields": fields})


def _known_user(request: HttpRequest) -> int | None:
    """Only if the view has read it already, since the database may be what failed."""
    user = getattr(request, "user", None)
    return getattr(vars(user).get("_wrapped", user), "pk", None) if user is not None else None
