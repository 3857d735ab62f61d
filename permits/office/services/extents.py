"""Where a request goes: a route with its stops and its return, or the roads of an area."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from inventory.network.joints import joint
from inventory.network.legs import Leg, km_text, parse_route, reverse_route, route_text
from inventory.network.scan import check_limits, known_leg
from inventory.network.snapshot import current
from permits.engine.trips import Trip
from permits.models import PermitRequest
from permits.office.selectors.trips import trip_of
from permits.routing.services.planner import plan_trip


def check_extent(request: PermitRequest) -> None:
    has_ends = request.origin and request.destination
    if request.area and (request.route or request.origin or request.destination or request.via or request.returns):
        raise ValidationError({"area": _("Give a route or an area, not both.")})
    if request.area and request.kind != PermitRequest.Kind.PERIOD:
        raise ValidationError({"kind": _("A permit for a network is for a period.")})
    if request.via and not has_ends:
        raise ValidationError({"via": _("Stops need an origin and a destination.")})


def route_for(request: PermitRequest) -> str:
    """As typed, if its roads exist; or else the shortest that this vehicle can pass by its places.

    Where the request returns, the way back follows the way out.
    """
    if request.route:
        snapshot = current()
        legs = [known_leg(snapshot, leg) for leg in parse_route(request.route)]
        if request.returns and not _ends_where_it_starts(legs):
            trip = trip_of(request)
            back = plan_trip(trip, route=legs, back=trip).back
            assert back is not None
            legs += back.legs
    elif request.origin and request.destination:
        legs = list(_legs_by_places(request, trip_of(request)))
    else:
        return ""
    check_limits(legs, current())
    return route_text(legs)


def _legs_by_places(request: PermitRequest, trip: Trip) -> tuple[Leg, ...]:
    outward = plan_trip(trip, origin=request.origin, via=request.via, destination=request.destination).legs
    if not request.returns:
        return tuple(outward)
    # From the very km at which the way out ends, since a town has several roads.
    turning_point = f"{outward[-1].road}:{km_text(outward[-1].km_to)}"
    start = f"{outward[0].road}:{km_text(outward[0].km_from)}"
    back = plan_trip(trip, origin=turning_point, via=request.via[::-1], destination=start).legs
    return (*outward, *back)


def way_out_of(route: str) -> str:
    """The way out alone, of a route that retraces it. Empty for any other route."""
    legs = parse_route(route)
    outward = legs[: len(legs) // 2]
    return route_text(outward) if legs == (*outward, *reverse_route(outward)) else ""


def _ends_where_it_starts(legs: Sequence[Leg]) -> bool:
    _unlisted, problem = joint(current().network, legs[-1], legs[0])
    return len(legs) > 1 and problem is None
