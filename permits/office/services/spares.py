"""A permit belongs to its tractor. Like towed units may stand in for those that were declared, with no new check."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from accounts.access import require
from accounts.identifiers import clean_plate, mercosur_plate
from accounts.models import Event, Role, User
from analysis import InputError
from permits.engine.policies.fees import Fees
from permits.models import Charge, ChargeStage, Permit, PermitPlate, PermitRequest, Slip
from permits.office.selectors.requests import live_permit_of
from permits.office.selectors.tariffs import quote_spare, spare_plates
from permits.office.services.charging import announce_charge, charge
from permits.office.services.locking import locked
from permits.office.services.notices import announce
from permits.office.services.states import lock_live
from permits.selectors import current_policy


def check_spares(units: Sequence[Mapping[str, Any]], most: int) -> None:
    """One trailer may be a spare for several positions, but never for one that it already stands in."""
    if units[0].get("spares"):
        raise InputError("A permit belongs to its tractor, so the first unit has no spare plates.")
    tractor = mercosur_plate(units[0]["plate"])
    declared = {mercosur_plate(unit["plate"]) for unit in units}
    all_spares: set[str] = set()
    for unit in units[1:]:
        spares = [mercosur_plate(plate) for plate in unit.get("spares", ())]
        listed = [tractor, mercosur_plate(unit["plate"]), *spares]
        if len(set(listed)) < len(listed):
            raise InputError("Two units have the same plate.")
        all_spares |= set(spares) - declared
    if len(all_spares) > most:
        raise InputError(
            "The agency allows {most} spare plates, and there are {count}.", most=most, count=len(all_spares)
        )


def list_plates(permit: Permit, units: Sequence[Mapping[str, Any]]) -> None:
    """Make every plate of these units find the permit at the roadside, and no other."""
    rows = []
    for position, unit in enumerate(units, 1):
        rows.append(PermitPlate(permit=permit, plate=mercosur_plate(unit["plate"])))
        for spare in unit.get("spares", ()):
            rows.append(PermitPlate(permit=permit, plate=mercosur_plate(spare), spare_for=position, as_typed=spare))
    permit.plates.all().delete()
    PermitPlate.objects.bulk_create(rows)


class PaymentRequired(InputError):
    """What was asked for is charged on `slip`, and takes effect once that is paid."""

    slip: Slip


def add_spare(*, by: User, permit: Permit, position: int, plate: str) -> Permit:
    """`position` counts the units from 1. The carrier declares the trailer like the one that stands there.

    Where the trailer has a fee, it is charged, and `PaymentRequired` says that it is not yet on the permit.
    """
    plate = clean_plate(plate)
    with _changing(by, permit, position) as (request, permit):
        if _is_listed(request, position, plate):
            # A second click finds it done.
            return permit
        policy = current_policy()
        check_spares(_with_spare(request.units, position, plate), policy.office.spare_plates)
        fee = _unpaid_fee(request, permit, position, plate, policy.fees, by)
        if fee is None:
            list_spare(request, position, plate, by)
            return permit
    # Raised outside the transaction, so that the charge stays.
    unpaid = PaymentRequired("This trailer joins the permit once slip {slip} is paid.", slip=fee.slip.reference)
    unpaid.slip = fee.slip
    raise unpaid


def remove_spare(*, by: User, permit: Permit, position: int, plate: str) -> Permit:
    plate = clean_plate(plate)
    with _changing(by, permit, position) as (request, permit):
        if _is_listed(request, position, plate):
            unit = request.units[position - 1]
            unit["spares"] = [spare for spare in unit["spares"] if mercosur_plate(spare) != mercosur_plate(plate)]
            _save(request, Event.SPARE_REMOVED, position, plate, by)
    return permit


def has_room_for(request: PermitRequest, position: int, plate: str) -> bool:
    """Whether the request's permit still stands, and can take this trailer."""
    try:
        check_spares(_with_spare(request.units, position, plate), current_policy().office.spare_plates)
    except InputError:
        return False
    return live_permit_of(request) is not None


def list_spare(request: PermitRequest, position: int, plate: str, by: User | None) -> None:
    """The caller holds the lock, and has seen to the room and the fee."""
    request.units = _with_spare(request.units, position, plate)
    _save(request, Event.SPARE_ADDED, position, plate, by)


@contextmanager
def _changing(by: User, permit: Permit, position: int) -> Iterator[tuple[PermitRequest, Permit]]:
    require(by, Role.CARRIER)
    with locked(permit.request, by) as request:
        permit = lock_live(permit)
        if not 2 <= position <= len(request.units):
            raise InputError("Choose a towed unit. A permit belongs to its tractor.")
        yield request, permit


def _is_listed(request: PermitRequest, position: int, plate: str) -> bool:
    return mercosur_plate(plate) in map(mercosur_plate, request.units[position - 1].get("spares", ()))


def _with_spare(units: Sequence[Mapping[str, Any]], position: int, plate: str) -> list[dict[str, Any]]:
    changed = [dict(unit) for unit in units]
    changed[position - 1]["spares"] = [*units[position - 1].get("spares", ()), plate]
    return changed


def _unpaid_fee(
    request: PermitRequest, permit: Permit, position: int, plate: str, fees: Fees, by: User
) -> Charge | None:
    """A trailer is paid for once on a permit, whatever positions it stands in and however often it is put back."""
    trailer = mercosur_plate(plate)
    was_issued_with = spare_plates(permit.decision.face["units"])
    if trailer not in spare_plates(_with_spare(request.units, position, plate)) - spare_plates(request.units):
        return None
    earlier = [fee for fee in request.charges.exclude(spare="") if mercosur_plate(fee.spare) == trailer]
    if trailer in was_issued_with or any(fee.stage in Charge.MET for fee in earlier):
        return None
    if due := next((fee for fee in earlier if fee.stage == ChargeStage.DUE), None):
        return due
    quote = quote_spare(fees, permit.last_check.result)
    if not quote.amount:
        return None
    fee = charge(request, quote, fees, last_day=permit.last_day, spare=plate, spare_for=position)
    announce_charge(fee, by)
    return fee


def _save(request: PermitRequest, event: Event, position: int, plate: str, by: User | None) -> None:
    # The request holds them, so that an amendment or a renewal keeps them.
    request.save()
    permit = request.permits.latest("pk")
    list_plates(permit, request.units)
    announce(event, request, by, number=permit.number, text=plate, position=position)
