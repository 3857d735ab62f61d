"""Putting many fees on one slip, and waiving one."""

from collections.abc import Iterable

from accounts.access import require
from accounts.audit import official_act
from accounts.models import STAFF_ROLES, Role, User
from analysis import InputError
from permits.fees.selectors import payable_charges
from permits.models import Charge, ChargeStage, PermitRequest, Slip
from permits.office.services.charging import joint_slip
from permits.office.services.locking import Conflict, required_text
from permits.office.services.settling import waive_charge


def put_on_one_slip(*, by: User, requests: Iterable[PermitRequest | int]) -> Slip:
    """One slip for all that these requests of one carrier owe. Asking again gives the same slip.

    A request that owes nothing is passed over, and so is one whose slip is partly paid. If none is left, `Conflict`.
    """
    require(by, Role.CARRIER, *STAFF_ROLES)
    with official_act():
        charges = list(payable_charges(by).filter(request__in=list(requests)))
        if not charges:
            raise Conflict("None of these requests has a fee that can go on a new slip.")
        if len({charge.slip.carrier_id for charge in charges}) > 1:
            raise InputError("A slip covers the requests of one carrier.")
        slip = charges[0].slip
        if all(charge.slip == slip for charge in charges) and set(slip.due_charges) == set(charges):
            return slip
        # What is left of an earlier joint slip needs one of its own, or it could be paid only with these.
        left = Charge.objects.filter(stage=ChargeStage.DUE, slip__in={charge.slip_id for charge in charges})
        if others := list(left.exclude(pk__in=[charge.pk for charge in charges])):
            joint_slip(others)
        return joint_slip(charges)


def waive(*, by: User, charge: Charge, reason: str) -> Charge:
    """The permit or trailer goes ahead unpaid. A fee that was already paid is freed to be refunded."""
    require(by, Role.ADMINISTRATOR)
    with official_act():
        charge = Charge.objects.get(pk=charge.pk)
        if charge.stage not in (ChargeStage.DUE, ChargeStage.PAID):
            raise Conflict("Only a fee that is due or paid can be waived.")
        waive_charge(charge, by, required_text(reason, "reason"))
    return Charge.objects.get(pk=charge.pk)
