"""The driver's page, its GPX, and the service worker that keeps both for where there is no signal."""

from pathlib import Path

from django.contrib.staticfiles import finders
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from permits.driver import presentation
from permits.routing.presentation.downloads import CONTENT_TYPES
from permits.selectors import permit_by_code


@require_safe
@never_cache
def page(request: HttpRequest, code: str) -> HttpResponse:
    permit = permit_by_code(code)
    if permit is None:
        raise Http404
    if code != permit.code:
        # The saved copy is kept under one address.
        return redirect("driver", permit.code)
    response = render(request, "driver/page.html", presentation.page(permit))
    response["X-Robots-Tag"] = "noindex"
    return response


@require_safe
@never_cache
def gpx(request: HttpRequest, code: str) -> HttpResponse:
    permit = permit_by_code(code)
    if permit is None or not permit.is_live:
        raise Http404
    headers = {"Content-Disposition": content_disposition_header(True, f"AET-{permit}.gpx") or ""}
    return HttpResponse(presentation.gpx(permit), content_type=CONTENT_TYPES["gpx"], headers=headers)


@require_safe
@never_cache
def worker(request: HttpRequest) -> HttpResponse:
    """A service worker may serve only addresses below its own, so it cannot come from the static folder."""
    return HttpResponse(Path(str(finders.find("js/driver/worker.js"))).read_bytes(), content_type="text/javascript")
