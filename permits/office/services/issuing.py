"""Writing a decision down, and the permit with it. The caller holds the lock and has checked the grounds."""

import secrets
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Max

from accounts.audit import plain
from accounts.models import Event, User
from inventory.network.legs import parse_route
from permits.engine import Inputs
from permits.models import DecisionRecord, Evaluation, Permit, PermitRequest, Resolution
from permits.models.issued import agency_today
from permits.office.selectors.staff_terms import StaffTerm, last_day_allowed, printed_conditions
from permits.office.selectors.succession import replaced_by_issuing
from permits.office.services.consulting import close_consultations
from permits.office.services.excluding import mark_closed_days
from permits.office.services.notices import announce
from permits.office.services.replacing import hand_over, stand_in
from permits.office.services.spares import list_plates
from permits.office.services.staff_terms import Settlement
from permits.office.services.states import move_permit, move_request
from permits.validity.route import first_day_left, route_digest

# Crockford's base 32 has no letters that can be misread. Twenty of them hold 100 bits.
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_EVENTS = {
    Resolution.ISSUED: Event.PERMIT_ISSUED,
    Resolution.DENIED: Event.REQUEST_DENIED,
    Resolution.NOT_REQUIRED: Event.REQUEST_NOT_REQUIRED,
}


def conclude(
    request: PermitRequest,
    outcome: Resolution,
    evaluation: Evaluation | None,
    *,
    by: User | None,
    reason: str = "",
    settlement: Settlement | None = None,
    overrides: Sequence[dict[str, Any]] = (),
    amending: Permit | None = None,
) -> DecisionRecord:
    """Record the answer to the request's present round, and issue a permit if that is the `outcome`.

    `by` is None for an automatic decision. `amending` is the permit that staff are replacing.
    """
    settlement = settlement or Settlement()
    asked_until = amending.valid_until if amending else request.ends_on
    valid_until = min(asked_until, last_day_allowed(settlement.terms))
    valid_from = first_day_left(request.starts_on, valid_until)
    decision = DecisionRecord(
        request_id=request.pk,
        round=request.round,
        evaluation=evaluation,
        outcome=outcome.value,
        decided_by=by,
        signed_by=str(by or ""),
        reason=reason,
        conditions=printed_conditions(settlement.terms, evaluation) if evaluation else [],
        overrides=list(overrides),
        face=_face(request, valid_from, valid_until, settlement.terms),
    )
    decision.save()
    request.decision = decision
    request.evaluation = evaluation
    event = Event.PERMIT_AMENDED if amending else _EVENTS[outcome]
    move_request(request, event)
    close_consultations(request)
    told = _for_the_trail(decision, settlement)
    if outcome != Resolution.ISSUED or evaluation is None:
        announce(event, request, by, **told)
        return decision

    replaced = [amending] if amending else replaced_by_issuing(request)
    if amending:
        # A request has one permit at a time.
        move_permit(amending, Event.PERMIT_SUPERSEDED)
    permit = _create_permit(request, decision, evaluation, valid_from, valid_until)
    follows = {"replaces": ", ".join(map(str, replaced)), "renews": str(request.renews or "")}
    announce(event, request, by, number=permit.number, valid_until=valid_until, **follows, **told)
    if amending:
        stand_in(amending, permit, by)
    else:
        for old in replaced:
            hand_over(old, permit, by)
    return decision


def _for_the_trail(decision: DecisionRecord, settlement: Settlement) -> dict[str, Any]:
    """The decision's seal, with what was decided and why."""
    overrides = [{key: item[key] for key in ("bridge", "check", "reason", "by")} for item in decision.overrides]
    return {
        "decision": decision.pk,
        "digest": decision.digest,
        "text": decision.reason,
        "overrides": overrides,
        "conditions": decision.conditions,
        "lifted": [term.as_dict() for term in settlement.lifted],
    }


def _face(request: PermitRequest, valid_from: date, valid_until: date, terms: Sequence[StaffTerm]) -> dict[str, Any]:
    """What the permit prints, copied so that later changes to the carrier do not reach it."""
    carrier = request.carrier
    face = {
        "carrier": {"name": carrier.name, "tax_id": carrier.tax_id, "rntrc": carrier.rntrc},
        "valid_from": valid_from,
        "valid_until": valid_until,
        "units": request.units,
        "cargo": request.cargo,
        "art": request.art,
        **_extent(request),
        "carrier_note": request.typed_places,
        "staff_terms": [term.as_dict() for term in terms],
        "kind": request.kind,
        "escorted": request.escorted,
    }
    return plain(face)


def _extent(request: PermitRequest) -> dict[str, Any]:
    if request.area:
        return {"origin": "", "destination": "", "area": request.area}
    legs = parse_route(request.route)
    return {
        "origin": f"{legs[0].road} km {legs[0].km_from:.10g}",
        "destination": f"{legs[-1].road} km {legs[-1].km_to:.10g}",
        "via": request.via,
        "returns": request.returns,
    }


def _create_permit(
    request: PermitRequest, decision: DecisionRecord, evaluation: Evaluation, valid_from: date, valid_until: date
) -> Permit:
    """A database sequence would leave gaps. Under the lock, the next number is simply the next."""
    year = agency_today().year
    last_serial = Permit.objects.filter(year=year).aggregate(last=Max("serial", default=0))["last"]
    serial = last_serial + 1
    permit = Permit(
        number=f"{year}-{serial:06d}",
        year=year,
        serial=serial,
        code="".join(secrets.choice(_ALPHABET) for _ in range(20)),
        carrier_id=request.carrier_id,
        request=request,
        decision=decision,
        valid_from=valid_from,
        valid_until=valid_until,
        last_check=evaluation,
        route_digest=route_digest(evaluation.inputs),
        engine=evaluation.result["engine"],
    )
    mark_closed_days(permit, Inputs.from_dict(evaluation.inputs))
    permit.save()
    list_plates(permit, request.units)
    return permit
