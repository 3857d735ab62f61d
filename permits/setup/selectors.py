"""What is on record at each step, and the sample of trips."""

import random
from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from accounts.models import User
from analysis import InputError
from inventory.choices import OwnerKind
from inventory.maps.owners import owned_stretches
from inventory.maps.places import towns
from inventory.models import Approval, Bridge, Owner, Presumption
from inventory.network.legs import km_text
from inventory.network.places import find_place
from inventory.network.ranges import clipped
from inventory.network.search import shortest
from inventory.network.snapshot import Snapshot
from permits.selectors import latest_policy_version

SampleTrip = dict[str, str]  # a row of a table of trips: from and to


def sample_trips(snapshot: Snapshot, count: int, seed: int) -> list[SampleTrip]:
    """Pairs of places, each as likely as any other. The same roads and seed give the same trips."""
    places = _town_labels(snapshot)
    if len(places) < 2:
        places = _middles_of_stretches(snapshot)
    if len(places) < 2:
        return []
    drawing = random.Random(seed)
    pairs = (drawing.sample(places, 2) for _ in range(count))
    return [{"from": origin, "to": destination} for origin, destination in pairs]


def _town_labels(snapshot: Snapshot) -> list[str]:
    """The municipalities that the roads cross, or else the listed towns around them, as a trip would name them."""
    network = snapshot.network
    on_the_map = towns(snapshot.revision[1])
    labels = set()
    for town in [town for town in on_the_map if town.weight] or on_the_map:
        if namesakes := network.towns.find(town.name):
            point = shapely.Point(network.roads.to_plane(np.array([[town.longitude, town.latitude]]))[0])
            distances_m = shapely.distance([namesake.point for namesake in namesakes], point)
            labels.add(namesakes[int(np.argmin(distances_m))].label)
    return sorted(labels)


def _middles_of_stretches(snapshot: Snapshot) -> list[str]:
    drivable = [stretch for stretch in snapshot.network.roads.stretches if stretch.drivable]
    return sorted({f"{stretch.road}:{km_text((stretch.km_start + stretch.km_end) / 2)}" for stretch in drivable})


def owners_most_met(snapshot: Snapshot, trips: list[SampleTrip], most: int) -> list[str]:
    """The other owners on the most of the trips' shortest routes."""
    met: Counter[str] = Counter()
    for trip in trips:
        with suppress(InputError):
            path = shortest(snapshot.network.graph, [find_place(snapshot, trip[end]).stop for end in ("from", "to")])
            tenures = {
                owned.tenure for leg, _arc in (path.pieces if path else ()) for owned in snapshot.ownership.along(leg)
            }
            met.update(sorted({tenure.owner for tenure in tenures if not (tenure.is_own or tenure.outside)}))
    return [owner for owner, _trips in met.most_common(most)]


def on_record(snapshot: Snapshot) -> dict[str, Any]:
    """The counts that say how far each step has got."""
    road_km = own_km = surveyed_km = 0.0
    for owned in owned_stretches(snapshot):
        road_km += owned.leg.length_km
        if owned.tenure.is_own:
            own_km += owned.leg.length_km
            surveyed = clipped(snapshot.surveyed.get(owned.road, []), owned.km_from, owned.km_to)
            surveyed_km += sum(high_km - low_km for low_km, high_km in surveyed)
    consulted = Owner.objects.consulted()
    return {
        "road_km": road_km,
        "own_km": own_km,
        "surveyed_km": surveyed_km,
        "bridges": Bridge.objects.count(),
        "agency": ", ".join(Owner.objects.filter(kind=OwnerKind.AGENCY).values_list("name", flat=True)),
        "owners": consulted.count(),
        "owners_with_accounts": consulted.filter(users__in=User.objects.filter(is_active=True)).distinct().count(),
        "presumptions": Presumption.objects.filter(revoked_on=None).count(),
        "approvals": Approval.objects.filter(revoked_on=None).count(),
        "policy": latest_policy_version(),
    }
