"""The addresses that the trip page offers. Each holds a whole question, in the fields of its form."""

from urllib.parse import urlencode

from django.urls import reverse

from inventory.network.legs import route_text
from inventory.network.places import AmbiguousPlaceError
from permits.routing.forms import SIZE_FIELDS, WHERE_FIELDS, TripForm
from permits.routing.presentation.downloads import CONTENT_TYPES
from permits.routing.services.routed_trip import RoutedTrip

Query = dict[str, str]
# The trip form's fields that a request's form has too, with their names there.
_ON_A_REQUEST = {"gross_t": "gross_t", "date": "starts_on", "end_date": "ends_on"}


def trip_url(query: Query) -> str:
    return _url(reverse("trip"), query)


def _url(path: str, query: Query) -> str:
    return f"{path}?{urlencode(query, safe=':,/')}"


def place_choices(form: TripForm, error: AmbiguousPlaceError) -> list[tuple[str, str]]:
    """Each place that could be meant, with the address of the same trip by it."""
    choices = []
    for choice in error.choices:
        origin, *via, destination = (choice if error.is_about(place) else place for place in form.places())
        query = form.query() | {"origin": origin, "via": "\n".join(via), "destination": destination}
        choices.append((choice, trip_url(query)))
    return choices


def download_urls(form: TripForm, routed: RoutedTrip) -> dict[str, str]:
    """By kind of file. No address can hold a track, so its route stands in for it."""
    query = form.query()
    if query["by"] == "track":
        query = _without_route(query) | {"route": route_text(routed.legs)}
    return {kind: _url(reverse("trip-download", args=[kind]), query) for kind in CONTENT_TYPES}


def way_links(form: TripForm, way: RoutedTrip, *, is_return: bool) -> dict[str, str]:
    """One direction as a one-way trip on each route that its result names, and as the query of a new request."""
    terms = _return_terms(form, way) if is_return else _outward_terms(form)
    routes = {"legs": way.legs, "shortest": way.shortest, "detour": way.detour.legs if way.detour else ()}
    links = {name: trip_url(terms | {"route": route_text(legs)}) for name, legs in routes.items() if legs}
    if way.cut_off and way.cut_off.legs:
        lighter = {"route": route_text(way.cut_off.legs), "gross_t": f"{way.cut_off.opens_at_t:g}"}
        links["lighter"] = trip_url(terms | lighter)
    links["request"] = urlencode(_request_query(way, terms))
    return links


def _without_route(query: Query) -> Query:
    return {name: value for name, value in query.items() if name not in WHERE_FIELDS}


def _outward_terms(form: TripForm) -> Query:
    return {name: value for name, value in _without_route(form.query()).items() if not name.startswith("return")}


def _return_terms(form: TripForm, way: RoutedTrip) -> Query:
    """The return's own vehicle, weight and day take the place of the outward ones."""
    query = form.query()
    terms = _outward_terms(form)
    if "return_vehicle" in query:
        for name in ("gross_t", *SIZE_FIELDS):
            terms.pop(name, None)
    if "return_date" in query:
        terms["end_date"] = way.decision.inputs.trip.terms.end.isoformat()
    for name, value in query.items():
        if name.startswith("return_"):
            terms[name.removeprefix("return_")] = value
    return terms


def _request_query(way: RoutedTrip, terms: Query) -> Query:
    checked = way.decision.inputs.trip.terms
    query = {"route": route_text(way.legs), "vehicle": terms["vehicle"], "kind": checked.permit.value}
    if checked.escorted:
        query["escorted"] = "on"
    if way.waypoints:
        query["origin"] = way.waypoints[0].place
        query["destination"] = way.waypoints[-1].place
    if stops := way.waypoints[1:-1]:
        query["via"] = "\n".join(stop.place for stop in stops)
    for name, request_name in _ON_A_REQUEST.items():
        if name in terms:
            query[request_name] = terms[name]
    return query
