"""A fleet as a spreadsheet: one combination a row, matched to the saved ones by name."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import translation
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.identifiers import mercosur_plate
from accounts.models import Role, User
from analysis import InputError
from inventory.importers import values
from inventory.importers.columns import header_key
from inventory.importers.report import ImportReport
from inventory.text import quoted
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.models import FleetVehicle
from permits.office.services import fleet, spreadsheets
from permits.office.services.spreadsheets import Row
from permits.office.services.tractor_text import read_tractors, tractors_text
from permits.wording.vehicle_words import CHOICES, LABELS

MAX_VEHICLES = 2000
MAX_MB = 5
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
    "kind": "tipo de veiculo",
    "suspension": "suspensao",
    "fuel": "combustivel",
    "spare_plates": "spares, placas reserva, reservas",
    "tractors": "cavalos e empurradores, cavalos",
    "load_front_overhang_m": "excesso dianteiro, excesso dianteiro da carga",
    "load_rear_overhang_m": "excesso traseiro, excesso traseiro da carga",
    "empty_axle_loads_t": "cargas por eixo vazio, pesos por eixo vazio",
}
_EXPORTED = [field for field in HEADERS if field != "model"]
_NOT_IN_SPEC = {"name", "model", "plates", "renavams", "tares_t", "spare_plates"}
_LISTS = {"tares_t", "axle_loads_t", "empty_axle_loads_t", "spacings_m", "tyres"}
_FLAGS = {"trailer", "tandem", "registered_before_2006"}
_YES = {"yes", "y", "sim", "s", "true", "verdadeiro", "1", "x"}
_NO = {"no", "n", "nao", "false", "falso", "0"}
_CARGOES = {"geral": "general", "cana": "sugar_cane", "cana-de-acucar": "sugar_cane", "indivisivel": "indivisible"}
# No figure of a vehicle reaches a thousand, so 8.500 has one reading.
_RANGE = (0, 999)


def import_fleet(*, by: User, file: File, dry_run: bool = False) -> ImportReport:
    """A row with a bad value is rejected whole: a default in its place would be printed on a permit."""
    require(by, Role.CARRIER)
    table = spreadsheets.read_upload(file, MAX_MB)
    if len(table.rows) + len(table.ragged) > MAX_VEHICLES:
        raise InputError("The file has more than the limit of {most} rows.", most=MAX_VEHICLES)
    report = ImportReport(dry_run=dry_run)
    columns = spreadsheets.find_columns(table.headers, _fields_by_header(), report)
    if "plates" not in columns or not columns.keys() & {"model", "axle_loads_t"}:
        raise InputError("The file needs the columns plates, and model or axle_loads_t.")
    saved: dict[str, tuple[int, Row]] = {}
    with transaction.atomic():
        for number, row in spreadsheets.parsed_rows(table, columns, _parse_cell, report):
            try:
                _save_row(by, row, number, saved, report)
            except (InputError, ValidationError) as error:
                spreadsheets.reject(report, number, error)
        _note_repeated_plates(by, {name: number for name, (number, _row) in saved.items()}, report)
        transaction.set_rollback(dry_run)
    return report


@cache
def _fields_by_header() -> dict[str, str]:
    """A column may also be headed by its label on the vehicle's form, in any language."""
    by_label: dict[str, str] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            by_label |= {header_key(str(label)): field for field, label in LABELS.items() if field in HEADERS}
    return by_label | spreadsheets.fields_by_header(HEADERS)


def _note_repeated_plates(by: User, row_numbers: dict[str, int], report: ImportReport) -> None:
    """One tractor may head several combinations, so a repeat is saved, and pointed out as a likely slip."""
    vehicles = sorted(FleetVehicle.objects.visible_to(by), key=lambda vehicle: row_numbers.get(vehicle.name, 0))
    first_holders: dict[str, str] = {}
    for vehicle in vehicles:
        for plate in vehicle.plates:
            holder = first_holders.setdefault(mercosur_plate(plate), vehicle.name)
            if holder != vehicle.name and vehicle.name in row_numbers:
                cause = _("The plate {plate} is also on the vehicle {name}.").format(plate=plate, name=quoted(holder))
                report.note(row_numbers[vehicle.name], None, cause)


