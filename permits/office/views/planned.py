"""A trip that was checked on the trip page, on its way to becoming a request."""

from django.http import HttpRequest
from django.urls import reverse

from permits.engine.vehicles import VehicleSpec
from permits.models import FleetVehicle
from permits.office.forms.requests import checked_vehicle
from permits.routing.services.asked_trip import SIZE_FIELDS

_SESSION_KEY = "planned_trip"


def put_aside(request: HttpRequest) -> str:
    """Keep the trip while its carrier saves the vehicle, and give the address of the page for that."""
    if request.GET:
        request.session[_SESSION_KEY] = request.GET.dict()
    has_vehicle = checked_vehicle(request.GET.dict()) is not None
    return reverse("vehicle-new", query={"model": "checked"} if has_vehicle else None)


def vehicle_put_aside(request: HttpRequest) -> VehicleSpec | None:
    return checked_vehicle(request.session.get(_SESSION_KEY, {}))


def next_page(request: HttpRequest, vehicle: FleetVehicle) -> str:
    """After a new vehicle: the request for the trip that was put aside, or else the fleet."""
    trip = request.session.pop(_SESSION_KEY, None)
    if not trip:
        return reverse("fleet")
    if request.GET.get("model") == "checked":
        # The editor began with these, so the saved vehicle holds them, or what the carrier made of them.
        trip = {name: value for name, value in trip.items() if name not in ("loading", *SIZE_FIELDS)}
    return reverse("request-new", query=trip | {"vehicle": vehicle.pk})
