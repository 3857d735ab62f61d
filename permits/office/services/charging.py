"""Charging a fee, and putting charges on a slip. The caller holds the lock."""

import secrets
from collections.abc import Sequence
from datetime import date, timedelta

from accounts.models import Event, User
from permits.engine.policies.fees import Fees
from permits.models import Charge, PermitRequest, Slip
from permits.models.issued import CODE_ALPHABET, agency_today
from permits.office.selectors.tariffs import Quote
from permits.office.services.notices import announce

# A reference is looked for in the free text of bank statements, so it is long enough never to be there by chance.
REFERENCE_PATTERN = f"AET[{CODE_ALPHABET}]{{12}}"


def charge(
    request: PermitRequest, quote: Quote, fees: Fees, *, last_day: date, spare: str = "", spare_for: int | None = None
) -> Charge:
    """A charge on a slip of its own. It is due no later than the permit's `last_day`."""
    due_on = min(agency_today() + timedelta(days=fees.days_to_pay), last_day)
    payee = fees.model_dump(include={"pix_key", "receiver", "city"})
    slip = Slip.objects.create(reference=_new_reference(), carrier=request.carrier, amount=quote.amount, payee=payee)
    return slip.charges.create(
        request=request,
        spare=spare,
        spare_for=spare_for,
        lines=list(quote.lines),
        amount=quote.amount,
        due_on=due_on,
        lapses_on=due_on + timedelta(days=fees.days_to_confirm + 1),
        slip=slip,
    )


def announce_charge(new: Charge, by: User | None) -> None:
    about = {"slip": new.slip.reference, "slip_id": new.slip_id, "amount": new.amount, "spare": new.spare}
    announce(Event.FEE_CHARGED, new.request, by, due_on=new.due_on, **about)


def joint_slip(charges: Sequence[Charge]) -> Slip:
    """One slip in place of those that these charges of one carrier are on. It is paid to the newest one's payee."""
    newest = max(charges, key=lambda each: each.pk)
    slip = Slip.objects.create(
        reference=_new_reference(),
        carrier_id=newest.slip.carrier_id,
        amount=sum(each.amount for each in charges),
        payee=newest.slip.payee,
    )
    slip.charges.set(charges)
    slip.charges.update(slip=slip)
    return slip


def _new_reference() -> str:
    return "AET" + "".join(secrets.choice(CODE_ALPHABET) for _ in range(12))
