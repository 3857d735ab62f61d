"""The plain answer to a request as it stands, for its pages and its e-mails."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from permits.models import ChargeStage, Permit, PermitRequest, Referral, Stage, Status
from permits.validity.standing import Answer
from permits.wording.answers import (
    Offers,
    PlainAnswer,
    main_obstacle,
    needs_no_permit,
    presumed_in,
    trip_answer,
    way_out,
)
from permits.wording.formatting import local_date
from permits.wording.summaries import Result
from permits.wording.words import listed

_WAITS_FOR_OWNERS = (Referral.CONSENT, Referral.LETTER, Referral.UNANSWERED)
_CLOSED_FOR_NOW = (Answer.CLOSED_NOW, Answer.CLOSED_TODAY)


def offers_in(remedies: Mapping[str, Any]) -> Offers:
    return Offers(
        detour=remedies.get("detour_outcome", ""),
        gross_t=remedies.get("max_gross_t"),
        single_trip="single_trip" in remedies,
    )


def submitted_answer() -> PlainAnswer:
    return PlainAnswer(
        _("Do not travel until the permit is issued."),
        _("The route is being checked."),
        _("The answer comes by e-mail."),
    )


def preview_answer(result: Result, remedies: Mapping[str, Any]) -> PlainAnswer:
    """For a draft, whose next step is to be submitted."""
    answer = trip_answer(result, offers_in(remedies))
    next_step = answer.next_step
    if result["decision"] == "refer":
        next_step = _("Submit the request, and wait for the agency's answer.")
    elif result["decision"].startswith("issue") and result["documents"]:
        next_step = _("Attach its documents, and submit the request.")
    elif result["decision"].startswith("issue"):
        next_step = _("Submit the request to get the permit.")
    return PlainAnswer(answer.headline, answer.cause, next_step, answer.caveat)


def request_answer(request: PermitRequest, result: Result | None, remedies: Mapping[str, Any]) -> PlainAnswer:
    """For a submitted request that has no permit. `result` is its evaluation's, if it has one."""
    offers = offers_in(remedies)
    if request.status == Status.WITHDRAWN and request.charges.filter(stage=ChargeStage.EXPIRED).exists():
        return PlainAnswer(_("This request lapsed unpaid, and allows no travel."), "", _("Copy it to ask again."))
    if request.status == Status.WITHDRAWN:
        return PlainAnswer(_("This request was withdrawn, and allows no travel."), "", _("Copy it to ask again."))
    if request.status == Status.NOT_REQUIRED and result:
        return needs_no_permit(result, offers)
    if request.status == Status.DENIED:
        return _denied(request, result, offers)
    if request.awaits_payment:
        return PlainAnswer(
            _("This truck may not go yet: the fee is unpaid."),
            _("The request is approved, and the trip is checked again after payment."),
            _("Pay the slip by Pix."),
        )
    if request.is_queued:
        return _waiting(request, result, offers)
    return submitted_answer()


def permit_answer(permit: Permit, answer: Answer, causes: Sequence[str], *, has_limits: bool) -> PlainAnswer:
    """`causes` explain an answer that is not a plain yes. `has_limits`: some times or places are taken out."""
    cause = causes[0] if causes else ""
    if answer == Answer.SUSPENDED:
        next_step = _("It becomes valid again by itself if the cause ends; until then, ask for another route.")
        return PlainAnswer(_("Do not travel on this permit."), cause, next_step)
    if answer in _CLOSED_FOR_NOW:
        return PlainAnswer(_("This truck may not go now."), cause, _("Wait until the road opens, or go another way."))
    if answer == Answer.SUPERSEDED:
        return PlainAnswer(_("This permit has been replaced."), "", _("Travel only on the one that replaces it."))
    if answer in (Answer.REVOKED, Answer.EXPIRED):
        cause = _("It was revoked.") if answer == Answer.REVOKED else _("It has expired.")
        return PlainAnswer(_("Do not travel on this permit."), cause, _("Ask for a new one."))

    days = {"first": local_date(permit.valid_from), "last": local_date(permit.last_day)}
    if answer == Answer.NOT_YET_VALID:
        headline = _("This truck may go from {first} to {last}, and not before.").format(**days)
    else:
        headline = _("This truck may go, until {last}.").format(**days)
    cause = ""
    if answer == Answer.RECHECKING:
        cause = _("Its route has changed and is being checked again, so look here before you leave.")
    elif permit.request.area:
        cause = _("It may use only the open roads of the permit's map.")
    elif has_limits:
        cause = _("Restrictions apply at some times or places.")
    issued_on = permit.decision.evaluation
    caveat = presumed_in(issued_on.result) if issued_on else ""
    return PlainAnswer(headline, cause, _("Carry the permit in the cab, and keep to its conditions."), caveat)


def _denied(request: PermitRequest, result: Result | None, offers: Offers) -> PlainAnswer:
    headline = _("This truck may not go: the request was denied.")
    refusing = request.consultations.filter(stage=Stage.REFUSED).select_related("owner")
    if result and result["decision"] == "deny":
        return PlainAnswer(headline, main_obstacle(result), way_out(result, offers))
    cause = _("The agency gives its reason below.")
    if owners := listed(str(consultation.owner) for consultation in refusing):
        cause = _("Consent was refused by {owners}.").format(owners=owners)
    if result and (offers.detour or offers.gross_t):
        return PlainAnswer(headline, cause, way_out(result, offers))
    return PlainAnswer(headline, cause, _("Try another route, other dates or another vehicle."))


def _waiting(request: PermitRequest, result: Result | None, offers: Offers) -> PlainAnswer:
    if request.status == Status.AWAITING_ANSWER:
        return PlainAnswer(
            _("This truck may not go yet: the agency has a question."), "", _("Answer it on the request's page.")
        )
    next_step = _("Wait for the answer by e-mail.")
    if offers.detour or offers.gross_t:
        next_step = _("Wait for the answer by e-mail, or take one of the other ways on offer.")

    waiting = list(request.consultations.filter(stage=Stage.WAITING).select_related("owner"))
    if request.referral in _WAITS_FOR_OWNERS and waiting:
        owners = listed(str(consultation.owner) for consultation in waiting)
        headline = _("This truck may not go yet: it needs the consent of {owners}.").format(owners=owners)
        if request.referral != Referral.CONSENT:
            return PlainAnswer(headline, f"{request.get_referral_display()}.", next_step)
        due_on = max(consultation.due_on for consultation in waiting)
        return PlainAnswer(headline, _("An answer is due by {day}.").format(day=local_date(due_on)), next_step)

    cause = f"{request.get_referral_display()}."
    if result and (request.referral == Referral.FINDINGS or result["decision"] == "deny"):
        cause = main_obstacle(result) or cause
    if request.referral == Referral.DOCUMENTS:
        next_step = _("Attach it on the request's page.")
    elif request.referral == Referral.PROPOSAL:
        next_step = _("Request the way that it proposes, or withdraw this request.")
    elif request.referral == Referral.DATES:
        next_step = _("Copy the request, with new dates.")
    return PlainAnswer(_("This truck may not go yet: the agency must review the trip."), cause, next_step)
