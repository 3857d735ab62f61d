"""The trip page. Its address holds the whole question, so an answer can be bookmarked and sent on."""

from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.throttling import limit
from analysis import InputError
from inventory.access import public_read
from inventory.errors import explain
from inventory.network.legs import Leg, route_text
from inventory.network.places import MAX_PLACE_CHARACTERS, AmbiguousPlaceError
from inventory.network.snapshot import current
from permits.routing.forms import TripForm
from permits.routing.presentation.downloads import CONTENT_TYPES, route_file
from permits.routing.presentation.page import map_layers, shown
from permits.routing.services.routed_trip import Plan

TripLimit, TrackLimit = limit("trip"), limit("track")
_SUGGESTIONS = 10
_WHERE = ("by", "origin", "destination", "via", "route")
_ON_A_REQUEST = {"gross_t": "gross_t", "date": "starts_on", "end_date": "ends_on"}


@require_http_methods(["GET", "HEAD", "POST"])
@public_read
def trip(request: HttpRequest) -> HttpResponse:
    data = request.POST if request.method == "POST" else request.GET
    asked = request.method == "POST" or any(name in data for name in _WHERE)
    form = TripForm(data if asked else None, request.FILES or None, user=request.user, initial=request.GET.dict())
    context: dict[str, Any] = {"form": form}
    if not form.is_valid():
        return render(request, "trip/page.html", context)
    if request.method == "POST" and form.cleaned_data["by"] != "track":
        return redirect(_link(_query(form)))
    if not (TrackLimit if request.FILES else TripLimit)().allow_request(request, trip):
        form.add_error(None, _("Too many trips were checked in the last minute. Wait a little and try again."))
        return render(request, "trip/page.html", context, status=429)
    try:
        context |= _answer(form, form.plan())
    except InputError as error:
        form.add_error(None, explain(error))
        if isinstance(error, AmbiguousPlaceError):
            context["choices"] = [(choice, _link(_choosing(form, error, choice))) for choice in error.choices]
    return render(request, "trip/page.html", context)


@require_safe
@public_read
def download(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in CONTENT_TYPES:
        raise Http404
    form = TripForm(request.GET, user=request.user)
    try:
        plan = form.plan() if form.is_valid() and TripLimit().allow_request(request, trip) else None
    except InputError:
        plan = None
    if plan is None:
        return redirect(f"{reverse('trip')}?{request.GET.urlencode()}")
    disposition = {"Content-Disposition": f'attachment; filename="route.{kind}"'}
    return HttpResponse(route_file(plan, kind), content_type=CONTENT_TYPES[kind], headers=disposition)


@require_safe
@public_read
def towns(request: HttpRequest) -> JsonResponse:
    text = request.GET.get("q", "")[:MAX_PLACE_CHARACTERS]
    return JsonResponse({"towns": current().network.towns.starting(text, _SUGGESTIONS)})


def _query(form: TripForm) -> dict[str, str]:
    unused = form.unused()
    return {name: form.data[name] for name in form.fields if name not in unused and form.data.get(name)}


def _link(query: dict[str, str], name: str = "trip", *args: str) -> str:
    return f"{reverse(name, args=args)}?{urlencode(query, safe=':,/')}"


def _choosing(form: TripForm, error: AmbiguousPlaceError, choice: str) -> dict[str, str]:
    origin, *via, destination = (choice if error.is_about(place) else place for place in form.places())
    return _query(form) | {"origin": origin, "via": "\n".join(via), "destination": destination}


def _answer(form: TripForm, plan: Plan) -> dict[str, Any]:
    query = _query(form)
    terms = {name: value for name, value in query.items() if name not in _WHERE}

    def along(legs: tuple[Leg, ...]) -> dict[str, str]:
        return terms | {"route": route_text(legs)}

    def links(one: Plan) -> dict[str, str]:
        """Each is a one-way trip: the return's own terms take the place of the outward ones."""
        own = {name: value for name, value in terms.items() if not name.startswith("return")}
        if one is plan.back:
            if "return_vehicle" in terms:
                own = {k: v for k, v in own.items() if k not in ("gross_t", "length_m", "width_m", "height_m")}
            if "return_date" in terms:
                own["end_date"] = one.decision.inputs.trip.terms.end.isoformat()
            own |= {name.removeprefix("return_"): value for name, value in terms.items() if name.startswith("return_")}
        found = {"legs": one.legs, "shortest": one.shortest, "detour": one.detour.legs if one.detour else ()}
        urls = {name: _link(own | {"route": route_text(legs)}) for name, legs in found.items() if legs}
        if one.cut_off and one.cut_off.legs:
            urls["lighter"] = _link(
                own | {"route": route_text(one.cut_off.legs), "gross_t": f"{one.cut_off.opens_at_t:g}"}
            )
        kind = one.decision.inputs.trip.terms
        wanted = {"route": route_text(one.legs), "vehicle": own["vehicle"], "kind": kind.permit.value}
        wanted |= {"escorted": "on"} if kind.escorted else {}
        wanted |= {"origin": one.waypoints[0].place, "destination": one.waypoints[-1].place} if one.waypoints else {}
        wanted |= {field: own[name] for name, field in _ON_A_REQUEST.items() if name in own}
        return urls | {"request": urlencode(wanted)}

    same = along(plan.legs) if query["by"] == "track" else query
    ways = {"out": plan} | ({"back": plan.back} if plan.back else {})
    return {
        "plan": plan,
        "ways": [(shown(one, key), links(one)) for key, one in ways.items()],
        "layers": map_layers(plan),
        "downloads": {kind: _link(same, "trip-download", kind) for kind in CONTENT_TYPES},
    }
