"""What passes between a carrier and the office while a request is open."""

from django.utils import timezone

from accounts.access import require
from accounts.models import STAFF_ROLES, Event, Role, User
from jobs.queue import enqueue
from permits.models import JobKind, Message, PermitRequest, Referral, Status
from permits.office.services.consulting import close_consultations
from permits.office.services.locking import Conflict, locked, required_text
from permits.office.services.notices import announce
from permits.office.services.replacing import check_only_renewal
from permits.office.services.settling import cancel_charges
from permits.office.services.states import move_request

_EVENTS = {
    Message.Kind.QUESTION: Event.REQUEST_QUESTIONED,
    Message.Kind.ANSWER: Event.REQUEST_ANSWERED,
    Message.Kind.APPEAL: Event.REQUEST_APPEALED,
}


def _add_message(request: PermitRequest, by: User, kind: Message.Kind, text: str) -> PermitRequest:
    """Add a message to a locked request, and move the request on."""
    message = Message.objects.create(request=request, author=by, kind=kind, text=required_text(text, "text"))
    move_request(request, _EVENTS[kind])
    announce(_EVENTS[kind], request, by, text=message.text)
    return request


def ask(*, by: User, request: PermitRequest, text: str) -> PermitRequest:
    """Put a question to the carrier. Whoever asks becomes the reviewer of a request that has none."""
    require(by, *STAFF_ROLES)
    with locked(request, by) as current:
        current.assignee = current.assignee or by
        return _add_message(current, by, Message.Kind.QUESTION, text)


def answer(*, by: User, request: PermitRequest, text: str) -> PermitRequest:
    require(by, Role.CARRIER)
    with locked(request, by) as current:
        return _add_message(current, by, Message.Kind.ANSWER, text)


def appeal(*, by: User, request: PermitRequest, text: str) -> PermitRequest:
    """The denial stays on the record, and a person decides a second round."""
    require(by, Role.CARRIER)
    with locked(request, by, Status.DENIED) as current:
        if current.round > 1:
            raise Conflict("A denial is reviewed only once. Send a new request instead.")
        check_only_renewal(current)
        current.round += 1
        current.referral = Referral.APPEAL
        current.queued_at = timezone.now()
        current.assignee = None
        enqueue(JobKind.EVALUATE, current.pk)
        return _add_message(current, by, Message.Kind.APPEAL, text)


def withdraw(*, by: User, request: PermitRequest, instead: PermitRequest | None = None) -> PermitRequest:
    """`instead` is the request that takes its place, if there is one."""
    require(by, Role.CARRIER)
    with locked(request, by) as current:
        move_request(current, Event.REQUEST_WITHDRAWN)
        close_consultations(current)
        cancel_charges(current)
        announce(Event.REQUEST_WITHDRAWN, current, by, instead=str(instead or ""))
    return current


def evaluate_again(*, by: User, request: PermitRequest) -> PermitRequest:
    require(by, *STAFF_ROLES)
    with locked(request, by, *PermitRequest.QUEUED) as current:
        enqueue(JobKind.EVALUATE, current.pk)
    return current
