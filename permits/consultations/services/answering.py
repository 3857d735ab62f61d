"""An owner's answer, given by its own staff or recorded from its letter. None decides anything by itself: each has the
request evaluated again, and that job issues, denies or goes on waiting."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.audit import official_act
from accounts.models import OWNER_ROLES, STAFF_ROLES, Event, Role, User
from inventory.network.legs import parse_route, route_text
from inventory.network.scan import known_leg
from inventory.network.snapshot import current as current_snapshot
from jobs.queue import enqueue
from permits.models import Consultation, JobKind, Permit, PermitRequest, Referral, Stage
from permits.models.issued import agency_today
from permits.office.selectors.requests import evaluation_to_review, live_permit_of
from permits.office.services import correspondence, drafts
from permits.office.services.consents import Consents
from permits.office.services.consulting import ask_owners, tell
from permits.office.services.locking import Conflict, locked, required_text

ANSWER_EVENTS: dict[str, Event] = {
    Stage.CONSENTED: Event.OWNER_CONSENTED,
    Stage.PROPOSED: Event.OWNER_PROPOSED,
    Stage.REFUSED: Event.OWNER_REFUSED,
}
MOST_CONDITIONS = 30


def answer(
    *,
    by: User,
    consultation: Consultation,
    answer: str,
    conditions: Sequence[str] = (),
    other_way: str = "",
    reason: str = "",
    letter: str = "",
    signed_by: str = "",
) -> Consultation:
    """`answer` is a key of `ANSWER_EVENTS`. Staff who record one cite the owner's `letter`, and who signed it."""
    conditions = list(dict.fromkeys(filter(None, map(str.strip, conditions))))
    _check_parts(answer, conditions, other_way)
    with _speaking_for_the_owner(by, consultation, letter) as current:
        _require_stage(current, Stage.WAITING)
        if answer == Stage.CONSENTED and current.needs_engineer and not (by.is_owner_engineer or by.is_engineer):
            raise PermissionDenied(_("This consent vouches for structures that lack data. Only an engineer gives it."))
        current.stage = answer
        current.conditions = conditions
        current.reason = reason.strip() if answer == Stage.CONSENTED else required_text(reason, "reason")
        current.other_way = _checked_way(current, other_way) if answer == Stage.PROPOSED else ""
        current.answered_at = timezone.now()
        current.answered_by = by
        current.letter = "" if by.is_road_owner else letter.strip()
        current.signed_by = str(by) if by.is_road_owner else required_text(signed_by, "signed_by")
        current.save()
        text = "\n".join(filter(None, (current.reason, *conditions, current.other_way)))
        tell(ANSWER_EVENTS[answer], current, by, text=text, letter=current.letter, signed_by=current.signed_by)
        _evaluate_again(current.request)
    return current


def withdraw_consent(*, by: User, consultation: Consultation, reason: str, letter: str = "") -> Consultation:
    """It then counts as a refusal. Each live permit that rests on it is checked again, and so suspended."""
    with _speaking_for_the_owner(by, consultation, letter) as current:
        _require_stage(current, Stage.CONSENTED)
        current.stage = Stage.WITHDRAWN
        current.reason = required_text(reason, "reason")
        current.save()
        for request in current.serves.all():
            tell(Event.CONSENT_WITHDRAWN, current, by, request, text=current.reason, letter=letter.strip())
            _evaluate_again(request)
        permits = Permit.objects.filter(request__consultations=current, state__in=Permit.LIVE)
        permit_ids = list(permits.values_list("pk", flat=True))
        Permit.objects.filter(pk__in=permit_ids).update(recheck_on=agency_today())
        enqueue(JobKind.RECHECK, *permit_ids)
    return current


