"""A permit's route as the records stand now, and whether it has changed in any way that a check could see."""

from dataclasses import replace
from datetime import date
from typing import Any

from accounts.digests import canonical, digest_of_text
from permits.engine import Inputs
from permits.engine.trips import Terms, Trip
from permits.gathering import Records, gather_for
from permits.models import Permit
from permits.models.issued import agency_today

# Keys of the stored records that name, place on the map or explain. Whatever is not listed counts as a change.
_LABELS = frozenset({"code", "name", "latitude", "longitude", "reason", "source", "signed_by", "signed_on"})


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


def route_digest(stored_inputs: dict[str, Any]) -> str:
    """A digest that changes with the route's bridges, restrictions and rulings, but not with their names."""
    if "area" in stored_inputs:
        # A live map follows every change, of names too.
        return str(stored_inputs["area"])
    # The kind of carriageway bears on a permit's terms, which stay as they were printed.
    scan = {key: value for key, value in stored_inputs["scan"].items() if key != "dual_carriageways"}
    ids = {crossing["bridge"]["code"]: crossing["bridge"].get("id") for crossing in scan["crossings"]}
    rulings = [ruling | {"bridge_code": ids.get(ruling["bridge_code"])} for ruling in stored_inputs["rulings"]]
    return digest_of_text(canonical([_without_labels(scan), rulings]))


def current_route_digest(permit: Permit) -> str:
    """Differs from the permit's own `route_digest` if its route has changed since its last check."""
    return route_digest(inputs_for_permit(permit).as_dict())


def _without_labels(stored: Any) -> Any:
    if isinstance(stored, list):
        return [_without_labels(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    # The members' details are kept whole, as a ruling and an override rest on all of them.
    kept = {key: value for key, value in stored.items() if key not in _LABELS}
    return {key: value if key == "details" else _without_labels(value) for key, value in kept.items()}
