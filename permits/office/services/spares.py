"""A permit belongs to its tractor. Like towed units may stand in for those that were declared, with no new check."""

from collections.abc import Mapping, Sequence
from typing import Any

from accounts.access import require
from accounts.identifiers import clean_plate, mercosur_plate
from accounts.models import Event, Role, User
from analysis import InputError
from permits.models import Permit, PermitPlate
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


def add_spare(*, by: User, permit: Permit, position: int, plate: str) -> Permit:
    """`position` counts the units from 1. The carrier declares the trailer like the one that stands there."""
    return _change(by, permit, position, clean_plate(plate), add=True)


def remove_spare(*, by: User, permit: Permit, position: int, plate: str) -> Permit:
    return _change(by, permit, position, clean_plate(plate), add=False)


def _change(by: User, permit: Permit, position: int, plate: str, *, add: bool) -> Permit:
    require(by, Role.CARRIER)
    with locked(permit.request, by) as request:
        permit = lock_live(permit)
        if not 2 <= position <= len(request.units):
            raise InputError("Choose a towed unit. A permit belongs to its tractor.")

        unit = request.units[position - 1]
        before = unit.get("spares", [])
        others = [spare for spare in before if mercosur_plate(spare) != mercosur_plate(plate)]
        was_listed = len(others) < len(before)
        if was_listed == add:
            # A second click finds it done.
            return permit
        unit["spares"] = [*others, plate] if add else others
        if add:
            check_spares(request.units, current_policy().office.spare_plates)

        # The request holds them, so that an amendment or a renewal keeps them.
        request.save()
        list_plates(permit, request.units)
        event = Event.SPARE_ADDED if add else Event.SPARE_REMOVED
        announce(event, request, by, number=permit.number, text=plate, position=position)
    return permit
