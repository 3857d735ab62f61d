"""The addresses that the trip page offers. Each holds the whole trip, with one thing changed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from inventory.network.legs import Leg, reverse_route, route_text
from inventory.network.places import AmbiguousPlaceError
from permits.engine.vehicles.changes import changes_between
from permits.routing.presentation.downloads import CONTENT_TYPES
from permits.routing.services.asked_trip import OWN_AXLES, AskedTrip, Vehicles, query_text
from permits.routing.services.routed_trip import RoutedTrip


def trip_url(asked: AskedTrip) -> str:
    return _url(reverse("trip"), asked.query())


def _url(path: str, query: Mapping[str, str]) -> str:
    return f"{path}?{urlencode(query, safe=':,/')}"


def place_choices(asked: AskedTrip, error: AmbiguousPlaceError) -> list[tuple[str, str]]:
    """Each place that could be meant, with the address of the same trip by it."""
    choices = []
    for choice in error.choices:
        origin, *via, destination = (choice if error.is_about(place) else place for place in asked.places)
        choices.append((choice, trip_url(replace(asked, origin=origin, via=tuple(via), destination=destination))))
    return choices


def download_urls(asked: AskedTrip) -> dict[str, str]:
    """By kind of file."""
    return {kind: _url(reverse("trip-download", args=[kind]), asked.query()) for kind in CONTENT_TYPES}


def way_links(
    asked: AskedTrip, routed: RoutedTrip, vehicles: Vehicles, *, on_return: bool, supposed_class: str | None = None
) -> dict[str, str]:
    """The addresses on the card of one direction of `routed`, by what each changes."""
    way = routed.back if on_return and routed.back else routed
    trips = {"legs": _by_road(asked, routed, way.legs, on_return=on_return)}
    if way.shortest:
        trips["shortest"] = _by_road(asked, routed, way.shortest, on_return=on_return)
    if way.detour:
        trips["detour"] = _by_road(asked, routed, way.detour.legs, on_return=on_return)
    if supposed_class:
        trips["supposed"] = replace(asked, presume_class=supposed_class)
    if lighter := way.lighter:
        kept = on_its_roads(asked, routed, lighter.inputs.scan.legs, on_return=on_return)
        gross_t = lighter.inputs.trip.gross_t
        trips["lighter"] = replace(kept, return_gross_t=gross_t) if on_return else replace(kept, gross_t=gross_t)
    if single := way.single_trip:
        kept = on_its_roads(asked, routed, way.legs, on_return=on_return)
        trip = single.inputs.trip
        if trip.vehicle != way.decision.inputs.trip.vehicle:
            kept = kept.with_vehicle(trip.vehicle, vehicles, on_return=on_return)
        end_date = trip.terms.end if asked.end_date else None
        trips["single_trip"] = replace(
            kept, permit=trip.terms.permit.value, escorted=trip.terms.escorted, end_date=end_date
        )

    links = {name: trip_url(trip) for name, trip in trips.items()}
    which_way = {"way": "back"} if on_return else {}
    links["advice"] = _url(reverse("trip-advice"), asked.query() | which_way)
    links["request"] = _url(reverse("request-new"), _request_query(asked, routed, vehicles, on_return=on_return))
    return links


def on_its_roads(asked: AskedTrip, routed: RoutedTrip, legs: Sequence[Leg], *, on_return: bool) -> AskedTrip:
    """The trip held to the roads on which a remedy was checked. A track's own roads keep the track, and its doubts."""
    way = routed.back if on_return and routed.back else routed
    if asked.matched and tuple(legs) == way.legs:
        return asked
    return _by_road(asked, routed, legs, on_return=on_return)


def _by_road(asked: AskedTrip, routed: RoutedTrip, legs: Sequence[Leg], *, on_return: bool) -> AskedTrip:
    """The trip by road and km, with one direction on these legs."""
    out = routed.legs if on_return else tuple(legs)
    back: tuple[Leg, ...] = ()
    if on_return:
        back = tuple(legs)
    elif routed.back and (out == routed.legs or routed.back.decision.decision != "deny"):
        # A refused way back follows the new way out instead.
        back = routed.back.legs
    return_route = "" if back == reverse_route(out) else route_text(back)
    return replace(asked, by="route", route=route_text(out), return_route=return_route, matched=None)


def _request_query(asked: AskedTrip, routed: RoutedTrip, vehicles: Vehicles, *, on_return: bool) -> dict[str, str]:
    """In the fields of a request's form. One permit holds both ways only if they carry the same load."""
    way = routed.back if on_return and routed.back else routed
    legs = way.legs
    has_both_ways = asked.returns_as_it_went and routed.round_trip_decision != "deny"
    if has_both_ways and routed.back:
        way = routed
        legs = routed.legs + routed.back.legs if _closes(routed.legs, routed.back.legs) else routed.legs
    trip = way.decision.inputs.trip
    is_back = way is not routed

    names = [waypoint.place for waypoint in way.waypoints] or ["", ""]
    values: dict[str, Any] = {
        "route": route_text(legs),
        "origin": names[0],
        "via": tuple(names[1:-1]),
        "destination": names[-1],
        "returns": has_both_ways,
        "kind": trip.terms.permit.value,
        "escorted": trip.terms.escorted,
        "starts_on": (is_back and asked.return_date) or asked.date,
        "ends_on": asked.end_date and trip.terms.end,
        **_vehicle_values(asked, vehicles, on_return=is_back),
    }
    return {name: query_text(value) for name, value in values.items() if value}


def _vehicle_values(asked: AskedTrip, vehicles: Vehicles, *, on_return: bool) -> dict[str, Any]:
    """The vehicle of one way, as a name and all that was changed in it."""
    if on_return and asked.return_vehicle:
        return {"vehicle": asked.return_vehicle, "loading": asked.return_loading, "gross_t": asked.return_gross_t}
    loading = dict(asked.loading)
    if asked.vehicle == OWN_AXLES:
        loading = {"axle_loads_t": asked.axle_loads_t, "spacings_m": asked.spacings_m} | loading
    values = {"vehicle": asked.vehicle, **asked.sizes, "loading": loading, "gross_t": asked.gross_t}
    if not on_return:
        return values
    if asked.return_loading:
        out, back = replace(asked, return_gross_t=None).trips(vehicles)
        assert back is not None
        changes = changes_between(out.vehicle, back.vehicle)
        sizes = {name: changes[name] for name in asked.sizes if name in changes}
        values |= sizes | {"loading": loading | changes}
        values["gross_t"] = back.gross_t
    return values | {"gross_t": asked.return_gross_t or values["gross_t"]}


def _closes(out: Sequence[Leg], back: Sequence[Leg]) -> bool:
    """Whether the way back starts where the way out ends, and ends where it starts."""
    turns = (out[-1].road, out[-1].km_to) == (back[0].road, back[0].km_from)
    return turns and (back[-1].road, back[-1].km_to) == (out[0].road, out[0].km_from)
