"""A map on any page: `{% load maps %}`, `{% map_head %}` in the head, and `{% map "id" %}`."""

from typing import Any

from django import template
from django.conf import settings
from django.template import RequestContext
from django.templatetags.static import static
from django.utils.html import format_html, json_script
from django.utils.translation import gettext

register = template.Library()

BRAZIL = (-74.0, -33.8, -34.8, 5.3)


@register.inclusion_tag("inventory/map_head.html")
def map_head() -> dict[str, Any]:
    return {}


@register.simple_tag(name="map", takes_context=True)
def map_element(context: RequestContext, element_id: str, css: str = "", label: str = "", **shown: object) -> str:
    """`shown` takes `route`, `avoided` and `stops` as GeoJSON, and `pins`. The map opens on whatever it is given."""
    config = {
        "label": label or gettext("Map"),
        "worker": static("vendor/maplibre-gl/maplibre-gl-csp-worker.js"),
        "background": settings.BACKGROUND_TILES,
        "attribution": settings.BACKGROUND_ATTRIBUTION,
        "bounds": BRAZIL,
        **{name: value for name, value in shown.items() if value},
    }
    return format_html('<div id="{}" class="map {}" data-map>{}</div>', element_id, css, json_script(config))
