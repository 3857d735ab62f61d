"""Writing a decision down, and the permit with it. The caller holds the lock and has checked the grounds."""

import secrets
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Max

from accounts.audit import plain
from accounts.models import Event, User
from inventory.network.legs import parse_route
from permits.engine import Inputs
from permits.engine.policies.fees import Fees
from permits.models import (
    Charge,
    DecisionRecord,
    Evaluation,
    HeldDecision,
    Letterhead,
    Permit,
    PermitRequest,
    Resolution,
)
from permits.models.issued import CODE_ALPHABET, agency_today
from permits.office.selectors.staff_terms import StaffTerm, last_day_allowed, printed_conditions
from permits.office.selectors.succession import replaced_by_issuing
from permits.office.selectors.tariffs import quote_permit
from permits.office.services.charging import announce_charge, charge
from permits.office.services.consulting import close_consultations
from permits.office.services.excluding import mark_closed_days
from permits.office.services.notices import announce
from permits.office.services.replacing import hand_over, stand_in
from permits.office.services.settling import cancel_charges, revive_paid_charge
from permits.office.services.spares import list_plates
from permits.office.services.staff_terms import Settlement
from permits.office.services.states import move_permit, move_request
from permits.validity.route import first_day_left, route_digest

_EVENTS = {
    Resolution.ISSUED: Event.PERMIT_ISSUED,
    Resolution.DENIED: Event.REQUEST_DENIED,
    Resolution.NOT_REQUIRED: Event.REQUEST_NOT_REQUIRED,
}


class LastCheck(NamedTuple):
    """What a permit's last check found, by the names of the permit's fields."""

    last_check: Evaluation
    route_digest: str
    engine: str
    in_doubt: bool
    causes: list[dict[str, Any]]
    closed_days: str
    recheck_on: date | None

    @classmethod
    def of(cls, permit: Permit) -> "LastCheck":
        return cls(*(getattr(permit, name) for name in cls._fields))


def conclude(
    request: PermitRequest,
    outcome: Resolution,
    evaluation: Evaluation | None,
    *,
    by: User | None,
    reason: str = "",
    settlement: Settlement | None = None,
    overrides: Sequence[dict[str, Any]] = (),
) -> DecisionRecord | None:
    """Record the answer to the request's present round, and issue a permit if that is the `outcome`.

    `by` is None for an automatic decision. Every permit that a carrier asks for passes here: while its fee is unpaid
    nothing is decided, the request awaits payment, and None is returned.
    """
    settlement = settlement or Settlement()
    if outcome != Resolution.ISSUED or evaluation is None:
        cancel_charges(request)
    elif fee := _charge_if_unpaid(request, evaluation, settlement):
        if by:
            _hold(request, evaluation, by, reason, settlement, overrides)
        request.referral = ""
        move_request(request, Event.FEE_CHARGED)
        announce_charge(fee, by)
        return None
    return _decide(request, outcome, evaluation, by, reason, settlement, overrides)


def reissue(
    request: PermitRequest,
    amending: Permit,
    evaluation: Evaluation,
    *,
    by: User,
    reason: str,
    settlement: Settlement,
    overrides: Sequence[dict[str, Any]],
    checked: LastCheck | None = None,
) -> DecisionRecord:
    """Replace the request's permit by the staff's own amendment, which costs nothing.

    `checked` is the new permit's last check, where that is not `evaluation` itself.
    """
    return _decide(request, Resolution.ISSUED, evaluation, by, reason, settlement, overrides, amending, checked)


def _charge_if_unpaid(request: PermitRequest, evaluation: Evaluation, settlement: Settlement) -> Charge | None:
    """The new charge, if one is owed. A fee that was paid or waived is not priced again."""
    fees = Fees.model_validate(evaluation.inputs["policy"].get("fees", {}))
    quote = quote_permit(fees, evaluation.result, request.units, needs_engineer=request.needs_engineer)
    if not quote.amount or request.charges.filter(spare="", stage__in=Charge.MET).exists():
        return None
    if revive_paid_charge(request):
        return None
    return charge(request, quote, fees, last_day=min(request.ends_on, last_day_allowed(settlement.terms)))


