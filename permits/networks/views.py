"""The map's page and its lines: for the holder and staff by request, and for anyone by the permit's code."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, party_required
from permits.documents.presentation import network as in_words
from permits.networks import presentation
from permits.networks.services import MapVersion, map_of_permit, map_of_request, versions_of
from permits.office.views.requests import visible_request
from permits.selectors import permit_by_code


@party_required
@require_safe
@never_cache
def request_map(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)
    version = map_of_request(case, request.GET.get("version", ""))
    query = {"version": version.evaluation.pk} if version.evaluation else None
    layer = reverse("request-network-layer", args=[pk], query=query)
    return _page(request, version, layer=layer, back=case.get_absolute_url(), versions=versions_of(case))


@party_required
@require_safe
@never_cache
def request_layer(request: SignedInRequest, pk: int) -> HttpResponse:
    version = map_of_request(visible_request(request, pk), request.GET.get("version", ""))
    return JsonResponse(presentation.layer(version.network))


@require_safe
@never_cache
def permit_map(request: HttpRequest, code: str) -> HttpResponse:
    version = map_of_permit(permit_by_code(code))
    layer = reverse("verify-network-layer", args=[code])
    response = _page(request, version, layer=layer, back=reverse("verify", args=[code]))
    response["X-Robots-Tag"] = "noindex"
    return response


@require_safe
@never_cache
def permit_layer(request: HttpRequest, code: str) -> HttpResponse:
    return JsonResponse(presentation.layer(map_of_permit(permit_by_code(code)).network))


def _page(request: HttpRequest, version: MapVersion, **more: object) -> HttpResponse:
    network = version.network
    roads = sorted({stretch[0] for stretch in network["open"]} | {entry["stretch"][0] for entry in network["excluded"]})
    road = request.GET.get("road", "")
    shown = in_words.on_road(network, road) if road in roads else network
    parts = in_words.lists(shown)
    if "versions" in more:
        # The list of every structure belongs to the justification, which is not public.
        parts.append(in_words.structures_part(shown))
    context = {
        "version": version,
        "overview": in_words.overview(version.request.area, network, version.evaluation),
        "parts": [part for part in parts if part.blocks],
        "legend": presentation.legend(),
        "roads": roads,
        "road": road,
    }
    return render(request, "networks/map.html", context | more)
