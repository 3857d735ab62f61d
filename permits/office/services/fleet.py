"""A carrier's saved vehicles."""

import re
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
from permits.engine.vehicles.plausibility import check_figures
from permits.models import FleetVehicle
from permits.office.services.spares import check_spares
from permits.selectors import current_policy
from permits.wording.vehicle_words import explain_vehicle

MAX_UNITS = 12
MAX_FLEET = 10_000
Units = list[dict[str, Any]]


def validate_vehicle(spec: Mapping[str, Any], units: Sequence[Mapping[str, Any]]) -> tuple[VehicleSpec, Units]:
    """The vehicle and its cleaned units, if they are fit for a permit: a stated size, and a plate on every unit."""
    if not 1 <= len(units) <= MAX_UNITS:
        raise InputError("Give the plate of each unit, from the front: between 1 and {most}.", most=MAX_UNITS)
    cleaned = [_clean_unit(unit) for unit in units]
    try:
        vehicle = parse_vehicle({**spec, "units": spec.get("units") or len(units)})
        check_figures(vehicle, [unit["tare_t"] for unit in cleaned])
    except InputError as error:
        raise InputError("{cause}", cause=explain_vehicle(error), field=error.values.get("field")) from None
    if vehicle.units != len(units):
        raise InputError("The vehicle has {units} units and {plates} plates.", units=vehicle.units, plates=len(units))
    if missing := [field for field in ("length_m", "width_m", "height_m") if field in vehicle.defaulted]:
        raise InputError("A permit needs the vehicle's size. Give {fields}.", fields=", ".join(missing))
    if len({mercosur_plate(unit["plate"]) for unit in cleaned}) < len(cleaned):
        raise InputError("Two units have the same plate.")
    if any("spares" in unit for unit in cleaned):
        check_spares(cleaned, current_policy().office.spare_plates)
    return vehicle, cleaned


def split_plates(text: str) -> list[str]:
    """Plates typed one after another. A space parts two only where it does not stand within one, as in ABC 1234."""
    parts = re.split(r"[+;|,/\n]|(?<=\d)\s+(?=[A-Za-z])", text)
    return [part.strip() for part in parts if part.strip()]


def _clean_unit(unit: Mapping[str, Any]) -> dict[str, Any]:
    renavam = unit.get("renavam")
    tare_t = unit.get("tare_t")
    cleaned = {
        "plate": clean_plate(unit.get("plate") or ""),
        "renavam": clean_renavam(renavam) if renavam else "",
        "tare_t": None if tare_t is None else number("tare_t", tare_t, 0.1, 1000),
    }
    spares = [clean_plate(plate) for plate in unit.get("spares") or ()]
    return cleaned | {"spares": spares} if spares else cleaned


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
    if vehicle is None and FleetVehicle.objects.visible_to(by).count() >= MAX_FLEET:
        raise InputError("A fleet may have at most {most} vehicles.", most=MAX_FLEET)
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
