"""Advice on a trip or a request: a panel for their pages, a page of its own, or a file."""

import json
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, carrier_required, party_required
from accounts.throttling import limit
from analysis import InputError
from inventory.access import public_read
from inventory.errors import explain
from permits.adviser.presentation import CONTENT_TYPES, advice_file
from permits.adviser.services.advising import Counsel
from permits.adviser.services.timed import counsel_for, counsel_for_request
from permits.models import Status
from permits.office.services import drafts
from permits.office.views.refusals import as_message
from permits.office.views.requests import visible_request
from permits.routing.forms import TripForm
from permits.routing.presentation import links
from permits.routing.presentation.downloads import vehicle_in_filename

AdviceLimit = limit("advice")
_MOST_VEHICLE_CHARACTERS = 20_000


@require_safe
@public_read
def trip_advice(request: HttpRequest) -> HttpResponse:
    """Takes the trip page's own address."""
    query = request.GET.copy()
    query.pop("format", None)
    on_return = query.pop("way", None) == ["back"]
    form = TripForm(query, user=request.user)
    back = f"{reverse('trip')}?{query.urlencode()}"
    if not form.is_valid():
        return redirect(back)

    def find() -> tuple[Counsel, list[str]]:
        asked = form.asked_trip()
        routed = asked.routed(form.vehicles)
        way = routed.back if on_return and routed.back else routed
        is_back = way is not routed
        counsel = counsel_for(way.decision)
        kept = links.on_its_roads(asked, routed, way.legs, on_return=is_back)
        advised = (kept.with_vehicle(each.trip.vehicle, form.vehicles, on_return=is_back) for each in counsel.advice)
        return counsel, [links.trip_url(trip) for trip in advised]

    return _answer(request, find, {"back": back})


@party_required
@require_safe
def request_advice(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)

    def find() -> tuple[Counsel, list[str]]:
        counsel = counsel_for_request(case)
        return counsel, [json.dumps(advice.trip.vehicle.as_dict()) for advice in counsel.advice]

    return _answer(request, find, {"case": case, "back": case.get_absolute_url()})


@carrier_required
@require_POST
def take_advice(request: SignedInRequest, pk: int) -> HttpResponse:
    """A draft with the advised vehicle, which the carrier then looks over and submits."""
    case = visible_request(request, pk)
    with as_message(request):
        try:
            spec = json.loads(request.POST.get("vehicle", "")[:_MOST_VEHICLE_CHARACTERS])
        except (ValueError, RecursionError):
            raise InputError("A vehicle must be an object with axle_loads_t and spacings_m.") from None
        if case.status == Status.DRAFT:
            case = drafts.save_draft(by=request.user, request=case, spec=spec)
        else:
            case = drafts.copy(by=request.user, request=case, purpose="retry", spec=spec)
    return redirect(case)


def _answer(
    request: HttpRequest, find: Callable[[], tuple[Counsel, list[str]]], context: dict[str, Any]
) -> HttpResponse:
    """`find` gives the counsel, and for each piece of advice what its button holds: an address or a vehicle."""
    in_panel = "HX-Request" in request.headers
    template = "adviser/panel.html" if in_panel else "adviser/page.html"
    if not AdviceLimit().allow_request(request, find):
        problem = _("Too much advice was asked for in the last minute. Wait a little and try again.")
        return render(request, template, context | {"problem": problem}, status=200 if in_panel else 429)
    try:
        counsel, buttons = find()
    except InputError as error:
        return render(request, template, context | {"problem": explain(error)})
    if (kind := request.GET.get("format")) in CONTENT_TYPES:
        trip = counsel.decision.inputs.trip
        filename = f"loading-advice-{vehicle_in_filename(trip.vehicle.name, trip.gross_t)}.{kind}"
        disposition = {"Content-Disposition": f'attachment; filename="{filename}"'}
        return HttpResponse(advice_file(counsel, kind), content_type=CONTENT_TYPES[kind], headers=disposition)
    options = list(zip(counsel.advice, buttons, strict=True))
    return render(request, template, context | {"counsel": counsel, "options": options})
