"""Recording money that came in or went back. A payment counts once, however many sources tell of it, however often."""

import re
from collections import Counter
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require
from accounts.audit import digest_of, official_act
from accounts.models import STAFF_ROLES, Event, Role, User
from analysis import InputError
from permits.fees.services.statements import Credit, read_statement
from permits.models import Payment, PaymentReport, PaymentSource, Refund, Slip
from permits.models.issued import agency_today
from permits.office.services.charging import REFERENCE_PATTERN
from permits.office.services.locking import Conflict, required_text
from permits.office.services.notices import announce
from permits.office.services.settling import settle_slip
from permits.wording.fees import reais

# E, the payer's institution, the minute, and a serial.
_END_TO_END_ID = re.compile(r"\bE[0-9A-Z]{8}\d{12}[0-9A-Za-z]{11}\b", re.ASCII)


def confirm(
    *,
    by: User,
    slip: Slip | None,
    amount: Decimal,
    paid_on: date,
    identifier: str = "",
    source: PaymentSource = PaymentSource.STAFF,
) -> tuple[Payment, bool]:
    """The payment, and whether it is new. Without the bank's `identifier`, one amount counts once on a slip."""
    require(by, *STAFF_ROLES)
    _check(amount, paid_on, "paid_on")
    identifier = identifier.strip()
    identity = (identifier,) if identifier else (str(slip), f"{amount:.2f}")
    with official_act():
        return _record(by, source, Credit(amount, paid_on, identifier, identity), slip)


def import_statement(*, by: User, content: bytes) -> dict[str, int]:
    """How many of its credits were `matched` to a slip, were left `unmatched`, and were `known` already."""
    require(by, *STAFF_ROLES)
    source, credits = read_statement(content)
    counts = Counter(matched=0, unmatched=0, known=0)
    for credit in credits:
        if credit.paid_on > agency_today():
            # Scheduled, and not yet in the account.
            continue
        references = re.findall(REFERENCE_PATTERN, credit.text.upper())
        with official_act():
            payment, is_new = _record(by, source, credit, Slip.objects.filter(reference__in=references).first())
        counts["known" if not is_new else "matched" if payment.slip_id else "unmatched"] += 1
    return dict(counts)


def match(*, by: User, payment: Payment, slip: Slip) -> Payment:
    """Put unspent money on a slip. If another source has already told of it there, the two become that one."""
    require(by, *STAFF_ROLES)
    with official_act():
        payment = Payment.objects.get(pk=payment.pk)
        if payment.slip_id == slip.pk and not payment.set_aside:
            return payment
        _require_unspent(payment, payment.kept)
        former_slip = payment.slip
        sources = list(payment.reports.values_list("source", flat=True))
        twin = None if payment.refunds.exists() else _twin(payment, slip, sources)
        audit.record(
            Event.PAYMENT_MATCHED, payment, by, slip=slip.reference, amount=payment.amount, same_as=twin and twin.pk
        )
        if twin:
            payment.reports.update(payment=twin)
            _complete(twin, payment)
            payment.delete()
        else:
            payment.set_aside = ""
            _put_on(slip, payment, by)
        if former_slip:
            settle_slip(former_slip, by)
    return twin or payment


def set_aside(*, by: User, payment: Payment, reason: str) -> Payment:
    """For a deposit that is no fee, or a confirmation made by mistake. A statement does not bring it back."""
    require(by, *STAFF_ROLES)
    with official_act():
        payment = Payment.objects.get(pk=payment.pk)
        if payment.set_aside:
            return payment
        _require_unspent(payment, payment.amount)
        payment.set_aside = required_text(reason, "reason")
        payment.save()
        # Staff take back their own word, and so may give it again.
        payment.reports.filter(source=PaymentSource.STAFF).delete()
        audit.record(Event.PAYMENT_SET_ASIDE, payment, by, amount=payment.amount, text=payment.set_aside)
        if payment.slip:
            settle_slip(payment.slip, by)
    return payment


