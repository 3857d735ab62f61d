"""A map on any page: `{% load maps %}`, `{% map_head %}` in the head, and `{% map "id" %}`."""

import json
from typing import Any

from django import template
from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.template import RequestContext
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext

from inventory.access import may_read
from inventory.maps.colourings import COLOURINGS
from inventory.maps.grid import MAX_ZOOM
from inventory.maps.places import BRAZIL, whole_extent
from inventory.models import RoadSegment
from inventory.revision import revisions

register = template.Library()


@register.inclusion_tag("inventory/map_head.html")
def map_head() -> dict[str, Any]:
    return {}


@register.simple_tag(name="map", takes_context=True)
def map_element(context: RequestContext, element_id: str, css: str = "", label: str = "", **shown: object) -> str:
    """`shown` takes `route`, `avoided` and `stops` as GeoJSON, `pins`, and `fetched`, the address of a large route.

    The map opens on whatever it is given.
    """
    revision, network_revision = revisions()
    config = {
        "label": label or gettext("Map"),
        "worker": static("vendor/maplibre-gl/maplibre-gl-csp-worker.js"),
        "background": settings.BACKGROUND_TILES,
        "attribution": _credits(),
        **(_cadastre(revision, network_revision) if may_read(context.request.user) else {"bounds": BRAZIL}),
        **{name: value for name, value in shown.items() if value},
    }
    return format_html(
        '<div id="{}" class="map {}" data-map="{}"></div>', element_id, css, json.dumps(config, cls=DjangoJSONEncoder)
    )


def _credits() -> list[str]:
    credits = [settings.BACKGROUND_ATTRIBUTION]
    if RoadSegment.objects.filter(noded=True).exists():
        link = '<a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">{}</a>'
        credits.append(format_html(link, gettext("© OpenStreetMap contributors (ODbL)")))
    return list(filter(None, credits))


def _cadastre(revision: int, network_revision: int) -> dict[str, Any]:
    def template_of(name: str) -> str:
        return reverse(name, args=(0, 0, 0)).replace("0/0/0", "{z}/{x}/{y}")

    return {
        "bounds": whole_extent(network_revision),
        "cadastre": {
            "roads": template_of("road-tile"),
            "bridges": template_of("bridge-tile"),
            "towns": reverse("map-towns"),
            "stretches": reverse("map-restrictions"),
            "summary": reverse("map-summary"),
            "maxZoom": MAX_ZOOM,
            "symbols": {
                key: [
                    {"value": value, "shape": shape, "colour": colour} for value, _, shape, colour in colouring.symbols
                ]
                for key, colouring in COLOURINGS.items()
            },
        },
    }
