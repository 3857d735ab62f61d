"""The trip page. Its address holds the whole question, so an answer can be bookmarked and sent on."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.throttling import limit
from analysis import InputError
from inventory.access import public_read
from inventory.errors import explain
from inventory.network.places import MAX_PLACE_CHARACTERS, AmbiguousPlaceError
from permits.routing.forms import WHERE_FIELDS, TripForm
from permits.routing.presentation import links
from permits.routing.presentation.downloads import CONTENT_TYPES, route_file
from permits.routing.presentation.page import shown_way
from permits.routing.presentation.route_map import map_layers
from permits.routing.selectors import towns_starting
from permits.routing.services.routed_trip import RoutedTrip

TripLimit = limit("trip")
TrackLimit = limit("track")
_SUGGESTIONS = 10


@require_http_methods(["GET", "HEAD", "POST"])
@public_read
def trip(request: HttpRequest) -> HttpResponse:
    data = request.POST if request.method == "POST" else request.GET
    asked = request.method == "POST" or any(name in data for name in WHERE_FIELDS)
    form = TripForm(data if asked else None, request.FILES or None, user=request.user, initial=request.GET.dict())
    context: dict[str, Any] = {"form": form}
    if not form.is_valid():
        return render(request, "trip/page.html", context)
    if request.method == "POST" and form.cleaned_data["by"] != "track":
        return redirect(links.trip_url(form.query()))
    throttle = TrackLimit() if request.FILES else TripLimit()
    if not throttle.allow_request(request, trip):
        form.add_error(None, _("Too many trips were checked in the last minute. Wait a little and try again."))
        return render(request, "trip/page.html", context, status=429)
    try:
        context |= _answer(form, form.routed_trip())
    except InputError as error:
        form.add_error(None, explain(error))
        if isinstance(error, AmbiguousPlaceError):
            context["choices"] = links.place_choices(form, error)
    return render(request, "trip/page.html", context)


@require_safe
@public_read
def download(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in CONTENT_TYPES:
        raise Http404
    form = TripForm(request.GET, user=request.user)
    # The page says what is wrong with a trip that cannot be given as a file.
    to_page = redirect(f"{reverse('trip')}?{request.GET.urlencode()}")
    if not form.is_valid() or not TripLimit().allow_request(request, trip):
        return to_page
    try:
        routed = form.routed_trip()
    except InputError:
        return to_page
    disposition = {"Content-Disposition": f'attachment; filename="route.{kind}"'}
    return HttpResponse(route_file(routed, kind), content_type=CONTENT_TYPES[kind], headers=disposition)


@require_safe
@public_read
def towns(request: HttpRequest) -> JsonResponse:
    text = request.GET.get("q", "")[:MAX_PLACE_CHARACTERS]
    return JsonResponse({"towns": towns_starting(text, _SUGGESTIONS)})


def _answer(form: TripForm, routed: RoutedTrip) -> dict[str, Any]:
    ways = [(shown_way(routed, "out"), links.way_links(form, routed, is_return=False))]
    if routed.back:
        ways.append((shown_way(routed.back, "back"), links.way_links(form, routed.back, is_return=True)))
    return {
        "routed": routed,
        "ways": ways,
        "layers": map_layers(routed),
        "downloads": links.download_urls(form, routed),
    }
