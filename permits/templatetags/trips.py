"""`{% load trips %}`: the short form that leads to the trip page."""

from typing import Any

from django import template
from django.template import RequestContext

from inventory.network.messages import local_km
from permits.routing.forms import TripForm
from permits.routing.selectors import example_route
from permits.wording.owners import owner_lines

register = template.Library()
register.filter("owner_lines", owner_lines)
register.filter("km", local_km)


@register.inclusion_tag("trip/quick_form.html", takes_context=True)
def trip_quick_form(context: RequestContext) -> dict[str, Any]:
    return {"form": TripForm(user=context.request.user, auto_id="trip-%s"), "example": example_route()}
