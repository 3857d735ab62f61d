"""Slips as they are listed, and a period's money."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet

from accounts.models import User
from permits.models import Charge, ChargeStage, Payment, Refund, Slip
from permits.models.fees import ZERO
from permits.models.issued import agency_today


def slips_for(user: User, text: str = "") -> QuerySet[Slip]:
    """`text` is part of a reference or of a carrier's name, or a whole CNPJ or CPF."""
    slips = Slip.objects.visible_to(user).select_related("carrier").prefetch_related("charges")
    if not text:
        return slips
    tax_id = "".join(filter(str.isalnum, text)).upper()
    return slips.filter(Q(reference__icontains=text) | Q(carrier__name__icontains=text) | Q(carrier__tax_id=tax_id))


def payable_charges(user: User) -> QuerySet[Charge]:
    """Those that may move to another slip: due, within their days, and with no part payment to leave behind."""
    due = Charge.objects.visible_to(user).filter(stage=ChargeStage.DUE, due_on__gte=agency_today())
    return due.filter(slip__credit=0).select_related("slip", "request")


def payments_of(slip: Slip) -> list[Payment]:
    return list(slip.payments.filter(set_aside="").prefetch_related("refunds", "reports"))


@dataclass(frozen=True)
class Reconciliation:
    """The first four are of the period. The rest are as they stand today, whatever the period."""

    payments: list[Payment]
    refunds: list[Refund]
    paid: list[Charge]
    waived: list[Charge]
    due: list[Charge]
    unmatched: list[Payment]
    part_paid: list[Slip]
    to_refund: list[Slip]

    @property
    def totals(self) -> dict[str, Decimal]:
        """Over all time, `net` = `fees_paid` + `unmatched` + `part_paid` + `to_refund`."""
        received, refunded = _total(self.payments), _total(self.refunds)
        return {
            "received": received,
            "refunded": refunded,
            "net": received - refunded,
            "fees_paid": _total(self.paid),
            "waived": _total(self.waived),
            "due": _total(self.due),
            "unmatched": sum((payment.kept for payment in self.unmatched), ZERO),
            "part_paid": sum((slip.credit for slip in self.part_paid), ZERO),
            "to_refund": sum((slip.credit for slip in self.to_refund), ZERO),
        }


def reconciliation(first_day: date, last_day: date) -> Reconciliation:
    period = (first_day, last_day)
    payments = Payment.objects.select_related("slip__carrier").prefetch_related("reports", "refunds")
    counted = payments.filter(set_aside="")
    charges = Charge.objects.select_related("slip__carrier")
    with_credit = Slip.objects.filter(credit__gt=0).select_related("carrier").prefetch_related("charges")
    return Reconciliation(
        payments=list(counted.filter(paid_on__range=period)),
        refunds=list(Refund.objects.filter(refunded_on__range=period).select_related("payment__slip__carrier")),
        paid=list(charges.filter(stage=ChargeStage.PAID, closed_on__range=period)),
        waived=list(charges.filter(stage=ChargeStage.WAIVED, closed_on__range=period)),
        due=list(charges.filter(stage=ChargeStage.DUE)),
        unmatched=[payment for payment in counted.filter(slip=None) if payment.kept],
        part_paid=[slip for slip in with_credit if slip.due_charges],
        to_refund=[slip for slip in with_credit if not slip.due_charges],
    )


def _total(records: Iterable[Payment | Refund | Charge]) -> Decimal:
    return sum((record.amount for record in records), ZERO)
