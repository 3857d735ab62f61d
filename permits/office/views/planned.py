"""A trip that was checked on the trip page, on its way to becoming a request."""

from django.http import HttpRequest
from django.urls import reverse

from permits.engine.vehicles import catalogue
from permits.models import FleetVehicle

_SESSION_KEY = "planned_trip"


def put_aside(request: HttpRequest) -> str:
    """Keep the trip while its carrier saves a first vehicle, and give the address of the page for that."""
    if request.GET:
        request.session[_SESSION_KEY] = request.GET.dict()
    key = request.GET.get("vehicle", "")
    return reverse("vehicle-new", query={"model": key} if key in catalogue() else None)


def next_page(request: HttpRequest, vehicle: FleetVehicle) -> str:
    """After a new vehicle: the request for the trip that was put aside, or else the fleet."""
    trip = request.session.pop(_SESSION_KEY, None)
    return reverse("request-new", query=trip | {"vehicle": vehicle.pk}) if trip else reverse("fleet")
