"""The calls to make on a route: those that any route gets, and the hardest valid ones for those that calculate."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks.calls import largest
from benchmarks.calls.office import Addresses
from permits.bridge_tools.forms.signed_trip import token_for
from permits.models import Batch

JSON = "application/json"
_UNLIMITED_ITEMS = 20_000
_UNLIMITED_CHARACTERS = 100_000
_ALL_TIME = {"since": "0001-01-01", "until": "9999-12-31"}
_GREEDY = {"page_size": 10**9, "limit": 10**9, "bbox": "-180,-90,180,90"} | _ALL_TIME
_WORDY = dict.fromkeys(("q", "search", "plate", "code"), " ".join(f"a{n}" for n in range(2000)))


class Call(NamedTuple):
    label: str
    method: str
    url: str
    data: Any = None
    content_type: str | None = None  # None for a query or a form


def usual_calls(url: str, method: str, body_schema: dict[str, Any] | None, is_of_one_record: bool) -> Iterator[Call]:
    """`body_schema` is the API's, with its references resolved."""
    if method == "get":
        yield Call("plain", method, url)
        if not is_of_one_record:
            yield Call("every row and date", method, url, _GREEDY)
            yield Call("long search", method, url, _WORDY)
    elif body_schema:
        yield Call("fullest body", method, url, json.dumps(_fullest(body_schema)), JSON)
    elif method == "post":
        yield Call("most fields", method, url, {"id": list(range(5000)), "all": "on"})
    else:
        yield Call("plain", method, url)


def _fullest(schema: dict[str, Any], is_in_a_list: bool = False) -> Any:
    """Each list and text as long as the schema allows, and very long where it sets no limit."""
    schema = next(iter(schema.get("allOf") or schema.get("oneOf") or [schema]))
    if schema.get("enum"):
        return schema["enum"][0]
    match schema.get("type"):
        case "object":
            return {name: _fullest(part, is_in_a_list) for name, part in schema.get("properties", {}).items()}
        case "array":
            count = 1 if is_in_a_list else schema.get("maxItems", _UNLIMITED_ITEMS)
            return [_fullest(schema["items"], True)] * count
        case "string":
            return "x" * (1 if is_in_a_list else schema.get("maxLength", _UNLIMITED_CHARACTERS))
        case "integer" | "number":
            return schema.get("maximum", 10**9)
    return True


def hardest_calls(addresses: Addresses) -> dict[str, list[Call]]:
    """By route name."""
    origin, *via, destination = largest.places()
    route = {"route": largest.longest_route()}
    places = {"origin": origin, "destination": destination}
    vehicle = largest.LONGEST_VEHICLE
    escorted = {"permit": "single_trip", "escorted": True}
    truck = {"vehicle": "rt-74-25"}
    axles = {name: "+".join(map(str, vehicle[name])) for name in ("axle_loads_t", "spacings_m")} | {"vehicle": "own"}
    trips = {
        "longest route": truck | route | {"returns": True},
        "most axles": {"vehicle": vehicle} | route | escorted,
        "most legs": truck | {"route": largest.shuttle()},
        "most days": truck | {"route": largest.shuttle(), "date": "0001-01-01", "end_date": "9999-12-31"},
        "most places": truck | places | {"via": via, "returns": True},
    }
    on_pages = {
        "longest route": truck | route | {"by": "route", "returns": "on"},
        "most axles": axles | route | {"by": "route", "escorted": "on"},
        "most legs": truck | {"by": "route", "route": largest.shuttle()},
        "most places": truck | places | {"by": "places", "via": "\n".join(via)},
    }
    request = {"vehicle": addresses.vehicles[0], "cargo": "Soja", "submit": True}
    requests = {
        "longest route": request | route,
        "most legs": request | {"route": largest.shuttle()},
        "most places": request | places | {"via": via, "returns": True},
        "most corners": request | {"area": {"polygon": largest.polygon()}},
        "most axles": {"spec": vehicle, "units": largest.UNITS, "cargo": "Transformer", "submit": True}
        | {"kind": "single_trip", "escorted": True}
        | route,
    }
    fleet = {"vehicles": addresses.vehicles[: Batch.MOST_ITEMS], "cargo": "Soja", "route": "LO-002:0-100"}
    spans = {"trip": token_for({"vehicle": vehicle, "terms": {"start": "2030-01-01", "end": "2030-01-01"}})}
    reach = {"origin": origin}

    def asked(name: str, queries: dict[str, Any]) -> list[Call]:
        return [Call(label, "get", addresses.urls[name], query) for label, query in queries.items()]

    def sent(name: str, bodies: dict[str, Any], query: str = "") -> list[Call]:
        url = addresses.urls[name] + query
        return [Call(label, "post", url, json.dumps(body), JSON) for label, body in bodies.items()]

    def uploaded(name: str) -> list[Call]:
        file = SimpleUploadedFile("fleet.csv", largest.fleet_file())
        return [Call("most rows", "post", addresses.urls[name], {"file": file})]

    def tracked(name: str) -> Call:
        file = SimpleUploadedFile("track.geojson", json.dumps(largest.track()).encode())
        return Call("most points", "post", addresses.urls[name], truck | {"track": file})

    return {
        **{
            name: [*sent(name, trips), tracked(name)] for name in ("api-trip-check", "api-trip-file", "api-trip-advice")
        },
        **{name: asked(name, on_pages) for name in ("trip", "trip-download", "trip-advice")},
        **{name: uploaded(name) for name in ("fleet-import", "api-vehicle-import")},
        "api-request-list": sent("api-request-list", requests),
        "api-batch-request": sent("api-batch-request", {"most vehicles": fleet}),
        "api-vehicle-limits": sent("api-vehicle-limits", {"most axles": {"spec": vehicle}}),
        "bridge-trial": asked("bridge-trial", {"most axles": axles | {"escorted": "on"}}),
        "bridge-spans": asked("bridge-spans", {"most axles": spans}),
        "study-reach": asked("study-reach", {"most axles": axles | reach, "map": reach | {"format": "geojson"}}),
        "api-study-reach": sent("api-study-reach", {"details": truck | reach}, "?details=true"),
        **{
            name: [Call(ending, "get", addresses.urls[name].replace("csv", ending)) for ending in ("xlsx", "gpkg")]
            for name in ("bridge-export", "api-bridge-export")
        },
    }
