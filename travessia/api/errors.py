"""One shape for every refusal: {"error": {"code", "message", "fields"}}."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_exceptions
from django.db.models import ProtectedError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.utils.translation import gettext as _
from django.views import defaults
from rest_framework import exceptions, views
from rest_framework.response import Response
from rest_framework.serializers import as_serializer_error

from analysis import InputError
from inventory.errors import explain
from inventory.services.validation import UnconfirmedError

_TOO_BIG = (
    django_exceptions.RequestDataTooBig,
    django_exceptions.TooManyFieldsSent,
    django_exceptions.TooManyFilesSent,
)


def _body(code: str, message: str, fields: dict[str, list[str]] | None = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "fields": fields or {}}}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    refusal = _as_refusal(error)
    response = views.exception_handler(refusal, context)
    if response is None or not isinstance(refusal, exceptions.APIException):
        return None
    if isinstance(refusal.detail, exceptions.ErrorDetail):
        response.data = _body(refusal.detail.code or refusal.default_code, str(refusal.detail))
        return response
    fields: dict[str, list[str]] = {}
    for name, message in _flattened(refusal.detail, ()):
        fields.setdefault(name, []).append(message)
    summary = " ".join(f"{name}: {text}" if name else text for name, texts in fields.items() for text in texts)
    fields.pop("", None)
    response.data = _body(refusal.default_code, summary, fields)
    return response


def _as_refusal(error: Exception) -> Exception:
    if isinstance(error, UnconfirmedError):
        advice = _("If that is right, send it again with ?confirm=true.")
        return _with_status(400, "unconfirmed", f"{explain(error)} {advice}")
    if isinstance(error, InputError):
        return exceptions.ValidationError(explain(error))
    if isinstance(error, django_exceptions.ValidationError):
        return exceptions.ValidationError(as_serializer_error(error))
    if isinstance(error, Http404 | django_exceptions.ObjectDoesNotExist):
        return exceptions.NotFound()
    if isinstance(error, django_exceptions.PermissionDenied):
        return exceptions.PermissionDenied(str(error) or None)
    if isinstance(error, ProtectedError):
        return _with_status(409, "in_use", _("Other records depend on this one, so it cannot be deleted."))
    if isinstance(error, _TOO_BIG):
        return _with_status(413, "too_large", _("The request is too large."))
    if isinstance(error, MultiPartParserError):
        return exceptions.ParseError()
    return error


def _with_status(status: int, code: str, message: str) -> exceptions.APIException:
    refusal = exceptions.APIException(message, code)
    refusal.status_code = status
    return refusal


def _flattened(detail: object, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """Nested errors as ("units.0.spans_m", message)."""
    if isinstance(detail, dict):
        for key, value in detail.items():
            yield from _flattened(value, path if key in {"non_field_errors", "__all__"} else (*path, str(key)))
    elif isinstance(detail, list):
        for index, value in enumerate(detail):
            yield from _flattened(value, path if isinstance(value, str) else (*path, str(index)))
    else:
        yield ".".join(path), str(detail)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(_body("not_found", str(exceptions.NotFound.default_detail)), status=404)
    return defaults.page_not_found(request, exception)


def unavailable(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        response: HttpResponse = JsonResponse(_body("unavailable", _("The service is unavailable. Try again shortly.")))
    else:
        response = HttpResponse(defaults.server_error(request).content)
    response.status_code, response["Retry-After"] = 503, "5"
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(_body("server_error", str(exceptions.APIException.default_detail)), status=500)
    return defaults.server_error(request)