def _parse_cell(field: str, cell: Any) -> Any:
    if field == "tares_t" and isinstance(cell, str):
        # An empty place stands for a unit whose tare is unknown.
        parts = re.split("[+;|]", cell)
        return [values.number(part, set(), "t", _RANGE) if part.strip() else None for part in parts]
    if field in _LISTS:
        return values.numbers(cell, set(), _RANGE)
    if field.endswith(("_m", "_t")):
        unit = field[-1]
        return values.number(cell, set(), unit, _RANGE)
    if field == "plates":
        return spreadsheets.plates_in(values.text(cell))
    if field == "renavams":
        return [part.strip() for part in re.split(r"[+;|,/\n]", values.text(cell).removeprefix("'"))]
    if field == "spare_plates":
        # As `plates`, a place for each unit. Within a place, commas part the plates.
        places = re.split(r"[+;|]", values.text(cell).removeprefix("'"))
        return [spreadsheets.plates_in(place) for place in places]
    if field == "tractors":
        return read_tractors(values.text(cell))
    word = values.plain(cell)
    if field in _FLAGS:
        if word not in _YES | _NO:
            raise InputError("{value} is neither yes nor no.", value=quoted(cell))
        return word in _YES
    if field == "name":
        return " ".join(values.text(cell).split())
    return _choices_by_label(field).get(word, _CARGOES.get(word, word))


@cache
def _choices_by_label(field: str) -> dict[str, str]:
    """The field's values under the labels that the pages show, in every language."""
    by_label: dict[str, str] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            by_label |= {values.plain(str(label)): value for value, label in CHOICES.get(field, {}).items()}
    return by_label


def _save_row(by: User, row: Row, number: int, saved: dict[str, tuple[int, Row]], report: ImportReport) -> None:
    """Create or update the vehicle of this name. `saved` holds the rows so far with their numbers, and gains this."""
    units = _units_of(row)
    first_plate = units[0]["plate"] if units else ""
    name = row.get("name") or first_plate
    if name in saved:
        if saved[name][1] != row:
            raise InputError("An earlier row has the name {name} with other values.", name=quoted(name))
        report.duplicates += 1
        return
    before = FleetVehicle.objects.visible_to(by).filter(name=name).first()
    after = fleet.save_vehicle(by=by, name=name, spec=spec_of(row), units=units, vehicle=before)
    saved[name] = (number, row)
    changes = {}
    if before and _cells_of(before) != _cells_of(after):
        changes["row"] = [_cells_of(before), _cells_of(after)]
    report.count(number, name, changes, new=before is None)


def _units_of(row: Row) -> fleet.Units:
    plates = row.get("plates", [])
    unknown = [None] * len(plates)
    renavams = row.get("renavams", unknown)
    tares_t = row.get("tares_t", unknown)
    if not len(plates) == len(renavams) == len(tares_t):
        raise InputError("Give one RENAVAM and one tare for each plate, or none.")
    spares = row.get("spare_plates", unknown)
    if len(spares) == len(plates) - 1:
        # The tractor has none, so its place may be left out.
        spares = [None, *spares]
    if len(spares) != len(plates):
        raise InputError("Give the spare plates of each towed unit, with + between units and commas within one.")
    return [
        {"plate": plate, "renavam": renavam, "tare_t": tare_t, "spares": own_spares}
        for plate, renavam, tare_t, own_spares in zip(plates, renavams, tares_t, spares, strict=True)
    ]


def spec_of(row: Row) -> dict[str, Any]:
    """The row's figures as in a vehicle file, over those of its model if it names one."""
    spec = {field: value for field, value in row.items() if field not in _NOT_IN_SPEC}
    model = row.get("model")
    if not model:
        return spec
    spacings_assumed = "spacings_m" not in spec
    return _model_named(model).as_dict() | {"spacings_assumed": spacings_assumed} | spec


def _model_named(text: str) -> VehicleSpec:
    """By its key, or by the name that the pages show, whatever its spaces and punctuation."""
    for key, model in catalogue().items():
        if header_key(text) in (header_key(key), header_key(model.name)):
            return model
    raise InputError("The catalogue has no model {name}.", name=quoted(text))


def export_fleet(vehicles: Iterable[FleetVehicle]) -> bytes:
    """A CSV file in the layout that `import_fleet` reads, with the reader's separators."""
    return spreadsheets.csv_file([_EXPORTED, *map(_cells_of, vehicles)])


def _cells_of(vehicle: FleetVehicle) -> list[str]:
    spec = parse_vehicle(vehicle.spec)
    figures = vars(spec) | {
        "axle_loads_t": spec.loads_t(),
        "plates": vehicle.plates,
        "spare_plates": [", ".join(unit.get("spares", ())) for unit in vehicle.units[1:]],
        "tractors": tractors_text(spec.tractors),
        "renavams": [unit["renavam"] for unit in vehicle.units],
        "tares_t": [unit["tare_t"] for unit in vehicle.units],
    }
    return [_cell_text(figures[field]) for field in _EXPORTED]


def _cell_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "+".join(map(_cell_text, value)) if any(value) else ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:.9g}".replace(".", get_format("DECIMAL_SEPARATOR"))
    return value or ""
