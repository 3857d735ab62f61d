"""Importing and revoking permits issued elsewhere. A row is matched to an earlier import's by its number."""

import re
from datetime import date
from functools import partial
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from accounts import audit
from accounts.access import require
from accounts.identifiers import clean_tax_id, mercosur_plate
from accounts.models import STAFF_ROLES, Event, User
from analysis import InputError
from inventory.importers import values
from inventory.importers.files.table import Table
from inventory.importers.report import ImportReport
from inventory.network.legs import parse_route, route_text
from inventory.network.scan import known_leg
from inventory.network.snapshot import Snapshot, current
from inventory.text import quoted, storable
from permits.models import ImportedPermit, Message, Permit
from permits.models.issued import agency_today
from permits.office.selectors.succession import followers_of
from permits.office.services import spreadsheets
from permits.office.services.following import revoke_all
from permits.office.services.locking import Conflict, required_text
from permits.office.services.spreadsheets import Row
from permits.wording.formatting import local_date

# A page's import holds the office's lock, so it is kept short. The command takes a file of any size.
MOST_UPLOADED_ROWS = 10_000
MOST_UPLOADED_MB = 10
# Each column's other spellings.
_HEADERS = {
    "number": "numero, no, n, aet, numero da aet, no aet, no da aet, permit, permit number",
    "carrier": "transportador, transportadora, empresa, razao social",
    "tax_id": "cnpj, cpf, cnpj/cpf, cpf/cnpj, cnpj ou cpf, cnpj or cpf",
    "plates": "plate, placas, placa",
    "route": "rota, percurso, itinerario",
    "valid_from": "first day, primeiro dia, inicio, valida de, valido de, inicio da validade",
    "valid_until": "last day, ultimo dia, fim, validade, vencimento, valida ate, valido ate, fim da validade",
    "conditions": "condicoes, observacoes",
}
_REQUIRED = [field for field in _HEADERS if field != "conditions"]
_MOST_CHARACTERS = {"number": 60, "carrier": 200, "conditions": Message.MAX_LENGTH}
_CPF_DIGITS, _CNPJ_DIGITS = 11, 14


def import_upload(*, by: User, file: File, dry_run: bool = False) -> ImportReport:
    require(by, *STAFF_ROLES)
    table = spreadsheets.read_upload(file, MOST_UPLOADED_MB)
    if len(table.rows) > MOST_UPLOADED_ROWS:
        raise InputError("The file has more than the limit of {most} rows.", most=MOST_UPLOADED_ROWS)
    return import_permits(table, by=by, filename=file.name or "", dry_run=dry_run)


def import_permits(table: Table, *, by: User | None, filename: str, dry_run: bool = False) -> ImportReport:
    """`by` is None on the command line. A row with a bad value is rejected whole, and the others are saved."""
    report = ImportReport(dry_run=dry_run)
    rows = _read(table, report)
    with audit.official_act():
        written = []
        for number, row in rows:
            try:
                written += _save(number, row, report)
            except InputError as error:
                spreadsheets.reject(report, number, error)
        if written and not dry_run:
            numbers = [permit.number for permit in written]
            changes = [
                (f"{change['label']} {field}", *pair)
                for change in report.changes
                for field, pair in change["diff"].items()
            ]
            audit.record(Event.PERMITS_IMPORTED, written[0], by, filename=filename, numbers=numbers, changes=changes)
        transaction.set_rollback(dry_run)
    return report


def _read(table: Table, report: ImportReport) -> list[tuple[int, Row]]:
    """The whole rows with their numbers, each permit once."""
    columns = spreadsheets.find_columns(table.headers, spreadsheets.fields_by_header(_HEADERS), report)
    if missing := [field for field in _REQUIRED if field not in columns]:
        raise InputError("The file lacks these columns: {columns}.", columns=", ".join(missing))
    dates = [cells[columns[field]] for _number, cells in table.rows for field in ("valid_from", "valid_until")]
    parse_cell = partial(_parse_cell, current(), values.has_month_first(dates))
    by_permit: dict[str, tuple[int, Row]] = {}
    for number, row in spreadsheets.parsed_rows(table, columns, parse_cell, report):
        try:
            _check_whole(row)
            first_number, first_row = by_permit.setdefault(row["number"], (number, row))
            if first_row != row:
                raise InputError("Row {row} has the same number with other values.", row=first_number)
            report.duplicates += first_number != number
        except InputError as error:
            spreadsheets.reject(report, number, error)
    return list(by_permit.values())


