"""A carrier's saved vehicles."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.identifiers import clean_plate, clean_renavam, mercosur_plate
from accounts.models import Role, User
from analysis import InputError
from analysis.errors import number
from permits.engine.vehicles import VehicleSpec, parse_vehicle
from permits.models import FleetVehicle

MAX_UNITS = 12
Units = list[dict[str, Any]]


def validate_vehicle(spec: Mapping[str, Any], units: Sequence[Mapping[str, Any]]) -> tuple[VehicleSpec, Units]:
    """The vehicle and its cleaned units, if they are fit for a permit: a stated size, and a plate on every unit."""
    if not 1 <= len(units) <= MAX_UNITS:
        raise InputError("Give the plate of each unit, from the front: between 1 and {most}.", most=MAX_UNITS)
    vehicle = parse_vehicle({**spec, "units": spec.get("units") or len(units)})
    if vehicle.units != len(units):
        raise InputError("The vehicle has {units} units and {plates} plates.", units=vehicle.units, plates=len(units))
    if missing := [field for field in ("length_m", "width_m", "height_m") if field in vehicle.defaulted]:
        raise InputError("A permit needs the vehicle's size. Give {fields}.", fields=", ".join(missing))
    cleaned = [_clean_unit(unit) for unit in units]
    if len({mercosur_plate(unit["plate"]) for unit in cleaned}) < len(cleaned):
        raise InputError("Two units have the same plate.")
    if sum(unit["tare_t"] or 0 for unit in cleaned) > vehicle.gross_t() + 1e-6:
        raise InputError("The units' tares add up to more than the axle loads. Give the loads of the laden vehicle.")
    return vehicle, cleaned


def _clean_unit(unit: Mapping[str, Any]) -> dict[str, Any]:
    renavam = unit.get("renavam")
    tare_t = unit.get("tare_t")
    return {
        "plate": clean_plate(unit.get("plate") or ""),
        "renavam": clean_renavam(renavam) if renavam else "",
        "tare_t": None if tare_t is None else number("tare_t", tare_t, 0.1, 1000),
    }


def save_vehicle(
    *,
    by: User,
    name: str,
    spec: Mapping[str, Any],
    units: Sequence[Mapping[str, Any]],
    vehicle: FleetVehicle | None = None,
) -> FleetVehicle:
    """Add a vehicle to the carrier's fleet, or overwrite `vehicle` if one is given."""
    require(by, Role.CARRIER)
    parsed, cleaned = validate_vehicle({**spec, "name": name}, units)
    if not 1 <= len(parsed.name) <= 100:
        raise ValidationError({"name": _("Give a name of at most 100 characters.")})
    saved = FleetVehicle.objects.visible_to(by).get(pk=vehicle.pk) if vehicle else FleetVehicle(carrier=by.carrier)
    saved.name = parsed.name
    saved.spec = parsed.as_dict()
    saved.units = cleaned
    try:
        with transaction.atomic():
            saved.save()
    except IntegrityError:
        raise ValidationError({"name": _("Another of your vehicles has this name.")}) from None
    return saved


def delete_vehicle(*, by: User, vehicle: FleetVehicle) -> None:
    require(by, Role.CARRIER)
    FleetVehicle.objects.visible_to(by).filter(pk=vehicle.pk).delete()
