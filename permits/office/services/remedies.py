"""Ways out of a refusal or a suspension, and taking one in a single step."""

from typing import Any

from accounts.audit import official_act
from accounts.models import User
from inventory.network.legs import route_length_km, route_text
from permits.engine import Decision
from permits.gathering import Records, check_trip
from permits.models import Evaluation, PermitRequest, PermitStatus, Status
from permits.office.services import drafts
from permits.office.services.locking import Conflict
from permits.routing.services.obstacles import judge_of
from permits.routing.services.planner import detour
from permits.selectors import permit_of

REMEDIES = ("weight", "detour")


def remedies_for(decision: Decision, records: Records | None = None) -> dict[str, Any]:
    """`records`, if given, are those that the decision was gathered from."""
    if decision.decision not in {"deny", "refer"}:
        return {}
    inputs, remedies = decision.inputs, dict[str, Any]()
    if decision.max_gross_t and decision.max_gross_t < inputs.trip.gross_t:
        remedies["max_gross_t"] = decision.max_gross_t
    if records:
        judge_of(records.snapshot, inputs.trip, records.rulings).learn(decision)
    legs = detour(inputs.trip, inputs.scan.legs, only_if_clear=decision.decision == "refer", records=records)
    if legs and legs != inputs.scan.legs:
        # Offered only if its own full check gives a better answer: no road helps an unlawful vehicle.
        outcome = check_trip(inputs.trip, legs, records=records).decision
        if outcome not in {"deny", decision.decision}:
            extra_km = round(route_length_km(legs) - inputs.scan.length_km, 1)
            remedies |= {"detour": route_text(legs), "detour_outcome": outcome, "extra_km": extra_km}
    return remedies


def offered(request: PermitRequest) -> dict[str, Any]:
    """What the carrier can take now."""
    permit = permit_of(request) if request.status == Status.ISSUED else None
    if permit and permit.status == PermitStatus.SUSPENDED and permit.basis:
        return permit.last_check.remedies
    if request.status in {Status.DENIED, *PermitRequest.QUEUED} and request.evaluation_id:
        return Evaluation.objects.values_list("remedies", flat=True).get(pk=request.evaluation_id)
    return {}


def take(*, by: User, request: PermitRequest, remedy: str) -> PermitRequest:
    """Submit a copy with the lower weight or the detour. It replaces a suspended permit once it is issued."""
    with official_act():
        source = PermitRequest.objects.visible_to(by).get(pk=request.pk)
        remedies = offered(source)
        if remedy == "weight" and "max_gross_t" in remedies:
            changes = {"gross_t": remedies["max_gross_t"]}
        elif remedy == "detour" and "detour" in remedies:
            changes = {"route": remedies["detour"]}
        else:
            raise Conflict("This remedy is not on offer for this request.")
        draft = drafts.copy(
            by=by, request=source, purpose="amend" if source.status == Status.ISSUED else "copy", **changes
        )
        taken = source.copies.filter(route=draft.route, status__in=[*PermitRequest.OPEN, Status.ISSUED])
        if earlier := next((copy for copy in taken if copy.spec == draft.spec and _stands(copy)), None):
            drafts.delete_draft(by=by, request=draft)
            return earlier
        return drafts.submit(by=by, request=draft)


def _stands(request: PermitRequest) -> bool:
    permit = permit_of(request)
    return permit is None or permit.is_live
