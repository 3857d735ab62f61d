"""Synthetic fleets, and permits issued elsewhere, on the small agency of tests/permits/office.py."""

from datetime import timedelta

from django.core.files.base import ContentFile

from permits.engine.vehicles import catalogue
from permits.models import ImportedPermit
from permits.models.issued import agency_today
from permits.moving_in.services import import_permits
from permits.office.services import fleet, spreadsheets
from tests.permits.office import CLEAR, PLATES

HEADER = "number;carrier;tax_id;plates;route;valid_from;valid_until;conditions\n"


def day(offset):
    return agency_today() + timedelta(days=offset)


def row(number="77/A", *, plates=PLATES, route=CLEAR, first=-300, last=20, tax_id="12.ABC.345/01DE-35", conditions=""):
    cells = (number, "Carrier Ltda", tax_id, "+".join(plates), route, f"{day(first):%d/%m/%Y}", f"{day(last):%d/%m/%y}")
    return ";".join((*cells, conditions)) + "\n"


def imported(*rows, dry_run=False):
    table = spreadsheets.read_upload(ContentFile((HEADER + "".join(rows)).encode("cp1252")), 1)
    return import_permits(table, by=None, filename="permits.csv", dry_run=dry_run)


def imported_permit(number="77/A", **values):
    assert imported(row(number, **values)).problems == []
    return ImportedPermit.objects.get(number=number)


def add_vehicles(user, count, model="rt-74-25", letter="A", **changes):
    spec = catalogue()[model]
    return [
        fleet.save_vehicle(
            by=user,
            name=f"{letter} {number:02}",
            spec=spec.as_dict() | changes,
            units=[{"plate": f"F{letter}{'ABCD'[unit]}{number:04}"} for unit in range(spec.units)],
        )
        for number in range(count)
    ]
