"""A slip as a PDF: with its Pix code while it is to be paid, and as a receipt once money has come."""

from django.utils.translation import gettext as _

from permits.documents.presentation.blocks import Cell, Grid, Heading, Part, Prose, facts
from permits.documents.selectors import letterhead_at
from permits.fees.presentation.pix import code_of
from permits.fees.selectors import payments_of
from permits.models import Charge, ChargeStage, Slip
from permits.wording.fees import line_text, reais
from permits.wording.formatting import local_date


def title_of(slip: Slip) -> str:
    is_receipt = not slip.due_charges and payments_of(slip)
    return f"{_('Receipt') if is_receipt else _('Slip')} {slip}"


def slip_pdf(slip: Slip) -> bytes:
    # ReportLab is slow to load.
    from permits.documents.presentation import letterhead, pdf, styles
    from permits.documents.presentation.pictures import qr_code

    title = title_of(slip)
    agency = letterhead_at(slip.created_at)
    head = [*letterhead.banner(agency), styles.paragraph(title, styles.TITLE, spaceAfter=8)]
    if code := code_of(slip):
        advice = _("Pay by Pix: scan this, or copy the code below into your bank's app.")
        head += [
            styles.paragraph(advice, styles.STRONG, spaceAfter=12),
            qr_code(code, 125),
            # A line break would spoil it for copying.
            styles.one_line(code, pdf.WIDTH, spaceBefore=12),
        ]
    return pdf.build(title, head, [_summary(slip), _charges(slip), _money(slip)], footer=title, author=agency.name)


def _summary(slip: Slip) -> Part:
    is_due = bool(slip.due_charges)
    about = facts(
        (_("Carrier"), slip.carrier.name),
        (_("CNPJ or CPF"), slip.carrier.formatted_tax_id),
        (_("Paid to"), slip.payee["receiver"]),
        (_("Amount"), reais(slip.amount)),
        (_("Still to pay"), reais(slip.outstanding) if is_due else None),
        (_("Pay by"), local_date(slip.due_on) if is_due else None),
        (_("To be refunded"), reais(slip.credit) if slip.credit and not is_due else None),
    )
    return Part(Heading(str(slip.status.label)), [about, Prose(_("This is not a permit."))])


def _charges(slip: Slip) -> Part:
    rows = [
        (
            Cell(f"#{charge.request_id}", charge.spare or " ".join(charge.request.plates)),
            "\n".join(f"{line_text(line)}: {reais(line['amount'])}" for line in charge.lines),
            Cell(charge.get_stage_display(), _elsewhere(charge, slip)),
            reais(charge.amount),
        )
        for charge in slip.charges.select_related("request", "slip")
    ]
    columns = ((_("Request"), 0.22), (_("Fee"), 0.44), (_("Status"), 0.2), (_("Amount"), 0.14))
    return Part(Heading(_("Fees")), [Grid(columns, rows)])


def _elsewhere(charge: Charge, slip: Slip) -> str:
    is_on_another = charge.slip_id != slip.pk and charge.stage in (ChargeStage.DUE, ChargeStage.PAID)
    return f"{_('Slip')} {charge.slip}" if is_on_another else ""


def _money(slip: Slip) -> Part:
    rows = []
    for payment in payments_of(slip):
        rows.append((local_date(payment.paid_on), Cell(_("Payment"), payment.end_to_end_id), reais(payment.amount)))
        for refund in payment.refunds.all():
            rows.append((local_date(refund.refunded_on), Cell(_("Refund"), refund.reason), reais(-refund.amount)))
    columns = ((_("Date"), 0.22), (_("Details"), 0.64), (_("Amount"), 0.14))
    return Part(Heading(_("Payments")), [Grid(columns, rows)])