def lift_condition(*, by: User, consultation: Consultation, condition: str, letter: str = "") -> Consultation:
    """No later permit prints it. One that is issued stays as it was printed until it is amended or renewed."""
    with _speaking_for_the_owner(by, consultation, letter) as current:
        if condition not in current.standing_conditions:
            raise Conflict("This consultation has no such condition, or it was already lifted.")
        if current.needs_engineer and not (by.is_owner_engineer or by.is_engineer):
            raise PermissionDenied(_("Only a bridge engineer can lift what an engineer has set."))
        current.lifted = [*current.lifted, condition]
        current.save()
        for request in current.serves.all():
            tell(Event.CONDITION_LIFTED, current, by, request, text=condition, letter=letter.strip())
    return current


def ask_again(*, by: User, request: PermitRequest) -> PermitRequest:
    """Staff put the trip to each owner that has not consented, or give one that is late a new deadline."""
    require(by, *STAFF_ROLES)
    with locked(request, by) as current:
        evaluation = evaluation_to_review(current, live_permit_of(current))
        if evaluation is None or current.ends_on < agency_today() or not Consents.of(current, evaluation).awaited:
            raise Conflict("No road owner is awaited for this request.")
        ask_owners(current, evaluation, by)
        _evaluate_again(current)
    return current


def take_other_way(*, by: User, request: PermitRequest, consultation_id: int) -> PermitRequest:
    """Withdraw the request, and submit one like it on the route that an owner proposed."""
    require(by, Role.CARRIER)
    with locked(request, by) as current:
        proposal = current.consultations.filter(pk=consultation_id, stage=Stage.PROPOSED).first()
        if proposal is None:
            raise Conflict("This remedy is not on offer for this request.")
        if not current.is_open and (taken := current.copies.filter(route=proposal.other_way).first()):
            return taken
        draft = drafts.copy(by=by, request=current, purpose="retry", route=proposal.other_way)
        correspondence.withdraw(by=by, request=current, instead=draft)
        return drafts.submit(by=by, request=draft)


def may_speak_for(user: User, consultation: Consultation) -> bool:
    """Of a consultation that the user can see."""
    return user.is_road_owner or (user.is_agency_staff and not consultation.has_account)


@contextmanager
def _speaking_for_the_owner(by: User, consultation: Consultation, letter: str) -> Iterator[Consultation]:
    """The consultation as it is now, locked."""
    require(by, *OWNER_ROLES, *STAFF_ROLES)
    with official_act():
        current = Consultation.objects.visible_to(by).select_for_update().get(pk=consultation.pk)
        if not may_speak_for(by, current):
            raise PermissionDenied(_("This owner has an account, and answers for itself."))
        if not by.is_road_owner:
            required_text(letter, "letter")
        yield current


def _require_stage(consultation: Consultation, stage: str) -> None:
    if consultation.stage != stage:
        raise Conflict(
            "This cannot be done now. The consultation's status is: {status}.", status=consultation.get_stage_display()
        )


def _check_parts(answer: str, conditions: Sequence[str], other_way: str) -> None:
    """What was typed for one kind of answer is never dropped in silence by another."""
    if answer not in ANSWER_EVENTS:
        raise ValidationError({"answer": _("This field is required.")})
    if conditions and answer != Stage.CONSENTED:
        raise ValidationError({"conditions": _("Only a consent has conditions.")})
    if len(conditions) > MOST_CONDITIONS:
        raise ValidationError({"conditions": _("Give at most %(most)s conditions.") % {"most": MOST_CONDITIONS}})
    if other_way.strip() and answer != Stage.PROPOSED:
        raise ValidationError({"other_way": _("Give a route only when you propose another way.")})


def _checked_way(consultation: Consultation, text: str) -> str:
    snapshot = current_snapshot()
    route = route_text([known_leg(snapshot, leg) for leg in parse_route(required_text(text, "other_way"))])
    if route == consultation.request.route:
        raise ValidationError({"other_way": _("This is the route that was asked for.")})
    return route


def _evaluate_again(request: PermitRequest) -> None:
    if PermitRequest.objects.filter(pk=request.pk, status__in=PermitRequest.QUEUED).update(referral=Referral.ANSWERED):
        enqueue(JobKind.EVALUATE, request.pk)
