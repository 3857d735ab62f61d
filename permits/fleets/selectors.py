"""How a batch stands."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Count

from permits.models import Batch, Permit, PermitRequest, Status
from permits.office.selectors.succession import STANDING, renewals_of


@dataclass(frozen=True)
class Tally:
    """The counts add up to `total`. They follow the requests, so a referral that staff issue moves to `issued`."""

    total: int
    waiting: int  # not yet filed, or being evaluated
    issued: int
    awaiting_payment: int
    referred: int
    denied: int
    not_required: int
    withdrawn: int
    not_filed: int

    @property
    def answered(self) -> int:
        return self.total - self.waiting


def tally_of(batch: Batch) -> Tally:
    counts = dict.fromkeys(Status.values, 0)
    counts.update(batch.requests.order_by().values_list("status").annotate(Count("pk")))
    total = len(batch.items)
    answers = {
        "issued": counts[Status.ISSUED],
        "awaiting_payment": counts[Status.AWAITING_PAYMENT],
        "referred": sum(counts[status] for status in PermitRequest.QUEUED),
        "denied": counts[Status.DENIED],
        "not_required": counts[Status.NOT_REQUIRED],
        "withdrawn": counts[Status.WITHDRAWN],
        "not_filed": len(batch.refusals),
    }
    return Tally(total=total, waiting=total - sum(answers.values()), **answers)


def with_renewals(permits: Iterable[Permit]) -> list[tuple[Permit, PermitRequest | None]]:
    """Each permit with its standing renewal. Prefetch `renewals` and `supersedes`, and few need a query."""
    rows = []
    for permit in permits:
        is_amended = permit.superseded_by_id or permit.supersedes.all()
        renewals = renewals_of(permit) if is_amended else permit.renewals.all()
        rows.append((permit, next((renewal for renewal in renewals if renewal.status in STANDING), None)))
    return rows
