"""The terms for browsers: what they may load, what they may keep, and by which methods they may call."""

from collections.abc import Callable
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.utils.deprecation import MiddlewareMixin

_PAGE_METHODS = ("GET", "HEAD", "POST")


def _policy() -> str:
    background = urlsplit(settings.BACKGROUND_TILES)
    tiles = f" {background.scheme}://{background.netloc}" if background.netloc else ""
    return (
        f"default-src 'self'; img-src 'self' data: blob:{tiles}; connect-src 'self'{tiles}; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )


def content_security_policy(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # Django's debugging pages have inline styles.
        if not (settings.DEBUG and response.status_code in {404, 500}):
            response.headers.setdefault("Content-Security-Policy", _policy())
        return response

    return middleware


def private_answers(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if settings.SESSION_COOKIE_NAME in request.COOKIES or "Authorization" in request.headers:
            response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    return middleware


class PageMethods(MiddlewareMixin):
    """A page takes only what links and forms send. The API's views each name their own methods."""

    def process_view(self, request: HttpRequest, view: object, *arguments: object) -> HttpResponse | None:
        if hasattr(view, "cls") or request.method in _PAGE_METHODS:
            return None
        return HttpResponseNotAllowed(_PAGE_METHODS)
