"""From the office's requests and permits to the engine's inputs."""

from typing import Any

from analysis import InputError
from permits.engine import Inputs
from permits.engine.policies import Policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import parse_vehicle
from permits.gathering import Records, gather_for
from permits.models import PermitRequest
from permits.models.issued import agency_today
from permits.routing.services.asked_trip import OWN_AXLES, AskedTrip
from permits.selectors import current_policy
from permits.validity.route import first_day_left


def trip_of(request: PermitRequest, policy: Policy | None = None) -> Trip:
    """The trip that the request asks for, on the days that are left. The policy is by default the one in force."""
    start = first_day_left(request.starts_on, request.ends_on)
    terms = Terms(start, request.ends_on, request.kind, request.escorted)
    return Trip(parse_vehicle(request.spec), terms, policy or current_policy())


def inputs_for(request: PermitRequest, policy: Policy | None = None, records: Records | None = None) -> Inputs:
    """The request's trip with all that lies on its route or in its area, by default as the records stand now."""
    return gather_for(request, trip_of(request, policy), records)


def inputs_to_preview(request: PermitRequest) -> Inputs:
    """Raises InputError where its days are over, since no answer for them could become a permit."""
    if request.ends_on < agency_today():
        raise InputError("These dates have passed. Edit the request, and choose new ones.")
    return inputs_for(request)


def asked_trip_of(request: PermitRequest) -> AskedTrip:
    """The request as its carrier's trip page would ask it. Its route already holds any way back."""
    vehicle = parse_vehicle(request.spec)
    axles: dict[str, Any] = {"vehicle": OWN_AXLES, "axle_loads_t": vehicle.loads_t(), "spacings_m": vehicle.spacings_m}
    vehicles = {}
    if request.vehicle:
        axles = {"vehicle": f"fleet-{request.vehicle.pk}"}
        vehicles[axles["vehicle"]] = parse_vehicle(request.vehicle.spec)
    asked = AskedTrip(
        by="route" if request.route else "places",
        route=request.route,
        origin=request.origin,
        via=tuple(request.via),
        destination=request.destination,
        permit=request.kind,
        escorted=request.escorted,
        date=request.starts_on,
        end_date=request.ends_on,
        **axles,
    )
    return asked.with_vehicle(vehicle, vehicles, on_return=False)
