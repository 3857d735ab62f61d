"""`{% load trips %}`: the short form that leads to the trip page."""

from typing import Any

from django import template
from django.template import RequestContext

from inventory.models import RoadSegment
from inventory.network.legs import Leg, route_text
from inventory.network.messages import local_km
from permits.routing.forms import TripForm

register = template.Library()
register.filter("km", local_km)


@register.inclusion_tag("trip/quick_form.html", takes_context=True)
def trip_quick_form(context: RequestContext) -> dict[str, Any]:
    # An example that can be typed in as it is.
    first = RoadSegment.objects.filter(planned=False).order_by("pk").values_list("road", "km_start", "km_end").first()
    example = route_text([Leg(*first)]) if first else ""
    return {"form": TripForm(user=context.request.user, auto_id="trip-%s"), "example": example}
