"""Ways out of a refusal or a suspension, and taking one in a single step."""

from typing import Any

from accounts.audit import official_act
from accounts.models import User
from analysis import InputError
from inventory.network.legs import Leg, route_length_km, route_text
from permits.engine import Decision
from permits.engine.trips import Trip
from permits.engine.vehicles.plausibility import check_figures
from permits.gathering import Records, check_trip
from permits.models import PermitRequest, Status
from permits.office.selectors.requests import offered_remedies
from permits.office.services import correspondence, drafts
from permits.office.services.extents import legs_by_places
from permits.office.services.locking import Conflict
from permits.routing.services.obstacles import judge_of
from permits.routing.services.planner import detour, detour_at_all_times
from permits.selectors import permit_of
from permits.validity.route import first_day_left

REMEDIES = ("weight", "detour")


def remedies_for(
    decision: Decision, records: Records | None = None, request: PermitRequest | None = None
) -> dict[str, Any]:
    """A lower weight and a detour, where they help, as an evaluation stores them.

    `records`, if given, are those that the decision was gathered from. A detour keeps the `request`'s stops and return.
    """
    if decision.decision not in {"deny", "refer"}:
        return way_round(decision, records, request)
    remedies: dict[str, Any] = {}
    if decision.max_gross_t and _can_weigh(decision.inputs.trip, decision.max_gross_t):
        remedies["max_gross_t"] = decision.max_gross_t
    if decision.network:
        return remedies
    if request and _has_stops(request):
        return remedies | _offer(decision, _by_its_places(decision, request), records, {"deny", decision.decision})
    if any(finding.code == "no_time_left" for finding in decision.findings):
        return remedies | _offer(decision, detour_at_all_times(decision, records), records, no_better={"deny"})
    return remedies | _detour_remedy(decision, records)


def way_round(
    decision: Decision, records: Records | None = None, request: PermitRequest | None = None
) -> dict[str, Any]:
    """A detour for the times that restrictions take out of a permit. It is asked for as a second permit."""
    if decision.network or (request and _has_stops(request)):
        # That search knows only a route's two ends.
        return {}
    offer = _offer(decision, detour_at_all_times(decision, records), records, no_better={"deny"})
    return offer and offer | {"keeps_permit": True}


def _has_stops(request: PermitRequest) -> bool:
    return bool(request.via) or request.returns


def _by_its_places(decision: Decision, request: PermitRequest) -> tuple[Leg, ...] | None:
    if not request.origin or not request.destination:
        return None
    try:
        return legs_by_places(request, decision.inputs.trip)
    except InputError:  # beside a typed route, the places may be any words
        return None


def _can_weigh(trip: Trip, gross_t: float) -> bool:
    """Whether it is less than the trip's weight, and leaves no axle lighter than the empty vehicle's."""
    try:
        check_figures(trip.with_gross_t(gross_t).vehicle)
    except InputError:
        return False
    return gross_t < trip.gross_t


def _detour_remedy(decision: Decision, records: Records | None) -> dict[str, Any]:
    trip = decision.inputs.trip
    route = decision.inputs.scan
    if records:
        # The search need not assess again the bridges that the decision has just assessed.
        judge_of(records.snapshot, trip, records.rulings).learn(decision)
    legs = detour(trip, route.legs, only_if_clear=decision.decision == "refer", records=records)
    return _offer(decision, legs, records, no_better={"deny", decision.decision})


def _offer(
    decision: Decision, legs: tuple[Leg, ...] | None, records: Records | None, no_better: set[str]
) -> dict[str, Any]:
    route = decision.inputs.scan
    if not legs or legs == route.legs:
        return {}
    # Offered only if its own full check gives a better answer: no road helps an unlawful vehicle.
    outcome = check_trip(decision.inputs.trip, legs, records=records).decision
    if outcome in no_better:
        return {}
    extra_km = round(route_length_km(legs) - route.length_km, 1)
    return {"detour": route_text(legs), "detour_outcome": outcome, "extra_km": extra_km}


def take(*, by: User, request: PermitRequest, remedy: str) -> PermitRequest:
    """Submit a copy with the lower weight or the detour.

    It replaces a suspended permit once it is issued, and stands beside one that has only lost some times. A request
    that waits for staff is withdrawn in its favour.
    """
    with official_act():
        source = PermitRequest.objects.visible_to(by).get(pk=request.pk)
        # A second click finds the request withdrawn by the first, and is led to the same copy.
        withdrawn = source.evaluation if source.status == Status.WITHDRAWN else None
        remedies = withdrawn.remedies if withdrawn else offered_remedies(source)
        if remedy == "weight" and "max_gross_t" in remedies:
            changes = {"gross_t": remedies["max_gross_t"]}
        elif remedy == "detour" and "detour" in remedies:
            changes = {"route": remedies["detour"]}
        else:
            raise Conflict("This remedy is not on offer for this request.")
        purpose = "amend" if source.status == Status.ISSUED else "retry"
        if remedies.get("keeps_permit") and (permit := permit_of(source)):
            purpose = "beside"
            changes |= {"starts_on": first_day_left(permit.valid_from, permit.last_day), "ends_on": permit.last_day}
        draft = drafts.copy(by=by, request=source, purpose=purpose, **changes)
        if earlier := _already_taken(source, draft):
            drafts.delete_draft(by=by, request=draft)
            return earlier
        if withdrawn:
            raise Conflict("This remedy is not on offer for this request.")
        if source.is_open:
            correspondence.withdraw(by=by, request=source, instead=draft)
        return drafts.submit(by=by, request=draft)


def _already_taken(source: PermitRequest, draft: PermitRequest) -> PermitRequest | None:
    """An earlier copy of `source` that asks for the same as `draft`, and is still open or has a live permit."""
    for earlier in source.copies.filter(route=draft.route, status__in=[*PermitRequest.OPEN, Status.ISSUED]):
        permit = permit_of(earlier)
        if earlier.spec == draft.spec and (permit is None or permit.is_live):
            return earlier
    return None
