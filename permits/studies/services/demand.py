"""The trips by which bridges are ranked: those that carriers asked for, or one vehicle's between towns."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import InputError
from inventory.network.legs import joined, parse_route
from inventory.network.places import find_place
from inventory.network.search import shortest
from inventory.network.snapshot import current
from permits.engine import Decision
from permits.engine.policies import policy_from_dict
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import parse_vehicle
from permits.gathering import check_trip
from permits.models import PermitRequest
from permits.studies.forms.base import ClassField, PeriodForm, VehicleField
from permits.studies.presentation.layout import whole
from permits.studies.services.calculation import Json, Progress, chunks
from permits.studies.services.reach.origin import towns_of

TRIPS_PER_PART = 25
SEED = 8


class DemandForm(PeriodForm):
    main_fields = ("vehicle", "since", "until", "presume_class")

    vehicle = VehicleField(
        ("", _("Those of past requests")),
        first=True,
        label=_("Vehicle"),
        help_text=_("A vehicle chosen here makes sample trips between towns."),
    )
    presume_class = ClassField(label=_("Class to presume where it is unknown"))
    trips = forms.IntegerField(label=_("Trips between towns"), min_value=1, max_value=5000, initial=200, required=False)

    def params(self) -> Json:
        values = self.cleaned_data
        vehicle = values["vehicle"].as_dict() if values["vehicle"] else None
        return super().params() | {
            "vehicle": vehicle,
            "trips": values["trips"],
            "presume_class": values["presume_class"],
        }


class Wanted(NamedTuple):
    """One trip as it would be decided today, and how often it was wanted."""

    decision: Decision
    times: int
    requests: Sequence[int]


def submitted(params: Json) -> QuerySet[PermitRequest]:
    """In the period, by the agency's days."""
    requests = PermitRequest.objects.filter(submitted_at__isnull=False).order_by("pk")
    if params["since"]:
        requests = requests.filter(submitted_at__date__gte=params["since"])
    return requests.filter(submitted_at__date__lte=params["until"]) if params["until"] else requests


def split(params: Json) -> list[Any]:
    return chunks(_between_towns(params) if params["vehicle"] else _requested(params), TRIPS_PER_PART)


def _requested(params: Json) -> list[Json]:
    """Requests that ask the same are decided once."""
    alike = defaultdict(list)
    fields = ("pk", "route", "spec", "kind", "escorted", "starts_on", "ends_on")
    for pk, route, spec, kind, escorted, starts_on, ends_on in submitted(params).values_list(*fields).iterator():
        alike[json.dumps(spec, sort_keys=True), route, kind, escorted, (ends_on - starts_on).days].append(pk)
    return [
        {
            "vehicle": json.loads(spec),
            "route": route,
            "permit": kind,
            "escorted": escorted,
            "days": days,
            "requests": pks,
        }
        for (spec, route, kind, escorted, days), pks in sorted(alike.items())
    ]


def _between_towns(params: Json) -> list[Json]:
    towns = [place.label for place in towns_of(current())] if current().network.graph.edges else []
    if len(towns) < 2:
        raise InputError("Trips between towns need two towns on record. Import roads with municipalities, or towns.")
    if len(towns) * (len(towns) - 1) // 2 <= params["trips"]:
        pairs = set(combinations(range(len(towns)), 2))
    else:
        rng, pairs = np.random.default_rng(SEED), set()
        while len(pairs) < params["trips"]:
            first, second = sorted(rng.choice(len(towns), 2, replace=False).tolist())
            pairs.add((first, second))
    indivisible = params["vehicle"].get("cargo") == "indivisible"
    terms = {"permit": str(PermitKind.SINGLE_TRIP if indivisible else PermitKind.PERIOD), "escorted": indivisible}
    return [{"places": [towns[a], towns[b]], **terms, "days": 0, "requests": []} for a, b in sorted(pairs)]


def decided(params: Json, trips: Sequence[Json], progress: Progress) -> Iterator[Wanted]:
    """On today's records. A trip whose roads are gone, or were never joined, is left out."""
    policy, today = policy_from_dict(params["policy"]), date.fromisoformat(params["today"])
    for done, wanted in enumerate(trips):
        progress(done, len(trips))
        try:
            legs = parse_route(wanted["route"]) if "route" in wanted else _shortest(wanted["places"])
            if legs:
                last = today + timedelta(days=wanted["days"])
                terms = Terms(today, last, wanted["permit"], wanted["escorted"], params["presume_class"])
                trip = Trip(parse_vehicle(wanted.get("vehicle") or params["vehicle"]), terms, policy)
                yield Wanted(check_trip(trip, legs), len(wanted["requests"]) or 1, wanted["requests"])
        except InputError:
            continue


def _shortest(places: Sequence[str]) -> tuple[Any, ...]:
    snapshot = current()
    path = shortest(snapshot.network.graph, [find_place(snapshot, place).stop for place in places])
    return joined(leg for leg, _ in path.pieces) if path else ()


def count_of(trips: Sequence[Json]) -> int:
    return sum(len(trip["requests"]) or 1 for trip in trips)


def notices(params: Json, result: Json) -> list[tuple[str, str]]:
    found = []
    if params["vehicle"]:
        text = gettext("Ranked by the shortest trips of {vehicle} between towns, as if each were asked for once.")
        found.append(("", text.format(vehicle=params["vehicle"].get("name") or gettext("Vehicle"))))
    elif not result["trips"] and not result["left_out"]:
        found.append(("info", gettext("No request was sent in this period. Choose a vehicle to rank by its trips.")))
    if result["left_out"]:
        text = gettext("Trips left out, since today's roads do not carry them: {count}.")
        found.append(("warning", text.format(count=whole(result["left_out"]))))
    return found
