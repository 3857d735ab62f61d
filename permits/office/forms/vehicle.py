"""The vehicle editor's form, with a row of fields for each axle and each unit."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms import IdentifierField
from analysis.vehicle import MAX_AXLES
from inventory.formfields import NumberField
from permits.engine.vehicles import VehicleSpec
from permits.engine.vehicles.parsing import MAX_AXLE_T
from permits.engine.vehicles.spec import TYRES
from permits.office.services.fleet import MAX_UNITS, Units

CARGOES = {"general": _("General cargo"), "sugar_cane": _("Sugar cane"), "indivisible": _("Indivisible load")}
SIZE = ("length_m", "width_m", "height_m", "front_overhang_m")
OTHER = ("cmt_t", "gauge_m", "cargo", "trailer", "tandem", "registered_before_2006")
AXLE_COLUMNS = ("load", "tyres", "spacing")
UNIT_COLUMNS = ("plate", "renavam", "tare")
_NEW_SPACING_M = 1.3


class VehicleForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("How you know it in your fleet."))
    length_m = NumberField(label=_("Length (m)"), min_value=0.5, max_value=500)
    width_m = NumberField(label=_("Width (m)"), min_value=0.5, max_value=20)
    height_m = NumberField(label=_("Height (m)"), min_value=0.5, max_value=20)
    front_overhang_m = NumberField(label=_("Front overhang (m)"), min_value=0, max_value=30, required=False)
    cmt_t = NumberField(label=_("Traction capacity, CMT (t)"), min_value=0.5, max_value=5000, required=False)
    gauge_m = NumberField(label=_("Wheel gauge (m)"), min_value=0.5, max_value=10, required=False)
    cargo = forms.ChoiceField(label=_("Kind of cargo"), choices=CARGOES.items())
    trailer = forms.BooleanField(label=_("Truck with a full trailer"), required=False)
    tandem = forms.BooleanField(label=_("Pairs of axles are in tandem"), required=False)
    registered_before_2006 = forms.BooleanField(label=_("Registered by 3 February 2006"), required=False)

    def __init__(self, data: Mapping[str, Any] | None = None, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        values = data if data is not None else self.initial
        self.axles = _count_rows(values, "load", MAX_AXLES)
        self.units = _count_rows(values, "plate", MAX_UNITS)
        for row in range(1, self.axles + 1):
            self._add_axle(row)
        for row in range(1, self.units + 1):
            self._add_unit(row)

    def _add_axle(self, row: int) -> None:
        tyre_choices = [(count, count) for count in TYRES]
        self._add("load", row, NumberField(label=_("Load (t)"), min_value=0.1, max_value=MAX_AXLE_T))
        self._add("tyres", row, forms.TypedChoiceField(label=_("Tyres"), choices=tyre_choices, coerce=int))
        if row > 1:
            self._add("spacing", row, NumberField(label=_("From the axle before (m)"), min_value=0.1, max_value=100))

    def _add_unit(self, row: int) -> None:
        self._add("plate", row, IdentifierField("plate", label=_("Plate")))
        self._add("renavam", row, IdentifierField("renavam", label="RENAVAM", required=False))
        self._add("tare", row, NumberField(label=_("Tare (t)"), min_value=0.1, max_value=999, required=False))

    def _add(self, column: str, row: int, field: forms.Field) -> None:
        field.widget.attrs["aria-label"] = f"{field.label} {row}"
        self.fields[f"{column}_{row}"] = field

    def _table(self, columns: tuple[str, ...], rows: int) -> list[list[forms.BoundField | None]]:
        table = []
        for row in range(1, rows + 1):
            names = [f"{column}_{row}" for column in columns]
            table.append([self[name] if name in self.fields else None for name in names])
        return table

    def axle_rows(self) -> list[list[forms.BoundField | None]]:
        return self._table(AXLE_COLUMNS, self.axles)

    def unit_rows(self) -> list[list[forms.BoundField | None]]:
        return self._table(UNIT_COLUMNS, self.units)

    def size_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in SIZE]

    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in OTHER]

    def shape_errors(self) -> list[str]:
        """Those that keep the vehicle from being drawn: a missing name or plate does not."""
        messages = []
        for name in self.errors:
            if name == "name" or name.startswith(UNIT_COLUMNS):
                continue
            field = self[name]
            label = field.field.widget.attrs.get("aria-label", field.label)
            messages.append(f"{label}: {field.errors[0]}")
        return messages

    def spec(self) -> dict[str, Any]:
        """The vehicle, as in a vehicle file."""
        values = self.cleaned_data
        axles = range(1, self.axles + 1)
        return {
            **{name: values[name] for name in (*SIZE, *OTHER)},
            "axle_loads_t": [values[f"load_{n}"] for n in axles],
            "tyres": [values[f"tyres_{n}"] for n in axles],
            "spacings_m": [values[f"spacing_{n}"] for n in axles[1:]],
            "units": self.units,
        }

    def unit_list(self) -> Units:
        values = self.cleaned_data
        return [
            {"plate": values[f"plate_{n}"], "renavam": values[f"renavam_{n}"], "tare_t": values[f"tare_{n}"]}
            for n in range(1, self.units + 1)
        ]


class FleetImportForm(forms.Form):
    file = forms.FileField(label=_("Spreadsheet"), help_text="CSV, XLSX, XLS")
    dry_run = forms.BooleanField(label=_("Only check the file; save nothing"), required=False)


def _count_rows(values: Mapping[str, Any], column: str, most: int) -> int:
    """How many numbered fields of this column the values hold: at least one, and at most `most`."""
    rows = 1
    while rows < most and f"{column}_{rows + 1}" in values:
        rows += 1
    return rows


def _numbered(columns: tuple[str, ...], rows: Iterable[Sequence[Any]]) -> dict[str, Any]:
    """A table's values under the names of their fields, such as `load_1`."""
    values = {}
    for number, row in enumerate(rows, 1):
        for column, value in zip(columns, row, strict=True):
            values[f"{column}_{number}"] = value
    return values


