"""What the trip page reads besides the network's routes."""

from django.contrib.auth.models import AnonymousUser

from accounts.models import User
from inventory.models import RoadSegment
from inventory.network.legs import Leg, route_text
from inventory.network.snapshot import current
from permits.models import FleetVehicle


def own_fleet(user: User | AnonymousUser) -> list[FleetVehicle]:
    """A carrier's vehicles. Nobody else has any."""
    if not getattr(user, "is_carrier", False):
        return []
    return list(FleetVehicle.objects.visible_to(user))


def suggested_towns(text: str, most: int) -> list[str]:
    return current().network.towns.suggestions(text, most)


def example_route() -> str:
    """A route that can be typed in as it is. Empty until roads are imported."""
    segments = RoadSegment.objects.filter(planned=False).order_by("pk")
    first = segments.values_list("road", "km_start", "km_end").first()
    return route_text([Leg(*first)]) if first else ""
