"""Finding a carrier's saved vehicles."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from accounts.models import User
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.models import FleetVehicle
from permits.office.selectors.searching import plate_pattern, word_patterns
from permits.routing.services.asked_trip import OWN_AXLES


def search_fleet(user: User, text: str) -> QuerySet[FleetVehicle]:
    """The user's vehicles whose name or plates hold the text; all of them if it is empty."""
    vehicles = FleetVehicle.objects.visible_to(user)
    if not text:
        return vehicles
    matches = Q(*(Q(name__iregex=word) for word in word_patterns(text)))
    if plate := plate_pattern(text):
        matches |= Q(units__regex=plate)
    return vehicles.filter(matches)


def linked_vehicle_id(key: str, fleet: Iterable[FleetVehicle], typed: VehicleSpec | None = None) -> int | None:
    """The saved vehicle that a link names, or the only one with the axles of its catalogue model or `typed` vehicle."""
    if model := catalogue().get(key) or (typed if key == OWN_AXLES else None):
        matches = [vehicle for vehicle in fleet if _same_axles(parse_vehicle(vehicle.spec), model)]
    else:
        matches = [vehicle for vehicle in fleet if str(vehicle.pk) == key.removeprefix("fleet-")]
    return matches[0].pk if len(matches) == 1 else None


def _same_axles(one: VehicleSpec, other: VehicleSpec) -> bool:
    return one.loads_t() == other.loads_t() and one.spacings_m == other.spacings_m
