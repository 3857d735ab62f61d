"""A trip that was checked on the trip page, on its way to becoming a request."""

from collections.abc import Iterable

from django.http import HttpRequest
from django.urls import reverse

from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.models import FleetVehicle

_SESSION_KEY = "planned_trip"


def fleet_vehicle(key: str, fleet: Iterable[FleetVehicle]) -> int | None:
    """The saved vehicle that a link names, or the only one with the axles of the catalogue's model that it names."""
    if model := catalogue().get(key):
        found = [vehicle for vehicle in fleet if _axles(parse_vehicle(vehicle.spec)) == _axles(model)]
    else:
        found = [vehicle for vehicle in fleet if str(vehicle.pk) == key.removeprefix("fleet-")]
    return found[0].pk if len(found) == 1 else None


def _axles(spec: VehicleSpec) -> tuple[tuple[float, ...], ...]:
    return spec.loads_t(), spec.spacings_m


def put_aside(request: HttpRequest) -> str:
    """Keeps the trip while its carrier saves a first vehicle. Gives the page to do that on."""
    if request.GET:
        request.session[_SESSION_KEY] = request.GET.dict()
    key = request.GET.get("vehicle", "")
    return reverse("vehicle-new", query={"model": key} if key in catalogue() else None)


def next_page(request: HttpRequest, vehicle: FleetVehicle) -> str:
    """After a new vehicle: the request for the trip that was put aside, or else the fleet."""
    trip = request.session.pop(_SESSION_KEY, None)
    return reverse("request-new", query=trip | {"vehicle": vehicle.pk}) if trip else reverse("fleet")
