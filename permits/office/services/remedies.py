"""Ways out of a refusal or a suspension, and taking one in a single step."""

from datetime import date, timedelta
from typing import Any

from accounts.audit import official_act
from accounts.models import User
from analysis import InputError
from inventory.network.legs import Leg, route_length_km, route_text
from permits.engine import Decision
from permits.engine.vehicles.changes import changes_between
from permits.engine.vehicles.plausibility import check_figures
from permits.gathering import Records, check_trip, decide_with_pauses
from permits.models import PermitRequest, Status
from permits.models.issued import agency_today
from permits.office.selectors.requests import offered_remedies
from permits.office.selectors.trips import inputs_to_preview
from permits.office.services import correspondence, drafts
from permits.office.services.locking import Conflict
from permits.routing.services.obstacles import judge_of
from permits.routing.services.planner import detour, detour_at_all_times
from permits.routing.services.remedies import as_single_trip, with_less_cargo
from permits.selectors import permit_of
from permits.validity.route import first_day_left

REMEDIES = ("weight", "detour", "single_trip")


def remedies_for(
    decision: Decision, records: Records | None = None, request: PermitRequest | None = None
) -> dict[str, Any]:
    """Less cargo, a single trip and a detour, where they help, as an evaluation stores them.

    `records`, if given, are those that the decision was gathered from. A detour keeps the `request`'s stops and return.
    """
    if decision.decision == "not_required" and any(bridge.verdict == "fail" for bridge in decision.bridges):
        # The law lets it cross, but a way round a weak bridge is the safer one.
        legs = detour(decision.inputs.trip, decision.inputs.scan.legs, via=_stops_of(request), records=records)
        return _offer(decision, legs, records, no_better={"deny", "refer"})
    if decision.decision not in {"deny", "refer"}:
        return way_round(decision, records, request)
    remedies = _weight_remedy(decision, request)
    if decision.network:
        return remedies
    remedies |= _single_trip_remedy(decision)
    via = _stops_of(request)
    if any(finding.code == "no_time_left" for finding in decision.findings):
        return remedies | _offer(decision, detour_at_all_times(decision, records, via), records, no_better={"deny"})
    return remedies | _detour_remedy(decision, records, via)


def way_round(
    decision: Decision, records: Records | None = None, request: PermitRequest | None = None
) -> dict[str, Any]:
    """A detour for the times that restrictions take out of a permit. It is asked for as a second permit."""
    if decision.network:
        return {}
    offer = _offer(decision, detour_at_all_times(decision, records, _stops_of(request)), records, no_better={"deny"})
    return offer and offer | {"keeps_permit": True}


def _stops_of(request: PermitRequest | None) -> list[str]:
    """The places that lie between the two ends of its route."""
    if request is None:
        return []
    return [*request.via, request.destination] if request.returns and request.destination else request.via


def _weight_remedy(decision: Decision, request: PermitRequest | None) -> dict[str, Any]:
    lighter = with_less_cargo(decision)
    if lighter is None:
        return {}
    trip = lighter.inputs.trip
    try:
        check_figures(trip.vehicle, [unit.get("tare_t") for unit in request.units] if request else ())
    except InputError:  # its units weigh more than that empty
        return {}
    return {"max_gross_t": trip.gross_t}


def _single_trip_remedy(decision: Decision) -> dict[str, Any]:
    single = as_single_trip(decision)
    if single is None:
        return {}
    trip = single.inputs.trip
    terms = {"escorted": trip.terms.escorted, "starts_on": str(trip.terms.start), "ends_on": str(trip.terms.end)}
    changes = changes_between(decision.inputs.trip.vehicle, trip.vehicle)
    return {"single_trip": terms | {"outcome": single.decision, "vehicle_changes": changes}}


def _detour_remedy(decision: Decision, records: Records | None, via: list[str]) -> dict[str, Any]:
    trip = decision.inputs.trip
    route = decision.inputs.scan
    if records:
        # The search need not assess again the bridges that the decision has just assessed.
        judge_of(records.snapshot, trip, records.rulings).learn(decision)
    legs = detour(trip, route.legs, via=via, only_if_clear=decision.decision == "refer", records=records)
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


def _changes_for(remedy: str, remedies: dict[str, Any]) -> dict[str, Any]:
    """The values of a draft that takes one of the remedies on offer."""
    if remedy == "weight" and "max_gross_t" in remedies:
        return {"gross_t": remedies["max_gross_t"]}
    if remedy == "detour" and "detour" in remedies:
        return {"route": remedies["detour"]}
    if remedy == "single_trip" and (single := remedies.get("single_trip")):
        first_day = date.fromisoformat(single["starts_on"])
        last_day = date.fromisoformat(single["ends_on"])
        # Taken after its days have gone by, it moves to today with as many.
        late_by = agency_today() - first_day if last_day < agency_today() else timedelta()
        days = {"starts_on": max(first_day, agency_today()), "ends_on": last_day + late_by}
        terms = {"kind": PermitRequest.Kind.SINGLE_TRIP, "escorted": single["escorted"]}
        return days | terms | {"changes": single["vehicle_changes"]}
    raise Conflict("This remedy is not on offer for this request.")


def apply_to_draft(*, by: User, request: PermitRequest, remedy: str) -> PermitRequest:
    """Change the draft itself by a remedy of its preview. It is found again, since the draft may have changed."""
    remedies = remedies_for(decide_with_pauses(inputs_to_preview(request)), request=request)
    return drafts.save_draft(by=by, request=request, **_changes_for(remedy, remedies))


def take(*, by: User, request: PermitRequest, remedy: str) -> PermitRequest:
    """Submit a copy with less cargo, as a single trip or by the detour.

    It replaces a suspended permit once it is issued, and stands beside one that has only lost some times. A request
    that waits for staff is withdrawn in its favour.
    """
    with official_act():
        source = PermitRequest.objects.visible_to(by).get(pk=request.pk)
        # A second click finds the request withdrawn by the first, and is led to the same copy.
        withdrawn = source.evaluation if source.status == Status.WITHDRAWN else None
        remedies = withdrawn.remedies if withdrawn else offered_remedies(source)
        changes = _changes_for(remedy, remedies)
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
        is_same = (earlier.spec, earlier.kind, earlier.escorted) == (draft.spec, draft.kind, draft.escorted)
        if is_same and (permit is None or permit.is_live):
            return earlier
    return None