def _hold(
    request: PermitRequest,
    evaluation: Evaluation,
    by: User,
    reason: str,
    settlement: Settlement,
    overrides: Sequence[dict[str, Any]],
) -> None:
    """Seal what the reviewer signed, until the fee is paid."""
    held = HeldDecision.objects.create(
        request=request,
        evaluation=evaluation,
        decided_by=by,
        reason=reason,
        overrides=plain(list(overrides)),
        terms=[term.as_dict() for term in settlement.terms],
        lifted=[term.as_dict() for term in settlement.lifted],
    )
    request.held = held
    told = _for_the_trail(held, printed_conditions(settlement.terms, evaluation), settlement)
    announce(Event.REQUEST_APPROVED, request, by, held=held.pk, **told)


def _decide(
    request: PermitRequest,
    outcome: Resolution,
    evaluation: Evaluation | None,
    by: User | None,
    reason: str,
    settlement: Settlement,
    overrides: Sequence[dict[str, Any]],
    amending: Permit | None = None,
    checked: LastCheck | None = None,
) -> DecisionRecord:
    """`amending` is the permit that staff are replacing."""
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
    request.held = None
    request.evaluation = evaluation
    event = Event.PERMIT_AMENDED if amending else _EVENTS[outcome]
    move_request(request, event)
    close_consultations(request)
    told = {"decision": decision.pk, **_for_the_trail(decision, decision.conditions, settlement)}
    if outcome != Resolution.ISSUED or evaluation is None:
        announce(event, request, by, **told)
        return decision

    replaced = [amending] if amending else replaced_by_issuing(request)
    if amending:
        # A request has one permit at a time.
        move_permit(amending, Event.PERMIT_SUPERSEDED)
    permit = _create_permit(request, decision, evaluation, valid_from, valid_until, checked)
    renewed = request.renews or request.renews_imported
    follows = {"replaces": ", ".join(map(str, replaced)), "renews": str(renewed or "")}
    announce(event, request, by, number=permit.number, valid_until=valid_until, **follows, **told)
    if amending:
        stand_in(amending, permit, by)
    else:
        for old in replaced:
            hand_over(old, permit, by)
    return decision


def _for_the_trail(
    decision: DecisionRecord | HeldDecision, conditions: list[dict[str, Any]], settlement: Settlement
) -> dict[str, Any]:
    """The decision's seal, with what was decided and why."""
    overrides = [{key: item[key] for key in ("bridge", "check", "reason", "by")} for item in decision.overrides]
    return {
        "digest": decision.digest,
        "text": decision.reason,
        "overrides": overrides,
        "conditions": conditions,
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
        **_agency(),
    }
    return plain(face)


def _agency() -> dict[str, Any]:
    """The letterhead's version, or with none the name that the settings give."""
    number = Letterhead.objects.values_list("number", flat=True).first()
    if number:
        return {"letterhead": number}
    return {"agency": settings.AGENCY_NAME} if settings.AGENCY_NAME else {}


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
    request: PermitRequest,
    decision: DecisionRecord,
    evaluation: Evaluation,
    valid_from: date,
    valid_until: date,
    checked: LastCheck | None,
) -> Permit:
    """A database sequence would leave gaps. Under the lock, the next number is simply the next."""
    year = agency_today().year
    last_serial = Permit.objects.filter(year=year).aggregate(last=Max("serial", default=0))["last"]
    serial = last_serial + 1
    permit = Permit(
        number=f"{year}-{serial:06d}",
        year=year,
        serial=serial,
        code="".join(secrets.choice(CODE_ALPHABET) for _ in range(20)),  # 100 bits
        carrier_id=request.carrier_id,
        request=request,
        decision=decision,
        valid_from=valid_from,
        valid_until=valid_until,
        **(checked._asdict() if checked else {}),
    )
    if checked is None:
        inputs = Inputs.from_dict(evaluation.inputs)
        permit.last_check = evaluation
        permit.route_digest = route_digest(inputs)
        permit.engine = inputs.engine
        mark_closed_days(permit, inputs)
    permit.save()
    list_plates(permit, request.units)
    return permit
