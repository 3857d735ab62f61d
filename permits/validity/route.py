"""A permit's route as the records stand now, and whether it has changed in any way that a check could see."""

import json
from dataclasses import replace
from datetime import date
from typing import Any

from accounts.digests import canonical, digest_of_text
from permits.engine import Inputs
from permits.engine.area import Area
from permits.engine.trips import Terms, Trip
from permits.gathering import Records, gather_for
from permits.models import Permit
from permits.models.issued import agency_today
from permits.models.shared import read_shared

# Keys of the stored records that name, place on the map or explain. Whatever is not listed counts as a change.
_LABELS = frozenset({"code", "name", "latitude", "longitude", "reason", "source", "signed_by", "signed_on"})
# By the digest of an area with its names. An `lru_cache` would keep the areas themselves, of megabytes each.
_area_digests: dict[str, str] = {}
_AREA_DIGESTS_KEPT = 4096


def first_day_left(first_day: date, last_day: date) -> date:
    """Days that have gone by no longer count. Of a period that has ended, its last day remains."""
    return min(max(first_day, agency_today()), last_day)


def remaining_trip(permit: Permit) -> Trip:
    """The permit's trip on the days that are left, under the policy that it was issued under."""
    trip = Trip.from_dict(permit.last_check.inputs)
    start = first_day_left(permit.valid_from, permit.valid_until)
    terms = Terms(start, permit.valid_until, trip.terms.permit, trip.terms.escorted)
    return replace(trip, terms=terms)


def inputs_for_permit(permit: Permit, records: Records | None = None) -> Inputs:
    """The permit's remaining trip with all that lies on its route now."""
    return gather_for(permit.request, remaining_trip(permit), records)


def route_digest(inputs: Inputs) -> str:
    """A digest that changes with the bridges, restrictions and rulings of a route or area, but not with their names."""
    if inputs.area:
        return _area_digest(inputs.area)
    stored = inputs.as_dict()
    # The kind of carriageway bears on a permit's terms, which stay as they were printed.
    scan = {key: value for key, value in stored["scan"].items() if key != "dual_carriageways"}
    return _digest_of(scan, scan["crossings"], stored["rulings"])


def current_route_digest(permit: Permit) -> str:
    """Differs from the permit's own `route_digest` if its route has changed since its last check."""
    return route_digest(inputs_for_permit(permit))


def _area_digest(area: Area) -> str:
    digest = _area_digests.get(area.digest)
    if digest is None:
        stored = json.loads(area.text) if area.text else read_shared(area.digest)
        crossings = [crossing for leg in stored["legs"] for crossing in leg["scan"]["crossings"]]
        digest = _digest_of(stored["legs"], crossings, stored["rulings"])
        if len(_area_digests) >= _AREA_DIGESTS_KEPT:
            _area_digests.clear()
        _area_digests[area.digest] = digest
    return digest


def _digest_of(scanned: Any, crossings: list[dict[str, Any]], rulings: list[dict[str, Any]]) -> str:
    ids = {crossing["bridge"]["code"]: crossing["bridge"].get("id") for crossing in crossings}
    by_id = [ruling | {"bridge_code": ids.get(ruling["bridge_code"])} for ruling in rulings]
    return digest_of_text(canonical([_without_labels(scanned), by_id]))


def _without_labels(stored: Any) -> Any:
    if isinstance(stored, list):
        return [_without_labels(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    # The members' details are kept whole, as a ruling and an override rest on all of them.
    kept = {key: value for key, value in stored.items() if key not in _LABELS}
    return {key: value if key == "details" else _without_labels(value) for key, value in kept.items()}
