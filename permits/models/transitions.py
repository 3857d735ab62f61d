"""The one table of what may happen to a request and to a permit. A new state is a new row.

Each row is named by the event that the audit trail records for it. `office.services.states` applies the rows, and
nothing else assigns a request's `status` or a permit's `state`.
"""

from typing import NamedTuple

from accounts.models import Event
from permits.models.issued import Permit, PermitStatus
from permits.models.requests import PermitRequest, Status


class Transition(NamedTuple):
    sources: tuple[str, ...]
    target: str


REQUEST_TRANSITIONS: dict[str, Transition] = {
    Event.REQUEST_SUBMITTED: Transition((Status.DRAFT,), Status.EVALUATING),
    Event.REQUEST_REFERRED: Transition((Status.EVALUATING,), Status.IN_REVIEW),
    Event.REQUEST_QUESTIONED: Transition((Status.IN_REVIEW,), Status.AWAITING_ANSWER),
    Event.REQUEST_ANSWERED: Transition((Status.AWAITING_ANSWER,), Status.IN_REVIEW),
    Event.REQUEST_WITHDRAWN: Transition(PermitRequest.OPEN, Status.WITHDRAWN),
    Event.REQUEST_NOT_REQUIRED: Transition(PermitRequest.OPEN, Status.NOT_REQUIRED),
    Event.REQUEST_DENIED: Transition(PermitRequest.OPEN, Status.DENIED),
    Event.REQUEST_APPEALED: Transition((Status.DENIED,), Status.IN_REVIEW),
    Event.FEE_CHARGED: Transition(PermitRequest.UNDECIDED, Status.AWAITING_PAYMENT),
    Event.FEE_PAID: Transition((Status.AWAITING_PAYMENT,), Status.EVALUATING),
    Event.FEE_WAIVED: Transition((Status.AWAITING_PAYMENT,), Status.EVALUATING),
    Event.FEE_EXPIRED: Transition((Status.AWAITING_PAYMENT,), Status.WITHDRAWN),
    Event.PERMIT_ISSUED: Transition(PermitRequest.UNDECIDED, Status.ISSUED),
    Event.PERMIT_AMENDED: Transition((Status.ISSUED,), Status.ISSUED),
}

# A permit is made valid. "Not yet valid" is the calendar's doing, and is never stored.
PERMIT_TRANSITIONS: dict[str, Transition] = {
    Event.PERMIT_SUSPENDED: Transition((PermitStatus.VALID,), PermitStatus.SUSPENDED),
    Event.PERMIT_REINSTATED: Transition((PermitStatus.SUSPENDED,), PermitStatus.VALID),
    Event.PERMIT_SUPERSEDED: Transition(Permit.LIVE, PermitStatus.SUPERSEDED),
    Event.PERMIT_REVOKED: Transition(Permit.LIVE, PermitStatus.REVOKED),
    Event.PERMIT_EXPIRED: Transition(Permit.LIVE, PermitStatus.EXPIRED),
}
