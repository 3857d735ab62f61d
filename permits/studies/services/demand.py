"""The trips by which bridges are ranked: those that carriers asked for, or one vehicle's between towns."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from analysis import InputError
from inventory.network.legs import Leg, joined, parse_route
from inventory.network.places import find_place
from inventory.network.search import shortest
from inventory.network.snapshot import current
from permits.engine import Decision
from permits.engine.policies import policy_from_dict
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import parse_vehicle
from permits.gathering import check_trip
from permits.models import Status
from permits.studies.selectors import submitted_requests, towns_of
from permits.studies.services.calculation import Json, Progress, chunks

TRIPS_PER_PART = 25
SEED = 8


class WantedTrip(NamedTuple):
    """One trip as it would be decided today, and how often it was wanted."""

    decision: Decision
    times: int
    requests: Sequence[int]


def split(params: Json) -> list[Any]:
    trips = _trips_between_towns(params) if params["vehicle"] else _requested_trips(params)
    return chunks(trips, TRIPS_PER_PART)


def _requested_trips(params: Json) -> list[Json]:
    """Requests that ask the same are decided once. One for a network names no trip, and one withdrawn wants none."""
    fields = ("pk", "route", "spec", "kind", "escorted", "starts_on", "ends_on")
    wanted = submitted_requests(params).exclude(route="").exclude(status=Status.WITHDRAWN)
    requests_by_trip = defaultdict(list)
    for request in wanted.values(*fields).iterator():
        vehicle_json = json.dumps(request["spec"], sort_keys=True)
        days = (request["ends_on"] - request["starts_on"]).days
        trip = (vehicle_json, request["route"], request["kind"], request["escorted"], days)
        requests_by_trip[trip].append(request["pk"])
    return [
        {
            "vehicle": json.loads(vehicle_json),
            "route": route,
            "permit": kind,
            "escorted": escorted,
            "days": days,
            "requests": request_ids,
        }
        for (vehicle_json, route, kind, escorted, days), request_ids in sorted(requests_by_trip.items())
    ]


def _trips_between_towns(params: Json) -> list[Json]:
    snapshot = current()
    towns = [place.label for place in towns_of(snapshot)] if snapshot.network.graph.edges else []
    if len(towns) < 2:
        raise InputError("Trips between towns need two towns on record. Import roads with municipalities, or towns.")
    indivisible = params["vehicle"].get("cargo") == "indivisible"
    permit = PermitKind.SINGLE_TRIP if indivisible else PermitKind.PERIOD
    return [
        {
            "places": [towns[origin], towns[destination]],
            "permit": str(permit),
            "escorted": indivisible,
            "days": 0,
            "requests": [],
        }
        for origin, destination in _sample_pairs(len(towns), params["trips"])
    ]


def _sample_pairs(town_count: int, wanted: int) -> list[tuple[int, int]]:
    """So many different pairs of towns, the same each time; or every pair, if there are no more."""
    if town_count * (town_count - 1) // 2 <= wanted:
        return list(combinations(range(town_count), 2))
    random = np.random.default_rng(SEED)
    pairs: set[tuple[int, int]] = set()
    while len(pairs) < wanted:
        first, second = sorted(random.choice(town_count, 2, replace=False).tolist())
        pairs.add((first, second))
    return sorted(pairs)


def decide_trips(params: Json, trips: Sequence[Json], progress: Progress) -> Iterator[WantedTrip]:
    """On today's records. A trip whose roads are gone, or were never joined, is left out."""
    policy = policy_from_dict(params["policy"])
    today = date.fromisoformat(params["today"])
    for done, wanted in enumerate(trips):
        progress(done, len(trips))
        try:
            legs = parse_route(wanted["route"]) if "route" in wanted else _shortest_route(wanted["places"])
            if not legs:
                continue
            last_day = today + timedelta(days=wanted["days"])
            terms = Terms(today, last_day, wanted["permit"], wanted["escorted"], params["presume_class"])
            vehicle = parse_vehicle(wanted.get("vehicle") or params["vehicle"])
            decision = check_trip(Trip(vehicle, terms, policy), legs)
        except InputError:
            continue
        yield WantedTrip(decision, _times_wanted(wanted), wanted["requests"])


def _shortest_route(places: Sequence[str]) -> tuple[Leg, ...]:
    snapshot = current()
    stops = [find_place(snapshot, place).stop for place in places]
    path = shortest(snapshot.network.graph, stops)
    return joined(leg for leg, _arc in path.pieces) if path else ()


def count_of(trips: Sequence[Json]) -> int:
    return sum(map(_times_wanted, trips))


def _times_wanted(trip: Json) -> int:
    """A sample trip between towns has no request, and counts once."""
    return len(trip["requests"]) or 1
