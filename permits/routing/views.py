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
from permits.routing.presentation.downloads import CONTENT_TYPES, route_file, vehicle_in_filename
from permits.routing.presentation.page import shown_way
from permits.routing.presentation.route_map import map_layers
from permits.routing.selectors import suggested_towns
from permits.routing.services.asked_trip import AskedTrip, Vehicles

TripLimit = limit("trip")
TrackLimit = limit("track")
_SUGGESTIONS = 10
_LONGEST_ADDRESS = 4000


@require_http_methods(["GET", "HEAD", "POST"])
@public_read
def trip(request: HttpRequest) -> HttpResponse:
    data = request.POST if request.method == "POST" else request.GET
    is_asked = request.method == "POST" or any(name in data for name in WHERE_FIELDS)
    form = TripForm(data if is_asked else None, request.FILES or None, user=request.user, initial=request.GET.dict())
    context: dict[str, Any] = {"form": form}
    if not form.is_valid():
        if form.uploads_track and TrackLimit().allow_request(request, trip):
            form.keep_upload()
        return render(request, "trip/page.html", context)
    throttle = TrackLimit() if form.uploads_track else TripLimit()
    only_redirects = request.method == "POST" and not form.uploads_track
    if not only_redirects and not throttle.allow_request(request, trip):
        form.add_error(None, _("Too many trips were checked in the last minute. Wait a little and try again."))
        return render(request, "trip/page.html", context, status=429)
    try:
        asked = form.asked_trip()
        if request.method == "POST":
            url = links.trip_url(asked)
            if len(url) <= _LONGEST_ADDRESS:
                return redirect(url)
            # Servers refuse so long an address, so only the page's own form can hold this trip.
            context["form"] = TripForm(asked.query(), user=request.user)
            if only_redirects and not throttle.allow_request(request, trip):
                return render(request, "accounts/locked.html", status=429)
        context |= _answer(asked, form.vehicles)
    except InputError as error:
        form.add_error(None, explain(error))
        if isinstance(error, AmbiguousPlaceError):
            context["choices"] = links.place_choices(asked, error)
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
        asked = form.asked_trip()
        routed = asked.routed(form.vehicles)
    except InputError:
        return to_page
    checked = routed.decision.inputs.trip
    filename = f"route-{vehicle_in_filename(checked.vehicle.name, checked.gross_t)}.{kind}"
    content = route_file(routed, kind, request.build_absolute_uri(links.trip_url(asked)))
    disposition = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return HttpResponse(content, content_type=CONTENT_TYPES[kind], headers=disposition)


@require_safe
@public_read
def towns(request: HttpRequest) -> JsonResponse:
    text = request.GET.get("q", "")[:MAX_PLACE_CHARACTERS]
    return JsonResponse({"towns": suggested_towns(text, _SUGGESTIONS)})


def _answer(asked: AskedTrip, vehicles: Vehicles) -> dict[str, Any]:
    routed = asked.routed(vehicles)
    shown = [shown_way(way, key) for key, way in (("out", routed), ("back", routed.back)) if way]
    ways = [
        (
            way,
            links.way_links(asked, routed, vehicles, on_return=way.key == "back", supposed_class=way.class_to_suppose),
        )
        for way in shown
    ]
    return {"routed": routed, "ways": ways, "layers": map_layers(routed), "downloads": links.download_urls(asked)}
