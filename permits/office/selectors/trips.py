"""From the office's requests and permits to the engine's inputs."""

from dataclasses import replace
from datetime import date
from typing import Any

from accounts.digests import canonical, digest_of_text
from inventory.network.legs import parse_route
from permits.engine import Inputs
from permits.engine.policies import Policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import parse_vehicle
from permits.gathering import Records, gather
from permits.models import Permit, PermitRequest
from permits.models.issued import agency_today
from permits.selectors import current_policy


def first_day_left(first_day: date, last_day: date) -> date:
    """Days that have gone by no longer count. Of a period that has ended, its last day remains."""
    return min(max(first_day, agency_today()), last_day)


def trip_of(request: PermitRequest, policy: Policy | None = None) -> Trip:
    """The trip that the request asks for, on the days that are left. The policy is by default the one in force."""
    start = first_day_left(request.starts_on, request.ends_on)
    terms = Terms(start, request.ends_on, request.kind, request.escorted)
    return Trip(parse_vehicle(request.spec), terms, policy or current_policy())


def inputs_for(request: PermitRequest, policy: Policy | None = None, records: Records | None = None) -> Inputs:
    """The request's trip with all that lies on its route, by default as the records stand now."""
    return gather(trip_of(request, policy), parse_route(request.route), records=records)


def remaining_trip(permit: Permit) -> Trip:
    """The permit's trip on the days that are left, under the policy that it was issued under."""
    trip = Trip.from_dict(permit.last_check.inputs)
    start = first_day_left(permit.valid_from, permit.valid_until)
    terms = Terms(start, permit.valid_until, trip.terms.permit, trip.terms.escorted)
    return replace(trip, terms=terms)


def inputs_for_permit(permit: Permit) -> Inputs:
    """The permit's remaining trip with all that lies on its route now."""
    return gather(remaining_trip(permit), parse_route(permit.request.route))


def route_digest(stored_inputs: dict[str, Any]) -> str:
    """A digest that changes with the route's bridges, restrictions and rulings, whoever travels it."""
    # The kind of carriageway bears on a permit's terms, which stay as they were printed.
    scan = {key: value for key, value in stored_inputs["scan"].items() if key != "dual_carriageways"}
    return digest_of_text(canonical([scan, stored_inputs["rulings"]]))


def current_route_digest(permit: Permit) -> str:
    """Differs from the permit's own `route_digest` if its route has changed since its last check."""
    return route_digest(inputs_for_permit(permit).as_dict())
