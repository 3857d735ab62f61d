"""A period's payments, refunds and waivers, line by line."""

import csv
import io
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.formats import get_format
from django.utils.translation import gettext as _

from inventory.text import defused
from permits.fees.selectors import Reconciliation
from permits.models import Slip
from permits.wording.formatting import local_date, local_number


class Entry(NamedTuple):
    """`amount` is what the bank's account gained. A waiver has none."""

    day: date
    kind: str
    slip: Slip | None
    text: str
    amount: Decimal | None
    waived: Decimal | None = None
    payment_id: int | None = None


def entries_of(period: Reconciliation) -> list[Entry]:
    entries = []
    for payment in period.payments:
        text = " · ".join(filter(None, (*map(str, payment.reports.all()), payment.text)))
        entries.append(Entry(payment.paid_on, _("Payment"), payment.slip, text, payment.amount, None, payment.pk))
    for refund in period.refunds:
        slip = refund.payment.slip
        entries.append(
            Entry(refund.refunded_on, _("Refund"), slip, refund.reason, -refund.amount, None, refund.payment_id)
        )
    for charge in period.waived:
        assert charge.closed_on is not None
        entries.append(Entry(charge.closed_on, _("Fee waived"), charge.slip, charge.reason, None, charge.amount))
    return sorted(entries, key=lambda entry: entry.day)


def ledger_csv(period: Reconciliation) -> bytes:
    """As the reader's Excel opens it: with a byte-order mark, and with semicolons where the decimal mark is a comma."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if get_format("DECIMAL_SEPARATOR") == "," else ",")
    writer.writerow(
        [_("Date"), _("Event"), _("Slip"), _("Carrier"), _("CNPJ or CPF"), _("Details"), _("Amount"), _("Fee waived")]
    )
    for entry in entries_of(period):
        slip = entry.slip
        payer = (slip.reference, defused(slip.carrier.name), slip.carrier.formatted_tax_id) if slip else ("", "", "")
        sums = [local_number(amount, ".2f") if amount else "" for amount in (entry.amount, entry.waived)]
        writer.writerow([local_date(entry.day), entry.kind, *payer, defused(entry.text), *sums])
    return text.getvalue().encode("utf-8-sig")
