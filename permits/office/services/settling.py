"""A charge's end: paid, waived, cancelled or lapsed, and what becomes of its request. The caller holds the lock."""

from accounts import audit
from accounts.audit import official_act
from accounts.models import Event, User
from jobs.queue import enqueue
from permits.models import Charge, ChargeStage, JobKind, PermitRequest, Slip
from permits.models.fees import ZERO
from permits.models.issued import agency_today
from permits.office.services.notices import announce
from permits.office.services.spares import has_room_for, list_spare
from permits.office.services.states import move_request


def settle_slip(slip: Slip, by: User | None) -> None:
    """Bring the slip's credit up to date, and pay its charges if that covers all of them."""
    _update_credit(slip)
    due = list(slip.charges.filter(stage=ChargeStage.DUE))
    if not due or slip.credit < sum(charge.amount for charge in due):
        return
    for charge in due:
        charge.slip = slip
        _close(charge, ChargeStage.PAID)
        about = {"slip": slip.reference, "slip_id": slip.pk, "amount": charge.amount, "spare": charge.spare}
        # One e-mail for the slip, however many requests it covers.
        tell = announce if charge is due[0] else audit.record
        tell(Event.FEE_PAID, charge.request, by, **about)
        _release(charge, Event.FEE_PAID, by)
    _update_credit(slip)
    # With less left to pay on them, a part payment on another slip may now be enough.
    for other in Slip.objects.filter(charges__in=due, credit__gt=0).exclude(pk=slip.pk).distinct():
        settle_slip(other, by)


def waive_charge(charge: Charge, by: User, reason: str) -> None:
    """If it was already paid, the money becomes its slip's credit, to be refunded."""
    was_due = charge.stage == ChargeStage.DUE
    charge.reason = reason
    _close(charge, ChargeStage.WAIVED)
    announce(Event.FEE_WAIVED, charge.request, by, amount=charge.amount, spare=charge.spare, text=reason)
    if was_due:
        _release(charge, Event.FEE_WAIVED, by)
    _settle_slips_of(charge, by)


def cancel_charges(request: PermitRequest) -> None:
    """For a request that ends with no permit. What was paid becomes its slip's credit, to be refunded."""
    for charge in request.charges.filter(stage__in=(ChargeStage.DUE, ChargeStage.PAID)):
        _close(charge, ChargeStage.CANCELLED)
        _settle_slips_of(charge, None)


def revive_paid_charge(request: PermitRequest) -> bool:
    """Whether an earlier round was paid for, and not refunded. That payment then serves the appeal."""
    for charge in request.charges.filter(stage=ChargeStage.CANCELLED, spare="").select_related("slip"):
        if charge.slip.credit >= charge.amount:
            _close(charge, ChargeStage.PAID)
            _update_credit(charge.slip)
            return True
    return False


def lapse_unpaid_charges() -> None:
    """Give up each charge whose days to pay and to confirm have gone by, and with a permit's fee its request."""
    lapsed = Charge.objects.filter(stage=ChargeStage.DUE, lapses_on__lte=agency_today())
    for pk in list(lapsed.values_list("pk", flat=True)):
        with official_act():
            if charge := lapsed.filter(pk=pk).first():
                _close(charge, ChargeStage.EXPIRED)
                if not charge.spare:
                    move_request(charge.request, Event.FEE_EXPIRED)
                announce(Event.FEE_EXPIRED, charge.request, None, amount=charge.amount, spare=charge.spare)
                _settle_slips_of(charge, None)


def _release(charge: Charge, event: Event, by: User | None) -> None:
    """Go on with what waited for the charge. A request is only evaluated again: that job issues the permit."""
    if not charge.spare:
        move_request(charge.request, event)
        enqueue(JobKind.EVALUATE, charge.request_id)
        return
    assert charge.spare_for is not None
    # Read afresh: another of its trailers may have been listed a moment ago.
    request = PermitRequest.objects.get(pk=charge.request_id)
    if has_room_for(request, charge.spare_for, charge.spare):
        list_spare(request, charge.spare_for, charge.spare, by)
    else:
        _close(charge, ChargeStage.CANCELLED)


def _close(charge: Charge, stage: ChargeStage) -> None:
    charge.stage = stage
    charge.closed_on = agency_today()
    charge.save()


def _settle_slips_of(charge: Charge, by: User | None) -> None:
    for slip in Slip.objects.filter(charges=charge):
        settle_slip(slip, by)


def _update_credit(slip: Slip) -> None:
    payments = slip.payments.filter(set_aside="").prefetch_related("refunds")
    spent = Charge.objects.filter(slip=slip, stage=ChargeStage.PAID).values_list("amount", flat=True)
    slip.credit = sum((payment.kept for payment in payments), ZERO) - sum(spent, ZERO)
    slip.save(update_fields=["credit"])
