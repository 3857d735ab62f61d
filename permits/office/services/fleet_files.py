"""A fleet as a spreadsheet: one combination a row, matched to the saved ones by name."""

import csv
import io
import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.models import Role, User
from analysis import InputError
from inventory.importers import values
from inventory.importers.columns import header_key
from inventory.importers.files import read_table
from inventory.importers.report import Report
from inventory.text import defused, quoted
from permits.engine.vehicles import catalogue, parse_vehicle
from permits.models import FleetVehicle
from permits.office.services import fleet

MAX_VEHICLES, MAX_MB = 2000, 5
# Each column's other spellings.
HEADERS = {
    "name": "nome, veiculo, vehicle",
    "model": "modelo, catalogo",
    "plates": "plate, placas, placa",
    "renavams": "renavam",
    "tares_t": "tares, tare, taras, tara",
    "axle_loads_t": "axle loads, cargas por eixo, pesos por eixo, cargas",
    "spacings_m": "spacings, espacamentos, distancias entre eixos, entre-eixos",
    "tyres": "tires, pneus",
    "length_m": "length, comprimento",
    "width_m": "width, largura",
    "height_m": "height, altura",
    "front_overhang_m": "front overhang, balanco dianteiro",
    "gauge_m": "gauge, bitola",
    "cmt_t": "cmt",
    "cargo": "tipo de carga",
    "trailer": "reboque",
    "tandem": "em tandem",
    "registered_before_2006": "registrado ate 2006",
}
_FIELDS = {header_key(header): field for field, others in HEADERS.items() for header in (field, *others.split(", "))}
_LISTS = {"tares_t", "axle_loads_t", "spacings_m", "tyres"}
_FLAGS = {"trailer", "tandem", "registered_before_2006"}
_YES, _NO = {"yes", "y", "sim", "s", "true", "verdadeiro", "1", "x"}, {"no", "n", "nao", "false", "falso", "0"}
_CARGOES = {"geral": "general", "cana": "sugar_cane", "cana-de-acucar": "sugar_cane", "indivisivel": "indivisible"}
# No figure of a vehicle reaches a thousand, so 8.500 has one reading.
_RANGE = (0, 999)


def import_fleet(*, by: User, file: File, dry_run: bool = False) -> Report:
    """A row with a bad value is rejected whole: a default in its place would be printed on a permit."""
    require(by, Role.CARRIER)
    if file.size > MAX_MB * 2**20:
        raise InputError("The file is larger than the limit of {most} MB.", most=MAX_MB)
    with TemporaryDirectory(prefix="travessia-") as scratch:
        with (path := Path(scratch) / "fleet").open("wb") as copy:
            shutil.copyfileobj(file, copy)
        table = read_table(path)
    if len(table.rows) + len(table.ragged) > MAX_VEHICLES:
        raise InputError("The file has more than the limit of {most} rows.", most=MAX_VEHICLES)
    report = Report(dry_run=dry_run)
    columns = _columns(table.headers, report)
    for number, cells in table.ragged:
        cause = _("The row has {count} fields where the header has {expected}.")
        report.note(number, None, cause.format(count=len(cells), expected=len(table.headers)), rejected=True)
    seen: dict[str, Any] = {}
    with transaction.atomic():
        for number, cells in table.rows:
            row, header = {}, None
            try:
                for field, index in columns.items():
                    header = table.headers[index]
                    # "n/a" is not empty: it must not quietly become the model's figure.
                    if cells[index] is not None and values.text(cells[index]).strip("-– "):
                        row[field] = _parsed(field, cells[index])
                header = None
                _save(by, row, number, seen, report)
            except InputError as error:
                report.note(number, header, error, rejected=True)
            except ValidationError as error:
                report.note(number, header, " ".join(error.messages), rejected=True)
        transaction.set_rollback(dry_run)
    return report


def _columns(headers: list[str], report: Report) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, header in enumerate(headers):
        field = _FIELDS.get(header_key(header))
        if field and columns.setdefault(field, index) != index:
            raise InputError("The column {column} appears twice. Remove or rename one.", column=quoted(header))
        if header:
            report.columns[header] = field
        if header and not field:
            report.note(None, header, _("This column is not known, and was not read."))
    if "plates" not in columns or not columns.keys() & {"model", "axle_loads_t"}:
        raise InputError("The file needs the columns plates, and model or axle_loads_t.")
    return columns


def _parsed(field: str, cell: Any) -> Any:
    if field in _LISTS:
        # An empty place stands for a unit whose tare is unknown.
        if field == "tares_t" and isinstance(cell, str):
            return [
                values.number(part, set(), "t", _RANGE) if part.strip() else None for part in re.split("[+;|]", cell)
            ]
        return values.numbers(cell, set(), _RANGE)
    if field.endswith(("_m", "_t")):
        return values.number(cell, set(), field[-1], _RANGE)
    if field in {"plates", "renavams"}:
        return [part.strip() for part in re.split(r"[+;|,/\n]", values.text(cell).removeprefix("'"))]
    word = values.plain(cell)
    if field in _FLAGS:
        if word not in _YES | _NO:
            raise InputError("{value} is neither yes nor no.", value=quoted(cell))
        return word in _YES
    return " ".join(values.text(cell).split()) if field == "name" else _CARGOES.get(word, word)


def _save(by: User, row: dict[str, Any], number: int, seen: dict[str, Any], report: Report) -> None:
    spec = dict(row)
    model, plates = spec.pop("model", None), spec.pop("plates", [])
    renavams, tares = (spec.pop(field, [None] * len(plates)) for field in ("renavams", "tares_t"))
    if not len(plates) == len(renavams) == len(tares):
        raise InputError("Give one RENAVAM and one tare for each plate, or none.")
    name = spec.pop("name", "") or " ".join(plates[:1]).upper()
    if name in seen:
        if seen[name] != row:
            raise InputError("An earlier row has the name {name} with other values.", name=quoted(name))
        report.duplicates += 1
        return
    if model:
        if model not in catalogue():
            raise InputError("The catalogue has no model {name}.", name=quoted(model))
        spec = catalogue()[model].as_dict() | {"spacings_assumed": "spacings_m" not in spec} | spec
    units = [{"plate": p, "renavam": r, "tare_t": t} for p, r, t in zip(plates, renavams, tares, strict=True)]
    before = FleetVehicle.objects.visible_to(by).filter(name=name).first()
    after = fleet.save_vehicle(by=by, name=name, spec=spec, units=units, vehicle=before)
    seen[name] = row
    changed = before and _row(before) != _row(after)
    report.count(number, name, {"row": [_row(before), _row(after)]} if before and changed else {}, new=before is None)


def _row(vehicle: FleetVehicle) -> list[str]:
    def written(value: Any) -> str:
        if isinstance(value, list | tuple):
            return "+".join(map(written, value)) if any(value) else ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        return f"{value:.9g}" if isinstance(value, int | float) else value or ""

    spec = parse_vehicle(vehicle.spec)
    cells = vars(spec) | {"axle_loads_t": spec.loads_t(), "plates": vehicle.plates}
    cells |= {"renavams": [u["renavam"] for u in vehicle.units], "tares_t": [u["tare_t"] for u in vehicle.units]}
    return [defused(written(cells[field])) for field in HEADERS if field != "model"]


def export_fleet(vehicles: Iterable[FleetVehicle]) -> bytes:
    """In the layout that `import_fleet` reads."""
    text = io.StringIO()
    csv.writer(text).writerows([[field for field in HEADERS if field != "model"], *map(_row, vehicles)])
    return text.getvalue().encode("utf-8-sig")
