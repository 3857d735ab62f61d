"""The vehicle editor's form, with a row of fields for each axle and each unit."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.forms import IdentifierField
from accounts.identifiers import clean_plate
from analysis import InputError
from analysis.vehicle import MAX_AXLES
from inventory.errors import explain
from inventory.formfields import NumberField, NumberListField
from permits.engine.vehicles import VehicleSpec
from permits.engine.vehicles.parsing import MAX_AXLE_T
from permits.engine.vehicles.spec import TYRES
from permits.office.services.fleet import MAX_UNITS, Units, split_plates
from permits.office.services.tractor_text import read_tractors, tractors_text
from permits.wording.vehicle_words import CHOICES, LABELS

SIZE = ("length_m", "width_m", "height_m", "front_overhang_m")
OTHER = ("kind", "cargo", "suspension", "fuel", "cmt_t", "gauge_m", "trailer", "tandem", "registered_before_2006")
HEAVY_HAUL = ("tractors", "load_front_overhang_m", "load_rear_overhang_m", "empty_axle_loads_t", "wheel_offsets_m")
AXLE_COLUMNS = ("load", "tyres", "spacing")
UNIT_COLUMNS = ("plate", "renavam", "tare", "spares")
_NEW_SPACING_M = 1.3


class _TractorsField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        try:
            return read_tractors(super().to_python(value) or "")
        except InputError as error:
            raise ValidationError(explain(error)) from None


class _PlatesField(forms.Field):
    def to_python(self, value: Any) -> list[str]:
        return [clean_plate(plate) for plate in split_plates(value or "")]


def _choice(field: str) -> forms.TypedChoiceField:
    """Left out, as by a program written for the first release, it is not declared."""
    return forms.TypedChoiceField(label=LABELS[field], choices=CHOICES[field].items(), required=False, empty_value=None)


class VehicleForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("How you know it in your fleet."))
    length_m = NumberField(label=_("Length (m)"), min_value=0.5, max_value=500)
    width_m = NumberField(label=_("Width (m)"), min_value=0.5, max_value=20)
    height_m = NumberField(label=_("Height (m)"), min_value=0.5, max_value=20)
    front_overhang_m = NumberField(label=_("Front overhang (m)"), min_value=0, max_value=30, required=False)
    cmt_t = NumberField(label=_("Traction capacity, CMT (t)"), min_value=0.5, max_value=5000, required=False)
    gauge_m = NumberField(label=_("Wheel gauge (m)"), min_value=0.5, max_value=10, required=False)
    cargo = forms.ChoiceField(label=LABELS["cargo"], choices=CHOICES["cargo"].items())
    kind = _choice("kind")
    suspension = _choice("suspension")
    fuel = _choice("fuel")
    tractors = _TractorsField(
        label=LABELS["tractors"],
        required=False,
        help_text=_("Only if there are several. Each one's axles and CMT, as 1-3: 150; 28-30: 120."),
    )
    load_front_overhang_m = NumberField(
        label=LABELS["load_front_overhang_m"], min_value=0, max_value=30, required=False
    )
    load_rear_overhang_m = NumberField(label=LABELS["load_rear_overhang_m"], min_value=0, max_value=100, required=False)
    empty_axle_loads_t = NumberListField(
        label=LABELS["empty_axle_loads_t"], required=False, help_text=_("From the front, as 5 + 2.5 + 2.5.")
    )
    wheel_offsets_m = NumberListField(
        label=LABELS["wheel_offsets_m"], required=False, help_text=_("From the centre to one side, as 0.55 + 1.25.")
    )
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

    def clean_wheel_offsets_m(self) -> list[float] | None:
        one_side_m = self.cleaned_data["wheel_offsets_m"] or ()
        return sorted({*one_side_m, *(-offset_m for offset_m in one_side_m)}) or None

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
        if row > 1:
            self._add("spares", row, _PlatesField(label=_("Spare plates"), required=False))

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

    def heavy_haul_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in HEAVY_HAUL]

    def has_heavy_haul(self) -> bool:
        return any(field.value() for field in self.heavy_haul_fields())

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
            **{name: values[name] for name in (*SIZE, *OTHER, *HEAVY_HAUL)},
            "axle_loads_t": [values[f"load_{n}"] for n in axles],
            "tyres": [values[f"tyres_{n}"] for n in axles],
            "spacings_m": [values[f"spacing_{n}"] for n in axles[1:]],
            "units": self.units,
        }

    def unit_list(self) -> Units:
        values = self.cleaned_data
        return [
            {
                "plate": values[f"plate_{n}"],
                "renavam": values[f"renavam_{n}"],
                "tare_t": values[f"tare_{n}"],
                "spares": values.get(f"spares_{n}"),
            }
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
    values = {field: getattr(spec, field) for field in (*SIZE, *OTHER, *HEAVY_HAUL)}
    values["tractors"] = tractors_text(spec.tractors)
    values["wheel_offsets_m"] = [offset_m for offset_m in spec.wheel_offsets_m or () if offset_m >= 0] or None
    values["name"] = name
    axle_rows = zip(spec.loads_t(), spec.tyres, (None, *spec.spacings_m), strict=True)
    units = units or [{}] * spec.units
    unit_rows = [
        (unit.get("plate"), unit.get("renavam"), unit.get("tare_t"), ", ".join(unit.get("spares", ())))
        for unit in units
    ]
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
            rows.append([""] * len(UNIT_COLUMNS))
    elif verb == "remove" and len(rows) > 1:
        rows = [row for number, row in enumerate(rows, 1) if str(number) != removed_row]

    other_fields = {name: value for name, value in typed.items() if name.rstrip("_0123456789") not in columns}
    return other_fields | _numbered(columns, rows)
