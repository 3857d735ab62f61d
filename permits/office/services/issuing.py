"""Writing a decision down, and the permit with it. The caller holds the lock and has checked the grounds."""

import secrets
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Max

from accounts.audit import plain
from accounts.models import Event, User
from permits.models import DecisionRecord, Evaluation, Permit, PermitRequest, Resolution
from permits.models.issued import agency_today
from permits.office.selectors.trips import first_day_left, route_digest
from permits.office.services.notices import announce
from permits.office.services.spares import list_plates
from permits.office.services.states import move_permit, move_request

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
    conditions: Sequence[dict[str, Any]] = (),
    overrides: Sequence[dict[str, Any]] = (),
    valid_until: date | None = None,
    amending: Permit | None = None,
) -> DecisionRecord:
    """Record the answer to the request's present round, and issue a permit if that is the `outcome`.

    `by` is None for an automatic decision. `amending` is the permit that staff are replacing.
    """
    valid_until = valid_until or request.ends_on
    valid_from = first_day_left(request.starts_on, valid_until)
    decision = DecisionRecord(
        request_id=request.pk,
        round=request.round,
        evaluation=evaluation,
        outcome=outcome.value,
        decided_by=by,
        signed_by=str(by or ""),
        reason=reason,
        conditions=list(conditions),
        overrides=list(overrides),
        face=_face(request, valid_from, valid_until),
    )
    decision.save()
    request.decision = decision
    request.evaluation = evaluation
    event = Event.PERMIT_AMENDED if amending else _EVENTS[outcome]
    move_request(request, event)
    seal = {"decision": decision.pk, "digest": decision.digest, "text": reason}
    if outcome != Resolution.ISSUED or evaluation is None:
        announce(event, request, by, **seal)
        return decision
    replaced = amending or _live_successor(request.replaces)
    if replaced:
        move_permit(replaced, Event.PERMIT_SUPERSEDED)
    permit = _create_permit(request, decision, evaluation, valid_from, valid_until)
    announce(event, request, by, number=permit.number, **seal)
    if replaced:
        Permit.objects.filter(pk=replaced.pk).update(superseded_by=permit)
        announce(Event.PERMIT_SUPERSEDED, replaced.request, by, number=replaced.number, by_number=permit.number)
    return decision


def _live_successor(permit: Permit | None) -> Permit | None:
    """The last of a line of amendments, if it is live, so that two of them never leave two permits standing."""
    while permit and permit.superseded_by:
        permit = permit.superseded_by
    return permit if permit and permit.is_live else None


def _face(request: PermitRequest, valid_from: date, valid_until: date) -> dict[str, Any]:
    """What the permit prints, copied so that later changes to the carrier do not reach it."""
    carrier = request.carrier
    face = {
        "carrier": {"name": carrier.name, "tax_id": carrier.tax_id, "rntrc": carrier.rntrc},
        "valid_from": valid_from,
        "valid_until": valid_until,
        "units": request.units,
        "cargo": request.cargo,
        "art": request.art,
        "origin": request.origin,
        "destination": request.destination,
        "kind": request.kind,
        "escorted": request.escorted,
    }
    return plain(face)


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
        decision_id=decision.pk,
        valid_from=valid_from,
        valid_until=valid_until,
        last_check=evaluation,
        route_digest=route_digest(evaluation.inputs),
        engine=evaluation.result["engine"],
    )
    permit.save()
    list_plates(permit, request.units)
    return permit