def refund(*, by: User, payment: Payment, amount: Decimal, refunded_on: date, reason: str) -> Refund:
    """Record that unspent money was sent back. The fee of a permit that was issued must first be waived."""
    require(by, Role.ADMINISTRATOR)
    _check(amount, refunded_on, "refunded_on")
    with official_act():
        payment = Payment.objects.get(pk=payment.pk)
        if payment.set_aside:
            raise Conflict("This payment was set aside.")
        if refunded_on < payment.paid_on:
            raise ValidationError({"refunded_on": _("A refund cannot come before its payment.")})
        _require_unspent(payment, amount)
        reason = required_text(reason, "reason")
        made = payment.refunds.create(amount=amount, refunded_on=refunded_on, reason=reason, recorded_by=by)
        audit.record(Event.REFUND_RECORDED, payment, by, slip=str(payment.slip or ""), amount=amount, text=reason)
        if payment.slip:
            settle_slip(payment.slip, by)
    return made


def unspent(payment: Payment) -> Decimal:
    """What may still be refunded or moved."""
    return min(payment.kept, payment.slip.credit) if payment.slip and not payment.set_aside else payment.kept


def _require_unspent(payment: Payment, amount: Decimal) -> None:
    if amount > (free := unspent(payment)):
        raise Conflict("Only {amount} of this payment is neither spent on a fee nor refunded.", amount=reais(free))


def _check(amount: Decimal, day: date, day_field: str) -> None:
    if amount <= 0:
        raise ValidationError({"amount": _("The amount must be more than zero.")})
    if day > agency_today():
        raise ValidationError({day_field: _("This day has not come yet.")})


def _record(by: User, source: PaymentSource, credit: Credit, slip: Slip | None) -> tuple[Payment, bool]:
    key = digest_of([source, *credit.identity])
    if report := PaymentReport.objects.filter(key=key).first():
        known = report.payment
        is_by_hand = source in (PaymentSource.STAFF, PaymentSource.API)
        if is_by_hand and (known.amount != credit.amount or (slip and known.slip_id not in (None, slip.pk))):
            raise Conflict("This identifier is on record with another amount or slip.")
        return _placed(known, slip, by), False

    end_to_end_id = _END_TO_END_ID.search(credit.text)
    told = Payment(
        amount=credit.amount,
        paid_on=credit.paid_on,
        text=" ".join(credit.text.split())[:300],
        end_to_end_id=end_to_end_id[0] if end_to_end_id else "",
        recorded_by=by,
    )
    twin = _twin(told, slip, [source])
    if twin and slip and twin.slip_id not in (None, slip.pk) and source == PaymentSource.STAFF:
        raise InputError("This transfer is already on slip {slip}.", slip=str(twin.slip))
    if twin:
        _complete(twin, told)
        twin.reports.create(source=source, key=key)
        return _placed(twin, slip, by), False

    told.save()
    told.reports.create(source=source, key=key)
    about = {"slip": str(slip or ""), "amount": told.amount, "paid_on": told.paid_on, "source": source}
    audit.record(Event.PAYMENT_RECORDED, told, by, **about)
    if slip:
        _put_on(slip, told, by)
    return told, True


def _placed(known: Payment, slip: Slip | None, by: User) -> Payment:
    """A later report may name the slip that the first one lacked."""
    is_unmatched = known.slip_id is None and not known.set_aside
    return match(by=by, payment=known, slip=slip) if slip and is_unmatched else known


def _twin(told: Payment, slip: Slip | None, sources: Collection[str]) -> Payment | None:
    """The payment on record that is the same money: by its Pix transfer's id, or else by another source's word.

    Sources have no identifier in common, so the same amount on the same slip is taken for the same payment. A carrier
    that has really paid twice shows twice in one source.
    """
    alike = Payment.objects.filter(amount=told.amount, set_aside="").exclude(pk=told.pk)
    if told.end_to_end_id:
        if same_transfer := alike.filter(end_to_end_id=told.end_to_end_id).first():
            return same_transfer
        alike = alike.filter(end_to_end_id="")
    alike = alike.filter(slip=slip) if slip else alike.filter(slip=None, paid_on=told.paid_on)
    return alike.exclude(reports__source__in=sources).first()


def _complete(payment: Payment, twin: Payment) -> None:
    payment.end_to_end_id = payment.end_to_end_id or twin.end_to_end_id
    payment.text = payment.text or twin.text
    payment.save()


def _put_on(slip: Slip, payment: Payment, by: User) -> None:
    payment.slip = Slip.objects.get(pk=slip.pk)
    payment.save()
    settle_slip(payment.slip, by)
    if due := payment.slip.due_charges:
        about = {"slip": slip.reference, "slip_id": slip.pk, "amount": payment.slip.outstanding}
        announce(Event.FEE_UNDERPAID, due[0].request, by, due_on=payment.slip.due_on, **about)
