"""Requests that do not start as a carrier's draft: one filed by staff, and the renewal of a permit issued elsewhere."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require
from accounts.identifiers import mercosur_plate
from accounts.models import STAFF_ROLES, Carrier, Event, User
from analysis import InputError
from permits.engine.vehicles import parse_vehicle
from permits.models import FleetVehicle, ImportedPermit, PermitRequest
from permits.models.issued import agency_today
from permits.office.services import drafts
from permits.wording.vehicle_words import CHOICES


def file_for_carrier(
    *, by: User, tax_id: str, carrier_name: str = "", renews_imported: ImportedPermit | None = None, **values: Any
) -> PermitRequest:
    """Submit a request with the values that `drafts.save_draft` takes. A carrier that is not on record is added."""
    require(by, *STAFF_ROLES)
    carrier = Carrier.objects.filter(tax_id=tax_id).first()
    if renews_imported:
        if renews_imported.tax_id != tax_id:
            raise InputError("Permit {number} belongs to another carrier.", number=renews_imported.number)
        carrier_name = carrier_name or renews_imported.carrier_name
        has_extent = any(values.get(field) for field in ("route", "area", "origin"))
        values = {"starts_on": first_day_after(renews_imported)} | values
        values |= {} if has_extent else {"route": renews_imported.route}
    if carrier is None and not carrier_name:
        raise ValidationError({"carrier_name": _("This carrier is not on record. Give its name.")})
    blank = PermitRequest(carrier=carrier, created_by=by, renews_imported=renews_imported)
    request = drafts.prepare(blank, values)
    with audit.official_act():
        request.carrier, is_new = Carrier.objects.get_or_create(tax_id=tax_id, defaults={"name": carrier_name})
        if is_new:
            audit.record(Event.CARRIER_REGISTERED, request.carrier, by, name=carrier_name)
        drafts.hand_in(request, by)
    return request


def first_day_after(permit: ImportedPermit) -> date:
    return max(permit.valid_until + timedelta(days=1), agency_today())


def vehicle_of(permit: ImportedPermit, fleet: list[FleetVehicle]) -> FleetVehicle:
    """The saved vehicle with the permit's tractor, and no trailer that the permit does not list. Raises InputError."""
    tractor, *trailers = map(mercosur_plate, permit.plates)
    matches = []
    for vehicle in fleet:
        own_tractor, *own_trailers = map(mercosur_plate, vehicle.plates)
        if own_tractor == tractor and set(own_trailers) <= set(trailers) and bool(own_trailers) == bool(trailers):
            matches.append(vehicle)
    exact = [vehicle for vehicle in matches if len(vehicle.plates) == len(permit.plates)]
    matches = exact or matches
    plates = " + ".join(permit.plates)
    if not matches:
        raise InputError("The check needs its axles. Save a vehicle with the plates {plates} first.", plates=plates)
    if len(matches) > 1:
        raise InputError("Several saved vehicles have the plates {plates}. Keep only one.", plates=plates)
    return matches[0]


def renewal_values(permit: ImportedPermit, vehicle: FleetVehicle) -> dict[str, Any]:
    """What its renewal asks for. The permit names no cargo, so the vehicle's kind of cargo stands for it."""
    if permit.revoked_at:
        raise InputError("A permit that was replaced or revoked cannot be renewed.")
    cargo = str(CHOICES["cargo"][parse_vehicle(vehicle.spec).cargo])
    return {"vehicle": vehicle.pk, "route": permit.route, "cargo": cargo, "starts_on": first_day_after(permit)}