def _check_whole(row: Row) -> None:
    if missing := [field for field in _REQUIRED if not row.get(field)]:
        raise InputError("The row lacks: {columns}.", columns=", ".join(missing))
    if row["valid_until"] < row["valid_from"]:
        raise InputError("The permit ends before it starts.")


def _parse_cell(snapshot: Snapshot, month_first_seen: bool, field: str, cell: Any) -> Any:
    if field in ("valid_from", "valid_until"):
        return _whole_date(cell, month_first_seen)
    text = values.text(cell).removeprefix("'")
    if field == "tax_id":
        return _tax_id(text)
    if field == "plates":
        return spreadsheets.plates_in(text)
    if field == "route":
        # Closures can be told only on roads that are on record.
        return route_text(known_leg(snapshot, leg) for leg in parse_route(text))
    if len(text) > _MOST_CHARACTERS[field] or not storable(text):
        raise InputError("It must be text of at most {most} characters.", most=_MOST_CHARACTERS[field])
    lines = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
    return ("\n" if field == "conditions" else " ").join(lines)


def _whole_date(cell: Any, month_first_seen: bool) -> date:
    if re.fullmatch(r"(\d{1,2}[-/])?\d{4}([.,]0)?", values.plain(cell)):
        raise InputError("{value} is not a date.", value=quoted(cell))
    day = values.day(cell, month_first_seen=month_first_seen)
    # An inspection's "27" is in the past, but a permit's is not.
    has_short_year = day.year < 2000 and str(day.year) not in str(cell) and not values.plain(cell).isdigit()
    return day.replace(year=day.year + 100) if has_short_year else day


def _tax_id(text: str) -> str:
    """A spreadsheet drops a number's leading zeros. They are put back, and the check digits must then agree."""
    if text.isascii() and text.isdigit():
        text = text.zfill(_CPF_DIGITS if len(text) <= _CPF_DIGITS else _CNPJ_DIGITS)
    return clean_tax_id(text)


def _save(number: int, row: Row, report: ImportReport) -> list[ImportedPermit]:
    """The row's permit, if it is new or has changed. A revoked one stays revoked."""
    stored = {field: row[field] for field in ("tax_id", "plates", "route", "valid_from", "valid_until")}
    stored["carrier_name"] = row["carrier"]
    # A file without that column says nothing of conditions, and must not wipe them.
    if "conditions" in report.columns.values():
        stored["conditions"] = row.get("conditions", "")
    permit = ImportedPermit.objects.filter(number=row["number"]).first()
    is_new = permit is None
    changes = {}
    if permit is None:
        if row["valid_until"] < agency_today():
            raise InputError("It is no longer in force: it ended on {day}.", day=local_date(row["valid_until"]))
        permit = ImportedPermit(number=row["number"])
    elif permit.tax_id != row["tax_id"]:
        raise InputError("Permit {number} belongs to another carrier.", number=permit.number)
    else:
        changed = [field for field, value in stored.items() if getattr(permit, field) != value]
        changes = audit.plain({field: [getattr(permit, field), stored[field]] for field in changed})
    report.count(number, permit.number, changes, new=is_new)
    if not is_new and not changes:
        return []
    for field, value in stored.items():
        setattr(permit, field, value)
    permit.plate_keys = " ".join(map(mercosur_plate, permit.plates))
    permit.reminded = permit.reminded and "valid_until" not in changes
    permit.save()
    return [permit]


def revoke(*, by: User, permit: ImportedPermit, reason: str) -> ImportedPermit:
    """Record that it has ended for good, as when its issuer cancelled it or it was imported by mistake.

    As with a permit issued here, its renewals end with it.
    """
    require(by, *STAFF_ROLES)
    reason = required_text(reason, "reason")
    with audit.official_act():
        permit = ImportedPermit.objects.get(pk=permit.pk)
        if permit.revoked_at:
            raise Conflict("This permit has already been revoked.")
        permit.revoked_at = timezone.now()
        permit.revoked_for = reason
        permit.save()
        audit.record(Event.PERMIT_REVOKED, permit, by, number=permit.number, text=reason)
        renewals = list(Permit.objects.filter(request__renews_imported=permit))
        following = {each for renewal in renewals for each in (renewal, *followers_of(renewal)) if each.is_live}
        revoke_all(sorted(following, key=lambda each: each.pk), by, reason)
    return permit
