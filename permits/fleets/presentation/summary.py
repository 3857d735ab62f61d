"""A batch's outcome in words, for its page, its e-mail and the API."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from permits.fleets.selectors import Tally
from permits.models import Batch, PermitRequest, Status
from permits.office.services.objections import objections_to
from permits.validity.causes import Cause


class Count(NamedTuple):
    label: str
    number: int
    tone: str


def counts(tally: Tally) -> list[Count]:
    """Issued, referred and denied, and whichever of the others there are."""
    always = [
        Count(_("Permits issued"), tally.issued, "success"),
        Count(_("Referred to staff"), tally.referred, "info"),
        Count(_("Requests denied"), tally.denied, "error"),
    ]
    others = [
        Count(str(Status.AWAITING_PAYMENT.label), tally.awaiting_payment, "warning"),
        Count(str(Status.NOT_REQUIRED.label), tally.not_required, ""),
        Count(_("Requests withdrawn"), tally.withdrawn, ""),
        Count(_("Not filed"), tally.not_filed, "warning"),
    ]
    return always + [count for count in others if count.number]


def unissued(batch: Batch) -> dict[tuple[str, str], list[PermitRequest]]:
    """The requests that were referred or denied, by their status and its cause. A fleet's causes are few."""
    groups: dict[tuple[str, str], list[PermitRequest]] = {}
    requests = batch.requests.filter(status__in=(*PermitRequest.QUEUED, Status.DENIED))
    for request in requests.order_by("status", "pk"):
        groups.setdefault((request.get_status_display(), _first_cause(request)), []).append(request)
    return groups


def _first_cause(request: PermitRequest) -> str:
    if request.status == Status.DENIED and request.decision and request.decision.reason:
        return request.decision.reason
    causes = [f"{request.get_referral_display()}."] if request.is_queued else []
    objections = objections_to(request.evaluation) if request.evaluation else []
    # A fail says more than a review beside it.
    for objection in sorted(objections, key=lambda objection: objection.finding.outcome != "fail")[:1]:
        causes.append(Cause(objection.finding, objection.place).message)
    return " ".join(causes)