def initial_of(spec: VehicleSpec, name: str, units: Units | None = None) -> dict[str, Any]:
    """The form's values for a vehicle. Without `units`, its plates are left blank."""
    values = {field: getattr(spec, field) for field in (*SIZE, *OTHER)}
    values["name"] = name
    axle_rows = zip(spec.loads_t(), spec.tyres, (None, *spec.spacings_m), strict=True)
    units = units or [{}] * spec.units
    unit_rows = [(unit.get("plate"), unit.get("renavam"), unit.get("tare_t")) for unit in units]
    return values | _numbered(AXLE_COLUMNS, axle_rows) | _numbered(UNIT_COLUMNS, unit_rows)


def reshaped(typed: dict[str, Any], change: str) -> dict[str, Any]:
    """What was typed, after "add-axle", "remove-axle-3", "add-unit" or "remove-unit-2"."""
    verb, _dash, rest = change.partition("-")
    part, _dash, removed_row = rest.partition("-")
    columns = AXLE_COLUMNS if part == "axle" else UNIT_COLUMNS
    most = MAX_AXLES if part == "axle" else MAX_UNITS
    numbers = range(1, _count_rows(typed, columns[0], most) + 1)
    rows = [[typed.get(f"{column}_{number}", "") for column in columns] for number in numbers]

    if verb == "add" and len(rows) < most:
        if part == "axle":
            last_load, last_tyres, _spacing = rows[-1]
            rows.append([last_load, last_tyres, _NEW_SPACING_M])
        else:
            rows.append(["", "", ""])
    elif verb == "remove" and len(rows) > 1:
        rows = [row for number, row in enumerate(rows, 1) if str(number) != removed_row]

    other_fields = {name: value for name, value in typed.items() if name.partition("_")[0] not in columns}
    return other_fields | _numbered(columns, rows)
