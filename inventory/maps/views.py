"""What a map fetches: tiles, towns and restricted stretches."""

from collections.abc import Callable
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.utils import timezone
from django.utils.cache import get_conditional_response, patch_cache_control
from django.utils.translation import get_language
from django.views.decorators.http import require_safe
from shapely import Point

from analysis import InputError
from inventory.access import public_read
from inventory.errors import explain
from inventory.filters import BridgeFilter
from inventory.geojson import collection, feature
from inventory.maps import colourings, owners, places, tiles
from inventory.maps.grid import Tile
from inventory.models import Restriction
from inventory.network.snapshot import current
from inventory.restricted import restricting
from inventory.revision import network_revision, revision, revisions

MVT = "application/vnd.mapbox-vector-tile"


def _revalidated(request: HttpRequest, version: str, answer: Callable[[], HttpResponse]) -> HttpResponse:
    """A browser keeps the answer but asks each time, so that edits and a closed inventory take effect at once."""
    etag = f'"{version}"'
    response = get_conditional_response(request, etag) or answer()
    response["ETag"] = etag
    patch_cache_control(response, private=True, no_cache=True)
    return response


def _tile(z: int, x: int, y: int) -> Tile:
    if not (tile := Tile(z, x, y)).exists:
        raise Http404
    return tile


@require_safe
@public_read
def bridge_tile(request: HttpRequest, z: int, x: int, y: int) -> HttpResponseBase:
    tile = _tile(z, x, y)
    filters = urlencode([(name, request.GET[name]) for name in BridgeFilter.base_filters if request.GET.get(name)])
    view = tiles.BridgeView(revision(), timezone.localdate(), colourings.chosen(request.GET), filters)
    try:
        return _revalidated(
            request, f"{view.revision}-{view.today}", lambda: HttpResponse(tiles.bridge_tile(view, tile), MVT)
        )
    except InputError as error:
        return HttpResponse(explain(error), "text/plain; charset=utf-8", status=400)


@require_safe
@public_read
def road_tile(request: HttpRequest, z: int, x: int, y: int) -> HttpResponseBase:
    tile, with_surveys = _tile(z, x, y), "surveys" in request.GET
    cadastre, network = revisions()
    view = tiles.RoadView(cadastre if with_surveys else network, with_surveys)
    return _revalidated(request, str(view.revision), lambda: HttpResponse(tiles.road_tile(view, tile), MVT))


@require_safe
@public_read
def towns(request: HttpRequest) -> HttpResponseBase:
    def answer() -> JsonResponse:
        features = [
            feature(Point(town.longitude, town.latitude), {"name": town.name, "rank": rank, "listed": town.listed})
            for rank, town in enumerate(places.towns(network))
        ]
        return JsonResponse(collection(features))

    network = network_revision()
    return _revalidated(request, str(network), answer)


@require_safe
@public_read
def restricted_stretches(request: HttpRequest) -> HttpResponseBase:
    def answer() -> JsonResponse:
        is_closed = dict(restricting(Restriction.objects.filter(bridge=None), today))
        rows = list(is_closed)
        lines = zip(rows, places.range_lines(rows), strict=True)
        features = [feature(line, {"closed": is_closed[row]}) for row, line in lines if line]
        return JsonResponse(collection(features))

    today = timezone.localdate()
    return _revalidated(request, f"{revision()}-{today}", answer)


@require_safe
@public_read
def owned_roads(request: HttpRequest) -> HttpResponseBase:
    def answer() -> JsonResponse:
        return JsonResponse(owners.owner_layer(current(), request.GET.get("owner", "")))

    return _revalidated(request, f"{revision()}-{get_language()}", answer)
