"""The map page, and the parts of its panel that change without a reload."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from inventory.access import may_read, public_read
from inventory.filters import BridgeFilter, whole_numbers
from inventory.maps import colourings
from inventory.maps.owners import owner_keys
from inventory.maps.search import search
from inventory.models import Bridge, RoadSegment
from inventory.restricted import restricted_today

FILTERS = ("road", "design_class", "system", "condition", "restriction", "completeness", "kind", "gap")
MOST_IN_POPUP = 6


def _legend(request: HttpRequest) -> dict[str, Any]:
    found, colouring = BridgeFilter(request.GET), colourings.chosen(request.GET)
    bridges = found.qs if found.is_valid() else Bridge.objects.none()
    rows = colourings.legend(bridges, colouring)
    return {
        "form": found.form,
        "colouring": colouring,
        "legend": rows,
        "total": sum(count for _, count in rows),
        "unplaced": bridges.filter(geometry__isnull=True).count(),
        "filtered": any(request.GET.get(name) for name in found.filters),
    }


@require_safe
def map_page(request: HttpRequest) -> HttpResponse:
    if not may_read(request.user):
        return render(request, "inventory/map_closed.html")
    context = _legend(request)
    context |= {
        "colourings": colourings.COLOURINGS,
        "owner_keys": owner_keys(),
        "filters": [context["form"][name] for name in FILTERS],
        # Filters that the list has and this panel lacks still apply.
        "carried": [field for field in context["form"] if field.name not in FILTERS and field.value()],
        "empty": not (context["total"] or context["filtered"] or RoadSegment.objects.exists()),
    }
    return render(request, "inventory/map.html", context)


@require_safe
@public_read
def map_legend(request: HttpRequest) -> HttpResponse:
    return render(request, "inventory/map_legend.html", _legend(request))


@require_safe
@public_read
def map_search(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:200]
    return render(request, "inventory/map_hits.html", {"text": text, "hits": search(text)})


@require_safe
@public_read
def map_summary(request: HttpRequest) -> HttpResponse:
    """The pop-up of the bridges at one spot."""
    pks = whole_numbers(request.GET.getlist("id")[:MOST_IN_POPUP])
    bridges = Bridge.objects.filter(pk__in=pks)
    return render(request, "inventory/map_summary.html", {"bridges": bridges, "reach": restricted_today()})
